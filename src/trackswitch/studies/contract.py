"""What a study's functions are given, and what they return.

A study is a YAML file of steps; docs/config.md describes it. Each step names a function in this
package, which is called as ``function(context, **parameters)``. A calibration or an experiment
returns a DataFrame, stored as CSV. A table or a figure returns an ``Item``. A function
with ``**options`` also takes its method's options; see ``parameters``.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betainc

from trackswitch.api.tracks import Tracks
from trackswitch.support.errors import InputError, counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = Mapping[str, Any]
"""The settings that tell a table's rows apart, such as {"v": 0.6, "k": 20}."""


@dataclass(frozen=True)
class StudyData:
    """Tracks that play the part of a paper's experimental data."""

    tracks: Tracks
    description: str
    """For titles: the original data, which public stand-in, or a simulation."""
    origin: str
    """One of original, public, simulated and absent; the last has no tracks."""


@dataclass(frozen=True)
class Context:
    """What a step may depend on, besides its own parameters."""

    name: str
    """As in paper.step. Name random draws by this and the case, never by the order of the work."""
    seed: int
    replicates: int = 1
    """The step's ``replicates``, scaled by the config's ``replicate_share``."""
    inputs: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The table of each step that it ``needs``."""
    data: Mapping[str, StudyData] = field(default_factory=dict)
    """The tracks of each role under its ``data``."""

    def table(self, name: str | None = None) -> pd.DataFrame:
        """Return the table of the step of this name, or of the only one that is needed."""
        if name is None and len(self.inputs) != 1:
            raise InputError(f"needs: name exactly one step, not {len(self.inputs)}.")
        if name is not None and name not in self.inputs:
            raise InputError(f"needs: the table of '{name}' is required. Add it there.")
        return self.inputs[name or next(iter(self.inputs))]

    def roles(self, count: int) -> list[str]:
        """Return the step's roles, of which it must have this many."""
        if len(self.data) != count:
            raise InputError(f"data: name {counted(count, 'role')}, not {len(self.data)}.")
        return list(self.data)


@dataclass(frozen=True)
class Cell:
    """One reproduced number, with its Monte Carlo error."""

    row: Row
    quantity: str
    value: float
    standard_error: float = 0.0
    replicates: int = 0
    """What the standard error rests on; the paper's own is scaled from it."""
    is_share: bool = False
    """A binomial percentage, whose error in the paper follows from the published value."""
    data: str | None = None
    """The role of the experimental data behind it, if any."""
    median_of: Sequence[float] = field(default=(), repr=False)
    """The sample whose median it is, if it is one."""


@dataclass(frozen=True)
class Finding:
    """Whether something that a paper states in words holds here."""

    name: str
    holds: bool
    reproduced: str
    """What was measured, in a few words."""
    data: str | None = None


@dataclass(frozen=True)
class Item:
    """A table or figure of a paper. Cells and findings that were published enter the scorecard."""

    cells: Sequence[Cell] = ()
    findings: Sequence[Finding] = ()
    figure: "Figure | None" = None
    """Required if the item's name starts with "figure"."""
    beside: Sequence[Cell] = ()
    """The same cells under another convention. They are shown, and not counted."""


def tabulate(
    context: Context, beside: list[str] | None, cells_of: Callable[[pd.DataFrame], list[Cell]]
) -> Item:
    """Return the cells of every step that is needed; those named in ``beside`` stand beside."""
    others = [cell for name in beside or () for cell in cells_of(context.table(name))]
    own = [table for name, table in context.inputs.items() if name not in (beside or ())]
    if not own:
        raise InputError("needs: name the step whose results this table shows.")
    return Item([cell for table in own for cell in cells_of(table)], beside=others)


def share(row: Row, quantity: str, count: float, total: int, data: str | None = None) -> Cell:
    """Return the percentage ``count`` of ``total``, with its binomial error."""
    part = count / total if total else math.nan
    error = math.sqrt(part * (1 - part) / max(total, 1))
    return Cell(row, quantity, 100 * part, 100 * error, int(total), is_share=True, data=data)


def mean(row: Row, quantity: str, sample: ArrayLike) -> Cell:
    """Return a sample's mean, with its standard error."""
    values = pd.Series(np.asarray(sample, dtype=float))
    return Cell(row, quantity, values.mean(), values.sem(), len(values))


def median(row: Row, quantity: str, sample: ArrayLike) -> Cell:
    """Return a sample's median, with its bootstrap error, which is exact (Maritz and Jarrett)."""
    values = np.sort(np.asarray(sample, dtype=float))
    half = (len(values) + 1) / 2
    chances = np.diff(betainc(half, half, np.linspace(0, 1, len(values) + 1)))
    error = math.sqrt(chances @ (values - chances @ values) ** 2)
    middle = float(np.median(values))
    return Cell(row, quantity, middle, error, len(values), median_of=values.tolist())


def standard_deviation(row: Row, quantity: str, sample: ArrayLike) -> Cell:
    """Return a sample's standard deviation, with an error that allows for heavy tails."""
    values = pd.Series(np.asarray(sample, dtype=float))
    spread, squares = values.std(), (values - values.mean()) ** 2
    return Cell(row, quantity, spread, squares.sem() / (2 * spread) if spread else 0.0, len(values))


def cases(vary: Mapping[str, Sequence[Any]] | None) -> Iterator[dict[str, Any]]:
    """Yield every combination of the values under a step's ``vary``."""
    vary = vary or {}
    for values in product(*vary.values()):
        yield dict(zip(vary, values, strict=True))


def row_label(row: Row) -> str:
    """Return a row's name in published files and in the scorecard, such as "v=0.6, k=20"."""
    return ", ".join(
        f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in row.items()
    )
