"""Figure 4: how the bivariate test performs."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import ndtr
from scipy.stats import chi2

from trackswitch.methods.linear_walk.scan import scan
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Cell, Context, Finding, Item, share
from trackswitch.studies.figures import colour_of, legend_above_data, print_figure, title
from trackswitch.studies.linear_walk.drawing import (
    draw_found,
    draw_path,
    draw_rates,
    model_keys,
    spread_small_changes,
)
from trackswitch.studies.linear_walk.performance import RULES, all_found, by_window, mean_changes
from trackswitch.studies.linear_walk.thresholds import (
    MODELS,
    calibrated_bounds,
    changes_at,
    pieces_of,
)
from trackswitch.studies.parameters import Count, Some, Window

_PANELS = {
    "level": ("variance", "h", "A  No change; a line for each r", "noise variance"),
    "turn": ("turn", "r", "B  Change of direction", "turn (degrees)"),
    "gain": ("gain", "h", "C  Change of step length", "gain in step length"),
}
"""What runs along the x axis, what has a colour, the heading and the axis's label."""


def figure(
    context: Context,
    *,
    wrong_model: dict[str, Any],
    window: Window,
    multiscale: dict[str, Any],
    windows: Some[Window],
    within: Count,
) -> Item:
    """``wrong_model`` is the walk of panels D and E, and ``multiscale`` that of F to H."""
    layout, grid = print_figure(3, 3, 6.8)
    grid[2, 2].remove()
    grid[2, 1].set_subplotspec(grid[2, 1].get_gridspec()[2, 1:])
    table, alpha = context.table("rejections"), context.table("thresholds")["alpha"].iloc[0]
    colours = {one: colour_of(index) for index, one in enumerate(sorted({*table["h"], *windows}))}
    cells = [
        share(row, "false alarms", sums["published"], sums["tracks"])
        for row, sums in by_window(context.table("levels"))
    ]
    findings = _larger_window(cells, window)
    counts = dict(list(table.groupby("panel")))
    for axes, (name, (x, series, heading, across)) in zip(grid[0], _PANELS.items(), strict=True):
        if name not in counts:
            axes.remove()
            continue
        own = colours if series == "h" else None
        draw_rates(axes, counts[name], x, series, "published", alpha, own)
        axes.set(title=heading, xlabel=across)
        if name == "level":
            axes.set_ylabel("false alarms (%)")
            findings.append(_equal_levels(counts[name]))
        else:
            axes.set_ylabel("power (%)")
            spread_small_changes(axes, counts[name][x])
            findings += higher_power(f"power for a {x}", counts[name], x, "published")

    findings += _wrong_model(grid[1], context, Walk.parse(wrong_model, "wrong_model"), window)
    walk = Walk.parse(multiscale, "multiscale")
    _draw_contrasts(grid[2], context, walk, {one: colours[one] for one in sorted(windows)})
    scale_cells, finding = _several_windows(grid[1, 2], context, walk, windows, within, colours)
    keys = [*model_keys(), *grid[1, 0].get_legend_handles_labels()[0]]
    layout.legend(handles=keys, loc="outside lower center", ncols=len(keys))
    return Item([*cells, *scale_cells], [*findings, finding], layout)


def higher_power(name: str, counts: pd.DataFrame, x: str, column: str) -> list[Finding]:
    """Compare the two models' power, if both were run, averaged over all cases with a change."""
    totals = counts[counts[x] != 0].groupby("model")[[column, "tracks"]].sum()
    if len(totals) < len(MODELS):
        return []
    linear, random = (share({}, "", *totals.loc[model]) for model in MODELS)
    measured = f"mean power {linear.value:.0f}% in the LW, {random.value:.0f}% in the RW"
    return [Finding(name, _exceeds(linear, random), measured)]


def _exceeds(one: Cell, other: Cell) -> bool:
    return bool(one.value - other.value > 3 * np.hypot(one.standard_error, other.standard_error))


def _larger_window(cells: list[Cell], window: int) -> list[Finding]:
    own = {cell.row["model"]: cell for cell in cells if cell.row["h"] == window}
    if len(own) < len(MODELS):
        return []
    measured = (
        f"at h={window}, {own['RW'].value:.1f}% in the RW and {own['LW'].value:.1f}% in the LW"
    )
    return [Finding("RW needs a larger window", _exceeds(own["RW"], own["LW"]), measured)]


