"""How a table of text is written: its separator, and where its header and data are."""

import csv
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from trackswitch.io.content import Content
from trackswitch.io.limits import MAX_LINE_BYTES
from trackswitch.io.points.spots import Choice
from trackswitch.io.remedies import option
from trackswitch.io.tables.layout import SAMPLE_ROWS, Layout, Row, find_layout
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.rows import Numbered
from trackswitch.support.errors import InputError

_SEPARATORS = ("\t", ";", ",", "|", " ")
PADDING = " \t\r\n\u00a0\ufeff\0"


@dataclass(frozen=True)
class Dialect:
    """A separator, the first records as cut by it, and their layout."""

    separator: str
    sample: list[Numbered]
    layout: Layout

    @property
    def header_lines(self) -> int:
        """The lines above the data."""
        return self.sample[self.layout.start - 1][0] if self.layout.start else 0

    @property
    def data(self) -> list[Row]:
        return [row for _, row in self.sample[self.layout.start :] if any(row)]


def sniff(content: Content, choice: Choice) -> Dialect:
    """Return the separator under which the first lines make most sense."""
    lines, size = [], 0
    for line in islice(content.lines(), SAMPLE_ROWS):
        lines.append(line)
        if (size := size + len(line)) > MAX_LINE_BYTES // 2:
            break
    text = "".join(lines)
    if not text.strip(PADDING + ",;") and len(lines) < SAMPLE_ROWS:
        raise InputError("the file is empty. Export the tracks again.")
    dialects, refusals = {}, []
    for separator in _SEPARATORS:
        if separator in text or separator == "\t":
            try:
                sample = list(records(lines, separator))
            except InputError as refusal:
                refusals.append(refusal)
                continue
            layout = find_layout([row for _, row in sample], choice, spaced=separator == " ")
            dialects[separator] = Dialect(separator, sample, layout)
    if " " in dialects and "\t" in dialects and _tabs_suffice(dialects["\t"], dialects[" "]):
        del dialects[" "]
    best = max(dialects.values(), key=lambda dialect: dialect.layout.merit, default=None)
    if best is None or (refusals and not best.layout.merit[0]):
        raise refusals[0]
    return _one_column_or_two(best, dialects[","], choice) if "," in dialects else best


def _tabs_suffice(tabs: Dialect, spaces: Dialect) -> bool:
    """If spaces cut only the header further, they part the words of names and not columns."""
    names = tabs.layout.names
    has_axes = {"x", "y"} <= {parse_name(name).role for name in names}
    return has_axes and all(names) and tabs.data == spaces.data


def _one_column_or_two(best: Dialect, commas: Dialect, choice: Choice) -> Dialect:
    """With no header, a line such as 12,5 may be one number or two."""
    is_tie = len(best.layout.names) == 1 and commas.layout.merit == best.layout.merit
    if best.layout.has_header or not is_tie or {len(row) for row in commas.data} != {2}:
        return best
    if not choice:
        raise InputError(
            "its lines may be one number with a decimal comma, or two whole numbers. Say which "
            f"with {option(x=1)} or {option(x=1, y=2)}."
        )
    return commas if "2" in map(str, choice.values()) else best


def records(lines: Iterable[str], separator: str, skipped: int = 0) -> Iterator[Numbered]:
    """Yield each record's trimmed cells, after the number of its last line."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip(PADDING) + "\n" for line in lines)
    else:
        lines = (line if line.strip(" \r\n") else "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    last = 0
    try:
        for row in reader:
            if reader.line_num > last + 1 and _swallows_rows(row, separator):
                raise csv.Error
            last = reader.line_num
            yield skipped + last, [cell.strip(PADDING) for cell in row]
    except csv.Error:
        raise InputError(
            f"line {skipped + last + 1} opens a quotation mark that is not closed, or has a cell "
            "of absurd length. Correct the line."
        ) from None


def _swallows_rows(row: Row, separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of the table."""
    inner = (line for cell in row for line in cell.splitlines()[1:])
    return any(line.count(separator) >= max(len(row) - 1, 1) for line in inner)
