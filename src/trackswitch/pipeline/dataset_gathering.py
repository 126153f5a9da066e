"""The body of the job that gathers a data set's files into its result folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from trackswitch.analysis.combine import combine
from trackswitch.conditions.compare import with_conditions
from trackswitch.pipeline.dataset_files import parts_of
from trackswitch.report.folder import save_result
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError


def gather(task: dict[str, Any], batches: Iterable[str], folder: Path) -> None:
    """Join the parts that the batches list, in the order in which the config names their files."""
    parts = {part.file: part for batch in batches for part in parts_of(Path(batch))}
    if parts.keys() != set(task["files"]):
        raise InputError("Files were added or removed during the run. Run it again.")
    movies = [movie for file in task["files"] for movie in parts[file].read()]
    result = combine(movies, Settings.parse(task["settings"]))
    if task["samples"]:
        result = with_conditions(
            result, {name: tuple(one) for name, one in task["samples"].items()}
        )
    save_result(result, folder)
