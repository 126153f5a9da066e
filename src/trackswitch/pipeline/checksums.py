"""How Snakemake learns that a user's file has changed, without ever seeing its name.

Snakemake reads braces and <words> in an input's name, puts that name into a cluster's shell
commands, and overlooks a file that an older one replaced. So a rule's input is not the file, but a
list of names and checksums, which is itself named by its content.
"""

import hashlib
import json
import os
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from trackswitch.io.paths import links_beside
from trackswitch.support.files import sha256_of, write_text

UNREADABLE = "unreadable: "
"""In place of a checksum, followed by the cause."""
_FOLDER = Path(".snakemake/trackswitch")
_COARSEST_CLOCK_SECONDS = 2


def write_checksums(paths: Iterable[str]) -> str:
    """Return the path of a JSON file that gives each file's SHA-256 by its path."""
    text = json.dumps({path: checksum_of(Path(path)) for path in paths}, indent=0)
    listing = _FOLDER / "checksums" / f"{digest_of(text)}.json"
    if not listing.is_file():
        write_text(listing, text)
    return listing.as_posix()


def read_checksums(inputs: Iterable[str]) -> dict[str, str]:
    """Return the checksums of a job's inputs: those in a list, and those of plain track files."""
    checksums: dict[str, str] = {}
    for path in inputs:
        if Path(path).is_relative_to(_FOLDER):
            checksums |= json.loads(Path(path).read_text(encoding="utf-8"))
        else:
            checksums[str(Path(path))] = sha256_of(Path(path))
    return checksums


def digest_of(value: object) -> str:
    """Return a short digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:24]


def checksum_of(path: Path) -> str:
    """Return a track file's SHA-256, then that of the table of links that is read with it."""
    own, links = _remembered_sha256(path), links_beside(path)
    if own.startswith(UNREADABLE) or not (links and os.path.isfile(links)):  # noqa: PTH113
        return own
    if (other := _remembered_sha256(links)).startswith(UNREADABLE):
        return f"{other}, for {links.name} beside it"
    return f"{own} {other}"


def _remembered_sha256(path: Path) -> str:
    """Read a file again only if its status changed. No copying tool can set st_ctime back."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            return f"{UNREADABLE}not an ordinary file"
        stamp = [str(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        remembered = _FOLDER / "seen" / digest_of(stamp)
        with suppress(OSError):
            return remembered.read_text(encoding="utf-8")
        # A file written just now could change again within one tick of its file system's clock.
        is_settled = time.time() - status.st_ctime > _COARSEST_CLOCK_SECONDS
        checksum = sha256_of(path)
    except OSError as error:
        return f"{UNREADABLE}{error.strerror}"
    if is_settled:
        write_text(remembered, checksum)
    return checksum
