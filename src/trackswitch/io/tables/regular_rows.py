"""Reading a table of text with Arrow, a block at a time, where every line is a whole row."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from trackswitch.io.content import CHUNK_BYTES, Content
from trackswitch.io.limits import MAX_LINE_BYTES
from trackswitch.io.points.numbers import Column
from trackswitch.io.tables.dialects import Dialect
from trackswitch.support.threads import in_threads

_SURE_DECIMAL_COMMA = re.compile(r"-?(?:0,\d+|\d{4,},\d+|\d+,(?:\d{1,2}|\d{4,}))(?:[eE].*)?")
_BLOCK_BYTES = 2**22
_SPARE_ROWS = 1.25


def load_regular(
    content: Content,
    dialect: Dialect,
    numbers: Collection[int],
    texts: Collection[int],
    blanks_matter: bool,
) -> dict[int, Column] | None:
    """Parse only the wanted columns, or return None if the rows are not regular."""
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
            table, has_quotes = _parse(content, offset, dialect, types, "," if has_commas else ".")
        except pa.ArrowInvalid:
            if content.size < 16 * CHUNK_BYTES:
                return None
            continue
        if _repeats_header(table, dialect):
            return None
        is_doubtful = blanks_matter or has_quotes
        if is_doubtful and not _lines_are_rows(content, offset, dialect.separator, table.num_rows):
            return None
        return {int(name): _whole(table[name]) for name in types}
    return None


def _whole(column: pa.ChunkedArray) -> Column:
    return column.chunk(0) if column.num_chunks == 1 else column


def _parse(
    content: Content, offset: int, dialect: Dialect, types: dict[str, pa.DataType], decimal: str
) -> tuple[pa.Table, bool]:
    """Return the columns from ``offset`` on, and whether a quote occurs. A missing float is NaN.

    Floats go straight to one array for each column. Joining them at the end would take twice the
    memory, and memory that is new to a process can cost more than parsing does.
    """
    names = [str(index) for index in range(len(dialect.layout.names))]
    options = (
        arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=2 * _BLOCK_BYTES),
        arrow_csv.ParseOptions(delimiter=dialect.separator),
        arrow_csv.ConvertOptions(
            column_types=types, include_columns=list(types), decimal_point=decimal
        ),
    )

    def parse_block(span: tuple[int, int]) -> tuple[pa.Table, bool]:
        with content.path.open("rb") as stream:
            stream.seek(span[0])
            block = stream.read(span[1] - span[0])
        return arrow_csv.read_csv(pa.BufferReader(block), *options), b'"' in block

    floats = {name: np.empty(0) for name, kind in types.items() if kind == pa.float64()}
    texts: dict[str, list[pa.Array]] = {name: [] for name in types if name not in floats}
    spans, rows, has_quotes = _spans(content, offset), 0, False
    for (_, stop), (block, is_quoted) in zip(spans, in_threads(parse_block, spans), strict=True):
        done, rows, has_quotes = rows, rows + block.num_rows, has_quotes or is_quoted
        for name, values in floats.items():
            if rows > len(values):
                expected = rows * (spans[-1][1] - offset) / (stop - offset)
                floats[name] = np.empty(int(_SPARE_ROWS * expected))
                floats[name][:done] = values[:done]
            floats[name][done:rows] = block[name]
        for name, chunks in texts.items():
            chunks += block[name].chunks
    columns = {name: pa.array(values[:rows]) for name, values in floats.items()}
    columns |= {name: pa.chunked_array(chunks, pa.string()) for name, chunks in texts.items()}
    return pa.table(columns), has_quotes


def _spans(content: Content, offset: int) -> list[tuple[int, int]]:
    """Return the start and the stop of each block of whole lines."""
    cuts = {offset, content.size}
    with content.path.open("rb") as stream:
        for place in range(offset + _BLOCK_BYTES, content.size, _BLOCK_BYTES):
            stream.seek(place)
            if stream.readline(MAX_LINE_BYTES).endswith(b"\n"):
                cuts.add(stream.tell())
    return list(pairwise(sorted(cuts)))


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
