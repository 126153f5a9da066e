"""Where each class of each condition is drawn, and in what style."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from trackswitch.plots.style import MOTION_COLOURS, NothingToDrawError, panels, plain
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import listed

PANEL = (4.8, 3.6)
# Unlike the classes' colours. The reference condition is grey.
CONDITION_COLOURS = ("#555555", "#AA3377", "#33BBEE", "#CCBB44", "#332288", "#EE8866", "#117733")
_LINE_STYLES = ("-", "--", ":", "-.")


class Layer(NamedTuple):
    """One class of one condition, or of the whole result."""

    axes: Axes
    summary: Summary
    motion: str
    label: str
    style: dict[str, Any]


def compared(summary: Summary) -> dict[str, Summary]:
    """Return the conditions that a figure is split by: none, unless there are several."""
    return summary.conditions if len(summary.conditions) > 1 else {}


def condition_styles(summary: Summary) -> dict[str, dict[str, Any]]:
    """Return each condition's colour, and a line style for when the colours run out."""
    styles = ({"color": c, "linestyle": line} for line in _LINE_STYLES for c in CONDITION_COLOURS)
    return dict(zip(compared(summary), cycle(styles)))


def class_layers(
    summary: Summary, motions: Sequence[str], ax: Axes | None, only: str | None
) -> list[Layer]:
    """Lay out these classes, or ``only`` one of them.

    Without conditions they share a panel. With conditions each class gets a panel, in which
    colour tells the conditions apart; if all must share ``ax``, the line style does.
    """
    if only is not None and only not in motions:
        raise NothingToDrawError(f"This plot has no '{only}'. It has {listed(list(motions))}.")
    motions, conditions = [only] if only else motions, compared(summary)
    colours = {motion: MOTION_COLOURS.get(motion, "0.45") for motion in motions}
    if not conditions:
        (axes,) = panels(1, 1, PANEL, ax)
        return [Layer(axes, summary, m, m, {"color": colours[m]}) for m in motions]
    if ax is not None and len(motions) > 1:
        return [
            Layer(ax, part, m, f"{m}, {plain(name, 24)}", {"color": colours[m], "linestyle": line})
            for m in motions
            for (name, part), line in zip(conditions.items(), cycle(_LINE_STYLES))
        ]
    columns = len(motions) if len(motions) < 5 else 3
    height = 3.1 + 0.2 * math.ceil(len(conditions) / 2)
    styles, grid = condition_styles(summary), panels(len(motions), columns, (3.4, height), ax)
    return [
        Layer(axes, part, motion, plain(name, 16), styles[name])
        for axes, motion in zip(grid, motions, strict=True)
        for name, part in conditions.items()
    ]


def label_layers(layers: Sequence[Layer], xlabel: str, ylabel: str, inside: bool) -> None:
    """Label each panel's axes, and give it a legend: above it, or ``inside`` a user's axes."""
    above: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 2, "borderaxespad": 0}
    for axes in dict.fromkeys(layer.axes for layer in layers):
        own = [layer for layer in layers if layer.axes is axes]
        shared = all(layer.motion == own[0].motion != layer.label for layer in own)
        axes.set(xlabel=xlabel, ylabel=ylabel)
        axes.legend(
            title=own[0].motion if shared else None,
            frameon=False,
            fontsize="small",
            **{} if inside else above,
        )
