"""The map of all tracks, and one track on its own."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.lines import Line2D

from trackswitch.plots.colouring import Colouring, colouring, segment_of_points
from trackswitch.plots.panels import compared
from trackswitch.plots.paths import draw_lines
from trackswitch.plots.style import NothingToDrawError, log_axis, new_figure, panels, plain
from trackswitch.summaries.rows import (
    axes_of,
    is_fault,
    points_to_draw,
    sample_within,
    track_of,
    tracks_in,
)
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of
from trackswitch.support.ragged import Ints

_MOST_PANELS = 6
_PANELS_OF_CONDITIONS = 12
_MOST_COLUMNS = 4
_MAP_POINTS = 300_000
_MOST_MARKS = 40


def track_map(
    summary: Summary, ax: Axes | None = None, color_by: str = "motion", source: str | None = None
) -> Axes:
    """Tracks in a panel for each file, of every condition. Titles say what was left out."""
    result, colours = summary.result, colouring(summary, color_by)
    titles, columns = _shown_files(summary) if source is None else ({source: plain(source)}, 1)
    if ax is not None and len(summary.sources) > 1 and source is None:
        first = next(iter(titles))
        titles = {first: f"{titles[first]}\nthe first of {len(summary.sources)} files"}
    size = (6.4, 5.6) if len(titles) == 1 else (4.0, 3.8) if columns < 4 else (3.2, 3.1)
    grid = panels(len(titles), columns, size, ax)
    for axes, (name, title) in zip(grid, titles.items(), strict=True):
        tracks = tracks_in(result, name)
        lengths = result.tracks["n_points"].to_numpy()[tracks]
        drawn = tracks[sample_within(lengths, _MAP_POINTS // len(titles))]
        _draw_field(axes, summary, _coloured_points(summary, drawn, colours), colours, 0.7)
        sampled = f"\n{len(drawn):,} of {len(tracks):,} tracks, at random"
        axes.set_title(title + sampled * (len(drawn) < len(tracks)), fontsize="medium")
    if ax is None and source is None and len(titles) < len(summary.sources):
        grid[0].figure.suptitle(f"{len(titles)} of {len(summary.sources)} files", fontsize="medium")
    _add_key(grid, colours, inside=ax is not None)
    return grid[0]


def one_track(
    summary: Summary, track: int, ax: Axes | None = None, color_by: str = "motion"
) -> Axes:
    """A track's path beside its coordinates over time; in ``ax``, the path alone."""
    result, colours = summary.result, colouring(summary, color_by)
    points, units = _coloured_points(summary, np.array([track]), colours), units_of(result)
    if len(points) < 2:
        raise NothingToDrawError("This track has under two points, so there is no path to draw.")
    row, coordinates = result.tracks.iloc[track], axes_of(points)
    title = plain(f"Track {row['track_id']} of {row['source']}", 80)
    if ax is not None:
        ax.set_title(title, fontsize="medium")
        path, series = ax, []
    else:
        figure, grid = new_figure(len(coordinates), 2, (4.4, 4.2 / len(coordinates)), squeeze=False)
        figure.suptitle(title, fontsize="medium")
        path, series = grid[0, 0], list(grid[:, 1])
        path.set_subplotspec(path.get_gridspec()[:, 0])
        for axes in grid[1:, 0]:
            axes.remove()
        series[-1].set_xlabel(f"time ({units['time']})")
    _draw_field(path, summary, points, colours, 1.1)
    changes = result.changepoints["time"][track_of(result, result.changepoints) == track]
    changes = changes if len(changes) <= _MOST_MARKS else changes[:0]
    faults = points[is_fault(points)]
    for axes, name in zip(series, coordinates, strict=False):
        draw_lines(axes, points, points[["time", name]].to_numpy(), 1.1, colours.palette)
        along = axes.get_xaxis_transform()
        axes.vlines(changes, 0, 1, transform=along, colors="0.4", linestyles="--", linewidths=0.7)
        axes.plot(faults["time"], faults[name], "x", color="#CC0000", markersize=5)
        axes.set_ylabel(f"{name} ({plain(units['length'])})")
    _add_key([path, *series], colours, inside=ax is not None)
    return path


def _shown_files(summary: Summary) -> tuple[dict[str, str], int]:
    """Return the title of each file to show, and the number of columns.

    Each condition gets a row, filled from as many of its replicates as possible.
    """
    if not (conditions := compared(summary)):
        shown = summary.sources[:_MOST_PANELS]
        columns = len(shown) if len(shown) < 4 else math.ceil(len(shown) / 2)
        return {name: plain(name) for name in shown}, columns
    fewest = min(len(part.sources) for part in conditions.values())
    each = int(np.clip(_PANELS_OF_CONDITIONS // len(conditions), 1, min(fewest, _MOST_COLUMNS)))
    files = summary.result.tracks.drop_duplicates("source")
    files = files.iloc[files.groupby(["condition", "replicate"]).cumcount().argsort(kind="stable")]
    titles = {
        name: f"{plain(condition, 30)}\n{plain(name, 30)}"
        for condition in conditions
        for name in files["source"][files["condition"] == condition][:each]
    }
    return titles, each if each > 1 else min(len(titles), _MOST_COLUMNS)


def _coloured_points(summary: Summary, tracks: Ints, colours: Colouring) -> pd.DataFrame:
    codes = colours.codes[segment_of_points(summary, tracks)]
    shades = pd.Categorical.from_codes(codes, list(colours.palette))
    return points_to_draw(summary.result, tracks).assign(shade=shades)


def _draw_field(
    axes: Axes, summary: Summary, points: pd.DataFrame, colours: Colouring, width: float
) -> None:
    """Draw y downwards against x, as in an image; tracks in 1D are drawn against time."""
    units = units_of(summary.result)
    names = ["x", "y"] if "y" in axes_of(points) else ["time", "x"]
    draw_lines(axes, points, points[names].to_numpy(), width, colours.palette)
    xlabel, ylabel = (f"{n} ({plain(units['time' if n == 'time' else 'length'])})" for n in names)
    axes.set(xlabel=xlabel, ylabel=ylabel)
    if "y" in names:
        axes.set_aspect("equal", adjustable="datalim")
        axes.yaxis.set_inverted(True)


def _add_key(grid: list[Axes], colours: Colouring, inside: bool) -> None:
    """Add a colour bar, or a legend: under the figure, or ``inside`` a user's axes."""
    figure = grid[0].figure
    if colours.limits:
        shades = ListedColormap(list(colours.palette.values())[:-1])
        scale = ScalarMappable(LogNorm(*colours.limits), shades)
        bar = figure.colorbar(scale, ax=grid, label=plain(colours.label), extend="both", shrink=0.7)
        log_axis(bar.ax.yaxis)
        return
    drawn = {lines.get_label() for axes in grid for lines in axes.collections}
    handles = [
        Line2D([], [], color=colour, linewidth=3, label=name)
        for name, colour in colours.palette.items()
        if name in drawn
    ]
    if handles and inside:
        grid[0].legend(handles=handles, loc="upper right", fontsize="small")
    elif handles:
        columns = 3 if len(handles) > 4 else len(handles)
        figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
