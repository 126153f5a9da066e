"""Each condition against the reference, from one value per replicate."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from trackswitch.conditions.replicates import measured_quantities
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.support.ragged import Floats

LEVEL = 0.05
DIFFERS = "differs"
SUGGESTIVE = "suggestive"
NO_EVIDENCE = "no clear difference"
TOO_FEW = "not tested: under two replicates"
NO_SPREAD = "not tested: replicates are identical"

_TYPES = {
    **dict.fromkeys(("quantity", "unit", "condition", "reference"), "str"),
    **dict.fromkeys(("n_replicates", "n_reference"), "int64"),
    **dict.fromkeys(("mean", "reference_mean"), "float64"),
    "measure": "str",
    **dict.fromkeys(("effect", "effect_low", "effect_high", "p_value", "p_adjusted"), "float64"),
    "outcome": "str",
    **dict.fromkeys(("primary", "paired"), "bool"),
}


def comparison_table(
    replicates: pd.DataFrame,
    units: dict[str, str],
    paired: bool = False,
    primary: Sequence[str] = (),
) -> pd.DataFrame:
    """Compare each condition with the first, on the primary quantities and all that were measured.

    A primary quantity keeps its own p-value. Holm's correction runs over all the other rows, so
    LEVEL bounds the chance of any false "differs" among them.
    """
    groups = dict(list(replicates.groupby("condition", sort=False)))
    reference, *others = groups
    rows = []
    for name in dict.fromkeys([*primary, *measured_quantities(replicates)]):
        quantity = QUANTITIES[name]
        for condition in others:
            values, baseline = _values(groups[condition], groups[reference], name, paired)
            as_ratio = quantity.as_ratio and bool((np.append(values, baseline) > 0).all())
            row: dict[str, Any] = {"quantity": name, "unit": units[quantity.unit]}
            row |= {"condition": condition, "reference": reference}
            row |= {"measure": "ratio" if as_ratio else "difference"}
            row |= {"n_replicates": len(values), "n_reference": len(baseline)}
            row |= {"primary": name in primary, "paired": paired}
            rows.append(row | contrast(values, baseline, as_ratio, paired))
    table = pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)
    tested = table["p_value"].notna()
    corrected = tested & ~table["primary"]
    table["p_adjusted"] = table["p_value"]
    table.loc[corrected, "p_adjusted"] = holm(table.loc[corrected, "p_value"].to_numpy())
    table.loc[tested, "outcome"] = NO_EVIDENCE
    table.loc[table["p_value"] <= LEVEL, "outcome"] = SUGGESTIVE
    table.loc[table["p_adjusted"] <= LEVEL, "outcome"] = DIFFERS
    return table


def comparison_of(result: ResultTables) -> pd.DataFrame:
    """Return a result's comparison; empty if it has none. Older results lack the last columns."""
    table = result.extras.get("comparison", pd.DataFrame())
    return table.reindex(columns=list(_TYPES), fill_value=False)


def holm(p_values: Floats) -> Floats:
    """Return Holm's adjusted p-values, which hold under any dependence between the tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def _values(
    own: pd.DataFrame, reference: pd.DataFrame, name: str, paired: bool
) -> tuple[Floats, Floats]:
    """Return both conditions' values; if paired, those of the whole pairs, in one order."""
    if not paired:
        return own[name].dropna().to_numpy(), reference[name].dropna().to_numpy()
    pairs = own.merge(reference, on="replicate")[[f"{name}_x", f"{name}_y"]].dropna().to_numpy()
    return pairs[:, 0], pairs[:, 1]


def contrast(values: Floats, baseline: Floats, as_ratio: bool, paired: bool) -> dict[str, Any]:
    """Welch's or the paired t-test; for a ratio on logarithms, so that the means are geometric."""
    groups = [np.log(group) if as_ratio else group for group in (values, baseline)]
    back: Any = np.exp if as_ratio else float
    means = [group.mean() if len(group) else math.nan for group in groups]
    effect = means[0] - means[1]
    row = {"mean": back(means[0]), "reference_mean": back(means[1]), "effect": back(effect)}
    # With the pairs' differences as the only sample, Welch's formulas give the paired test.
    samples = [groups[0] - groups[1]] if paired else groups
    sizes = np.array([len(sample) for sample in samples])
    if sizes.min() < 2:
        return row | {"outcome": TOO_FEW}
    variances = np.array([sample.var(ddof=1) for sample in samples]) / sizes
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
