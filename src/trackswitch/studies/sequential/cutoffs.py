"""The cut-offs as a calibration step, and table 2."""

from itertools import product
from typing import Literal

import pandas as pd

from trackswitch.calibration.sequential import ClusterRule, cutoffs_at
from trackswitch.methods.sequential import cluster_of
from trackswitch.studies.contract import Cell, Context, Item, tabulate
from trackswitch.studies.parameters import Count, Length, Level, Some, Window
from trackswitch.studies.sequential.conventions import WindowUnit, window_settings
from trackswitch.support.errors import InputError


def calibrate(
    context: Context,
    *,
    lengths: Some[Length],
    windows: Some[Window],
    window_unit: WindowUnit = "steps",
    dimension: Literal[2, 3] = 2,
    alpha: Level = 0.05,
    rules: Some[Literal["recommended", "strict"]] | None = None,
    cluster_size: Count | None = None,
    cluster_count: Count | None = None,
) -> pd.DataFrame:
    """Return the cut-offs of each length and window under each rule: recommended or strict."""
    given = {"cluster_size": cluster_size, "cluster_count": cluster_count}
    options, rows = {name: value for name, value in given.items() if value}, []
    for n_points, k, name in product(lengths, windows, rules or ["recommended"]):
        settings = window_settings(k, window_unit, options)
        (steps,), cluster = settings.window or (), cluster_of(settings)
        rule = ClusterRule(steps, cluster)
        if n_points < rule.min_points:
            raise InputError(f"window {k} needs {rule.min_points} points or more, not {n_points}.")
        simulation = context.replicates, context.seed, name == "strict", cluster
        values, errors = cutoffs_at(n_points, (steps,), dimension, alpha, *simulation)
        row = (n_points, k, dimension, alpha, name, *values[0], *errors[0], context.replicates)
        rows.append((*row, steps, rule.span, rule.needed))
    names = ["n", "k", "dimension", "alpha", "rule", "lower", "upper", "lower_error", "upper_error"]
    return pd.DataFrame(rows, columns=[*names, "paths", "steps", "cluster_size", "cluster_count"])


def table(context: Context, *, beside: list[str] | None = None) -> Item:
    """Table 2."""
    return tabulate(context, beside, _cells)


def _cells(cutoffs: pd.DataFrame) -> list[Cell]:
    return [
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
