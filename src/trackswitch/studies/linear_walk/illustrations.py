"""Figures 2 and 3: the two models, and how the test works. Findings rest on all the replicates."""

from typing import Annotated, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from pydantic import Field

from trackswitch.methods.linear_walk.scan import both_sides, scan
from trackswitch.plots.style import PALETTE
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.figures import (
    PointLabels,
    legend_above_data,
    legend_below,
    print_figure,
    title,
)
from trackswitch.studies.linear_walk.drawing import MODEL_COLOURS, draw_arrow, draw_path
from trackswitch.studies.linear_walk.thresholds import (
    MODELS,
    calibrated_bounds,
    changes_at,
    pieces_of,
    recovered,
)
from trackswitch.studies.parameters import Window
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats


def models_figure(context: Context, *, walk: dict[str, Any]) -> Item:
    """Figure 2."""
    figure, (path_axes, step_axes, noise_axes) = print_figure(1, 3, 2.5)
    base = Walk.parse(walk, "walk")
    path = base.expected_path()
    draw_path(path_axes, path, color=PALETTE[3], marker=".", markersize=2)
    labels = PointLabels(path_axes)
    for start, direction, speed in zip(
        (0, *base.changes), base.directions, base.speeds, strict=True
    ):
        path_axes.plot(*path[start], "ko")
        labels.add(f"{direction:g}°, r = {speed:g}", *path[start])
    draw_path(noise_axes, path, color=PALETTE[3], linewidth=1.5, label="expected")

    for model in MODELS:
        own = base.model_copy(update={"model": model})
        tracks = own.simulate(context.replicates, context.seed, context.name)
        draw_path(noise_axes, tracks[0], color=MODEL_COLOURS[model], linewidth=0.7, label=model)
        steps = np.diff(tracks[:, :2], axis=1)[:, 0]
        step_axes.plot(*steps.T, ".", color=MODEL_COLOURS[model], markersize=1.5)
    draw_arrow(step_axes, np.zeros(2), path[1], "black")
    step_axes.set(xlabel="step in x", ylabel="step in y")
    step_axes.set_aspect("equal", adjustable="datalim")
    title(path_axes, "A  The expected path")
    title(step_axes, "B  First steps, and their mean")
    title(noise_axes, "C  A track of each model")
    legend_below(figure)
    return Item(figure=figure)


def limit_covariance(lag: Floats) -> Floats:
    """Return kappa (equation 21) at lags in windows."""
    near, far = np.polyval([3, -3, -1.5, 1], lag), np.polyval([-1, 3, -1.5, -1], lag)
    return np.select([lag <= 1, lag <= 2], [near, far], 0)


def procedure_figure(
    context: Context,
    *,
    one_turn: dict[str, Any],
    three_changes: dict[str, Any],
    window: Window,
    null_windows: Annotated[int, Field(ge=5)] = 12,
) -> Item:
    """Figure 3. The straight tracks of the null process are ``null_windows`` windows long."""
    figure, grid = print_figure(3, 4, 5.5)
    walk = Walk.parse(one_turn, "one_turn")
    if len(walk.changes) != 1:
        raise InputError("one_turn: give this walk exactly one change.")
    tracks = walk.simulate(context.replicates, context.seed, f"{context.name} turn")
    bound = calibrated_bounds(context, "LW", [window], walk.steps)[window]
    turns, contrast = _processes(tracks, window)
    frames, (change,) = np.arange(window, walk.steps - window + 1), walk.changes

    _draw_directions(grid[0, 0], tracks[0], int(np.clip(change, frames[0], frames[-1])), window)
    title(grid[0, 0], "A  The double window")
    grid[0, 1].plot(frames, turns[0], lw=0.7)
    grid[0, 1].plot(frames[turns[0].argmax()], turns[0].max(), "o")
    grid[0, 1].set(xlabel="frame", ylabel="|D| (degrees)")
    title(grid[0, 1], "B  Its turn")
    draw_path(grid[0, 2], tracks[0, : change + 1], color=PALETTE[0])
    draw_path(grid[0, 2], tracks[0, change:], color=PALETTE[2])
    title(grid[0, 2], "C  Before and after")
    for axes, letter, axis, values in zip(grid[1], "DE", "xy", contrast[0].T, strict=False):
        axes.plot(frames, values, lw=0.7)
        axes.set(xlabel="frame", ylabel=f"G in {axis}")
        title(axes, f"{letter}  Contrast in {axis}")
    _draw_plane(grid[1, 2], contrast[0], bound, "F  Both, and threshold")

    sizes = {"turn": turns, "contrast": np.linalg.norm(contrast, axis=2)}
    findings = []
    for name, values in sizes.items():
        near = np.mean(np.abs(frames[values.argmax(axis=1)] - change) <= window / 2)
        measured = f"within half a window of it in {near:.0%} of tracks"
        findings.append(Finding(f"{name} peaks at the change", near > 0.9, measured))
    findings.append(_covariance(grid[1, 3], context, window, null_windows * window))
    findings.append(
        _peeling(
            [grid[0, 3], *grid[2]], context, Walk.parse(three_changes, "three_changes"), window
        )
    )
    return Item(findings=findings, figure=figure)


