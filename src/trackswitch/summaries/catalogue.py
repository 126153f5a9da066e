"""The summary tables by name: those saved with a result, and what ``Result.summary`` offers."""

from collections.abc import Callable

import pandas as pd

from trackswitch.summaries.summary import Summary
from trackswitch.support.errors import InputError, suggest

_TABLES: dict[str, Callable[[Summary], pd.DataFrame]] = {
    "time_in_class": lambda summary: summary.time_in_class,
    "dwell_times": lambda summary: summary.dwell_times,
    "transitions": lambda summary: summary.transitions,
    "episodes": lambda summary: summary.episodes.drop(columns="track"),
    "msd": lambda summary: summary.msd,
    "quantities": lambda summary: pd.DataFrame([summary.quantities]),
}
_POOLED_AND_SPLIT = ("time_in_class", "dwell_times", "transitions")


def summary_table(summary: Summary, name: str, by: str | None = None) -> pd.DataFrame:
    """Return a table of all the files together, or with the rows of each source or condition."""
    if name not in _TABLES:
        raise InputError(f"Unknown summary '{name}'. {suggest(str(name), _TABLES)}")
    if by is None:
        return _TABLES[name](summary)
    if by not in ("source", "condition"):
        raise InputError(f"A summary cannot be split by '{by}'. Use 'source' or 'condition'.")
    files = {source: summary.within([source]) for source in summary.sources if by == "source"}
    if not (parts := files or summary.conditions):
        raise InputError("This result has no conditions. Analyse it with a sample sheet.")
    tables = [_TABLES[name](part).assign(**{by: key}) for key, part in parts.items()]
    table = pd.concat([own for own in tables if len(own)] or tables, ignore_index=True)
    return table[[by, *table.columns.drop(by)]]


def saved_tables(summary: Summary) -> dict[str, pd.DataFrame]:
    """Return the tables that are saved with a report, by the stem of their file."""
    by = "condition" if summary.conditions else None
    tables = {name: summary_table(summary, name) for name in (*_POOLED_AND_SPLIT, "episodes")}
    for name in _POOLED_AND_SPLIT if by else ():
        tables[f"{name}_by_condition"] = summary_table(summary, name, by)
    return tables | {"msd": summary_table(summary, "msd", by)}
