"""Reading a table row by row, which copes with anything that a person may have added to it."""

import re
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator

import pyarrow as pa

from trackswitch.io.points.numbers import Column, is_missing, is_number
from trackswitch.io.tables.layout import Layout, Row, filled_width
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.table import Table
from trackswitch.support.errors import InputError

Numbered = tuple[int, Row]
"""A row, after its line number."""

SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.IGNORECASE)
_REMARK = ("#", "%", "//", "```", "\x1a")
_BATCH_ROWS = 2**16
_BLANK_LINES = (
    "Blank lines between the rows were passed over. If they part tracks or stand for missing "
    "frames, add columns for the track and the frame."
)


def table_of_rows(
    container: str,
    layout: Layout,
    rows: Callable[[], Iterable[Numbered]],
    word: str,
    spaced: bool = False,
) -> Table:
    """Return the table of ``rows``, which start below the header. ``word`` is 'line' or so.

    A row may lack its last cells, unless it was cut at spaces: then any cell may be the absent one.
    """
    lines = array("q")

    def load(numbers: Collection[int], texts: Collection[int]) -> dict[int, Column]:
        wanted = sorted({*numbers, *texts})
        chunks: dict[int, list[pa.Array]] = {index: [] for index in wanted}
        batch: list[Row] = []

        def flush() -> None:
            for index, own in chunks.items():
                own.append(pa.array([row[index] for row in batch], pa.string()))
            batch.clear()

        del lines[:]
        table.left_out.clear()
        table.joins.clear()
        needed = len(layout.names) if spaced else wanted[-1] + 1
        for line, row in _data_rows(rows(), table, layout, needed, word):
            lines.append(line)
            batch.append(row)
            if len(batch) == _BATCH_ROWS:
                flush()
        flush()
        return {index: pa.chunked_array(own) for index, own in chunks.items()}

    table = Table(
        container,
        layout.names,
        load,
        lambda row: f"{word} {lines[row]}",
        has_header=layout.has_header,
        guarded=True,
        units=layout.units,
        preamble=layout.preamble,
    )
    return table


def _data_rows(
    rows: Iterable[Numbered], table: Table, layout: Layout, needed: int, word: str
) -> Iterator[Numbered]:
    """Yield the rows of data, each with at least ``needed`` cells, and count the others."""
    width = len(table.names)
    above, heading = (
        [[cell.casefold() for cell in row if cell] for row in own if any(row)]
        for own in (layout.preamble if layout.heading else (), layout.heading)
    )
    labels = {row[0] for row in (*above, *heading)}
    count, is_repeated = 0, False
    held: list[Numbered] = []
    last_label, saw_blank = None, False

    def leave_out(reason: str, lines: int = 1) -> None:
        table.left_out[reason] = table.left_out.get(reason, 0) + lines

    for line, row in rows:
        label = next(filter(None, row), None)
        if label is None:
            if table.rows_are_frames and len(row) >= width:
                held.append((line, row))
            elif table.rows_are_frames and last_label:
                saw_blank = True
            continue
        if label.startswith(_REMARK) and _is_remark(row, width):
            leave_out("the line is a comment")
            continue
        if is_repeated or label.casefold() in labels or _names_roles(label, row):
            cells = [cell.casefold() for cell in row if cell]
            if cells in above or cells in heading:
                is_repeated = cells in above
                if cells == heading[0]:
                    table.joins.append(count)
                leave_out("the line repeats the header")
                continue
            if is_repeated or _names_roles(label, row):
                raise InputError(
                    f"{word} {line} belongs to a header unlike the first, as when files with "
                    "different columns or settings are joined. Name the files one by one."
                )
        if label != last_label and SUMMARY.fullmatch(label):
            held.append((line, [*row, *[""] * width]))
            last_label = label
            continue
        if len(row) < needed or (len(row) > width and filled_width(row) > width):
            raise InputError(
                f"{word} {line} has {len(row)} cells, but the table has {width} columns. Correct "
                "or remove the line. If the separator also occurs within names or numbers, or the "
                "file was cut short, export it again."
            )
        if saw_blank and _BLANK_LINES not in table.warnings:
            table.warnings.append(_BLANK_LINES)
        count += len(held) + 1
        yield from held
        held.clear()
        last_label = label
        yield line, row
    if summaries := sum(any(row) for _, row in held):
        leave_out("the row is a total or mean below the table", summaries)


def _names_roles(label: str, row: Row) -> bool:
    """Whether a row is a header: it has no number, and names several roles."""
    if not label[0].isalpha() or any(map(is_number, row)):
        return False
    return len({parse_name(cell).role for cell in row} - {None}) > 1


def _is_remark(row: Row, width: int) -> bool:
    """A row that starts with # may also be one of data, with an id such as #1 or a #N/A."""
    return not is_missing(row[0] or "#") and (len(row) != width or not any(map(is_number, row)))
