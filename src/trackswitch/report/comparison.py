"""The comparison of conditions as the report's tables."""

from typing import Any

import pandas as pd

from trackswitch.conditions.replicates import measured_quantities
from trackswitch.conditions.wording import effect_text
from trackswitch.report.pages import Table, text_table
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.words import number, percent

_COUNTS = {"n_files": "files", "n_tracks": "tracks", "n_runs": "runs"}


def comparison_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return the comparison's rows with their label, meaning, means and effect as text."""
    rows = table.to_dict("records")
    for row in rows:
        share, quantity = row["unit"] == "share", QUANTITIES[row["quantity"]]
        row["label"] = quantity.label + f" ({row['unit']})" * (not share)
        row["meaning"] = quantity.meaning
        row["effect"] = effect_text(row)
        for name in ("mean", "reference_mean"):
            row[name] = percent(row[name]) if share else number(row[name])
    return rows


def quantity_rows(table: pd.DataFrame, units: dict[str, str]) -> Table:
    """Return the counts of each file or replicate, and the quantities that were measured."""
    quantities = {name: QUANTITIES[name] for name in measured_quantities(table)}
    headings = {name: f"{one.label} ({units[one.unit]})" for name, one in quantities.items()}
    described = [name for name in ("source", "condition", "replicate", *_COUNTS) if name in table]
    return text_table(table[[*described, *quantities]], headings | _COUNTS | {"source": "file"})
