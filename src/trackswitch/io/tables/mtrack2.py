"""MTrack2's results: X, Y and a flag for each track, in blocks headed 'Tracks 1 to 75'."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from trackswitch.io.points.numbers import is_number
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.layout import Layout, Row
from trackswitch.io.tables.rows import Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError

_HEADER = ["frame", "x1", "y1", "flag1"]
_BLOCK = re.compile(r"Tracks (\d+) to \d+")
_CELLS = 3


def is_mtrack2(rows: Sequence[Row]) -> bool:
    return any([cell.lower() for cell in row[: len(_HEADER)]] == _HEADER for row in rows)


def read_mtrack2(rows: Iterable[Numbered], container: str, word: str, choice: Choice) -> Spots:
    """Read every track, or the one that a choice such as x=X2,y=Y2 names."""
    one = re.fullmatch(r"x(\d+)", str(choice.get("x")), re.IGNORECASE)
    if one:
        choice = {role: name for role, name in choice.items() if role not in ("x", "y")}

    def flattened() -> Iterator[Numbered]:
        first, is_inside = 1, False
        for line, row in rows:
            if is_mtrack2([row]) or not any(row):
                is_inside |= any(row)
            elif block := _BLOCK.fullmatch(row[0]):
                first, is_inside = int(block[1]), True
            elif row[0].startswith("Track"):
                is_inside = False  # The table of path lengths follows.
            elif is_inside and not is_number(row[0]):
                raise InputError(f"{word} {line} starts with no frame number. Remove the line.")
            elif is_inside:
                for track, start in enumerate(range(1, len(row), _CELLS), first):
                    if any(row[start : start + 2]) and (not one or track == int(one[1])):
                        yield line, [str(track), row[0], *row[start : start + 2]]

    body = list(flattened())
    layout = Layout(["Track", "Frame", "X", "Y"], True, 0, ())
    spots = spots_of(table_of_rows(container, layout, lambda: body, word), choice)
    if one:
        spots.warnings.append(f"Only track {one[1]} is read. Leave out --columns to read them all.")
    return replace(spots, format=f"MTrack2 {container}", first_frame=1)
