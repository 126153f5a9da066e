"""Result folders on disk.

A folder is finished only while it holds run.json, which is removed first and written last.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from trackswitch.io.csv_files import read_csv, write_csv
from trackswitch.io.paths import at_home
from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import FORMAT_VERSION, ResultTables, result_from, tables_of
from trackswitch.support.errors import InputError
from trackswitch.support.files import write_text

RUN_FILE = "run.json"
_MANIFEST = ".trackswitch"
_STAGING = ".trackswitch-partial-"
_SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini", ".snakemake_timestamp")


def write_tables(result: ResultTables, folder: Path) -> None:
    """Write the tables and run.json, which records each table's column types."""
    tables = tables_of(result)
    for name, table in tables.items():
        write_csv(table, folder / f"{name}.csv")
    types = {
        name: {column: str(dtype) for column, dtype in table.dtypes.items()}
        for name, table in tables.items()
    }
    record = json.dumps(result.run | {"tables": types}, indent=2, allow_nan=False)
    write_text(folder / RUN_FILE, record + "\n")


def load_tables(folder: str | PathLike[str]) -> ResultTables:
    """Open a result folder. Raises InputError if it is unfinished, damaged or too new."""
    folder = at_home(folder)
    if os.path.isfile(folder):  # noqa: PTH113
        raise InputError(f"{folder}: this is a file. Name the result's folder, which --out made.")
    # Unlike Path.is_file, this is False for a name that is too long or may not be searched.
    if not os.path.isfile(folder / RUN_FILE):  # noqa: PTH113
        raise InputError(
            f"{folder}: no {RUN_FILE} here, so this is not a finished result. Check the name, or "
            "run the analysis again."
        )
    try:
        run = json.loads((folder / RUN_FILE).read_text(encoding="utf-8"))
        if run["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder}: format version {run['format_version']} is newer than this trackswitch "
                f"can read ({FORMAT_VERSION}). Upgrade trackswitch."
            )
        tables = {
            name: read_csv(folder / f"{Path(name).name}.csv", types)
            for name, types in run.pop("tables").items()
        }
        tables["points"]["motion"] = tables["points"]["motion"].cat.set_categories(MOTIONS)
        return result_from(tables, run)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{folder}: the result is damaged ({error}). Run the analysis again."
        ) from None


def check_destination(folder: Path, inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse a place that cannot be written, or that holds anything but an earlier result.

    ``inputs`` are the files behind the new result, which saving it must not replace.
    """
    try:
        _check_contents(at_home(folder))
        _check_inputs(at_home(folder), [Path(path) for path in inputs if path])
    except OSError as error:
        raise _unwritable(folder, error.strerror) from None


def _unwritable(folder: Path, cause: str | None) -> InputError:
    return InputError(f"{folder}: cannot write here ({cause}). Choose another folder.")


def _check_contents(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing}: this is a file, not a folder. Choose another --out.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise _unwritable(folder, "it is read-only")
    if existing != folder:
        return
    ours = {*_own_files(folder), _MANIFEST}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        known = name in ours or _is_system_file(path) or name.startswith(_STAGING)
        if not (known or path.is_dir()):
            raise InputError(
                f"{folder}: this folder holds something else ({name}), so nothing was written. "
                "Choose a new or empty folder."
            )


def _is_system_file(path: Path) -> bool:
    """On a stick or a network share, macOS keeps a file's attributes in ._NAME beside it."""
    return path.name in _SYSTEM_FILES or path.name.startswith("._")


def _check_inputs(folder: Path, inputs: list[Path]) -> None:
    replaced = [folder / name for name in _own_files(folder) if (folder / name).is_file()]
    for path in filter(os.path.isfile, inputs if replaced else ()):
        if any(map(path.samefile, replaced)):
            raise InputError(
                f"{path}: this input belongs to the result in {folder}, and the new result would "
                "overwrite it, so nothing was written. Choose another folder."
            )


@contextmanager
def replacing(folder: Path, inputs: Iterable[str | Path | None] = ()) -> Iterator[Path]:
    """Yield an empty folder whose files, run.json among them, then replace those of ``folder``."""
    folder = at_home(folder)
    check_destination(folder, inputs)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as name:
            yield Path(name)
            _move_in(Path(name), folder)
    except OSError as error:
        raise _unwritable(folder, error.strerror) from None
    for abandoned in folder.glob(f"{_STAGING}*"):
        shutil.rmtree(abandoned, ignore_errors=True)


def _move_in(staging: Path, folder: Path) -> None:
    files = [path for path in staging.rglob("*") if path.is_file() and not _is_system_file(path)]
    new = sorted(path.relative_to(staging).as_posix() for path in files)
    old = _own_files(folder)
    write_text(staging / _MANIFEST, json.dumps(sorted({*old, *new})))
    (staging / _MANIFEST).replace(folder / _MANIFEST)
    (folder / RUN_FILE).unlink(missing_ok=True)
    for path in list(folder.rglob("*")):
        if path.relative_to(folder).as_posix() in old:
            path.unlink()
    for name in sorted(new, key=lambda name: name == RUN_FILE):
        (folder / name).parent.mkdir(exist_ok=True)
        (staging / name).replace(folder / name)
    write_text(folder / _MANIFEST, json.dumps(new))


def _own_files(folder: Path) -> list[str]:
    """The files that an earlier save wrote here, even if it was stopped half way."""
    try:
        return [str(name) for name in json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))]
    except (OSError, ValueError, TypeError):
        return []
