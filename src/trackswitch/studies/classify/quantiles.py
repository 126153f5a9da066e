"""The single test's critical values as a calibration step, and table 2."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from trackswitch.calibration.limit_law import limit_quantiles
from trackswitch.calibration.tails import sample_quantiles
from trackswitch.calibration.three_decision import sorted_null_sample
from trackswitch.kernels.keys import key_for
from trackswitch.methods.three_decision import FEWEST_POINTS_TO_LABEL
from trackswitch.studies.contract import Cell, Context, Item
from trackswitch.studies.parameters import Level, Some
from trackswitch.support.errors import InputError

_SIDES = ("lower", "upper")


def calibrate(
    context: Context, *, lengths: Some[int], dimension: Literal[2, 3] = 2, alpha: Level = 0.05
) -> pd.DataFrame:
    """Return the null quantiles of orders alpha / 2 and 1 - alpha / 2 for tracks of each length.

    A quantile's error is half the distance between the order statistics one binomial standard
    deviation to either side of it.
    """
    if min(lengths, default=0) < FEWEST_POINTS_TO_LABEL:
        raise InputError(f"lengths: classify needs {FEWEST_POINTS_TO_LABEL} points or more.")
    paths, orders = context.replicates, np.array([alpha / 2, 1 - alpha / 2])
    spread = np.sqrt(orders * (1 - orders) / paths)
    rows = []
    for length in lengths:
        key = key_for(context.seed, "three-decision quantiles", length)
        (sample,) = sorted_null_sample(key, [length], (0.0,) * dimension, paths)
        low, middle, high = (sample_quantiles(sample, orders + k * spread) for k in (-1, 0, 1))
        rows.append((length, dimension, alpha, *middle, *(high - low) / 2, paths))
    names = ["n", "dimension", "alpha", *_SIDES, "lower_error", "upper_error", "paths"]
    return pd.DataFrame(rows, columns=names)


def table(context: Context) -> Item:
    """Table 2, with the limit law as its last row."""
    quantiles = context.table()
    rows = quantiles.to_dict("records")
    cells = [
        Cell({"n": row["n"]}, side, row[side], row[f"{side}_error"], row["paths"])
        for row in rows
        for side in _SIDES
    ]
    limits = limit_quantiles(ndtri(rows[0]["alpha"] / 2) * np.array([1, -1]), rows[0]["dimension"])
    cells += [Cell({"n": "limit"}, *pair) for pair in zip(_SIDES, limits.tolist(), strict=True)]
    return Item(cells)
