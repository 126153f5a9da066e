"""The studies' figures are drawn at the size at which a journal prints them."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from trackswitch.plots.style import PALETTE, new_figure

COLUMN, TWO_COLUMNS = 3.4, 7.0
"""Widths in inches."""
PRINT_STYLE: Any = {
    "font.size": 7,
    "axes.titlesize": 7.5,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "figure.labelsize": 7,
    "lines.linewidth": 1,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.title_fontsize": 6.5,
    "legend.handlelength": 1.8,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    **{f"{axis}tick.labelsize": 6.5 for axis in "xy"},
    **{f"{axis}tick.major.{key}": 2 for axis in "xy" for key in ("size", "pad")},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}
_LETTERS_PER_INCH = 15
_OFFSETS = [
    (radius * math.cos(angle), radius * math.sin(angle))
    for radius in range(8, 60, 5)
    for angle in (math.pi * (2 + turn) / 8 for turn in range(16))
]


def print_figure(
    rows: int, columns: int, height: float, width: float = TWO_COLUMNS, **grid: Any
) -> tuple[Figure, Any]:
    """Return a figure of this size in inches, and its axes as ``subplots`` does."""
    return new_figure(rows, columns, (width / columns, height / rows), **grid)


def panels(count: int, per_row: int, row_height: float, **grid: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with any number of panels; a lone one is a column wide."""
    columns, rows = min(count, per_row), -(-count // per_row)
    width = COLUMN if count == 1 else TWO_COLUMNS
    figure, axes = print_figure(rows, columns, rows * row_height, width, squeeze=False, **grid)
    for spare in axes.flat[count:]:
        spare.remove()
    return figure, list(axes.flat[:count])


def colour_of(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def title(axes: Axes, text: str) -> None:
    """Head a panel with text that may be a user's, and so is never read as maths."""
    axes.set_title(text, loc="left", parse_math=False)


def letter(index: int) -> str:
    """Return A to Z, then AA and so on."""
    return ascii_uppercase[index % 26] * (1 + index // 26)


def legend_below(figure: Figure, columns: int = 6, keys: Iterable[Artist] = ()) -> None:
    """Gather the panels' labelled artists and these ``keys`` in one legend, clear of the data."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    entries |= {str(key.get_label()): key for key in keys}
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def legend_above_data(axes: Axes, share: float = 0.25, columns: int = 1, **style: Any) -> None:
    """Put a panel's legend in its top ``share``, which is first cleared of data."""
    low, high = axes.get_ylim()
    ticks = [tick for tick in axes.get_yticks() if low <= tick <= high]
    axes.set_yticks(ticks)
    axes.set_ylim(low, low + (high - low) / (1 - share))
    axes.legend(loc="upper left", ncols=columns, borderaxespad=0.1, **style)


class PointLabels(Artist):
    """Labels for a panel's points. When it is drawn, each takes the nearest free place."""

    zorder = 0

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self.panel, self.labels = axes, list[Annotation]()
        self.set_in_layout(False)
        axes.add_artist(self)

    def add(self, text: str, x: float, y: float, colour: str = "black") -> None:
        line = {"arrowstyle": "-", "color": colour, "linewidth": 0.3, "shrinkA": 0, "shrinkB": 2}
        style: Any = {"ha": "center", "va": "center", "fontsize": 6.5, "color": colour}
        label = self.panel.annotate(
            text, (x, y), (0, 0), textcoords="offset points", arrowprops=line, zorder=5, **style
        )
        label.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.6, "pad": 0.2})
        label.set_in_layout(False)
        self.labels.append(label)

    def draw(self, renderer: RendererBase) -> None:
        reach, frame = 2.5 * self.panel.figure.dpi / 72, self.panel.bbox
        points = [self.panel.transData.transform(label.xy) for label in self.labels]
        taken = [Bbox([point - reach, point + reach]) for point in points]
        lines = [line.get_transform().transform(line.get_xydata()) for line in self.panel.lines]
        drawn = np.concatenate([np.empty((0, 2)), *lines])
        for label in self.labels:
            label.set_position((0, 0))
            label.update_positions(renderer)
            centred = Text.get_window_extent(label, renderer).padded(reach / 3)
            boxes, costs = list[Bbox](), list[float]()
            for offset in _OFFSETS:
                distance = math.hypot(*offset) / 12
                if distance > min(costs, default=math.inf) + 1e-9:  # The rest are farther still.
                    break
                boxes.append(box := centred.translated(*np.multiply(offset, reach / 2.5)))
                clashes = box.count_overlaps(taken) + 2 - frame.count_contains(box.get_points())
                costs.append(10 * clashes + min(box.count_contains(drawn), 2) + distance)
            best = int(np.argmin(costs))
            label.set_position(_OFFSETS[best])
            taken.append(boxes[best])


def mark_stand_ins(figure: Figure, stand_ins: Mapping[str, Mapping[str, Any]]) -> None:
    """Say on the figure itself which of its tracks are not the paper's."""
    roles: dict[str, list[str]] = {}
    for role, data in stand_ins.items():
        roles.setdefault(data["description"], []).append(role)
    simulated = any(data["origin"] != "public" for data in stand_ins.values())
    told = " ".join(f"For {' and '.join(own)}, {text}." for text, own in roles.items())
    text = f"{'SIMULATED, not' if simulated else 'Not'} the paper's data. {told}"
    figure.suptitle(
        textwrap.fill(text, int(figure.get_figwidth() * _LETTERS_PER_INCH), break_on_hyphens=False),
        color="#B00020" if simulated else "0.25",
        fontsize=7.5,
        fontweight="bold" if simulated else "normal",
        parse_math=False,
    )
