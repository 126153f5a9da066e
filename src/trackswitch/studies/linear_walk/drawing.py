"""What the study's figures share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from trackswitch.plots.style import PALETTE
from trackswitch.studies.figures import legend_above_data
from trackswitch.support.ragged import Floats

MODEL_COLOURS = {"LW": PALETTE[0], "RW": PALETTE[2]}
_MODEL_LINES = {"LW": "-", "RW": "--"}


def draw_path(axes: Axes, track: Floats, **style: Any) -> None:
    style = {"color": "0.55", "linewidth": 0.5, **style}
    axes.plot(*track.T, **style)
    axes.set(xlabel="x", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")
    axes.locator_params(nbins=4)


def draw_found(axes: Axes, places: Floats, model: str) -> None:
    """Ring the change points that a model found; the RW's rings go around the LW's."""
    size, colour = 4 if model == "LW" else 8, MODEL_COLOURS[model]
    axes.plot(*places.T, "o", c=colour, ms=size, mfc="none", mew=1, label=f"found as {model}")


def draw_arrow(axes: Axes, start: Floats, end: Floats, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
    axes.annotate("", tuple(end), tuple(start), arrowprops=style, zorder=4)
    axes.update_datalim([start, end])
    axes.autoscale_view()


def model_keys() -> list[Line2D]:
    """Return the legend's entries for the lines of ``draw_rates``."""
    return [Line2D([], [], c="k", ls=line, label=model) for model, line in _MODEL_LINES.items()]


def draw_rates(
    axes: Axes,
    counts: pd.DataFrame,
    x: str,
    series: str,
    column: str,
    alpha: float,
    colours: Mapping[Any, Any] | None = None,
) -> None:
    """Draw ``column`` as a percentage of ``tracks``: solid for the LW and dashed for the RW.

    Each value of ``series`` has its own colour: from ``colours``, or else darker as it grows.
    """
    values = sorted(counts[series].unique())
    shades = colormaps["RdPu"](np.linspace(1, 0.4, len(values)))[::-1]
    colours = colours or dict(zip(values, shades, strict=True))
    factors = [name for name in ("model", "h", "r", "variance", "turn", "gain") if name in counts]
    factors.remove(x)
    for _, rows in counts.sort_values(x).groupby(factors):
        line, colour = _MODEL_LINES[rows["model"].iloc[0]], colours[rows[series].iloc[0]]
        axes.plot(rows[x], 100 * rows[column] / rows["tracks"], line, c=colour, marker=".", lw=0.8)
    axes.axhline(100 * alpha, color="0.4", linewidth=0.5)
    axes.set_ylim(bottom=0)
    keys = [Line2D([], [], c=colours[value], label=f"{series} = {value:g}") for value in values]
    share = 0.12 * -(-len(keys) // 3)
    legend_above_data(
        axes, share, 3, handles=keys, handlelength=0.8, handletextpad=0.3, columnspacing=0.6
    )


def spread_small_changes(axes: Axes, sizes: pd.Series) -> None:
    """Make the x axis logarithmic from the smallest change on, so that a steep rise is seen."""
    if len(changes := sizes.abs()[sizes != 0]):
        axes.set_xscale("symlog", linthresh=changes.min(), linscale=0.4)
        axes.set_xlim(
            min(1.3 * sizes.min(), -0.2 * changes.min()), 1.3 * max(sizes.max(), changes.min())
        )
        powers = np.arange(np.ceil(np.log10(changes.min())), np.log10(changes.max()) + 1e-9)
        ticks = {0, *(sign * 10**power for sign in np.sign(sizes) for power in powers)}
        axes.set_xticks(sorted(ticks if len(powers) else {0, *sizes}))
        axes.minorticks_off()
        axes.xaxis.set_major_formatter("{x:g}")
