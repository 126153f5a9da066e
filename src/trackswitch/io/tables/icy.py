"""Icy's spreadsheet: a block of rows for each track, headed 'track #' and its number."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.layout import Layout, Row
from trackswitch.io.tables.rows import Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.io.units import FRAME
from trackswitch.support.errors import InputError


def has_blocks(rows: Iterable[Row]) -> bool:
    """Whether any of the first rows heads a block."""
    return any(_heading(row) is not None for row in rows)


def read_blocks(rows: Iterable[Numbered], container: str, word: str, choice: Choice) -> Spots:
    """Read the blocks as one table, with the track's number as a last column."""
    names: list[str] = []

    def flattened() -> Iterator[Numbered]:
        track = None
        for line, row in rows:
            if (heading := _heading(row)) is not None:
                track = heading
            elif track is not None and "x" in row:
                names[:] = names or row
            elif names and any(row):
                yield line, [*[*row, *[""] * len(names)][: len(names)], track or ""]

    body = list(flattened())
    if not body:
        raise InputError("its 'track #' blocks hold no positions. Export the tracks again.")
    layout = Layout([*names, "track #"], True, 0, ())
    spots = spots_of(table_of_rows(container, layout, lambda: body, word), choice)
    return replace(spots, format=f"Icy {container}", time_unit=spots.time_unit or FRAME)


def _heading(row: Row) -> str | None:
    cells = [cell for cell in row if cell]
    is_heading = len(cells) == 2 and cells[0].lower() == "track #" and cells[1][-1].isdecimal()
    return cells[1] if is_heading else None
