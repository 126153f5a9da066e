"""Figures 1 to 3. Each shows one track a panel; its finding rests on all the replicates."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle
from pydantic import Field

from trackswitch.plots.style import PALETTE
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.figures import COLUMN, TWO_COLUMNS, legend_below, panels, print_figure
from trackswitch.studies.parameters import Hurst, Length, Some
from trackswitch.studies.recurrence.switches import counted_batches
from trackswitch.support.errors import counted
from trackswitch.support.ragged import Floats, Ints

_RADII_SHOWN = 3


def circles_figure(context: Context, *, hursts: Some[Hurst], regime_points: Length = 100) -> Item:
    """Figure 1: the circle of the step that is the most typical in its length and its count."""
    width = COLUMN if len(hursts) <= 2 else TWO_COLUMNS
    figure, grid = print_figure(2, len(hursts), 3.5, width, squeeze=False)
    means = {}
    for (whole, close), hurst in zip(grid.T, hursts, strict=True):
        track, counts = _example(context, [hurst], regime_points)
        lengths, own = np.linalg.norm(np.diff(track, axis=0), axis=1), counts[0, :-1]
        means[hurst] = counts[:, :-1].mean()
        step = np.lexsort([abs(lengths - np.median(lengths)), abs(own - round(means[hurst]))])[0]
        ends, radius = track[step : step + 2], lengths[step] / 2
        centre, reach = ends.mean(axis=0), _RADII_SHOWN * radius
        whole.plot(*track.T, color=_colour(hurst), linewidth=0.4)
        whole.add_patch(Rectangle(centre - reach, 2 * reach, 2 * reach, fill=False, zorder=3))
        whole.set(xlabel="x", ylabel="y", title=f"H = {hurst:g}")
        whole.set_aspect("equal", adjustable="datalim")
        close.plot(*track.T, ".-", color=_colour(hurst), linewidth=0.2)
        close.plot(*ends.T, "k.-", markersize=5, zorder=3)
        close.add_patch(Circle(tuple(centre), radius, fill=False, zorder=3))
        across, up = centre[:, None] + [-reach, reach]
        close.set(xlim=across, ylim=up, xticks=[], yticks=[], aspect="equal")
        close.set_title(f"{counted(own[step], 'point')} inside")
        close.spines[:].set_visible(True)
    measured = ", ".join(f"mean count {value:.2f} at H={h:g}" for h, value in means.items())
    compact = means[min(hursts)] > 2 * means[max(hursts)]
    return Item(findings=[Finding("compact", compact, measured)], figure=figure)


def counts_figure(
    context: Context,
    *,
    hursts: Annotated[list[Hurst], Field(min_length=1)],
    regime_points: Length = 100,
) -> Item:
    """Figure 2."""
    figure, (path_axes, count_axes) = print_figure(1, 2, 2.9)
    track, counts = _example(context, hursts, regime_points)
    _draw_regimes(path_axes, track, hursts)
    steps = np.arange(1, len(track))
    by_step = np.array(hursts)[steps // regime_points]
    count_axes.vlines(steps, -0.3, counts[0, :-1], list(map(_colour, by_step)), linewidth=0.6)
    count_axes.set(xlabel="step k", ylabel="points in its circle")
    legend_below(figure)
    if (confined := by_step < 0.5).all() or not confined.any():
        return Item(figure=figure)
    low, high = (counts[:, :-1][:, part].mean() for part in (~confined, confined))
    measured = f"mean count {low:.2f} while superdiffusive, {high:.2f} while subdiffusive"
    return Item(findings=[Finding("fewer recurrences", 2 * low < high, measured)], figure=figure)


def tracks_figure(
    context: Context, *, first: Some[Hurst], second: Hurst, regime_points: Length = 100
) -> Item:
    """Figure 3."""
    figure, grid = panels(len(first), 3, 1.9)
    for axes, hurst in zip(grid, first, strict=True):
        _draw_regimes(axes, _example(context, [hurst, second], regime_points)[0], [hurst, second])
        axes.set_title(f"H1 = {hurst:g}, H2 = {second:g}")
    return Item(figure=figure)


def _example(context: Context, hursts: Sequence[float], regime_points: int) -> tuple[Floats, Ints]:
    """Return the first track, and the (tracks, points) counts of all."""
    batches = list(counted_batches(context, hursts, regime_points))
    points = regime_points * len(hursts)
    counts = np.concatenate([counts for _, counts in batches])
    return batches[0][0].positions[:points], counts.reshape(-1, points)


def _colour(hurst: float) -> str:
    return PALETTE[int(hurst > 0.5)]


def _draw_regimes(axes: Axes, track: Floats, hursts: Sequence[float]) -> None:
    points = len(track) // len(hursts)
    for index, hurst in enumerate(hursts):
        part = track[max(index * points - 1, 0) : (index + 1) * points]
        axes.plot(
            *part.T, c=_colour(hurst), lw=0.3 + hurst, zorder=2 + hurst, label=f"H = {hurst:g}"
        )
    axes.set(xlabel="x", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")
