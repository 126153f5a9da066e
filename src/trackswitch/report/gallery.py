"""The orders in which the report's gallery can show tracks, for checking a segmentation."""

from typing import Any

import numpy as np
import pandas as pd

from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.rows import is_fault, points_of, track_of
from trackswitch.support.ragged import Ints, owners

PROBABILITIES = {motion: f"p_{motion}" for motion in MOTIONS}
"""The columns of the points in which a method may give each class's probability."""


def gallery_orders(result: ResultTables, tracks: Ints) -> list[dict[str, Any]]:
    """Return the orders that this result has values for; a track without a value comes last.

    Each has a ``name``, whether it is ``descending``, and the ``values`` of the ``tracks``, which
    are shown after their ``caption``.
    """
    table, changes = result.tracks.iloc[tracks], result.changepoints
    points, owner = points_of(result, tracks), owners(table["n_points"].to_numpy())
    evidence = changes.reindex(columns=["evidence"])["evidence"].groupby(track_of(result, changes))
    certainty = _probability_of_label(points).groupby(owner).mean().reindex(range(len(tracks)))
    faults = pd.Series(np.bincount(owner[is_fault(points)], minlength=len(tracks)))
    candidates = [
        ("Strongest evidence for a change", True, "evidence", evidence.max().reindex(tracks)),
        ("Weakest evidence for a change", False, "evidence", evidence.min().reindex(tracks)),
        ("Least certain labels", False, "mean probability", certainty),
        ("Most tracking faults", True, "faults", faults if "fault" in points else faults[:0]),
        ("Most changes", True, "", table["n_changepoints"] if len(changes) else faults[:0]),
        ("Most points", True, "points", table["n_points"]),
    ]
    return [
        {"name": name, "descending": descending, "caption": caption, "values": _for_json(values)}
        for name, descending, caption, values in candidates
        if values.notna().any()
    ]


def _probability_of_label(points: pd.DataFrame) -> pd.Series:
    chances = points.reindex(columns=list(PROBABILITIES.values())).to_numpy(float)
    return pd.Series(chances[np.arange(len(points)), points["motion"].cat.codes])


def _for_json(values: pd.Series) -> list[float | None]:
    """JSON has neither NaN nor infinity."""
    return [None if pd.isna(v) else float(f"{np.clip(v, -1e300, 1e300):.6g}") for v in values]
