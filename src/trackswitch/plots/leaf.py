"""The leaf plot: the local change of direction against that of speed (linear-walk, section 4).

A turn draws an upright leaf, a change of speed a flat one, and both together a slanted one. Loops
mean several changes within one window.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trackswitch.methods.linear_walk.scan import DEFAULT_MODEL, DEFAULT_WINDOWS, both_sides
from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.records.movie import AXES, Movie, Source
from trackswitch.records.pieces import Pieces
from trackswitch.records.tables import ResultTables
from trackswitch.support.errors import InputError

CHANGE_COLOURS = dict(zip(("direction", "speed", "both"), PALETTE, strict=False))
_MOST_NUMBERED = 30


def leaf_plot(
    result: ResultTables, track_id: Any, source: str | None = None, window: int | None = None
) -> Figure:
    """Draw one track of a linear-walk result beside its leaves, with the change points numbered.

    ``source`` is needed if several files share the id. ``window`` defaults to the analysis's least.
    """
    figure, (path_axes, leaf_axes) = new_figure(1, 2)
    draw_track(path_axes, result, track_id, source)
    draw_leaves(leaf_axes, result, track_id, source, window)
    path_axes.set_title(f"Track {track_id}", parse_math=False)
    return figure


def draw_track(axes: Axes, result: ResultTables, track_id: Any, source: str | None = None) -> None:
    """Draw a track in x and y, with its change points coloured by what changed."""
    pieces, changes = _track_of(result, track_id, source)
    for piece in np.split(pieces.positions, pieces.offsets[1:-1]):
        axes.plot(*piece.T[:2], color="0.55", linewidth=0.8)
    mark_changes(
        axes, changes, *pieces.positions[np.searchsorted(pieces.frames, changes["frame"])].T[:2]
    )
    unit = result.run["units"]["length"]
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    axes.set_aspect("equal", adjustable="datalim")


def draw_leaves(
    axes: Axes,
    result: ResultTables,
    track_id: Any,
    source: str | None = None,
    window: int | None = None,
) -> None:
    """Draw a track's leaves, with its change points coloured by what changed."""
    pieces, changes = _track_of(result, track_id, source)
    settings, units = result.run["settings"], result.run["units"]
    window = window or min(settings["window"] or DEFAULT_WINDOWS)
    leaves = leaf_coordinates(pieces, settings["model"] or DEFAULT_MODEL, window)
    if leaves.empty:
        raise InputError(
            f"track {track_id} is too short for leaves of window {window}, which need "
            f"{2 * window + 1} points between long gaps. Choose a smaller window."
        )
    trace_leaves(axes, leaves, color="0.55")
    mark_changes(
        axes, changes, *leaves.reindex(changes["frame"])[["speed_change", "turn"]].to_numpy().T
    )
    axes.set_xlabel(f"change of speed ({units['length']} / {units['time']})")
    if len(changes):
        axes.legend(title="changed", fontsize="small", title_fontsize="small")


def leaf_coordinates(pieces: Pieces, model: str, window: int) -> pd.DataFrame:
    """Return one track's speed_change, turn (degrees) and piece, indexed by frame."""
    sides = both_sides(pieces, model, window)
    columns = {
        "speed_change": sides.speed_changes / pieces.dt,
        "turn": np.degrees(sides.turns),
        "piece": pieces.piece_of(sides.rows),
    }
    return pd.DataFrame(columns, index=pieces.frames[sides.rows])


def trace_leaves(axes: Axes, leaves: pd.DataFrame, **style: Any) -> None:
    """Draw rows of ``leaf_coordinates`` as a line, broken at long gaps and at a half turn."""
    breaks = np.flatnonzero((abs(np.diff(leaves["turn"])) > 180) | (np.diff(leaves["piece"]) > 0))
    line = np.insert(leaves[["speed_change", "turn"]].to_numpy(), breaks + 1, np.nan, axis=0)
    axes.plot(*line.T, linewidth=0.9, **style)
    axes.set(xlabel="change of speed", ylabel="change of direction (degrees)", ylim=(-195, 195))
    axes.set_yticks(range(-180, 181, 90))


def mark_changes(
    axes: Axes, changes: pd.DataFrame, x: np.ndarray, y: np.ndarray, first_number: int = 1
) -> None:
    """Mark and number change points at (x, y), in the colours of their column ``changed``."""
    for kind, colour in CHANGE_COLOURS.items():
        if (chosen := (changes["changed"] == kind).to_numpy()).any():
            axes.scatter(x[chosen], y[chosen], s=28, color=colour, label=kind, zorder=3)
    if len(changes) <= _MOST_NUMBERED:
        for number, place in enumerate(zip(x, y, strict=True), first_number):
            axes.annotate(str(number), place, (4, 3), textcoords="offset points", fontsize="small")


def _track_of(
    result: ResultTables, track_id: Any, source: str | None
) -> tuple[Pieces, pd.DataFrame]:
    """Return a track as it was analysed, with any common drift removed, and its change points."""
    if "changed" not in result.changepoints:
        raise InputError("a leaf plot needs tracks that the method linear-walk has analysed.")

    def rows_of(table: pd.DataFrame) -> pd.DataFrame:
        ids = table["track_id"]
        table = table[(ids == track_id) | (ids == str(track_id))]
        return table if source is None else table[table["source"] == source]

    points, tracks = rows_of(result.points), rows_of(result.tracks)
    if tracks.empty:
        raise InputError(f"there is no track {track_id}. See the result's table of tracks.")
    if len(tracks) > 1:
        names = ", ".join(tracks["source"])
        raise InputError(f"several files have a track {track_id}. Give source, one of {names}.")
    if tracks["status"].item() == "skipped":
        raise InputError(f"track {track_id} was skipped: {tracks['reason'].item()}.")
    own = next(one for one in result.run["inputs"] if one["name"] == tracks["source"].item())
    axes = [points[axis] - points.get(f"drift_{axis}", 0) for axis in AXES[: own["dimension"]]]
    movie = Movie(
        Source(own["name"], own["format"], dt=own["dt"]),
        np.zeros(1, np.int64),
        np.array([0, len(points)]),
        points["frame"].to_numpy(np.int64),
        np.column_stack(axes).astype(float),
    )
    return Pieces.split(movie, result.run["settings"]["max_gap"]), rows_of(result.changepoints)
