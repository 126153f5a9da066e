"""The comparison of conditions, in words and as the report's tables."""

from typing import Any

import pandas as pd

from trackswitch.conditions.inference import DIFFERS, SUGGESTIVE
from trackswitch.conditions.replicates import QUANTITIES, measured_quantities
from trackswitch.records.tables import ResultTables
from trackswitch.report.pages import Table, text_table
from trackswitch.summaries.words import listed, number, percent

_MOST_NAMED = 4


def differences(result: ResultTables) -> list[str]:
    """Return what the comparison shows, headline first; nothing if there is none."""
    table = result.extras.get("comparison")
    if table is None or table.empty:
        return []
    if table["p_value"].isna().all():
        return ["The conditions can be described, but not tested for a difference."]
    differing = dict(list(table[table["outcome"] == DIFFERS].groupby("condition", sort=False)))
    if not differing:
        hints = [
            QUANTITIES[q].label for q in table["quantity"][table["outcome"] == SUGGESTIVE].unique()
        ]
        return [
            "No clear difference between the conditions.",
            "No difference stands out from the variation between replicates"
            + f", though there is a hint of one in {_some(hints)}" * bool(hints)
            + ". That does not show that the conditions are the same: see the intervals below.",
        ]
    names = [f"“{condition}”" for condition in differing]
    verb = "differs" if len(names) == 1 else "differ"
    effects = [
        [
            f"{QUANTITIES[row['quantity']].label} {effect_text(row)}"
            for row in rows.to_dict("records")
        ]
        for rows in differing.values()
    ]
    return [
        f"{_some(names)} {verb} from “{table['reference'].iloc[0]}”.",
        *(
            f"In {name}, with 95% intervals: {_some(own)}."
            for name, own in zip(names, effects, strict=True)
        ),
    ]


def effect_text(row: dict[str, Any]) -> str:
    """Return one row's effect, a factor or a difference, with its interval."""
    if pd.isna(row["effect"]):
        return number(None)
    values = [row[name] for name in ("effect", "effect_low", "effect_high")]
    if row["measure"] == "ratio":
        effect, low, high = (f"{v:.2f}" if 0.1 <= v < 10 else number(v, 2) for v in values)
        effect = f"×{effect}"
    else:
        scale, unit = (100, "% points") if row["unit"] == "share" else (1, row["unit"])
        effect, low, high = ("+" * (value > 0) + number(scale * value, 2) for value in values)
        effect += " " + unit.replace("1/", "per ")
    return effect + f" ({low} to {high})" * bool(pd.notna(row["effect_low"]))


def comparison_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the comparison's rows with their label, means and effect as text."""
    rows = table.to_dict("records")
    for row in rows:
        share = row["unit"] == "share"
        row["label"] = QUANTITIES[row["quantity"]].label + f" ({row['unit']})" * (not share)
        row["effect"] = effect_text(row)
        for name in ("mean", "reference_mean"):
            row[name] = percent(row[name]) if share else number(row[name])
    return rows


def replicate_rows(table: pd.DataFrame, units: dict[str, str]) -> Table:
    """Return the replicates' counts, and the quantities that were measured."""
    quantities = {name: QUANTITIES[name] for name in measured_quantities(table)}
    headings = {name: f"{one.label} ({units[one.unit]})" for name, one in quantities.items()}
    headings |= {"n_files": "files", "n_tracks": "tracks", "n_runs": "runs"}
    counts = ["condition", "replicate", "n_files", "n_tracks", "n_runs"]
    return text_table(table[[*counts, *quantities]], headings)


def _some(items: list[str]) -> str:
    more = len(items) - _MOST_NAMED
    return listed([*items[:_MOST_NAMED], f"{more} more"] if more > 0 else items)
