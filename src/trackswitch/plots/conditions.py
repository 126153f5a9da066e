"""Conditions side by side: a small dot for each file, and a large one for each replicate."""

import math
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from trackswitch.conditions.inference import DIFFERS, SUGGESTIVE, comparison_of
from trackswitch.conditions.replicates import measured_quantities
from trackswitch.conditions.wording import effect_text
from trackswitch.plots.style import PALETTE, NothingToDrawError, panels, plain
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import number, units_of
from trackswitch.support.errors import suggest

_PAGE_INCHES = 12.5
_COLOURS = PALETTE[:-1]


def conditions(summary: Summary, ax: Axes | None = None, quantity: str | None = None) -> Axes:
    """A panel for each quantity, the primary ones first. ``ax`` takes the first alone."""
    result = summary.result
    if "replicates" not in result.extras:
        raise NothingToDrawError("This result has no conditions. Analyse it with a sample sheet.")
    replicates, comparison = result.extras["replicates"], comparison_of(result)
    measured = measured_quantities(replicates)
    if not measured:
        raise NothingToDrawError("No replicate has an analysed track, so nothing can be compared.")
    if quantity is not None and quantity not in measured:
        remedy = suggest(str(quantity), measured)
        raise NothingToDrawError(f"This result has no values of '{quantity}'. {remedy}")
    ordered = [name for name in comparison["quantity"].unique() if name in measured] or measured
    names = [quantity] if quantity else ordered if ax is None else ordered[:1]
    width = 0.5 + 0.95 * max(replicates["condition"].nunique(), 2)
    rows = math.ceil(len(names) / max(int(_PAGE_INCHES / width), 1))
    grid = panels(len(names), math.ceil(len(names) / rows), (width, 3.1), ax)
    for axes, name in zip(grid, names, strict=True):
        _draw_quantity(axes, result, name, comparison[comparison["quantity"] == name])
    days = replicates["replicate"].unique()
    if ax is None and comparison["paired"].any() and len(days) <= len(_COLOURS):
        handles = [
            Line2D([], [], color=colour, marker="o", linewidth=0, label=plain(name, 16))
            for name, colour in zip(days, _COLOURS, strict=False)
        ]
        style: Any = {"frameon": False, "fontsize": "small", "ncols": min(2 * len(names), 6)}
        grid[0].figure.legend(handles=handles, loc="outside lower center", **style)
    return grid[0]


def _draw_quantity(axes: Axes, result: ResultTables, name: str, tests: pd.DataFrame) -> None:
    quantity, replicates = QUANTITIES[name], result.extras["replicates"]
    share = quantity.unit == "share"
    scale, unit = (100, "%") if share else (1, units_of(result)[quantity.unit])
    names, paired = pd.Index(replicates["condition"].unique()), bool(tests["paired"].any())
    dots = _places(replicates, names, paired).assign(y=scale * replicates[name])
    files = result.extras.get("files", replicates[:0])
    cells = files[["condition", "replicate", name]].merge(
        dots[["condition", "replicate", "x", "colour"]]
    )
    cells = cells.assign(y=scale * cells[name])
    within = cells.groupby("x")
    jitter = 0.16 * ((within.cumcount() + 0.5) / within["x"].transform("size") - 0.5)
    axes.scatter(cells["x"] + jitter, cells["y"], 9, list(cells["colour"]), alpha=0.55, lw=0)
    axes.scatter(
        dots["x"], dots["y"], 42, list(dots["colour"]), edgecolors="0.15", lw=0.7, zorder=3
    )
    for _, own in dots.dropna(subset="y").groupby("replicate") if paired else ():
        own = own.sort_values("x")
        axes.plot(own["x"], own["y"], color=own["colour"].iloc[0], linewidth=0.7, alpha=0.6)
    ratios = tests[tests["measure"] == "ratio"]
    for place, condition in enumerate(names):
        if len(values := dots["y"][dots["condition"] == condition].dropna()):
            geometric = condition in {*ratios["condition"], *ratios["reference"]} and values.all()
            mean = np.exp(np.log(values).mean()) if geometric else values.mean()
            axes.plot([place - 0.33, place + 0.33], [mean, mean], color="black", linewidth=1.2)
    for test in tests.to_dict("records"):
        _write_effect(axes, names.get_loc(test["condition"]), test)

    top = np.nanmax([*dots["y"], *cells["y"]])
    axes.set(xlim=(-0.55, len(names) - 0.45), ylim=(-0.02 * top, 1.4 * top))
    ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, top)
    axes.set_yticks(
        [tick for tick in ticks if 0 <= tick <= (min(1.3 * top, 100) if share else 1.3 * top)]
    )
    labels = [plain(condition, 20) for condition in names]
    slanted: Any = {"rotation": 30, "ha": "right"} if max(map(len, labels)) > 10 else {}
    axes.set_xticks(range(len(names)), labels, **slanted)
    axes.tick_params(labelsize="small")
    corrected = "\ncorrected for censoring" * quantity.censored
    axes.set_ylabel(f"{quantity.label} ({plain(unit)}){corrected}", fontsize="small")
    if tests["primary"].any():
        axes.set_title("primary", fontsize="small", fontweight="bold")


def _places(replicates: pd.DataFrame, names: pd.Index, paired: bool) -> pd.DataFrame:
    """Give each replicate an x and a colour. Partners have the same colour, and like places."""
    order = (
        pd.factorize(replicates["replicate"])[0]
        if paired
        else replicates.groupby("condition").cumcount().to_numpy()
    )
    colours = dict(zip(range(order.max() + 1), cycle(_COLOURS)))
    offsets = 0.6 * ((order + 0.5) / len(colours) - 0.5)
    return replicates[["condition", "replicate"]].assign(
        x=names.get_indexer(replicates["condition"]) + offsets,
        colour=[colours[one] for one in order],
    )


def _write_effect(axes: Axes, place: int, test: dict[str, Any]) -> None:
    """Write the effect and its interval. A p-value is added only where it says something."""
    if pd.isna(test["effect"]):
        return
    text = effect_text(test, "\n({} to {})", share_unit="% points")
    if test["primary"] and pd.notna(test["p_value"]):
        text += f"\np = {number(test['p_value'], 2)}"
    elif test["outcome"] in (DIFFERS, SUGGESTIVE):
        text += f"\nadjusted p = {number(test['p_adjusted'], 2)}"
    weight = "bold" if test["outcome"] == DIFFERS else "normal"
    along = axes.get_xaxis_transform()
    axes.text(place, 1, text, transform=along, ha="center", va="top", size=7.5, weight=weight)
