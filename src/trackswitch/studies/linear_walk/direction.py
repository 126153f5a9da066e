"""The univariate test for a change of direction (supplement 1).

Its statistic is the largest turn between the two halves of the moving window. The threshold
depends on the ratio of step length to noise, which each track estimates by moving medians.
"""

import numpy as np
import pandas as pd

from trackswitch.calibration.linear_walk_published import turn_thresholds
from trackswitch.methods.linear_walk.scan import both_sides
from trackswitch.studies.contract import Context, cases, row_label
from trackswitch.studies.linear_walk.performance import one_change
from trackswitch.studies.linear_walk.thresholds import ALPHA, MODELS, pieces_of
from trackswitch.support.ragged import Floats

_RATIOS = np.geomspace(0.01, 30, 48)


def calibrate(context: Context, *, steps: int, window: int) -> pd.DataFrame:
    """Return each model's threshold in radians, on a grid of step length over sigma."""
    speeds, tables = np.outer(_RATIOS, np.ones(steps)), []
    for model in MODELS:
        bounds = turn_thresholds(model, window, speeds, ALPHA, context.replicates, context.seed)
        columns = {"model": model, "steps": steps, "h": window, "ratio": _RATIOS, "bound": bounds}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def design_of(context: Context) -> tuple[int, int]:
    """Return the steps and the window for which the input ``turn_thresholds`` holds."""
    steps, window = context.inputs["turn_thresholds"][["steps", "h"]].to_numpy()[0].tolist()
    return steps, window


def threshold_at(context: Context, model: str, ratios: Floats) -> Floats:
    """Interpolate the input ``turn_thresholds``; past its grid, turns shrink as 1 / ratio."""
    table = context.inputs["turn_thresholds"]
    table = table[table["model"] == model]
    logs = np.interp(np.log(ratios), np.log(table["ratio"]), np.log(table["bound"]))
    return np.exp(logs) * np.minimum(table["ratio"].max() / ratios, 1)


def moving_estimates(tracks: Floats, model: str, window: int) -> tuple[Floats, Floats, Floats]:
    """Return the (tracks, centres) |turn|, step length and variance."""
    sides = both_sides(pieces_of(tracks), model, window)
    values = np.abs(sides.turns), np.linalg.norm(sides.after, axis=1), sides.variance
    turns, speeds, variances = (one.reshape(len(tracks), -1) for one in values)
    return turns, speeds, variances


def rejects(context: Context, tracks: Floats, model: str) -> np.ndarray:
    """Return whether the test finds a change of direction in each of (tracks, points, 2)."""
    turns, speeds, variances = moving_estimates(tracks, model, design_of(context)[1])
    ratios = np.median(speeds, axis=1) / np.sqrt(np.median(variances, axis=1))
    return turns.max(axis=1) > threshold_at(context, model, ratios)


def rejections(context: Context, *, panels: dict[str, dict[str, list]]) -> pd.DataFrame:
    """Count rejections for every combination of a panel's model, r, variance and maybe turn."""
    rows = []
    for panel, vary in panels.items():
        for case in cases(vary):
            walk, name = (
                one_change(case, design_of(context)[0]),
                f"{context.name} {row_label(case)}",
            )
            batches = walk.batches(context.replicates, context.seed, name)
            count = sum(rejects(context, tracks, walk.model).sum() for tracks in batches)
            rows.append({"panel": panel, **case, "tracks": context.replicates, "rejected": count})
    return pd.DataFrame(rows)
