"""The users' detector on simulated tracks, stopped before equal neighbours are merged."""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.analysis.movie import analyze_movie
from trackswitch.methods.sequential import find_changes
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context, cases
from trackswitch.studies.parameters import Length, Some, Window
from trackswitch.studies.sequential.conventions import WindowUnit, window_settings
from trackswitch.studies.sequential.outcomes import (
    ANY_GAP,
    Found,
    check_scenario,
    outcome_table,
    simulated_movies,
)
from trackswitch.support.errors import InputError


def false_alarms(context: Context, *, lengths: Some[Length] | None = None) -> pd.DataFrame:
    """Count the Brownian tracks with any change point, for each row of the calibration needed."""
    cutoffs = context.table()
    if lengths:
        if missing := set(lengths) - set(cutoffs["n"]):
            raise InputError(
                f"lengths: there are no cut-offs for {min(missing)} points. Add that length to "
                "the calibration that this step needs, or take it out here."
            )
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
                detector = (row.steps,), bounds, (row.cluster_size, row.cluster_count)
                changes = find_changes(pieces, step_correlations(pieces), *detector).rows
                alarms[row.Index] += len(np.unique(pieces.piece_of(changes)))
    counts = [alarms[index] for index in cutoffs.index]
    return cutoffs[["n", "k", "rule"]].assign(alarms=counts, tracks=context.replicates)


def switches(
    context: Context,
    *,
    scenario: Any,
    windows: Some[Window],
    vary: dict[str, Some[Any]] | None = None,
    window_unit: WindowUnit = "steps",
    first_frame: int = 0,
    alpha: float | str = 0.05,
    **options: Any,
) -> pd.DataFrame:
    """Return a row per case, window and track, with the number of change points too many.

    Where the number is right, ``tau1``, ``tau2``, ... are their frames, counted from
    ``first_frame``, and ``labelled`` says whether every segment has its true class.
    """
    tables, options = [], {"alpha": alpha, "no_merge": True, **ANY_GAP, **options}
    for case, window in product(cases(vary), windows):
        truth = Scenario.build(scenario, **case)
        settings = window_settings(window, window_unit, options, case, seed=context.seed)
        check_scenario(truth, settings)
        for movie in simulated_movies(context, truth, case):
            found = Found.of(analyze_movie(movie, settings).segments, first_frame)
            tables.append(outcome_table(case, {"k": window}, found, len(movie.ids), truth))
    return pd.concat(tables, ignore_index=True)
