"""Finding the table among rows of text cells: its header, its units and its first row of data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from trackswitch.io.limits import check_columns
from trackswitch.io.points.numbers import is_missing, is_number
from trackswitch.io.points.spots import Choice
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.table import unnamed
from trackswitch.io.units import unit_named

Row = Sequence[str]
"""Trimmed cells."""

SAMPLE_ROWS = 300
_ROWS_COMPARED = 20
_HEADER_ROWS = 4
_NARROW = 4
"""A table of up to this many cells may have just one coordinate, and so one decimal comma."""


@dataclass(frozen=True)
class Layout:
    """Where the table is in a sample of rows."""

    names: list[str]
    has_header: bool
    start: int
    """The index of the first row after the header and whatever belongs to it."""
    merit: tuple[float, ...]
    """Larger if this way of cutting the rows into cells makes more sense."""
    units: dict[int, str] = field(default_factory=dict)
    preamble: Sequence[Row] = ()
    heading: Sequence[Row] = ()
    """The header as it stands in the file, and the rows below that belong to it."""


def find_layout(rows: Sequence[Row], choice: Choice, spaced: bool = False) -> Layout:
    """Lay out a file's first rows. If they were cut at spaces, so were names of several words."""
    check_columns(max(map(len, rows), default=0))
    numbers = [sum(map(is_number, row)) for row in rows]
    data = [index for index, count in enumerate(numbers) if count]
    last = [index for index, row in enumerate(rows) if any(row)][-_ROWS_COMPARED:]
    cells = sum(sum(map(bool, rows[index])) for index in last)
    share = sum(numbers[index] for index in last) / max(cells, 1)
    wanted = {str(name).casefold() for name in choice.values() if not str(name).isdecimal()}

    headers = []
    for index, row in enumerate(rows):
        if 2 * numbers[index] <= len(row) and _known(row, wanted):
            below = [rows[other] for other in data if other > index][:_ROWS_COMPARED]
            if not (numbers[index] and _follows_data(rows, numbers, index)):
                whole = row if spaced else _completed(rows, numbers, index)
                known = _known(whole, wanted)
                names, fits = _fitted(whole, below, spaced)
                headers.append((known * fits, known, -index, names))
    if headers:
        fitting, known, negated, names = max(headers)
        if fitting or known > 1 or (not data and len(names) == 1):
            # A header that names several roles and fits the data needs no further evidence.
            has_data = max(data, default=0) > -negated
            is_telling = known > 1 and (has_data or last[-1] < _HEADER_ROWS - negated)
            return _below_header(
                rows, -negated, names, (fitting, known * is_telling, share * (fitting < 2))
            )
    if not data:
        first = next((index for index, row in enumerate(rows) if any(row)), 0)
        return Layout(list(rows[first]) if rows else [], True, first + 1, (0, 0, 0))
    return _by_numbers(rows, data, spaced, (0, 0, share))


def filled_width(row: Row) -> int:
    """Return the number of cells up to the last that is not empty."""
    return next((index + 1 for index in reversed(range(len(row))) if row[index]), 0)


def _known(row: Row, wanted: set[str]) -> int:
    """Count the roles that a row names."""
    texts = [cell for cell in row if cell and not is_number(cell)]
    return len(
        {cell if cell.casefold() in wanted else parse_name(cell).role for cell in texts} - {None}
    )


def _completed(rows: Sequence[Row], numbers: list[int], index: int) -> Row:
    """Fill a header's empty cells from the row above or below, if that names further roles.

    Mastodon writes its header over two rows, and so does pandas with an index of several levels.
    """
    row = rows[index]
    for other in (index - 1, index + 1):
        if 0 <= other < len(rows) and not numbers[other] and len(rows[other]) == len(row):
            whole = [own or theirs for own, theirs in zip(row, rows[other], strict=True)]
            # A title such as 'Position' must not hide the name below it, nor lend its own.
            hidden = [theirs for own, theirs in zip(row, rows[other], strict=True) if own]
            are_headers = min(sum(map(bool, own)) for own in (row, rows[other])) > 1
            adds = _known(whole, set()) > _known(row, set())
            if are_headers and adds and not _known(hidden, set()):
                return whole
    return row


def _follows_data(rows: Sequence[Row], numbers: list[int], index: int) -> bool:
    """Whether a row with a name in it, such as an id 'track', is only one more row of data."""
    below = index + 1 < len(rows) and numbers[index + 1] == numbers[index]
    return below or (index > 0 and numbers[index - 1] == numbers[index])


