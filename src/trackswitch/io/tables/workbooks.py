"""Excel workbooks, xlsx and xls: the sheet that holds tracks is read as a table of text is."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from datetime import time, timedelta
from itertools import islice
from typing import Any

from trackswitch.io.content import CHUNK_BYTES, Content
from trackswitch.io.limits import MAX_SHEET_CELLS, check_unpacked
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.remedies import chosen_part, given, option
from trackswitch.io.tables.columns import listed
from trackswitch.io.tables.icy import has_blocks, read_blocks
from trackswitch.io.tables.layout import SAMPLE_ROWS, Row, find_layout
from trackswitch.io.tables.mtrack2 import is_mtrack2, read_mtrack2
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.rows import Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})["']""")
_OVERLAP = 64
_ENTRY = 128
_WORKBOOK_ENTRY = re.compile(
    b"|".join(f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book"))
)


def is_xls(head: bytes) -> bool:
    return head.startswith(b"\xd0\xcf\x11\xe0")


def check_sheet_sizes(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one far-flung cell could take all memory."""
    packed, unpacked = sum(member.compress_size for member in archive.infolist()), 0
    for member in archive.infolist():
        width, height, tail = 1, 1, b""
        with archive.open(member) as stream:
            while chunk := stream.read(CHUNK_BYTES):
                check_unpacked(packed, unpacked := unpacked + len(chunk))
                cells = [cell for cell in _CELL.findall(tail + chunk) if cell[0]]
                width = max([width, *map(_column_number, {letters for letters, _ in cells})])
                height = max([height, *map(int, {digits for _, digits in cells})])
                tail = chunk[-_OVERLAP:]
                if width * height > MAX_SHEET_CELLS:
                    raise InputError(
                        f"a sheet spans {height} rows and {width} columns, and the limit is "
                        f"{MAX_SHEET_CELLS} cells. Remove stray cells, or save the sheet as CSV."
                    )


def read_workbook(content: Content, choice: Choice) -> Spots:
    """Read the only sheet with tracks, Imaris's Position sheet, or the one that is named."""
    book = _open(content)
    chosen, choice = chosen_part(choice, book.sheet_names)
    names = [chosen] if chosen else book.sheet_names
    if "Position" in names and "Overall" in names:
        names = ["Position"]

    def rows(name: str) -> Iterator[Numbered]:
        sheet = book.get_sheet_by_name(name)
        cells = sheet.iter_rows() if sheet.height else ()
        return ((line, [_text(cell) for cell in row]) for line, row in enumerate(cells, 1))

    samples = {name: [row for _, row in islice(rows(name), SAMPLE_ROWS)] for name in names}
    name = _sheet_with_tracks(samples, choice)
    word = f"sheet {listed([name])}, row"
    with given(choice, chosen):
        if has_blocks(samples[name]):
            spots = read_blocks(rows(name), "workbook", word, choice)
        elif is_mtrack2(samples[name]):
            spots = read_mtrack2(rows(name), "workbook", word, choice)
        else:
            layout = find_layout(samples[name], choice)
            table = table_of_rows(
                "workbook", layout, lambda: islice(rows(name), layout.start, None), word
            )
            spots = spots_of(table, choice)
    spots.columns = {"sheet": name} | spots.columns
    return spots


def _open(content: Content) -> Any:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with content.path.open("rb") as stream:
            return CalamineWorkbook.from_filelike(stream)
    except CalamineError:
        if not is_xls(content.head):
            raise
    return CalamineWorkbook.from_filelike(io.BytesIO(_workbook_alone(content.path.read_bytes())))


def _workbook_alone(xls: bytes) -> bytes:
    """Make the workbook the only entry of the container's directory.

    Some programs write that directory out of order. Excel minds no more than we do, but the library
    that opens the container does.
    """
    entries = [
        found.start() for found in _WORKBOOK_ENTRY.finditer(xls) if not found.start() % _ENTRY
    ]
    if len(entries) != 1:
        return xls
    (shift,), (sector,) = struct.unpack_from("<H", xls, 30), struct.unpack_from("<I", xls, 48)
    root, mended = (sector + 1) << shift, bytearray(xls)
    mended[root + _ENTRY : root + 2 * _ENTRY] = xls[entries[0] : entries[0] + _ENTRY]
    # From byte 68, an entry gives its left and right neighbours and its child.
    struct.pack_into("<3i", mended, root + 68, -1, -1, 1)
    struct.pack_into("<3i", mended, root + _ENTRY + 68, -1, -1, -1)
    return bytes(mended)


def _sheet_with_tracks(samples: dict[str, list[Row]], choice: Choice) -> str:
    filled = [name for name, sample in samples.items() if any(map(any, sample))]
    if not filled:
        raise InputError("the workbook is empty. Export the tracks again.")

    def has_x(sample: list[Row]) -> bool:
        names = find_layout(sample, choice).names
        parsed = map(parse_name, names)
        plainly = any(name.role == "x" and not name.last_resort for name in parsed)
        return plainly or choice.get("x") in names or has_blocks(sample)

    found = [name for name in filled if has_x(samples[name])] or filled
    if len(found) > 1:
        with given(choice, found[0]):
            raise InputError(
                f"it is not clear which sheet holds the tracks: {listed(found)}. Choose one, as in "
                f"{option()}, or save it as a CSV file."
            )
    return found[0]


def _text(cell: Any) -> str:
    """Return a cell as text that loses no digit; a time of day or a duration in seconds."""
    if isinstance(cell, time):
        cell = 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    elif isinstance(cell, timedelta):
        cell = cell.total_seconds()
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters.upper())))
