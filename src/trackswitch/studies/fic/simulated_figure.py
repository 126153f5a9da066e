"""The supplement's figure 2: the analysis of simulated tethered-particle motion."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import kurtosis

from trackswitch.simulate.states import true_changes
from trackswitch.studies.contract import Cell, Context, Finding, Item, median, share
from trackswitch.studies.fic import panels
from trackswitch.studies.fic.simulated import States, parsed, segmented, traces
from trackswitch.studies.figures import print_figure
from trackswitch.studies.parameters import Count
from trackswitch.support.errors import InputError


def figure(context: Context, *, states: States, inset_frames: Count = 200, **options: Any) -> Item:
    """Draw one trace; score it, and the detection experiments that the step needs.

    The inset shows ``inset_frames`` on either side of the middle change.
    """
    result, truth = segmented(context, next(traces(context, states, 2)), options), parsed(states, 2)
    if "level_y_low" not in result.segments or "coupling_low" not in result.segments:
        raise InputError("model: this figure needs a family that estimates every parameter.")
    points, segments = result.points, panels.with_variance(result.segments)
    changes, middles = true_changes(truth), (segments["start_frame"] + segments["end_frame"]) / 2
    true = pd.DataFrame([truth[i].model_dump() for i in np.searchsorted(changes, middles)])
    true = true.assign(stiffness=1 / true["variance"])
    true[["level_x", "level_y"]] = [np.broadcast_to(level, 2) for level in true["level"]]

    drawn, axes = print_figure(2, 3, 4.4)
    zoomed = changes[len(changes) // 2] if changes else len(points) // 2
    panels.draw_trace(axes[0, 0], points)
    panels.draw_trace(
        axes[0, 1], points[(points["frame"] - zoomed).abs() < inset_frames], width=0.5
    )
    for one, frames in ((axes[0, 0], changes), (axes[0, 1], [zoomed][: len(changes)])):
        for frame in frames:
            one.axvline(frame, color="black", linestyle="--", linewidth=0.8)
    panels.draw_histograms(axes[0, 2], points, segments["segment"].tolist()[:6])
    pairs = [("level_y", "variance"), ("coupling", "stiffness"), ("level_x", "level_y")]
    for one, (across, up) in zip(axes[1], pairs, strict=True):
        panels.draw_regions(one, segments, across, up)
        one.plot(true[across], true[up], "k+", markersize=6)
    titles = [
        "A  Trace",
        "B  Close-up",
        "C  Positions",
        "D  Level and variance",
        "E  Coupling and stiffness",
        "F  Both levels",
    ]
    for one, title in zip(axes.flat, titles, strict=True):
        one.set_title(title, loc="left")

    worst = max(
        ((segments[name] - true[name]).abs() / panels.standard_error(segments, name)).max()
        for name in ("stiffness", "coupling", "level_x", "level_y")
    )
    clusters, kinds = segments["cluster"].tolist(), pd.factorize(true["coupling"])[0].tolist()
    flatness = points.groupby("segment")["y"].agg(kurtosis)
    # The variance of the kurtosis of n correlated points is 24 / n times the summed correlation^4.
    fourth = true["coupling"] ** 4
    error = np.sqrt(24 / segments["n_points"] * (1 + fourth) / (1 - fourth))
    findings = [
        Finding(
            "parameters", bool(worst <= 3), f"at most {worst:.1f} standard errors from the truth"
        ),
        Finding("two clusters", clusters == kinds, f"clusters {clusters}"),
        Finding(
            "Gaussian positions",
            bool((np.abs(flatness.to_numpy()) <= 3 * error).all()),
            f"excess kurtosis from {flatness.min():.2f} to {flatness.max():.2f}",
        ),
    ]
    cells = [cell for name, table in context.inputs.items() for cell in _cells(name, table)]
    return Item(cells, findings, drawn)


def _cells(name: str, found: pd.DataFrame) -> list[Cell]:
    row, right = {"traces": name}, (found["n_states"] == found["true_states"]).sum()
    cells = [share(row, "right number of states", right, len(found))]
    errors = found.filter(like="error").stack().dropna().to_numpy(float)
    if len(errors):
        cells.append(median(row, "median error", errors))
    return cells