def _equal_levels(counts: pd.DataFrame) -> Finding:
    groups = counts.groupby(["model", "h"])
    rate = (groups["published"].transform("mean") / counts["tracks"]).clip(1e-9, 1 - 1e-9)
    expected = rate * counts["tracks"]
    misfit = ((counts["published"] - expected) ** 2 / (expected * (1 - rate))).sum()
    p_value = chi2.sf(misfit, max(len(counts) - len(groups), 1))
    measured = f"p = {p_value:.2f} for equal rates across variances and step lengths"
    return Finding("level is free of the parameters", p_value > 2 * ndtr(-3), measured)


def _wrong_model(row: list[Axes], context: Context, walk: Walk, window: int) -> list[Finding]:
    for axes, letter, truth in zip(row, "DE", MODELS, strict=False):
        tracks = walk.model_copy(update={"model": truth}).simulate(1, context.seed, context.name)
        draw_path(axes, tracks[0])
        axes.plot(*tracks[0, list(walk.changes)].T, "kx", label="true change", zorder=4)
        for test in MODELS:
            bounds = calibrated_bounds(context, test, [window], walk.steps)
            rows, _ = changes_at(pieces_of(tracks), test, bounds)
            draw_found(axes, tracks[0, rows], test)
        title(axes, f"{letter}  Both tests on a track of the {truth}")
    means, true = mean_changes(context, walk, window), len(walk.changes)
    missed, invented = means["LW", "RW"], means["RW", "LW"]
    return [
        Finding("RW test on LW tracks", missed < true, f"{missed:.2f} changes found of {true}"),
        Finding("LW test on RW tracks", invented > true, f"{invented:.2f} changes found of {true}"),
    ]


def _draw_contrasts(row: list[Axes], context: Context, walk: Walk, colours: dict[int, str]) -> None:
    """Draw one track of ``walk``, and its contrast at each window that has a colour."""
    tracks, (path_axes, axes, _) = walk.simulate(1, context.seed, context.name), row
    pieces = pieces_of(tracks)
    bounds = calibrated_bounds(context, walk.model, list(colours), walk.steps)
    draw_path(path_axes, tracks[0])
    path_axes.plot(*tracks[0, list(walk.changes)].T, "kx")
    title(path_axes, "G  Changes on several scales")
    rows, found_by = changes_at(pieces, walk.model, bounds)
    for window, colour in colours.items():
        size = np.sqrt(scan(pieces, walk.model, window))
        axes.plot(np.where(size > 0, size, np.nan), c=colour, lw=0.8, label=f"h = {window}")
        own = rows[found_by == window]
        axes.plot(own, size[own], "o", c=colour, mec="k", mew=0.5, zorder=3)
    axes.axhline(bounds[min(colours)], color="0.4", linewidth=0.5, label="threshold")
    axes.vlines(walk.changes, 0, axes.get_ylim()[1], "0.4", ":")
    axes.set(xlabel="frame", ylabel="|G|")
    legend_above_data(axes, 0.1, 6)
    title(axes, "H  Its contrasts, with true (dotted) and estimated changes")


def _several_windows(
    axes: Axes,
    context: Context,
    walk: Walk,
    windows: list[int],
    within: int,
    colours: dict[int, str],
) -> tuple[list[Cell], Finding]:
    """Only the windows together find all changes if they mostly do, and none alone mostly does."""
    cells = {
        rule: [
            share({"windows": name}, f"all found, {rule}", count, context.replicates)
            for name, count in all_found(context, walk, windows, within, rule).items()
        ]
        for rule in RULES
    }
    shown = cells["published"]
    names, shades = [*map(str, windows), "all"], [*(colours[one] for one in windows), "0.4"]
    bars = axes.bar(names[: len(shown)], [cell.value for cell in shown], color=shades[: len(shown)])
    axes.bar_label(bars, fmt="%.0f", fontsize=6.5)
    axes.set(xlabel="window h", ylabel="every change found (%)", ylim=(0, 108))
    title(axes, "F  Many tracks like G")
    together, best = shown[-1], max(shown[: len(windows)], key=lambda cell: cell.value)
    measured = f"{together.value:.1f}% together, {best.value:.1f}% at {best.row['windows']} alone"
    finding = Finding("windows together", together.value > 50 > best.value, measured)
    return [cell for rule in RULES for cell in cells[rule]], finding
