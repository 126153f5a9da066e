"""The sample sheet: the condition and replicate of each file."""

import csv
import glob
import io
from dataclasses import dataclass
from pathlib import Path

from trackswitch.io.decoding import decode, wide_encoding
from trackswitch.io.paths import at_home, existing_files
from trackswitch.support.errors import InputError

COLUMNS = ("file", "condition", "replicate")
_EXAMPLE = "Its first line must be 'file,condition,replicate', with a line for each file below."


@dataclass(frozen=True)
class Sample:
    """One file of an experiment."""

    file: Path
    condition: str
    replicate: str


def read_sheet(path: Path) -> list[Sample]:
    """Return a sheet's samples in order. Files, or globs, are relative to the sheet's folder."""
    return parse_sheet(_text(path), str(path), path.parent)


def parse_sheet(content: str, sheet: str, folder: Path) -> list[Sample]:
    """Return the samples in a sheet's text. ``sheet`` is what messages call it."""
    samples: dict[Path, tuple[int, Sample]] = {}
    spellings: dict[str, str] = {}
    for line, (name, condition, replicate) in _records(content, sheet):
        place = f"{sheet}, line {line}"
        for key, text in ((condition, condition), (f"{condition}\n{replicate}", replicate)):
            if (earlier := spellings.setdefault(key.casefold(), text)) != text:
                raise InputError(
                    f"{place}: '{text}' differs from '{earlier}' only in case. Spell them alike, "
                    "or give them clearly different names."
                )
        for file in _files(folder, name, place):
            if file.resolve() in samples:
                raise InputError(
                    f"{place}: {file} is already on line {samples[file.resolve()][0]}. A file "
                    "belongs to one replicate of one condition, so list it once."
                )
            samples[file.resolve()] = line, Sample(file, condition, replicate)
    if not samples:
        raise InputError(f"{sheet}: the sample sheet lists no file. {_EXAMPLE}")
    return [sample for _, sample in samples.values()]


def _records(text: str, sheet: str) -> list[tuple[int, list[str]]]:
    """Return the line number and the file, condition and replicate of each row."""
    try:
        readings = [_rows(text, delimiter) for delimiter in ",;\t"]
    except csv.Error as error:
        raise InputError(f"{sheet}: not a CSV file ({error}). {_EXAMPLE}") from None
    rows = max(readings, key=lambda rows: len(set(_header(rows)) & set(COLUMNS)))
    header = _header(rows)
    for column in COLUMNS:
        if header.count(column) != 1:
            amount = "no" if column not in header else "more than one"
            raise InputError(
                f"{sheet}: the sample sheet has {amount} column '{column}'. {_EXAMPLE}"
            )
    records = []
    for line, cells in rows[1:]:
        if any(cells[len(header) :]):
            raise InputError(
                f"{sheet}, line {line}: more cells than the header has. Put a name that holds "
                "the separator in double quotes."
            )
        row = dict(zip(header, cells, strict=False))
        if empty := [column for column in COLUMNS if not row.get(column)]:
            raise InputError(f"{sheet}, line {line}: the {empty[0]} is empty. Fill in every row.")
        records.append((line, [row[column] for column in COLUMNS]))
    return records


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot read the sample sheet ({error.strerror}). Check the name."
        ) from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: the sample sheet is a workbook. Save it as CSV, and name that.")
    wide = wide_encoding(data)
    return data.decode(wide, errors="replace") if wide else decode(data)


def _rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Return numbered rows, without blank ones and without Excel's "sep=" hint."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [
        (line, cells)
        for line, cells in rows
        if any(cells) and not (line == 1 and cells[0].startswith("sep="))
    ]


def _header(rows: list[tuple[int, list[str]]]) -> list[str]:
    return [cell.lower() for cell in rows[0][1]] if rows else []


def _files(folder: Path, name: str, place: str) -> list[Path]:
    try:
        given = at_home(name if (folder / name).exists() else name.replace("\\", "/"))
        if (folder / given).is_file():
            return [folder / given]
        return existing_files(Path(glob.escape(str(folder))) / given)
    except (InputError, OSError):
        raise InputError(
            f"{place}: no file matches '{name}'. Give a file or a pattern such as 'day1/*.csv', "
            f"relative to the sheet's folder, {folder.absolute()}."
        ) from None