def _draw_directions(axes: Axes, track: Floats, centre: int, window: int) -> None:
    """Draw the double window about a point, with an arrow for the velocity fitted in each half."""
    sides = both_sides(pieces_of(track[None]), "LW", window)
    draw_path(axes, track[max(centre - 2 * window, 0) : centre + 2 * window + 1])
    draw_path(axes, track[centre - window : centre + window + 1], color=PALETTE[3], linewidth=0.7)
    axes.plot(*track[centre], "ko", markersize=2.5)
    for velocities, side in ((sides.before, -1), (sides.after, 1)):
        stride = window * velocities[centre - window]
        middle = track[centre] + 0.6 * side * stride + 0.4 * np.array([-stride[1], stride[0]])
        draw_arrow(axes, middle - stride / 2, middle + stride / 2, PALETTE[0])


def _processes(tracks: Floats, window: int) -> tuple[Floats, Floats]:
    """Return |D| in degrees, (tracks, centres), and G, (tracks, centres, 2)."""
    pieces = pieces_of(tracks)
    sides = both_sides(pieces, "LW", window)
    size = np.sqrt(scan(pieces, "LW", window)[sides.rows])
    change = sides.after - sides.before
    contrast = change * (size / np.linalg.norm(change, axis=1))[:, None]
    turns = np.degrees(np.abs(sides.turns))
    return turns.reshape(len(tracks), -1), contrast.reshape(len(tracks), -1, 2)


def _draw_plane(axes: Axes, contrast: Floats, bound: float, heading: str) -> None:
    draw_path(axes, contrast, color=PALETTE[0])
    axes.add_patch(Circle((0, 0), bound, fill=False, color=PALETTE[4], linewidth=1, zorder=3))
    size = np.nan_to_num(np.linalg.norm(contrast, axis=1))
    if size.max() > bound:
        axes.plot(*np.outer(contrast[size.argmax()], [0, 1]), "o-", c=PALETTE[1], markevery=[1])
    axes.set(xlabel="G in x", ylabel="G in y")
    title(axes, heading)


def _covariance(axes: Axes, context: Context, window: int, steps: int) -> Finding:
    straight = Walk(steps=steps, directions=(0,), speeds=(1,))
    tracks = straight.simulate(context.replicates, context.seed, f"{context.name} straight")
    sides = both_sides(pieces_of(tracks), "LW", window)
    gamma = (sides.after - sides.before).reshape(len(tracks), -1, 2) / np.sqrt(
        24 / (window**3 - window)
    )
    lags = np.arange(0, 5 * window // 2 + 1, max(window // 6, 1))
    by_track = np.array([(gamma * np.roll(gamma, lag, 1))[:, lag:].mean((1, 2)) for lag in lags])
    fine = np.linspace(0, 2.5, 251)
    axes.plot(fine, limit_covariance(fine), label="limit")
    axes.plot(lags / window, by_track.mean(axis=1), ".", label="simulated")
    axes.set(xlabel="lag in windows", ylabel="autocovariance")
    legend_above_data(axes, 0.12, 2, handlelength=1, columnspacing=0.6, handletextpad=0.3)
    title(axes, "G  The null process")
    gaps = np.abs(by_track.mean(axis=1) - limit_covariance(lags / window))
    errors = (gaps * len(tracks) ** 0.5 / by_track.std(axis=1)).max()
    measured = f"at most {gaps.max():.3f}, and {errors:.1f} standard errors, from it at h={window}"
    return Finding("autocovariance", errors < 3, measured)


def _peeling(panels: list[Axes], context: Context, walk: Walk, window: int) -> Finding:
    tracks = walk.simulate(context.replicates, context.seed, f"{context.name} three")
    pieces, bounds = pieces_of(tracks), calibrated_bounds(context, "LW", [window], walk.steps)
    rows, _ = changes_at(pieces, "LW", bounds)
    draw_path(panels[0], tracks[0])
    panels[0].plot(*tracks[0, rows[rows <= walk.steps]].T, "o", color=PALETTE[1])
    title(panels[0], "The track of H to K")
    (contrast,) = _processes(tracks[:1], window)[1]
    for removed, (axes, letter) in enumerate(zip(panels[1:], "HIJK", strict=True)):
        _draw_plane(axes, contrast.copy(), bounds[window], f"{letter}  Round {removed + 1}")
        size = np.nan_to_num(np.linalg.norm(contrast, axis=1))
        if size.max() > bounds[window]:
            contrast[max(size.argmax() - window + 1, 0) : size.argmax() + window + 1] = np.nan
    exact = np.bincount(pieces.piece_of(rows), minlength=len(pieces)) == len(walk.changes)
    right = np.mean(exact & recovered(pieces, rows, walk.changes, window // 2).all(axis=0))
    return Finding("one peak at a time", right > 0.9, f"exactly those in {right:.0%} of tracks")
