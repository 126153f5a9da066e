"""The look of every figure, without touching Matplotlib's global state."""

import io
import math
import textwrap
import warnings
from pathlib import Path
from typing import Any, cast

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from trackswitch.support.errors import InputError
from trackswitch.support.files import atomic_path

# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000")
MOTION_COLOURS = {
    "brownian": "#0072B2",
    "subdiffusive": "#009E73",
    "superdiffusive": "#D55E00",
    "immobile": "#000000",
    "undetermined": "#BBBBBB",
    "mixed": "#CC79A7",
}
PRINT_DPI = 300
_EDITABLE_TEXT: Any = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "trackswitch"}
_NO_DATE: dict[str, dict[str, Any]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


class NothingToDrawError(InputError):
    """The result holds none of what a plot shows."""


class EditableFigure(Figure):
    """A figure that is saved for print, with editable text. Notebooks show it without pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_EDITABLE_TEXT):
            super().savefig(*arguments, **{"dpi": PRINT_DPI, **options})

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png", dpi="figure")
        return stream.getvalue()


def new_figure(
    rows: int = 1, columns: int = 1, panel: tuple[float, float] = (4.2, 3.4), **grid: Any
) -> tuple[Figure, Any]:
    """Return a figure and its axes, as ``subplots`` does. ``panel`` is one axes' size in inches."""
    figure = EditableFigure(figsize=(panel[0] * columns, panel[1] * rows), layout="constrained")
    axes = figure.subplots(rows, columns, **grid)
    for one in figure.axes:
        one.spines[["top", "right"]].set_visible(False)
        one.set_prop_cycle(color=PALETTE)
    return figure, axes


def panels(count: int, columns: int, size: tuple[float, float], ax: Axes | None) -> list[Axes]:
    """Return the axes of a new figure, each of ``size`` inches; or else the user's ``ax`` alone."""
    if ax is not None:
        return [ax]
    _, grid = new_figure(math.ceil(count / columns), columns, size, squeeze=False)
    for spare in grid.flat[count:]:
        spare.remove()
    return list(grid.flat[:count])


def figure_of(axes: Axes) -> Figure:
    """Return the whole figure, even if the axes lie in a part of it."""
    return cast(Figure, axes.figure.figure)


def log_axis(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers; at 2 and 5 too if it spans little."""
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 40 * low else (1,), numticks=6))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def save_figure(figure: Figure, path: Path, dpi: int = 150) -> None:
    """Write a figure atomically, in the format of the suffix, with text that stays editable."""
    with (
        matplotlib.rc_context(_EDITABLE_TEXT),
        warnings.catch_warnings(),
        atomic_path(path) as temporary,
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(temporary, dpi=dpi, metadata=_NO_DATE.get(path.suffix))


def plain(text: object, width: int = 40) -> str:
    """Return a user's text as a label: in lines of ``width``, three at most, and never as maths."""
    printable = "".join(letter if letter.isprintable() else " " for letter in str(text))
    label = textwrap.fill(printable, width, max_lines=3, placeholder="…").replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label  # Or a legend would leave it out.
