"""The cut-offs as a calibration step, and table 2."""

from itertools import product

import pandas as pd

from trackswitch.calibration.sequential import ClusterRule, cutoffs_at
from trackswitch.studies.contract import Cell, Context, Item
from trackswitch.support.errors import InputError


def calibrate(
    context: Context,
    *,
    lengths: list[int],
    windows: list[int],
    dimension: int = 2,
    alpha: float = 0.05,
    rules: list[str] | None = None,
) -> pd.DataFrame:
    """Return the cut-offs of each length and window under each rule: recommended or strict."""
    rows = []
    for n_points, window, rule in product(lengths, windows, rules or ["recommended"]):
        if n_points < (needed := ClusterRule(window).min_points):
            raise InputError(f"window {window} needs {needed} points or more, not {n_points}.")
        values, errors = cutoffs_at(
            n_points,
            (window,),
            dimension,
            alpha,
            context.replicates,
            context.seed,
            rule == "strict",
        )
        rows.append((n_points, window, dimension, alpha, rule, *values[0], *errors[0]))
    names = ["n", "k", "dimension", "alpha", "rule", "lower", "upper", "lower_error", "upper_error"]
    return pd.DataFrame(rows, columns=names).assign(paths=context.replicates)


def table(context: Context) -> Item:
    """Table 2."""
    (cutoffs,) = context.inputs.values()
    return Item(
        [
            Cell(
                {"n": row["n"], "k": row["k"]},
                f"{row['rule']} {side}",
                row[side],
                row[f"{side}_error"],
                row["paths"],
            )
            for row in cutoffs.to_dict("records")
            for side in ("lower", "upper")
        ]
    )
