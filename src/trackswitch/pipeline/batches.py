"""Dividing a data set's files among jobs, so that small files share one start of Python and JAX."""

from collections.abc import Mapping
from pathlib import Path

from trackswitch.pipeline.checksums import digest_of

_MEGABYTES_PER_JOB = 40


def batches(megabytes: Mapping[Path, float], most_files: int) -> dict[str, list[Path]]:
    """Return the files of each batch, by its name: "batch" and some binary digits.

    A batch that is too large is halved by the next binary digit of a digest of each file's path.
    Adding, changing or removing a file therefore leaves every other batch as it was.
    """
    digits = {path: int(digest_of(str(path)), 16) for path in megabytes}

    def divide(paths: list[Path], prefix: str) -> dict[str, list[Path]]:
        fits = (
            len(paths) <= most_files
            and sum(map(megabytes.__getitem__, paths)) <= _MEGABYTES_PER_JOB
        )
        if fits or len(paths) == 1:
            return {f"batch{prefix}": paths} if paths else {}
        zeros = [path for path in paths if not digits[path] >> len(prefix) & 1]
        ones = [path for path in paths if digits[path] >> len(prefix) & 1]
        return divide(zeros, f"{prefix}0") | divide(ones, f"{prefix}1")

    return divide(list(megabytes), "")
