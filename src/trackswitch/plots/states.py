"""Figures of the states that ``auto`` fitted: their shares, and how well they explain the steps."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.plots.panels import PANEL, compared, condition_styles
from trackswitch.plots.style import (
    MOTION_COLOURS,
    PALETTE,
    NothingToDrawError,
    log_axis,
    panels,
    plain,
)
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import number, units_of

_LEAST_SHOWN = 0.004
"""Of the tallest bin."""


def states(summary: Summary, ax: Axes | None = None) -> Axes:
    """Each file's states by D and occupancy, with 95% intervals. Immobile ones lie at the left."""
    if summary.process is None:
        raise NothingToDrawError("Only the method auto fits states.")
    table, (axes,) = summary.process.states, panels(1, 1, PANEL, ax)
    names = ["diffusion_coefficient" + side for side in ("", "_low", "_high")]
    moving = table[names[0]][table[names[0]] > 0]
    least, most = (moving.min() / 10, moving.max() * 5) if len(moving) else (0.01, 1.0)
    if styles := condition_styles(summary):
        groups = [
            (plain(name, 16), part.process.states, styles[name]["color"])
            for name, part in compared(summary).items()
            if part.process
        ]
    else:
        groups = [
            (str(name), own, MOTION_COLOURS[str(name)]) for name, own in table.groupby("motion")
        ]
    for label, own, colour in groups:
        x, low, high = own[names].fillna(0).clip(least, most).to_numpy().T
        y, below, above = 100 * own[["occupancy", "occupancy_low", "occupancy_high"]].to_numpy().T
        across, up = np.abs([x - low, high - x]), np.abs([y - below, above - y])
        axes.errorbar(x, y, up, across, "o", color=colour, label=label, alpha=0.8, clip_on=False)
    unit = plain(units_of(summary.result)["diffusion"])
    axes.set(xscale="log", xlim=(least, most), ylim=(0, 100), ylabel="occupancy (%)")
    axes.set_xlabel(
        f"diffusion coefficient ({unit})"
        + "\nzero is at the left edge" * (len(moving) < len(table))
    )
    log_axis(axes.xaxis)
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1.02), ncols=2, frameon=False, fontsize="small"
    )
    return axes


def jump_lengths(summary: Summary, ax: Axes | None = None) -> Axes:
    """The lengths of one-frame steps against the fitted model; for one file, state by state."""
    table = summary.result.extras.get(
        "jumps", pd.DataFrame(columns=["source", "observed", "fitted"])
    )
    table = table[table["source"].isin(summary.sources) & table["fitted"].notna()]
    if summary.process is None or not table["observed"].any():
        raise NothingToDrawError(
            "Only the method auto fits jump lengths, to files with enough tracks."
        )
    table = table[table["length_low"] > 0].assign(
        bin=lambda own: np.log10(own["length_high"]).round(6)
    )
    (axes,), styles = panels(1, 1, PANEL, ax), condition_styles(summary)
    parts = compared(summary) or {"": summary}
    for name, part in parts.items():
        own = table[table["source"].isin(part.sources)]
        if own["observed"].any():
            _draw_fit(axes, own, plain(name, 16), styles[name]["color"] if name else "0.15")
    if len(summary.sources) == 1 and len(summary.process.states) > 1:
        for state, colour in zip(summary.process.states.itertuples(), PALETTE * 2, strict=False):
            own = table[table["state"] == state.state]
            middles, heights = (
                np.sqrt(own["length_low"] * own["length_high"]),
                100 * own["fitted"] / table["observed"].sum(),
            )
            label = f"state {state.state}, D = {number(state.diffusion_coefficient, 2)}"
            axes.plot(middles, heights, "--", color=colour, lw=1.2, label=label)
    totals = table.groupby("bin")["observed"].sum()
    shown = totals.index[totals > _LEAST_SHOWN * totals.max()]
    axes.set(
        xscale="log", xlim=(10 ** (shown.min() - 0.2), 10 ** (shown.max() + 0.1)), ylim=(0, None)
    )
    axes.set(
        xlabel=f"jump in one frame ({plain(units_of(summary.result)['length'])})",
        ylabel="jumps (%)",
    )
    log_axis(axes.xaxis)
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize="small"
    )
    return axes


def _draw_fit(axes: Axes, table: pd.DataFrame, name: str, colour: str) -> None:
    bins = table.groupby("bin").agg(
        {"length_low": "first", "length_high": "first", "observed": "sum", "fitted": "sum"}
    )
    low, high, observed, fitted = bins.to_numpy().T
    scale = 100 / observed.sum()
    axes.bar(
        low,
        observed * scale,
        high - low,
        align="edge",
        color=colour,
        alpha=0.25,
        label=None if name else "observed",
    )
    axes.plot(np.sqrt(low * high), fitted * scale, color=colour, label=name or "fitted")
