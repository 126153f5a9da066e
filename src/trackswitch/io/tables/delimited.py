"""Tables as text, in any dialect. Arrow reads the regular ones; the rest go row by row."""

import re
from collections.abc import Collection, Iterator
from itertools import islice

from trackswitch.io.content import Content
from trackswitch.io.decoding import decode
from trackswitch.io.points.numbers import Column
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.dialects import PADDING, Dialect, records, sniff
from trackswitch.io.tables.icy import has_blocks, read_blocks
from trackswitch.io.tables.mtrack2 import is_mtrack2, read_mtrack2
from trackswitch.io.tables.regular_rows import load_regular
from trackswitch.io.tables.rows import SUMMARY, Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError


def is_text(head: bytes) -> bool:
    """Text has few control characters."""
    start = head[:4096]
    return len(re.findall(rb"[\0-\x08\x0e-\x1a\x1c-\x1f]", start)) <= 1 + len(start) // 50


def read_delimited(content: Content, choice: Choice) -> Spots:
    """Read a table of text."""
    dialect = sniff(content, choice)
    separator, skipped = dialect.separator, dialect.header_lines
    if has_blocks(row for _, row in dialect.sample):
        return read_blocks(records(content.lines(), separator), "CSV", "line", choice)
    if is_mtrack2([row for _, row in dialect.sample]):
        # Blank cells count, so spaces never part them.
        separator = "\t" if separator == " " else separator
        return read_mtrack2(records(content.lines(), separator), "CSV", "line", choice)

    def rows() -> Iterator[Numbered]:
        return records(islice(content.lines(), skipped, None), separator, skipped)

    def line_of(row: int) -> str:
        lines = (
            n for n, text in enumerate(content.lines(), 1) if n > skipped and text.strip("\r\n")
        )
        return f"line {next(islice(lines, row, None))}"

    table = table_of_rows("CSV", dialect.layout, rows, "line", spaced=separator == " ")
    table.path = content.origin
    load_carefully, careful_place = table.load, table.place

    def load(numbers: Collection[int], texts: Collection[int]) -> dict[int, Column]:
        columns = load_regular(content, dialect, numbers, texts, table.rows_are_frames)
        table.place = line_of if columns else careful_place
        return columns or load_carefully(numbers, texts)

    if _check_ending(content, dialect):
        table.load = load
    spots = spots_of(table, choice)
    ids = spots.tracks.ids
    if ids.dtype == object and not all(name.isascii() for name in ids) and not content.is_utf8():
        spots.warnings.append(
            "The file is not UTF-8, so its ids are read as Western European text (Windows-1252). "
            "If they look wrong, save it as CSV UTF-8."
        )
    return spots


def _check_ending(content: Content, dialect: Dialect) -> bool:
    """Refuse a file that stops in mid-row. Return whether its last row may be plain data."""
    with content.path.open("rb") as stream:
        stream.seek(max(content.size - 2**16, 0))
        tail = decode(stream.read())
    last_line = tail.rstrip(PADDING + ",;").splitlines()[-1:]
    cells = [cell for _, row in records(last_line, dialect.separator) for cell in row]
    if SUMMARY.fullmatch(next(filter(None, cells), "")):
        return False
    widths = {len(row) for row in dialect.data[:-1]}
    if len(widths) == 1 and tail[-1] not in "\r\n":
        _, row = next(records(tail.splitlines()[-1:], dialect.separator))
        if 1 < len(row) < min(widths) and any(row) and not row[0].startswith("#"):
            raise InputError(
                f"its last line stops after {len(row)} of {min(widths)} cells, so the file was "
                "cut short. Copy or export it again."
            )
    return True
