"""Figures 1 to 3. Each shows one track a panel; its finding rests on all the replicates."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.recurrence.switches import REGIME_POINTS, counted_batches
from trackswitch.support.ragged import Floats, Ints


def circles_figure(context: Context, *, hursts: list[float]) -> Item:
    """Figure 1: the circle of the step with the median length among those near the middle."""
    figure, row = new_figure(1, len(hursts), squeeze=False)
    means = []
    for axes, hurst in zip(row.flat, hursts, strict=True):
        track, counts = _example(context, [hurst])
        near_middle = np.linalg.norm(np.diff(track[40:62], axis=0), axis=1)
        step = 40 + np.argsort(near_middle)[len(near_middle) // 2]
        ends = track[step : step + 2]
        _draw_regimes(axes, track, [hurst], marker=".")
        radius = float(np.linalg.norm(ends[1] - ends[0])) / 2
        axes.add_patch(Circle(tuple(ends.mean(axis=0)), radius, fill=False, lw=1.5, zorder=3))
        axes.plot(*ends.T, "k.", zorder=3)
        axes.set_title(f"H = {hurst:g}: {counts[0, step]} points in the circle")
        means.append(counts[:, :-1].mean())
    measured = ", ".join(
        f"mean count {m:.2f} at H={h:g}" for m, h in zip(means, hursts, strict=True)
    )
    return Item(findings=[Finding("compact", means[0] > 2 * means[-1], measured)], figure=figure)


def counts_figure(context: Context, *, hursts: list[float]) -> Item:
    """Figure 2."""
    figure, (path_axes, count_axes) = new_figure(1, 2)
    track, counts = _example(context, hursts)
    _draw_regimes(path_axes, track, hursts)
    path_axes.legend(*_distinct_legend(path_axes))
    steps = np.arange(1, len(track))
    colours = [_colour(hursts[step // REGIME_POINTS]) for step in steps]
    count_axes.vlines(steps, -0.3, counts[0, :-1], colors=colours, linewidth=0.9)
    count_axes.set(xlabel="step k", ylabel="points in its circle")
    confined = np.array(hursts)[steps // REGIME_POINTS] < 0.5
    low, high = (counts[:, :-1][:, part].mean() for part in (~confined, confined))
    measured = f"mean count {low:.2f} while superdiffusive, {high:.2f} while subdiffusive"
    return Item(findings=[Finding("fewer recurrences", 2 * low < high, measured)], figure=figure)


def tracks_figure(context: Context, *, first: list[float], second: float) -> Item:
    """Figure 3."""
    figure, grid = new_figure(-(-len(first) // 3), 3, (3.4, 2.8), squeeze=False)
    ratios = []
    for axes, hurst in zip(grid.flat, first, strict=False):
        track, counts = _example(context, [hurst, second])
        _draw_regimes(axes, track, [hurst, second])
        axes.set_title(f"H1 = {hurst:g}, H2 = {second:g}")
        before, after = np.split(counts[:, :-1], [REGIME_POINTS - 1], axis=1)
        ratios.append(before.mean() / after.mean())
    finding = Finding(
        "contrast fades",
        min(ratios) > 1 and bool((np.diff(ratios) < 0).all()),
        f"ratio of the two parts' mean counts: {ratios[0]:.1f} at H1={first[0]:g}, "
        f"{ratios[-1]:.1f} at H1={first[-1]:g}",
    )
    return Item(findings=[finding], figure=figure)


def _example(context: Context, hursts: Sequence[float]) -> tuple[Floats, Ints]:
    """Return the first track, and the (tracks, points) counts of all."""
    batches = list(counted_batches(context, hursts))
    points = REGIME_POINTS * len(hursts)
    counts = np.concatenate([counts for _, counts in batches])
    return batches[0][0].positions[:points], counts.reshape(-1, points)


def _colour(hurst: float) -> str:
    return PALETTE[hurst > 0.5]


def _draw_regimes(axes: Axes, track: Floats, hursts: Sequence[float], marker: str = "") -> None:
    for index, hurst in enumerate(hursts):
        part = track[max(index * REGIME_POINTS - 1, 0) : (index + 1) * REGIME_POINTS]
        name = f"H = {hurst:g}"
        axes.plot(*part.T, c=_colour(hurst), marker=marker, lw=0.6, zorder=2 + hurst, label=name)
    axes.set(xlabel="x", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")


def _distinct_legend(axes: Axes) -> tuple[list, list[str]]:
    lines = {str(line.get_label()): line for line in axes.lines}
    return list(lines.values()), list(lines)
