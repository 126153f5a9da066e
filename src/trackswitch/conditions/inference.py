"""Each condition against the reference, from one value per replicate."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from trackswitch.conditions.replicates import QUANTITIES, measured_quantities
from trackswitch.support.ragged import Floats

LEVEL = 0.05
DIFFERS = "differs"
SUGGESTIVE = "suggestive"
NO_EVIDENCE = "no clear difference"
TOO_FEW = "not tested: under two replicates"
NO_SPREAD = "not tested: replicates are identical"
MIXED_UNITS = "not tested: units differ"

_TEXT = ("quantity", "unit", "condition", "reference", "measure", "outcome")
_COUNTS = ("n_replicates", "n_reference")
_COLUMNS = (
    *("quantity", "unit", "condition", "reference", *_COUNTS, "mean", "reference_mean", "measure"),
    *("effect", "effect_low", "effect_high", "p_value", "p_adjusted", "outcome"),
)


def comparison_table(replicates: pd.DataFrame, units: dict[str, str]) -> pd.DataFrame:
    """Compare each condition with the first, on every quantity that was measured.

    Holm's correction runs over the whole table, so LEVEL bounds the chance of any false "differs".
    """
    groups = dict(list(replicates.groupby("condition", sort=False)))
    reference, *others = groups
    rows = []
    for name in measured_quantities(replicates):
        quantity = QUANTITIES[name]
        as_ratio = quantity.as_ratio and bool((replicates[name].dropna() > 0).all())
        for condition in others:
            values, baseline = (groups[c][name].dropna().to_numpy() for c in (condition, reference))
            row = {"quantity": name, "unit": units[quantity.unit]}
            row |= {"condition": condition, "reference": reference}
            row |= {"measure": "ratio" if as_ratio else "difference"}
            counts = {"n_replicates": len(values), "n_reference": len(baseline)}
            mixed = "mixed" in row["unit"]
            test = {"outcome": MIXED_UNITS} if mixed else _contrast(values, baseline, as_ratio)
            rows.append({**row, **counts, **test})
    types = dict.fromkeys(_COLUMNS, "float64") | dict.fromkeys(_TEXT, "str")
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(types | dict.fromkeys(_COUNTS, "int64"))
    tested = table["p_value"].notna()
    table.loc[tested, "p_adjusted"] = holm(table.loc[tested, "p_value"].to_numpy())
    table.loc[tested, "outcome"] = NO_EVIDENCE
    table.loc[table["p_value"] <= LEVEL, "outcome"] = SUGGESTIVE
    table.loc[table["p_adjusted"] <= LEVEL, "outcome"] = DIFFERS
    return table


def holm(p_values: Floats) -> Floats:
    """Return Holm's adjusted p-values, which hold under any dependence between the tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _contrast(values: Floats, baseline: Floats, as_ratio: bool) -> dict[str, Any]:
    """Welch's t-test; for a ratio it runs on logarithms, and the means are geometric."""
    groups = [np.log(group) if as_ratio else group for group in (values, baseline)]
    back: Any = np.exp if as_ratio else float
    means = [group.mean() if len(group) else math.nan for group in groups]
    effect = means[0] - means[1]
    row = {"mean": back(means[0]), "reference_mean": back(means[1]), "effect": back(effect)}
    sizes = np.array([len(group) for group in groups])
    if sizes.min() < 2:
        return row | {"outcome": TOO_FEW}
    variances = np.array([group.var(ddof=1) for group in groups]) / sizes
    error = math.sqrt(variances.sum())
    if error <= 1e-12 * np.abs(means).max():
        return row | {"outcome": NO_SPREAD}
    freedom = 1 / ((variances / variances.sum()) ** 2 / (sizes - 1)).sum()
    margin = stdtrit(freedom, 1 - LEVEL / 2) * error
    return row | {
        "effect_low": back(effect - margin),
        "effect_high": back(effect + margin),
        "p_value": 2 * stdtr(freedom, -abs(effect) / error),
    }
