"""The outcome of an analysis, as plain data. ``api.result`` adds what users call on it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

FORMAT_VERSION = 1
MAIN_TABLES = ("tracks", "segments", "changepoints", "points")


@dataclass(frozen=True, repr=False, eq=False)
class ResultTables:
    """The tables of a result folder, and its run.json."""

    tracks: pd.DataFrame
    segments: pd.DataFrame
    changepoints: pd.DataFrame
    points: pd.DataFrame
    run: dict[str, Any]
    extras: dict[str, pd.DataFrame] = field(default_factory=dict)


def tables_of(result: ResultTables) -> dict[str, pd.DataFrame]:
    """Return every table of a result by the stem of its file."""
    return {name: getattr(result, name) for name in MAIN_TABLES} | result.extras


def result_from(tables: dict[str, pd.DataFrame], run: dict[str, Any]) -> ResultTables:
    """Undo ``tables_of``."""
    extras = {name: table for name, table in tables.items() if name not in MAIN_TABLES}
    return ResultTables(**{name: tables[name] for name in MAIN_TABLES}, run=run, extras=extras)
