"""The mean squared displacement against the lag time."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.plots.panels import PANEL, class_layers, label_layers
from trackswitch.plots.style import NothingToDrawError, log_axis, panels, plain
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.msd import ALL, CURVES, msd_table
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of

_FEWEST_TRACKS = 0.2
"""A curve stops where it keeps under this share of its tracks: those left are not typical."""
_RARE_CLASS = 5
"""Among many tracks, a class of fewer is drawn only on request: its band would hide the rest."""
_LONGEST_LAG = 0.25
"""Of one track's duration. Longer lags have too few independent displacements."""
_NO_CURVE = "There is no mean squared displacement: no track moves, or the files' units differ."


def msd(summary: Summary, ax: Axes | None = None, motion: str | None = None) -> Axes:
    """Curves with 95% bands on logarithmic axes, for all tracks and within each class."""
    counts = summary.msd[summary.msd["msd"] > 0].groupby("motion")["n_tracks"].max()
    if counts.empty:
        raise NothingToDrawError(_NO_CURVE)
    common = counts.index[(counts >= min(_RARE_CLASS, counts.max() / 10)) | (motion is not None)]
    layers = class_layers(summary, [curve for curve in CURVES if curve in common], ax, motion)
    for layer in layers:
        table = layer.summary.msd
        curves = table[table["motion"] == layer.motion].groupby(["dimension", "dt"])
        for (dimension, dt), curve in curves:
            label = layer.label + f", {dimension}D, dt {dt:.3g}" * (curves.ngroups > 1)
            tracks = curve["n_tracks"].max()
            shown = curve[curve["n_tracks"] >= max(_FEWEST_TRACKS * tracks, min(tracks, 2))]
            _draw_curve(layer.axes, shown, f"{label} ({tracks:,})", **layer.style)
    for axes in dict.fromkeys(layer.axes for layer in layers):
        _finish(axes)
    label_layers(layers, *_labels(summary.result), inside=ax is not None)
    return layers[0].axes


def track_msd(summary: Summary, track: int, ax: Axes | None = None) -> Axes:
    """One track's curve, with the 95% band that it would have in free diffusion."""
    result = summary.result
    table = msd_table(result, summary.track_msds, np.arange(len(result.tracks)) == track)
    curve = table[(table["motion"] == ALL) & (table["msd"] > 0)]
    if curve.empty:
        raise NothingToDrawError(_NO_CURVE)
    row = result.tracks.iloc[track]
    (axes,) = panels(1, 1, PANEL, ax)
    longest = max(_LONGEST_LAG * row["n_points"], 4 * curve["lag"].min())
    _draw_curve(axes, curve[curve["lag"] <= longest], str(row["track_id"]), color="0.25")
    _finish(axes)
    axes.set(**dict(zip(("xlabel", "ylabel"), _labels(result), strict=True)))
    axes.set_title(plain(f"Track {row['track_id']} of {row['source']}"), fontsize="medium")
    return axes


def _draw_curve(axes: Axes, curve: pd.DataFrame, label: str, **style: Any) -> None:
    curve = curve[curve["msd"] > 0]
    axes.plot(curve["lag_time"], curve["msd"], marker=".", markersize=3, label=label, **style)
    limits = curve["lag_time"], curve["msd_low"], curve["msd_high"]
    axes.fill_between(*limits, color=style["color"], alpha=0.18, linewidth=0)


def _finish(axes: Axes) -> None:
    """Scale the axes to the curves, not to their bands, and add a line of slope 1."""
    drawn = np.concatenate([np.empty((0, 2)), *(line.get_xydata() for line in axes.lines)])
    drawn = drawn[(drawn > 0).all(axis=1)]
    if not len(drawn):
        return
    (first, lowest), (last, highest) = drawn.min(axis=0), drawn.max(axis=0)
    axes.plot([first, last], [lowest / 2, lowest / 2 * last / first], ":", color="0.6", linewidth=1)
    axes.set(xscale="log", yscale="log")
    axes.set(xlim=(first / 1.2, last * 1.2), ylim=(lowest / 2.5, highest * 2))
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)


def _labels(result: ResultTables) -> tuple[str, str]:
    units = units_of(result)
    return f"lag time ({units['time']})", f"MSD ({plain(units['length'])}²)"
