"""Figures 1 and 2: how the two windows and the two cut-offs flag a point."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from trackswitch.calibration.sequential import cutoffs_for
from trackswitch.kernels.windows import window_statistics
from trackswitch.plots.style import MOTION_COLOURS, PALETTE, new_figure
from trackswitch.settings.options import Settings
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.support.ragged import Floats

_BACKWARD, _FORWARD, _REST = PALETTE[0], PALETTE[3], MOTION_COLOURS["undetermined"]
_CLASSES = ("subdiffusive", "Brownian", "superdiffusive")


def sliding_windows(context: Context, *, scenario: Any, window: int, centres: list[int]) -> Item:
    """Figure 1: the two windows at some points of a 1D track, and their statistics all along it."""
    (track,) = simulate(Scenario.build(scenario), 1, context.seed, context.name)
    steps = np.diff(track, axis=0).astype(np.float32)
    before, after = (np.asarray(one) for one in window_statistics(list(steps.T), window))
    figure, (top, bottom) = new_figure(2, 1, panel=(7.5, 2.6), sharex=True)
    path = np.column_stack([np.arange(len(track)), track[:, 0]])
    _draw_windows(top, path, centres, window)
    top.set(ylabel="position", title=f"Both windows, of {window} steps, slide along the track")
    top.legend(frameon=False)
    frames, shown = window + np.arange(len(before)), np.subtract(centres, window)
    for values, colour, name in (
        (before, _BACKWARD, "backward, B"),
        (after, _FORWARD, "forward, A"),
    ):
        bottom.plot(frames, values, color=colour, label=name)
        bottom.plot(centres, values[shown], "ko", markersize=4)
    bottom.set(xlabel="frame", ylabel="statistic")
    bottom.legend(frameon=False)

    drawn = [
        [_reach(side) / np.sqrt(np.mean(np.diff(side, axis=0) ** 2) * window) for side in sides]
        for sides in (_sides(track, centre, window) for centre in centres)
    ]
    holds = bool(np.allclose(drawn, np.column_stack([before, after])[shown], rtol=1e-4))
    words = f"the detector's B and A {'equal' if holds else 'differ from'} those of the parts drawn"
    return Item(findings=[Finding("two windows", holds, words)], figure=figure)


def threshold_circles(context: Context, *, scenario: Any, window: int, frames: list[int]) -> Item:
    """Figure 2: the first true change point between the cut-offs' circles, with sigma known."""
    truth = Scenario.build(scenario)
    tracks, change = (
        simulate(truth, context.replicates, context.seed, context.name),
        truth.changes[0],
    )
    ideal = np.zeros((1, truth.dimension))
    lengths, alpha = np.array([truth.n_points]), Settings().alpha
    cutoffs = cutoffs_for(lengths, ideal, (window,), alpha, context.seed)[0, 0]
    radii = cutoffs * truth.segments[0].sigma * np.sqrt(window * truth.dt)
    reaches = [[_reach(side) for side in _sides(track, change, window)] for track in tracks]
    regions = np.searchsorted(radii, reaches)
    flagged = regions[:, 0] != regions[:, 1]

    example = int(flagged.argmax())
    figure, axes = new_figure(panel=(6.4, 6.0))
    _draw_windows(axes, tracks[example, frames[0] : frames[1] + 1], [change - frames[0]], window)
    for radius, style, name in zip(radii, (":", "--"), ("lower", "upper"), strict=True):
        centre = tuple(tracks[example, change])
        axes.add_patch(Circle(centre, radius, fill=False, linestyle=style, label=f"{name} cut-off"))
    backward, forward = (_CLASSES[region] for region in regions[example])
    title = f"Frame {change}: {backward} backward, {forward} forward"
    axes.set(xlabel="x", ylabel="y", title=title, aspect="equal")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    words = f"in different regions on {flagged.mean():.0%} of {len(tracks)} tracks"
    return Item(findings=[Finding("flagged", bool(flagged.mean() > 0.5), words)], figure=figure)


def _sides(track: Floats, centre: int, window: int) -> tuple[Floats, Floats]:
    """Return the backward and the forward part, each starting at the centre."""
    return track[centre - window : centre + 1][::-1], track[centre : centre + window + 1]


def _reach(side: Floats) -> float:
    return float(np.linalg.norm(side - side[0], axis=1).max())


def _draw_windows(axes: Axes, path: Floats, centres: list[int], window: int) -> None:
    axes.plot(*path.T, color=_REST, linewidth=1)
    for index, centre in enumerate(centres):
        sides = _sides(path, centre, window)
        for side, colour, name in zip(
            sides, (_BACKWARD, _FORWARD), ("backward", "forward"), strict=True
        ):
            axes.plot(*side.T, color=colour, label=None if index else name)
    axes.plot(*path[centres].T, "ko", markersize=5, label="centre")
