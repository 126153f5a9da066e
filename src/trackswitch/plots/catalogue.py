"""The figures of a result by name: those saved with it, and what ``Result.plot`` offers."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from trackswitch.plots import classes
from trackswitch.plots.conditions import conditions
from trackswitch.plots.style import NothingToDrawError, save_figure
from trackswitch.plots.tracks import one_track, track_map
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.rows import tracks_in
from trackswitch.summaries.summary import Summary
from trackswitch.support.errors import InputError, suggest

OVERVIEWS: dict[str, Callable[[Summary], Figure]] = {
    "map": track_map,
    "time_in_class": classes.time_in_class,
    "dwell_times": classes.dwell_times,
    "transitions": classes.transitions,
    "diffusion": classes.diffusion,
    "speed": classes.speed,
    "conditions": conditions,
}
OF_ONE_TRACK = ("track", "leaf")


def plot(result: ResultTables, name: str, track_id: int | str | None, source: str | None) -> Figure:
    """The body of ``Result.plot``."""
    if name in OF_ONE_TRACK:
        draw = one_track if name == "track" else _leaf
        return draw(result, _find_track(result, track_id, source))
    if name not in OVERVIEWS:
        remedy = suggest(str(name), [*OVERVIEWS, *OF_ONE_TRACK])
        raise InputError(f"Unknown plot '{name}'. {remedy}")
    if track_id is not None:
        raise InputError(f"The plot '{name}' shows all tracks. For one, use the plot 'track'.")
    if name == "map":
        return track_map(Summary(result), source)
    if source is not None:
        raise InputError(f"The plot '{name}' pools all files. Analyse a file alone to plot it.")
    return OVERVIEWS[name](Summary(result))


def save_overviews(summary: Summary, folder: Path) -> dict[str, Path]:
    """Save each figure that has something to show as PNG and SVG; return the SVGs by name."""
    saved = {}
    for name, draw in OVERVIEWS.items():
        try:
            figure = draw(summary)
        except NothingToDrawError:
            continue
        save_figure(figure, folder / f"{name}.png")
        figure.set_layout_engine(None)  # Laying it out again would cost as much as drawing it.
        saved[name] = folder / f"{name}.svg"
        save_figure(figure, saved[name])
    return saved


def _leaf(result: ResultTables, track: int) -> Figure:
    # Imported here because it alone needs JAX.
    from trackswitch.plots.leaf import leaf_plot

    row = result.tracks.iloc[track]
    return leaf_plot(result, row["track_id"], row["source"])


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