def _fitted(row: Row, below: list[Row], spaced: bool) -> tuple[list[str], bool]:
    """Return a header's names, and whether there is one for each cell of the data."""
    names = list(row)
    if not below:
        return names, False
    width = Counter(map(len, below)).most_common(1)[0][0]
    filled = Counter(map(filled_width, below)).most_common(1)[0][0]
    if spaced:
        names = _rejoined(names, width)
    if filled == len(names) + 1 and _has_row_names(below):
        names.insert(0, "")
    fits = filled <= len(names) and filled_width(names) <= max(map(len, below))
    return names, fits


def _has_row_names(rows: list[Row]) -> bool:
    """R and ImageJ may leave row names out of the header. A decimal comma adds a cell as well."""
    if len(rows[0]) > _NARROW and all(row[0] == str(n) for n, row in enumerate(rows, 1)):
        return True
    cells = (cell for row in rows for cell in row)
    return len({row[0] for row in rows}) == len(rows) and any(
        map(re.compile(r"\d[.,]\d").search, cells)
    )


def _rejoined(words: list[str], width: int) -> list[str]:
    """Join 'x', '(µm)' and 'Track', 'ID' again, if that leaves a name for each cell."""
    words = words[1:] if words[0] in ("#", "%") and len(words) > width else words
    for joins_names in (False, True):
        names = words[:1]
        for word in words[1:]:
            joined = f"{names[-1]} {word}"
            is_one_name = joins_names and parse_name(joined).role and not parse_name(joined).unit
            if is_one_name or word.startswith(("(", "[")):
                names[-1] = joined
            else:
                names.append(word)
        if len(names) == width != len(words):
            return names
    return words


def _below_header(
    rows: Sequence[Row], header: int, names: list[str], merit: tuple[float, ...]
) -> Layout:
    """Pass over further rows of names, units and rules, such as TrackMate's three."""
    units, start = {}, header + 1
    for index, row in enumerate(rows[start:], start):
        words = [cell for cell in row if cell]
        bracketed = [bool(re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in row]
        if any(map(is_number, words)):
            break
        if _known(row, set()) > 1:
            start = index + 1
        elif any(bracketed) or any(map(unit_named, words)):
            start = index + 1
            for column, cell in enumerate(row):
                if unit := unit_named(cell) or (bracketed[column] and cell[1:-1].strip()):
                    units[column] = unit
        elif words and all(re.fullmatch(r"[-=_:+ ]+", word) for word in words):
            start = index + 1
        elif words and all(map(is_missing, words)):
            break
    return Layout(names, True, start, merit, units, rows[:header], rows[header:start])


def _by_numbers(
    rows: Sequence[Row], data: list[int], spaced: bool, merit: tuple[float, ...]
) -> Layout:
    """With no known name, the data start where rows begin to look like the last ones."""
    last = [rows[index] for index in data[-_ROWS_COMPARED:]]
    width = Counter(map(len, reversed(last))).most_common(1)[0][0]
    last = [row for row in last if len(row) == width]
    numeric = [c for c in range(width) if 2 * sum(is_number(row[c]) for row in last) > len(last)]

    def is_data(row: Row) -> bool:
        if len(row) != width or not any(row):
            return False
        return all(is_number(row[c]) or is_missing(row[c]) for c in numeric)

    start = next((index for index, row in enumerate(rows) if is_data(row)), data[0])
    counted = [str(number) for number in range(width)]
    if width > 1 and list(rows[start]) in (counted, ["", *counted[:-1]]):
        # pandas numbers the columns of a bare array.
        following = rows[start + 1 : start + 2]
        if not all(cell.isdecimal() for row in following for cell in row):
            return Layout(unnamed(width), False, start + 1, merit)
    above = [index for index in range(start) if any(rows[index])]
    while len(above) > 1 and all(unit_named(cell) for cell in rows[above[-1]] if cell):
        above.pop()
    if above:
        names, fits = _fitted(rows[above[-1]], last, spaced)
        if fits and any(map(is_number, names)) and above[-1] in data and width > 1:
            return Layout(unnamed(width), False, above[-1], merit)
        if fits and (width == 1 or sum(map(bool, names)) > 1):
            return _below_header(rows, above[-1], names, merit)
    width = max(map(filled_width, rows[start:]))
    return Layout(unnamed(width), False, start, merit, preamble=rows[:start])
