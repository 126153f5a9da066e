"""Figures 2 and 3: the two models, and how the test works. Findings rest on all the replicates."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from trackswitch.methods.linear_walk.scan import both_sides, scan
from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Finding, Item, mean
from trackswitch.studies.linear_walk.drawing import MODEL_COLOURS, draw_path, title
from trackswitch.studies.linear_walk.thresholds import (
    MODELS,
    calibrated_bounds,
    changes_at,
    pieces_of,
    recovered,
)
from trackswitch.support.ragged import Floats


def models_figure(context: Context, *, walk: dict[str, Any]) -> Item:
    """Figure 2."""
    figure, (path_axes, step_axes, noise_axes) = new_figure(1, 3)
    base = Walk.parse(walk)
    path = base.expected_path()
    draw_path(path_axes, path, color=PALETTE[3], marker=".")
    for start, direction, speed in zip(
        (0, *base.changes), base.directions, base.speeds, strict=True
    ):
        path_axes.plot(*path[start], "ko")
        text = f"{direction:g}°, r = {speed:g}"
        path_axes.annotate(text, path[start], (10, -2), textcoords="offset points")
    draw_path(noise_axes, path, color=PALETTE[3], linewidth=2, label="expected")

    cells, distances = [], {}
    for model in MODELS:
        own = base.model_copy(update={"model": model})
        tracks = own.simulate(context.replicates, context.seed, context.name)
        draw_path(noise_axes, tracks[0], color=MODEL_COLOURS[model], label=model)
        steps = np.diff(tracks[:300, :2], axis=1)[:, 0]
        step_axes.plot(*steps.T, ".", color=MODEL_COLOURS[model], markersize=3, label=model)
        distances[model] = np.sqrt(((tracks - path) ** 2).sum(axis=2).mean())
        noise = np.diff(tracks - path, axis=1)
        for lag in (1, 2):
            products = (noise[:, lag:] * noise[:, :-lag]).mean(axis=(1, 2)) / noise.var()
            cells.append(mean({"model": model}, f"step correlation at lag {lag}", products))
    step_axes.annotate("", path[1], (0, 0), arrowprops={"arrowstyle": "->", "linewidth": 2})
    step_axes.set(xlabel="step in x", ylabel="step in y", aspect="equal")
    noise_axes.legend()
    title(path_axes, "A  The expected path")
    title(step_axes, "B  First steps about their mean")
    title(noise_axes, "C  A track of each model")
    measured = ", ".join(f"{size:.2f} from it in the {model}" for model, size in distances.items())
    closer = Finding("close to the line", distances["LW"] < distances["RW"], measured)
    return Item(cells, [closer], figure)


def limit_covariance(lag: Floats) -> Floats:
    """Return kappa (equation 21) at lags in windows."""
    near, far = np.polyval([3, -3, -1.5, 1], lag), np.polyval([-1, 3, -1.5, -1], lag)
    return np.select([lag <= 1, lag <= 2], [near, far], 0)


def procedure_figure(
    context: Context, *, one_turn: dict[str, Any], three_changes: dict[str, Any], window: int
) -> Item:
    """Figure 3."""
    figure, grid = new_figure(3, 4, (3.4, 2.9))
    walk = Walk.parse(one_turn)
    tracks = walk.simulate(context.replicates, context.seed, f"{context.name} turn")
    bound = calibrated_bounds(context, walk.model, [window], walk.steps)[window]
    turns, contrast = _processes(tracks, window)
    frames, (change,) = np.arange(window, walk.steps - window + 1), walk.changes

    draw_path(grid[0, 0], tracks[0])
    draw_path(grid[0, 0], tracks[0, window : 3 * window + 1], color=PALETTE[3], linewidth=1.5)
    title(grid[0, 0], "A  One turn, and a double window")
    grid[0, 1].plot(frames, turns[0])
    grid[0, 1].plot(frames[turns[0].argmax()], turns[0].max(), "o")
    grid[0, 1].set(xlabel="frame", ylabel="|D| (degrees)")
    title(grid[0, 1], "B  Difference of directions")
    draw_path(grid[0, 2], tracks[0, : change + 1], color=PALETTE[0])
    draw_path(grid[0, 2], tracks[0, change:], color=PALETTE[2])
    title(grid[0, 2], "C  Before and after the change")
    for axes, letter, axis, values in zip(grid[1], "DE", "xy", contrast[0].T, strict=False):
        axes.plot(frames, values)
        axes.set(xlabel="frame", ylabel=f"G in {axis}")
        title(axes, f"{letter}  Contrast in {axis}")
    _draw_plane(grid[1, 2], contrast[0], bound, "F  Both, and the threshold")

    sizes = {"turn": turns, "contrast": np.linalg.norm(contrast, axis=2)}
    findings = []
    for name, values in sizes.items():
        near = np.mean(np.abs(frames[values.argmax(axis=1)] - change) <= window / 2)
        measured = f"within half a window of it in {near:.0%} of tracks"
        findings.append(Finding(f"{name} peaks at the change", near > 0.9, measured))
    findings.append(_covariance(grid[1, 3], context, window))
    findings.append(_peeling([grid[0, 3], *grid[2]], context, Walk.parse(three_changes), window))
    return Item(findings=findings, figure=figure)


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
    axes.add_patch(Circle((0, 0), bound, fill=False, color=PALETTE[4], linewidth=1.5, zorder=3))
    size = np.nan_to_num(np.linalg.norm(contrast, axis=1))
    if size.max() > bound:
        axes.plot(*np.outer(contrast[size.argmax()], [0, 1]), "o-", c=PALETTE[1], markevery=[1])
    axes.set(xlabel="G in x", ylabel="G in y")
    title(axes, heading)


def _covariance(axes: Axes, context: Context, window: int) -> Finding:
    straight = Walk(steps=12 * window, directions=(0,), speeds=(1,))
    tracks = straight.simulate(context.replicates, context.seed, f"{context.name} straight")
    sides = both_sides(pieces_of(tracks), "LW", window)
    gamma = (sides.after - sides.before).reshape(len(tracks), -1, 2) / np.sqrt(
        24 / (window**3 - window)
    )
    lags = np.arange(0, 5 * window // 2 + 1, max(window // 6, 1))
    by_track = np.array([(gamma * np.roll(gamma, lag, 1))[:, lag:].mean((1, 2)) for lag in lags])
    fine = np.linspace(0, 2.5, 251)
    axes.plot(fine, limit_covariance(fine), label="limit")
    axes.plot(lags / window, by_track.mean(axis=1), ".", label=f"simulated, h = {window}")
    axes.set(xlabel="lag in windows", ylabel="autocovariance")
    axes.legend(fontsize="small")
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
    title(panels[0], "The track of H to K, as segmented")
    (contrast,) = _processes(tracks[:1], window)[1]
    for removed, (axes, letter) in enumerate(zip(panels[1:], "HIJK", strict=True)):
        _draw_plane(axes, contrast.copy(), bounds[window], f"{letter}  Peaks removed: {removed}")
        peak = np.nan_to_num(np.linalg.norm(contrast, axis=1)).argmax()
        contrast[max(peak - window + 1, 0) : peak + window + 1] = np.nan
    exact = np.bincount(pieces.piece_of(rows), minlength=len(pieces)) == len(walk.changes)
    right = np.mean(exact & recovered(pieces, rows, walk.changes, window // 2).all(axis=0))
    return Finding("one peak at a time", right > 0.9, f"exactly those in {right:.0%} of tracks")
