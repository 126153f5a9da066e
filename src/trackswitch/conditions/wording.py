"""The comparison of conditions in words, for the terminal, the report and the figures."""

from typing import Any

import pandas as pd

from trackswitch.conditions.inference import DIFFERS, SUGGESTIVE, comparison_of
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.words import listed, number

_MOST_NAMED = 4


def differences(result: ResultTables) -> list[str]:
    """Return what the comparison shows, headline first; nothing if there is none."""
    table = comparison_of(result)
    if table.empty:
        return []
    if table["p_value"].isna().all():
        return ["The conditions can be described, but not tested for a difference."]
    primary, others = table[table["primary"]], table[~table["primary"]]
    if len(primary):
        return [*_primary_findings(primary), *_effects(others, "Among the other quantities, in")]
    if names := [f"“{name}”" for name in table["condition"][table["outcome"] == DIFFERS].unique()]:
        verb = "differs" if len(names) == 1 else "differ"
        return [f"{_some(names)} {verb} from “{table['reference'].iloc[0]}”.", *_effects(table)]
    hints = [
        QUANTITIES[q].label for q in table["quantity"][table["outcome"] == SUGGESTIVE].unique()
    ]
    return [
        "No clear difference between the conditions.",
        "No difference stands out from the variation between replicates"
        + f", though there is a hint of one in {_some(hints)}" * bool(hints)
        + ". That does not show that the conditions are the same: the intervals say how large a "
        "difference remains possible.",
    ]


def effect_text(
    row: dict[str, Any], interval: str = " ({} to {})", share_unit: str = "percentage points"
) -> str:
    """Return one row's effect, a factor or a difference, with its limits put into ``interval``."""
    if pd.isna(row["effect"]):
        return number(None)
    values = [row[name] for name in ("effect", "effect_low", "effect_high")]
    as_ratio = row["measure"] == "ratio"
    scale, unit = (100, share_unit) if row["unit"] == "share" else (1, row["unit"])
    # A narrow interval gets more digits, so that its limits differ from the effect.
    for digits in (2, 3, 4):
        effect, low, high = (
            _factor(value, digits)
            if as_ratio
            else "+" * (value > 0) + number(scale * value, digits)
            for value in values
        )
        if effect not in (low, high):
            break
    effect = f"×{effect}" if as_ratio else f"{effect} {unit.replace('1/', 'per ')}"
    return effect + interval.format(low, high) * bool(pd.notna(row["effect_low"]))


def _factor(value: float, digits: int) -> str:
    return f"{value:.{digits}f}" if 0.1 <= value < 10 else number(value, digits)


def _primary_findings(table: pd.DataFrame) -> list[str]:
    """The headline speaks of the primary quantities alone, whatever the others show."""
    differing, tested = table[table["outcome"] == DIFFERS], table[table["p_value"].notna()]
    about = next(rows for rows in (differing, tested, table) if len(rows))
    labels = _some([QUANTITIES[name].label for name in about["quantity"].unique()])
    names = [f"“{name}”" for name in about["condition"].unique()]
    reference = f"“{table['reference'].iloc[0]}”"
    if len(differing) and min(len(names), differing["quantity"].nunique()) > 1:
        headline = f"{_some(names)} differ from {reference} in a primary quantity."
    elif len(differing):
        headline = f"{_some(names)} differ{'s' * (len(names) == 1)} from {reference} in {labels}."
    elif len(tested):
        headline = f"No clear difference between the conditions in {labels}."
    else:
        headline = f"The conditions could not be tested for a difference in {labels}."
    return [headline, *map(_primary_sentence, table.to_dict("records"))]


def _primary_sentence(row: dict[str, Any]) -> str:
    subject = f"Primary quantity, {QUANTITIES[row['quantity']].label}, in “{row['condition']}”"
    if pd.isna(row["p_value"]):
        return f"{subject}: {row['outcome'].replace(':', ',')}."
    design = (
        f"{row['n_replicates']} pairs of replicates"
        if row["paired"]
        else f"{row['n_replicates']} against {row['n_reference']} replicates"
    )
    effect = effect_text(row, " (95% interval {} to {})")
    no_ratio = QUANTITIES[row["quantity"]].as_ratio and row["measure"] != "ratio"
    why = " This is a difference, as a replicate with the value 0 allows no ratio." * no_ratio
    return f"{subject}: {effect}, p = {number(row['p_value'], 2)}, from {design}.{why}"


def _effects(table: pd.DataFrame, opening: str = "In") -> list[str]:
    effects: dict[str, list[str]] = {}
    for row in table[table["outcome"] == DIFFERS].to_dict("records"):
        text = f"{QUANTITIES[row['quantity']].label} {effect_text(row)}"
        effects.setdefault(row["condition"], []).append(text)
    return [
        f"{opening} “{name}”, with 95% intervals: {_some(own)}." for name, own in effects.items()
    ]


def _some(items: list[str]) -> str:
    more = len(items) - _MOST_NAMED
    return listed([*items[:_MOST_NAMED], f"{more} more"] if more > 0 else items)
