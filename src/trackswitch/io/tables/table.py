"""A table from any container, whose columns are loaded only when they are needed."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import pyarrow as pa

from trackswitch.io.limits import check_columns
from trackswitch.io.points.ids import Labels
from trackswitch.io.points.numbers import Column, Place, to_floats
from trackswitch.support.ragged import Floats

_CELLS_SEARCHED = 20_000_000
_COLUMNS_SEARCHED = 8


@dataclass
class Table:
    """Columns are known by their index, as names may repeat."""

    container: str
    """Such as 'CSV' or 'workbook'."""
    names: list[str]
    load: Callable[[Collection[int], Collection[int]], dict[int, Column]]
    """Given the columns wanted as numbers and those wanted as text; either may come as text."""
    place: Place = lambda row: f"row {row + 1}"
    has_header: bool = True
    guarded: bool = False
    """Whether text may carry the apostrophe of ``csv_files.guard``."""
    units: Mapping[int, str] = field(default_factory=dict)
    """From a row of units below the header."""
    preamble: Sequence[Sequence[str]] = ()
    """The rows above the header."""
    rows_are_frames: bool = False
    """Set before loading if no column gives frames, so that an empty row counts as one."""
    program: str | None = None
    """The tracker or layout, where the names do not tell."""
    joins: list[int] = field(default_factory=list)
    """Set by loading: the rows before which the header comes again."""
    path: Path | None = None
    """The file as the user named it."""
    left_out: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_columns(len(self.names))

    @classmethod
    def of_arrays(
        cls, container: str, names: Sequence[str] | None, arrays: Sequence | Floats
    ) -> Self:
        """Wrap (rows,) arrays of one length. Without names, they are known by position."""
        return cls(
            container,
            list(names or unnamed(len(arrays))),
            lambda numbers, texts: {index: pa.array(arrays[index]) for index in {*numbers, *texts}},
            has_header=names is not None,
        )

    def floats(self, index: int) -> Floats:
        """Load one column as numbers."""
        return to_floats(self.load([index], [])[index], self.names[index], self.place)

    def labels(self, index: int) -> Labels:
        """Load one column as ids."""
        return Labels.of_column(self.load([], [index])[index], self.guarded)

    def some_labels(self, indices: Sequence[int], rows: int) -> dict[int, Labels]:
        """Load columns of this many ``rows`` as ids; of a huge table, only the outer ones."""
        most = max(_COLUMNS_SEARCHED, _CELLS_SEARCHED // rows)
        wanted = sorted(indices, key=lambda index: min(index, len(self.names) - index))[:most]
        columns = self.load([], wanted) if wanted else {}
        return {
            index: Labels.of_column(column, self.guarded)
            for index, column in sorted(columns.items())
            if len(column) == rows and not pa.types.is_nested(column.type)
        }

    def spelled(self, index: int) -> str | int:
        """Return how ``--columns`` can name a column: by its name if that is plain."""
        name = self.names[index]
        is_plain = name.isprintable() and re.search(r"[^\W\d]", name) and "," not in name
        is_unique = self.names.count(name) == 1 and name.lower() != "none"
        return name if self.has_header and is_plain and is_unique else index + 1


def unnamed(count: int) -> list[str]:
    """Return what to call the columns of a table with no header."""
    return [f"column {index + 1}" for index in range(count)]
