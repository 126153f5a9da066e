"""The files that a user names, and the names under which results show them."""

import glob
import re
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from io import IOBase
from os import PathLike
from pathlib import Path

from trackswitch.support.errors import InputError

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]

_TRACK_FILE = re.compile(
    r"(?![.~]|readme|licen[cs]e|notes)(?P<stem>.+)"
    r"(?P<ending>\.(?:csv|tsv|txt|xml|xlsx?|mat|mdf|trc|trxyt|np[yz]|parquet)"
    r"(?:\.(?:gz|bz2|xz))?)",
    re.IGNORECASE,
)
# TrackMate and Mastodon export further tables beside that of the spots.
_SPOTS = re.compile(r"(.*?)[-_ ]?spots?", re.IGNORECASE)
_BESIDE_SPOTS = re.compile(r"(.*?)[-_ ]?(?:edges|tracks|link|branch(?:spot|link))", re.IGNORECASE)


def existing_files(patterns: Paths) -> list[Path]:
    """Return the files that these names, folders or globs stand for, each once and in order."""
    files: dict[Path, Path] = {}
    for pattern in _names(patterns):
        path = at_home(pattern)
        try:
            matches = _matches(path)
        except OSError as error:
            raise InputError(
                f"{path}: cannot look here ({error.strerror}). Check the name and its permissions."
            ) from None
        for match in matches:
            files.setdefault(match.resolve(), match)
    if not files:
        raise InputError("No file was named. Give at least one track file.")
    return list(files.values())


def at_home(name: str | PathLike[str]) -> Path:
    """Expand ~ where it stands for a home folder, and not in a name such as '~draft.csv'."""
    try:
        return Path(name).expanduser()
    except RuntimeError:
        return Path(name)


def links_beside(path: Path) -> Path | None:
    """Return where Mastodon's table of links would be, if this file is named as its spots are.

    It is the only file that a reader opens besides the one it was given.
    """
    if not (found := re.fullmatch(r"(.*)(Spot|spot|vertices)(\..*)", path.name)):
        return None
    ending = {"Spot": "Link", "spot": "link", "vertices": "edges"}[found[2]]
    return path.with_name(found[1] + ending + found[3])


def _names(patterns: Paths) -> list[str | PathLike[str]]:
    """A table or an open file can be gone through too, but holds no names."""
    if isinstance(patterns, str | PathLike):
        return [patterns]
    if hasattr(patterns, "columns"):
        raise InputError("This is a table, not the name of a file. Use Tracks.from_frame.")
    is_list = isinstance(patterns, Iterable) and not isinstance(patterns, IOBase)
    names = list(patterns) if is_list else []
    if not is_list or not all(isinstance(name, str | PathLike) for name in names):
        raise InputError(
            f"Tracks cannot be read from this {type(patterns).__name__}. Give the name of a file "
            "or a list of names, or give a DataFrame to Tracks.from_frame."
        )
    return names


def _matches(path: Path) -> list[Path]:
    if path.is_dir():
        return _files_in(path)
    # Path.glob takes no absolute patterns.
    found = [path] if path.exists() else map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207
    if matches := [match for match in found if not match.is_dir()]:
        return matches
    raise InputError(f"{path}: no such file. Check the name, and the folder you are in.")


def _files_in(folder: Path) -> list[Path]:
    """Return the track files that lie directly in a folder, less the tables that accompany them."""
    names = {path: _TRACK_FILE.fullmatch(path.name) for path in sorted(folder.iterdir())}
    stems = {path: name["stem"] for path, name in names.items() if name and path.is_file()}
    if folder.resolve().name.endswith("_Statistics"):
        positions = [path for path, stem in stems.items() if stem.endswith("_Position")]
        if positions:
            return [min(positions, key=lambda path: len(path.name))]
    movies = {
        path: _SPOTS.fullmatch(s) for path, s in stems.items() if not _BESIDE_SPOTS.fullmatch(s)
    }
    with_spots = {found[1] for found in movies.values() if found}
    files: dict[str, Path] = {}
    for path, stem in stems.items():
        beside, spots = _BESIDE_SPOTS.fullmatch(stem), movies.get(path)
        if beside and beside[1] in with_spots:
            continue
        if (other := files.setdefault(spots[1] if spots else stem, path)) != path:
            raise InputError(
                f"{folder}: {other.name} and {path.name} may hold the same tracks. Name one kind "
                f"of file, as in {_pattern(folder, '*' + other.suffix)}."
            )
    if files:
        return list(files.values())
    below = (_TRACK_FILE.fullmatch(path.name) for path in sorted(folder.glob("*/*")))
    if name := next(filter(None, below), None):
        raise InputError(
            f"{folder}: the track files are in folders within this one. Name them, as in "
            f"{_pattern(folder, '*/*' + name['ending'])}."
        )
    raise InputError(
        f"{folder}: this folder holds no file such as a tracker saves. Name the files."
    )


def _pattern(folder: Path, names: str) -> str:
    return shlex.quote(f"{glob.escape(str(folder))}/{names}")


def source_names(paths: Sequence[Path]) -> list[str]:
    """Return each file's name, with as many of its folders as it takes to tell the files apart."""
    parts = [path.absolute().parts for path in paths]
    depths = [1] * len(paths)
    while True:
        names = [Path(*own[-depth:]).as_posix() for own, depth in zip(parts, depths, strict=True)]
        counts = Counter(names)
        clashes = [
            i for i, name in enumerate(names) if counts[name] > 1 and depths[i] < len(parts[i])
        ]
        if not clashes:
            return [name.encode(errors="replace").decode() for name in names]
        for index in clashes:
            depths[index] += 1
