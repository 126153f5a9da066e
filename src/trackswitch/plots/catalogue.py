"""The figures of a result by name: those saved with it, and what ``Result.plot`` offers.

Each is a function that draws in ``ax``, or else in a new figure, and returns axes that it used.
"""

from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trackswitch.plots import classes, states
from trackswitch.plots.conditions import conditions
from trackswitch.plots.msd import msd, track_msd
from trackswitch.plots.style import PRINT_DPI, NothingToDrawError, figure_of, save_figure
from trackswitch.plots.tracks import one_track, track_map
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.rows import tracks_in
from trackswitch.summaries.summary import Summary
from trackswitch.support.errors import InputError, suggest


def _leaf(summary: Summary, track: int, ax: Axes | None = None) -> Axes:
    # Imported here because it alone needs JAX.
    from trackswitch.plots.leaf import draw_leaves, leaf_plot

    row = summary.result.tracks.iloc[track]
    if ax is None:
        return leaf_plot(summary.result, row["track_id"], row["source"]).axes[0]
    draw_leaves(ax, summary.result, row["track_id"], row["source"])
    return ax


OVERVIEWS: dict[str, Callable[..., Axes]] = {
    "map": track_map,
    "msd": msd,
    "states": states.states,
    "jump_lengths": states.jump_lengths,
    "time_in_class": classes.time_in_class,
    "dwell_times": classes.dwell_times,
    "transitions": classes.transitions,
    "diffusion": classes.diffusion,
    "speed": classes.speed,
    "conditions": conditions,
}
OF_ONE_TRACK: dict[str, Callable[..., Axes]] = {"track": one_track, "msd": track_msd, "leaf": _leaf}


def plot(
    result: ResultTables, name: str, track_id: int | str | None, source: str | None, **options: Any
) -> Figure:
    """The body of ``Result.plot``. Options that are None were not given."""
    if name not in OVERVIEWS | OF_ONE_TRACK:
        raise InputError(f"Unknown plot '{name}'. {suggest(str(name), OVERVIEWS | OF_ONE_TRACK)}")
    if not isinstance(options.get("ax"), Axes | None):
        raise InputError("ax must be one Matplotlib Axes, such as figure.axes[0].")
    summary, given = Summary(result), {k: v for k, v in options.items() if v is not None}
    if name in OF_ONE_TRACK and (track_id is not None or name not in OVERVIEWS):
        draw, given["track"] = OF_ONE_TRACK[name], _find_track(result, track_id, source)
    elif track_id is not None:
        raise InputError(f"The plot '{name}' shows all tracks. For one, use the plot 'track'.")
    else:
        draw = OVERVIEWS[name]
        if source is not None:
            tracks_in(result, source)
            if name in ("map", "conditions"):
                given["source"] = source
            else:
                summary = summary.within([source])
    if foreign := given.keys() - signature(draw).parameters.keys():
        raise InputError(f"{min(foreign)} does not apply to the plot '{name}'. Leave it out.")
    return figure_of(draw(summary, **given))


def save_overviews(summary: Summary, folder: Path) -> dict[str, Path]:
    """Save each figure that has something to show as PNG and SVG; return the SVGs by name."""
    saved = {}
    for name, draw in OVERVIEWS.items():
        try:
            figure = figure_of(draw(summary))
        except NothingToDrawError:
            continue
        save_figure(figure, folder / f"{name}.png", PRINT_DPI)
        figure.set_layout_engine(None)  # Laying it out again would cost as much as drawing it.
        saved[name] = folder / f"{name}.svg"
        save_figure(figure, saved[name], PRINT_DPI)
    return saved


def _find_track(result: ResultTables, track_id: int | str | None, source: str | None) -> int:
    if track_id is None:
        raise InputError("This plot shows one track. Name it, as in track_id=7.")
    rows = tracks_in(result, source)
    # From a row of numbers, pandas gives an id as a float.
    wanted = track_id if isinstance(track_id, str) else str(track_id).removesuffix(".0")
    rows = rows[(result.tracks["track_id"].iloc[rows].astype("str") == wanted).to_numpy()]
    if not len(rows):
        raise InputError(f"No track has the id {track_id!r}. The ids are in result.tracks.")
    if len(rows) > 1:
        example = result.tracks["source"].iloc[rows[0]]
        raise InputError(
            f"{len(rows)} files have a track {track_id!r}. Name one, as in source={example!r}."
        )
    return int(rows[0])
