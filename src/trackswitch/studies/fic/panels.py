"""Panels that the paper's figures share. Each takes one track's rows of a result's tables."""

import math
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import chdtri, ndtri

from trackswitch.plots.style import PALETTE
from trackswitch.studies.figures import PointLabels, legend_above_data
from trackswitch.support.ragged import Floats

# From the half-width of a 95% interval to the half-axis of a 95% region for two parameters.
_JOINT = math.sqrt(chdtri(2, 0.05)) / ndtri(0.975)
_INCHES_PER_NUMBER = 0.14
_ANGLES = np.linspace(0, 2 * np.pi, 61)


def colour(segment: int) -> str:
    return PALETTE[segment % (len(PALETTE) - 1)]


def with_variance(segments: pd.DataFrame) -> pd.DataFrame:
    """Add the noise variance, 1 / stiffness, and its interval."""
    return segments.assign(
        variance=1 / segments["stiffness"],
        variance_low=1 / segments["stiffness_high"],
        variance_high=1 / segments["stiffness_low"],
    )


def standard_error(segments: pd.DataFrame, name: str) -> pd.Series:
    """Return the standard error that an estimate's 95% interval implies."""
    return (segments[f"{name}_high"] - segments[f"{name}_low"]) / (2 * ndtri(0.975))


def draw_trace(axes: Axes, points: pd.DataFrame, axis: str = "y", width: float = 0.2) -> None:
    """Draw one coordinate against the frame, coloured by state; number the states with room."""
    inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
    room, latest = np.ptp(points["frame"].to_numpy()) * _INCHES_PER_NUMBER / inches, -math.inf
    for segment, own in points.groupby("segment"):
        axes.plot(own["frame"], own[axis], color=colour(segment), lw=width, rasterized=True)
        if (middle := own["frame"].mean()) > latest + room:
            latest, place = middle, axes.get_xaxis_transform()
            style = {"ha": "center", "va": "top", "color": colour(segment), "fontsize": 6.5}
            axes.text(middle, 1, str(segment + 1), transform=place, **style)  # type: ignore
    axes.margins(0.02, 0.15)
    axes.locator_params(axis="x", nbins=4)
    axes.set(xlabel="frame", ylabel=axis)


def draw_histograms(axes: Axes, points: pd.DataFrame, segments: list[int]) -> None:
    """Draw the density of y for all points, and for these states."""
    edges = np.histogram_bin_edges(points["y"], 50).tolist()
    axes.hist(points["y"], edges, density=True, color="0.85", label="all")
    for segment in segments:
        values = points["y"][points["segment"] == segment]
        label, own = f"state {segment + 1}", colour(segment)
        axes.hist(values, edges, density=True, histtype="step", color=own, label=label)
    axes.set(xlabel="y", ylabel="density")
    legend_above_data(axes, 0.2 if len(segments) < 4 else 0.27, 2, handlelength=1)


def _outline(state: dict[str, Any], name: str, unit: Floats) -> Floats:
    """Stretch one coordinate of the unit circle to the interval's own reach on either side."""
    reach = np.where(
        unit > 0, state[f"{name}_high"] - state[name], state[name] - state[f"{name}_low"]
    )
    return state[name] + _JOINT * reach * unit


def draw_regions(axes: Axes, segments: pd.DataFrame, across: str, up: str) -> None:
    """Draw each state's 95% region for two parameters, whose estimates are uncorrelated.

    States of one cluster share a marker, and one that is alone in its cluster has a dot.
    """
    sizes, labels = segments["cluster"].value_counts(), PointLabels(axes)
    markers = dict(zip(sizes.index[sizes > 1], cycle("os^Dv<>"), strict=False))
    for state in segments.dropna(subset=[across, up]).to_dict("records"):
        centre, own = (state[across], state[up]), colour(state["segment"])
        outline = _outline(state, across, np.cos(_ANGLES)), _outline(state, up, np.sin(_ANGLES))
        axes.plot(*outline, ":", color=own, lw=0.6)
        axes.plot(*centre, markers.get(state["cluster"], "."), color=own, mfc="none", mew=0.8)
        labels.add(str(state["segment"] + 1), *centre, own)
    axes.margins(0.1)
    axes.set(xlabel=across.replace("_", " "), ylabel=up.replace("_", " "))
