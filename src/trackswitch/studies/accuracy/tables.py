"""The accuracy study's tables: a row per case, and a column per detector."""

import pandas as pd

from trackswitch.studies.contract import Cell, Context, Finding, Item, share


def measure_table(context: Context, *, measure: str, cases: list[str] | None = None) -> Item:
    """Return one measure of ``accuracy.measures.outcomes``, as percentages."""
    table = pd.concat(context.inputs.values())
    table = table[(table["measure"] == measure) & table["case"].isin(cases or table["case"])]
    return Item(
        [
            share({"case": row["case"]}, row["detector"], row["count"], row["total"])
            for row in table.to_dict("records")
        ]
    )


def value_table(context: Context) -> Item:
    """Return a step's values, each under its case, row and column."""
    table = pd.concat(context.inputs.values()).fillna({"row": ""})
    table = table.drop_duplicates(["case", "row", "column"])  # Each part of a step has the truth.
    return Item(
        [
            Cell(
                {"case": row["case"]} | ({"measure": row["row"]} if row["row"] else {}),
                row["column"],
                row["value"],
            )
            for row in table.to_dict("records")
        ]
    )


def recorded_table(context: Context) -> Item:
    """Return the scores on data sets that come as files, or say which were not run."""
    cells = [
        Cell({"data": row["row"]}, row["detector"], row["value"])
        for table in context.inputs.values()
        for row in table.to_dict("records")
    ]
    absent = [
        Finding(name, False, "not run: its files are not in TRACKSWITCH_DATA")
        for name, table in context.inputs.items()
        if table.empty
    ]
    return Item(cells, absent)


def settings_table(context: Context) -> Item:
    """Return what tuning chose for each detector."""
    (tuned,) = context.inputs.values()
    return Item(findings=[Finding(row.detector, True, row.settings) for row in tuned.itertuples()])
