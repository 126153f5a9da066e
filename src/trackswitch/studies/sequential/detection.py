"""The users' detector on simulated tracks, stopped before equal neighbours are merged."""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.methods.contract import segment_rows
from trackswitch.methods.sequential import calibrated_windows, find_changes
from trackswitch.methods.three_decision import label_segments
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.motion import MOTIONS
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context, cases
from trackswitch.studies.sequential.outcomes import (
    Found,
    check_scenario,
    outcome_table,
    simulated_movies,
)


def false_alarms(context: Context, *, lengths: list[int]) -> pd.DataFrame:
    """Count the Brownian tracks with any change point, for each row of the calibration needed."""
    (cutoffs,) = context.inputs.values()
    cutoffs = cutoffs[cutoffs["n"].isin(lengths)]
    alarms: Counter[int] = Counter()
    for (n_points, dimension), rows in cutoffs.groupby(["n", "dimension"]):
        segments = [{"motion": "brownian", "steps": int(n_points) - 1}]
        scenario = Scenario.build({"segments": segments, "dimension": int(dimension)})
        name = f"{context.name} n={n_points}"
        for positions in simulate_in_batches(scenario, context.replicates, context.seed, name):
            pieces = Pieces.split(Movie.from_array(positions))
            for row in rows.itertuples():
                bounds = np.tile([row.lower, row.upper], (len(pieces), 1, 1))
                changes, _, _ = find_changes(pieces, step_correlations(pieces), (row.k,), bounds)
                alarms[row.Index] += len(np.unique(pieces.piece_of(changes)))
    counts = [alarms[index] for index in cutoffs.index]
    return cutoffs[["n", "k", "rule"]].assign(alarms=counts, tracks=context.replicates)


def switches(
    context: Context,
    *,
    scenario: Any,
    windows: list[int],
    vary: dict[str, list] | None = None,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """Return a row per case, window and track, with the number of change points too many.

    Where the number is right, ``tau1``, ``tau2``, ... are their frames, and ``labelled`` says
    whether every segment has its true class.
    """
    tables = []
    for case, window in product(cases(vary), windows):
        truth = Scenario.build(scenario, **case)
        settings = Settings(method="sequential", window=(window,), alpha=alpha, seed=context.seed)
        check_scenario(context, truth, settings)
        for movie in simulated_movies(context, truth, case):
            pieces = Pieces.split(movie, max_gap=truth.n_points)
            correlations = step_correlations(pieces)
            calibration = calibrated_windows(pieces, correlations, settings)
            changes = find_changes(pieces, correlations, *calibration).rows
            first, last = segment_rows(pieces, changes)
            motion, _ = label_segments(pieces, correlations, first, last, settings)
            found = Found(pieces.piece_of(first), pieces.frames[first], np.take(MOTIONS, motion))
            tables.append(outcome_table(case, {"k": window}, found, len(pieces), truth))
    return pd.concat(tables, ignore_index=True)
