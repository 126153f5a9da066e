"""Tables as text, in any dialect. Arrow reads the regular ones; the rest go row by row."""

import re
from collections.abc import Collection, Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from trackswitch.io.content import CHUNK_BYTES, Content
from trackswitch.io.decoding import decode
from trackswitch.io.points.numbers import Column
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.dialects import PADDING, Dialect, records, sniff
from trackswitch.io.tables.icy import has_blocks, read_blocks
from trackswitch.io.tables.mtrack2 import is_mtrack2, read_mtrack2
from trackswitch.io.tables.rows import SUMMARY, Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError

_SURE_DECIMAL_COMMA = re.compile(r"-?(?:0,\d+|\d{4,},\d+|\d+,(?:\d{1,2}|\d{4,}))(?:[eE].*)?")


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
        columns = _load_quickly(content, dialect, numbers, texts, table.rows_are_frames)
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


def _load_quickly(
    content: Content,
    dialect: Dialect,
    numbers: Collection[int],
    texts: Collection[int],
    blanks_matter: bool,
) -> dict[int, Column] | None:
    """Parse only the wanted columns with Arrow, or return None if the rows are not regular."""
    data, width = dialect.data, len(dialect.layout.names)
    if {len(row) for row in data} != {width} or any(
        row and not any(row) for _, row in dialect.sample[dialect.layout.start :]
    ):
        return None
    head = content.head.removeprefix(b"\xef\xbb\xbf")
    above = head.splitlines(keepends=True)[: dialect.header_lines]
    offset = len(content.head) - len(head) + sum(map(len, above))
    cells = [row[index] for row in data for index in numbers]
    has_commas = dialect.separator != "," and any(map(_SURE_DECIMAL_COMMA.fullmatch, cells))
    if offset >= len(content.head):
        return None
    for number_type in (pa.float64(), pa.string()):
        types = {str(i): number_type for i in numbers} | {str(i): pa.string() for i in texts}
        try:
            with pa.OSFile(bytes(content.path)) as stream:
                stream.seek(offset)
                table = arrow_csv.read_csv(
                    stream,
                    arrow_csv.ReadOptions(column_names=[str(index) for index in range(width)]),
                    arrow_csv.ParseOptions(delimiter=dialect.separator),
                    arrow_csv.ConvertOptions(
                        column_types=types,
                        include_columns=list(types),
                        decimal_point="," if has_commas else ".",
                    ),
                )
        except pa.ArrowInvalid:
            if content.size < 16 * CHUNK_BYTES:
                return None
            continue
        if _repeats_header(table, dialect):
            return None
        is_doubtful = blanks_matter or any(b'"' in chunk for chunk in _chunks(content, offset))
        if is_doubtful and not _lines_are_rows(content, offset, dialect.separator, table.num_rows):
            return None
        return {int(name): table[name] for name in types}
    return None


def _repeats_header(table: pa.Table, dialect: Dialect) -> bool:
    """Whether a column that was read as text holds its own name."""
    texts = (name for name in table.column_names if table[name].type == pa.string())
    names = {name: dialect.layout.names[int(name)] for name in texts}
    return any(own and pc.index(table[name], own).as_py() >= 0 for name, own in names.items())


def _lines_are_rows(content: Content, offset: int, separator: str, rows: int) -> bool:
    """Arrow skips blank lines, lets an open quote swallow rows, and keeps a quote after a space."""
    feeds, padded = 0, f'{separator} "'.encode()
    for chunk in _chunks(content, offset):
        if padded in chunk or b'\n "' in b"\n" + chunk:
            return False
        feeds += chunk.count(b"\n")
    return rows == feeds - chunk[len(chunk.rstrip(b"\r\n")) :].count(b"\n") + 1


def _chunks(content: Content, offset: int) -> Iterator[bytes]:
    with content.path.open("rb") as stream:
        stream.seek(offset)
        yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
