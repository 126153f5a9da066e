"""The univariate test for a change of direction (supplement 1).

Its statistic is the largest turn between the two halves of the moving window. The threshold
depends on the ratio of step length to noise, which each track estimates by moving medians.
"""

from collections import Counter

import numpy as np
import pandas as pd

from trackswitch.calibration.linear_walk_published import turn_thresholds
from trackswitch.methods.linear_walk.scan import both_sides
from trackswitch.studies.contract import Context, cases, row_label
from trackswitch.studies.linear_walk.performance import Case, Panels
from trackswitch.studies.linear_walk.thresholds import MODELS, check_room, pieces_of
from trackswitch.studies.parameters import Length, Level, Window
from trackswitch.support.ragged import Floats

_RATIOS = np.geomspace(0.01, 30, 48)


def calibrate(
    context: Context, *, steps: Length, window: Window, alpha: Level = 0.05
) -> pd.DataFrame:
    """Return each model's threshold in radians, on a grid of step length over sigma."""
    check_room(window, steps)
    speeds, tables = np.outer(_RATIOS, np.ones(steps)), []
    for model in MODELS:
        bounds = turn_thresholds(model, window, speeds, alpha, context.replicates, context.seed)
        columns = {"model": model, "steps": steps, "h": window, "ratio": _RATIOS, "bound": bounds}
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True).assign(alpha=alpha)


def design_of(context: Context) -> tuple[int, int, float]:
    """Return the steps, the window and the level for which the input ``turn_thresholds`` holds."""
    first = context.table("turn_thresholds").iloc[0]
    return int(first["steps"]), int(first["h"]), float(first["alpha"])


def threshold_at(context: Context, model: str, ratios: Floats) -> Floats:
    """Interpolate the input ``turn_thresholds``; past its grid, turns shrink as 1 / ratio."""
    table = context.table("turn_thresholds")
    table = table[table["model"] == model]
    logs = np.interp(np.log(ratios), np.log(table["ratio"]), np.log(table["bound"]))
    return np.exp(logs) * np.minimum(table["ratio"].max() / ratios, 1)


def moving_estimates(tracks: Floats, model: str, window: int) -> tuple[Floats, Floats, Floats]:
    """Return the (tracks, centres) |turn|, step length and variance."""
    check_room(window, tracks.shape[1] - 1)
    sides = both_sides(pieces_of(tracks), model, window)
    values = np.abs(sides.turns), np.linalg.norm(sides.after, axis=1), sides.variance
    turns, speeds, variances = (one.reshape(len(tracks), -1) for one in values)
    return turns, speeds, variances


def rejects(context: Context, tracks: Floats, model: str, ratio: float | None = None) -> np.ndarray:
    """Return whether the test finds a change of direction in each of (tracks, points, 2).

    The ``ratio`` of step length to sigma is estimated, unless it is given.
    """
    turns, speeds, variances = moving_estimates(tracks, model, design_of(context)[1])
    ratios = np.median(speeds, axis=1) / np.sqrt(np.median(variances, axis=1))
    if ratio is not None:
        ratios = np.full(len(tracks), max(ratio, _RATIOS[0]))
    return turns.max(axis=1) > threshold_at(context, model, ratios)


def rejections(context: Context, *, panels: Panels, direction: float = 35) -> pd.DataFrame:
    """Count rejections for every combination of a panel's values.

    Where nothing changes, ``rejected_known`` counts those at the true step length and variance.
    """
    rows = []
    for panel, vary in panels.items():
        for values in cases(vary):
            case, name = (
                Case.parse(values, f"panels: {panel}"),
                f"{context.name} {row_label(values)}",
            )
            walk, counts = case.walk(design_of(context)[0], direction), Counter[str]()
            for tracks in walk.batches(context.replicates, context.seed, name):
                counts["rejected"] += rejects(context, tracks, case.model).sum()
                if not (case.turn or case.gain):
                    known = rejects(context, tracks, case.model, case.r / walk.sigma)
                    counts["rejected_known"] += known.sum()
            rows.append(
                {"panel": panel, **case.model_dump(), "tracks": context.replicates, **counts}
            )
    return pd.DataFrame(rows)
