"""Figures 1 and 2: how the two windows and the two cut-offs flag a point."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from trackswitch.calibration.sequential import cutoffs_for
from trackswitch.kernels.windows import window_statistics
from trackswitch.plots.style import MOTION_COLOURS, PALETTE
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.figures import COLUMN, legend_below, print_figure
from trackswitch.studies.parameters import Level, Some, Window
from trackswitch.studies.sequential.conventions import window_settings
from trackswitch.studies.sequential.outcomes import check_scenario
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

_BACKWARD, _FORWARD, _REST = PALETTE[0], PALETTE[3], MOTION_COLOURS["undetermined"]
_CLASSES = ("subdiffusive", "Brownian", "superdiffusive")


def sliding_windows(context: Context, *, scenario: Any, window: Window, centres: Some[int]) -> Item:
    """Figure 1: the two windows at some points of a track, and their statistics all along it."""
    truth = Scenario.build(scenario)
    _check_room("centres", centres, truth, window)
    (track,) = simulate(truth, 1, context.seed, context.name)
    steps = np.diff(track, axis=0).astype(np.float32)
    before, after = (np.asarray(one) for one in window_statistics(list(steps.T), window))
    figure, (top, bottom) = print_figure(2, 1, 3.2, COLUMN, sharex=True)
    _draw_windows(top, np.column_stack([np.arange(len(track)), track[:, 0]]), centres, window)
    top.set(ylabel="position", title=f"Two windows of {window} steps")
    frames, shown = window + np.arange(len(before)), np.subtract(centres, window)
    for values, colour in ((before, _BACKWARD), (after, _FORWARD)):
        bottom.plot(frames, values, color=colour)
        bottom.plot(centres, values[shown], "ko", zorder=3)
    bottom.set(xlabel="frame", ylabel="statistic")
    legend_below(figure)
    return Item(figure=figure)


def threshold_circles(
    context: Context, *, scenario: Any, window: Window, frames: list[int], alpha: Level = 0.05
) -> Item:
    """Figure 2: the first true change point between the cut-offs' circles, with sigma known."""
    truth = Scenario.build(scenario)
    if truth.dimension != 2 or not truth.changes:
        raise InputError("scenario: this figure shows a change in 2D. Give two segments or more.")
    change = truth.changes[0]
    _check_room("scenario", [change], truth, window)
    check_scenario(truth, window_settings(window, "steps", {}))
    if len(frames) != 2 or not 0 <= frames[0] <= change - window < change + window <= frames[1]:
        raise InputError(
            f"frames: give the first and the last to show, with {change - window} to "
            f"{change + window} between them."
        )
    tracks = simulate(truth, context.replicates, context.seed, context.name)
    lengths, ideal = np.array([truth.n_points]), np.zeros((1, truth.dimension))
    cutoffs = cutoffs_for(lengths, ideal, (window,), alpha, context.seed)[0, 0]
    radii = cutoffs * truth.segments[0].sigma * np.sqrt(window * truth.dt)
    reaches = [[_reach(side) for side in _sides(track, change, window)] for track in tracks]
    regions = np.searchsorted(radii, reaches)
    flagged = regions[:, 0] != regions[:, 1]

    right = (np.char.lower(np.take(_CLASSES, regions)) == truth.motions[:2]).all(axis=1)
    example = int(right.argmax())
    figure, axes = print_figure(1, 1, 3.7, COLUMN)
    _draw_windows(axes, tracks[example, frames[0] : frames[1] + 1], [change - frames[0]], window)
    for radius, style, name in zip(radii, (":", "--"), ("lower", "upper"), strict=True):
        centre = tuple(tracks[example, change])
        axes.add_patch(Circle(centre, radius, fill=False, linestyle=style, label=f"{name} cut-off"))
    backward, forward = (_CLASSES[region] for region in regions[example])
    axes.set(xlabel="x", ylabel="y", title=f"Frame {change}: {backward} before, {forward} after")
    axes.set_aspect("equal", adjustable="datalim")
    legend_below(figure, 3)
    words = f"in different regions on {flagged.mean():.0%} of {len(tracks)} tracks"
    return Item(findings=[Finding("flagged", bool(flagged.mean() > 0.5), words)], figure=figure)


def _check_room(where: str, centres: list[int], truth: Scenario, window: int) -> None:
    if truth.missing:
        raise InputError("scenario: this figure cannot show lost frames. Take out 'missing'.")
    for centre in centres:
        if not window <= centre < truth.n_points - window:
            raise InputError(
                f"{where}: frame {centre} lacks {window} steps on each side, in a track of "
                f"{truth.n_points} points. Move it, or choose a smaller window."
            )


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
            sides, (_BACKWARD, _FORWARD), ("backward, B", "forward, A"), strict=True
        ):
            axes.plot(*side.T, color=colour, label=None if index else name)
    axes.plot(*path[centres].T, "ko", label="centre")
