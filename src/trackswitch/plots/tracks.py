"""The map of all tracks, and one track on its own."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from trackswitch.plots.paths import draw_lines, draw_paths
from trackswitch.plots.style import MOTION_COLOURS, NothingToDrawError, new_figure, plain
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.rows import axes_of, points_to_draw, sample_within, track_of, tracks_in
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of

_MOST_PANELS = 6
_MAP_POINTS = 300_000
_MOST_MARKS = 40


def track_map(summary: Summary, source: str | None = None) -> Figure:
    """Tracks coloured by motion, a panel for each file. Titles say what was left out."""
    result = summary.result
    names = [one["name"] for one in result.run["inputs"]] if source is None else [source]
    shown = names[:_MOST_PANELS]
    columns = len(shown) if len(shown) < 4 else math.ceil(len(shown) / 2)
    panel = (6.4, 5.6) if len(shown) == 1 else (4.0, 3.8)
    figure, grid = new_figure(math.ceil(len(shown) / columns), columns, panel, squeeze=False)
    for axes, name in zip(grid.flat, shown, strict=False):
        tracks = tracks_in(result, name)
        lengths = result.tracks["n_points"].to_numpy()[tracks]
        drawn = tracks[sample_within(lengths, _MAP_POINTS // len(shown))]
        _draw_field(axes, result, points_to_draw(result, drawn), 0.7)
        sampled = f"\n{len(drawn):,} of {len(tracks):,} tracks, at random"
        axes.set_title(plain(name) + sampled * (len(drawn) < len(tracks)), fontsize="medium")
    for axes in grid.flat[len(shown) :]:
        axes.remove()
    if len(shown) < len(names):
        figure.suptitle(f"The first {len(shown)} of {len(names)} files", fontsize="medium")
    _add_legend(figure)
    return figure


def one_track(result: ResultTables, track: int) -> Figure:
    """A track's path beside its coordinates over time, with dashed lines at changes, if few."""
    points, units = points_to_draw(result, np.array([track])), units_of(result)
    if len(points) < 2:
        raise NothingToDrawError("This track has under two points, so there is no path to draw.")
    coordinates = axes_of(points)
    figure, grid = new_figure(len(coordinates), 2, (4.4, 4.2 / len(coordinates)), squeeze=False)
    grid[0, 0].set_subplotspec(grid[0, 0].get_gridspec()[:, 0])
    for axes in grid[1:, 0]:
        axes.remove()
    _draw_field(grid[0, 0], result, points, 1.1)
    changes = result.changepoints["time"][track_of(result, result.changepoints) == track]
    changes = changes if len(changes) <= _MOST_MARKS else changes[:0]
    for axes, name in zip(grid[:, 1], coordinates, strict=True):
        draw_lines(axes, points, points[["time", name]].to_numpy(), 1.1)
        along = axes.get_xaxis_transform()
        axes.vlines(changes, 0, 1, transform=along, colors="0.4", linestyles="--", linewidths=0.7)
        axes.set_ylabel(f"{name} ({plain(units['length'])})")
    grid[-1, 1].set_xlabel(f"time ({units['time']})")
    row = result.tracks.iloc[track]
    figure.suptitle(plain(f"Track {row['track_id']} of {row['source']}", 80), fontsize="medium")
    _add_legend(figure)
    return figure


def _draw_field(axes: Axes, result: ResultTables, points: pd.DataFrame, width: float) -> None:
    """Draw y downwards against x, as in an image; tracks in 1D are drawn against time."""
    units = units_of(result)
    x_label, y_label = (f"{axis} ({plain(units['length'])})" for axis in "xy")
    if "y" in axes_of(points):
        draw_paths(axes, points, width)
        axes.invert_yaxis()
        axes.set(xlabel=x_label, ylabel=y_label)
    else:
        draw_lines(axes, points, points[["time", "x"]].to_numpy(), width)
        axes.set(xlabel=f"time ({units['time']})", ylabel=x_label)


def _add_legend(figure: Figure) -> None:
    drawn = {lines.get_label() for axes in figure.axes for lines in axes.collections}
    handles = [
        Line2D([], [], color=colour, linewidth=3, label=motion)
        for motion, colour in MOTION_COLOURS.items()
        if motion in drawn
    ]
    if handles:
        columns = 3 if len(handles) > 4 else len(handles)
        figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
