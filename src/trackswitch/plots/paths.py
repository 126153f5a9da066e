"""Tracks drawn in the colours of their motion."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from trackswitch.plots.style import MOTION_COLOURS
from trackswitch.support.ragged import true_runs

# Agg slows down, and then fails, on a single long path that keeps crossing itself.
_LONGEST_PATH = 1000
_MOST_VECTOR_POINTS = 50_000


def draw_paths(axes: Axes, points: pd.DataFrame, width: float = 1.0) -> None:
    """Draw rows of a result's ``points`` in x and y, one labelled line collection per class."""
    draw_lines(axes, points, points[["x", "y"]].to_numpy(), width)
    axes.set_aspect("equal", adjustable="datalim")


def draw_lines(
    axes: Axes,
    points: pd.DataFrame,
    positions: np.ndarray,
    width: float = 1.0,
    palette: Mapping[str, str] = MOTION_COLOURS,
) -> None:
    """Join each track's (points, 2) ``positions``, but not from a point marked ``before_gap``.

    The column ``shade``, or else ``motion``, names each step's colour in the ``palette``.
    """
    shades = points["shade" if "shade" in points else "motion"]
    keys = points[["source", "track_id"]]
    continues = (keys == keys.shift(-1)).all(axis=1).to_numpy()
    if "before_gap" in points:
        continues = continues & ~points["before_gap"].to_numpy()
    for name, colour in reversed(list(palette.items())):
        starts, stops = true_runs(continues & (shades == name).to_numpy())
        if len(starts):
            paths = [
                positions[first : min(first + _LONGEST_PATH, stop) + 1]
                for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
                for first in range(start, stop, _LONGEST_PATH)
            ]
            lines = LineCollection(paths, colors=colour, linewidths=width, label=name)
            lines.set_capstyle("round")
            lines.set_joinstyle("round")
            lines.set_rasterized(len(points) > _MOST_VECTOR_POINTS)
            axes.add_collection(lines)
    axes.autoscale()
