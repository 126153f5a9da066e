"""Conditions side by side, with a dot for each replicate."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from trackswitch.conditions.replicates import measured_quantities
from trackswitch.plots.style import NothingToDrawError, new_figure, plain
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of


def conditions(summary: Summary) -> Figure:
    """A panel for each quantity: replicates, their mean, and Holm's adjusted p-value."""
    extras, units = summary.result.extras, units_of(summary.result)
    if "replicates" not in extras:
        raise NothingToDrawError("This result has no conditions. Give its data set a sample sheet.")
    replicates, comparison = extras["replicates"], extras["comparison"]
    if not (names := measured_quantities(replicates)):
        raise NothingToDrawError("No replicate has an analysed track, so nothing can be compared.")
    groups = dict(list(replicates.groupby("condition", sort=False)))
    width = 0.9 + 0.62 * max(len(groups), 2)
    rows = math.ceil(len(names) / max(int(11.5 / width), 1))
    figure, grid = new_figure(rows, math.ceil(len(names) / rows), (width, 2.7), squeeze=False)
    labels = [plain(condition, 20) for condition in groups]
    slanted = {"rotation": 30, "ha": "right"} if max(map(len, labels)) > 8 else {}
    for axes, name in zip(grid.flat, names, strict=False):
        quantity = QUANTITIES[name]
        scale, unit = (100, "%") if quantity.unit == "share" else (1, units[quantity.unit])
        own = comparison[comparison["quantity"] == name]
        values = {condition: scale * group[name].dropna() for condition, group in groups.items()}
        _draw_quantity(axes, values, own)
        axes.set_xticks(range(len(groups)), labels, fontsize="small", **slanted)
        axes.set_ylabel(f"{quantity.label} ({plain(unit)})", fontsize="small")
    for axes in grid.flat[len(names) :]:
        axes.remove()
    return figure


def _draw_quantity(axes: Axes, values: dict[str, pd.Series], comparison: pd.DataFrame) -> None:
    geometric = (comparison["measure"] == "ratio").any()
    p_values = comparison.set_index("condition")["p_adjusted"].dropna()
    top = max(own.max() for own in values.values() if len(own))
    for place, (condition, own) in enumerate(values.items()):
        if len(own):
            spread = np.linspace(-0.25, 0.25, len(own) + 2)[1:-1]
            axes.plot(place + spread, own, "o", color="0.25", markersize=5, alpha=0.7, mew=0)
            mean = np.exp(np.log(own).mean()) if geometric else own.mean()
            axes.plot([place - 0.3, place + 0.3], [mean, mean], color="black", linewidth=1.2)
        if condition in p_values:
            text = f"p = {p_values[condition]:.2g}"
            axes.text(place, 1.1 * top, text, ha="center", fontsize="x-small")
    axes.set(xlim=(-0.6, len(values) - 0.4), ylim=(0, 1.22 * top))
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.tick_params(labelsize="small")
