"""The paper's processes, and the users' methods applied to them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from trackswitch.analysis.movie import analyze_movie
from trackswitch.methods import classify, msd
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context
from trackswitch.studies.parameters import method_settings
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints

Process = Mapping[str, Any]
"""A scenario's segment without its ``steps``."""

BROWNIAN: Process = {"motion": "brownian"}
CLASSES = ("brownian", "subdiffusive", "superdiffusive")
_NEED_NO_PREPARATION = {"method", "alpha", "seed", "correction", "estimator", "null_law"}


def scenario_of(process: Process, n_points: int) -> Scenario:
    """Return the scenario of a track that follows ``process`` throughout."""
    return Scenario.build([{**process, "steps": n_points - 1}])


def draw(
    context: Context, name: str, process: Process, n_points: int, count: int
) -> Iterator[Floats]:
    """Yield batches of (tracks, points, 2) positions, ``count`` tracks in all."""
    scenario = scenario_of(process, n_points)
    return simulate_in_batches(scenario, count, context.seed, f"{context.name} {name}")


def single_test(context: Context, alpha: float, options: Mapping[str, Any]) -> Settings:
    """Return the settings of the single test; a step applies any correction itself."""
    return method_settings("classify", options, alpha=alpha, seed=context.seed, correction="none")


def one_sided_p_values(positions: Floats, settings: Settings) -> Floats:
    """Return the (2, tracks) p-values of ``classify`` against subdiffusion and superdiffusion."""
    movie = Movie.from_array(positions)
    if settings.model_fields_set <= _NEED_NO_PREPARATION:  # Millions of tracks: skip the tables.
        columns = classify.detect(Pieces.split(movie), settings).piece_columns
        return np.stack([columns[name] for name in classify.ONE_SIDED])
    tracks = analyze_movie(movie, settings).tracks
    if len(reasons := tracks["reason"][tracks["status"] != "analysed"]):
        raise InputError(f"a track was skipped: {reasons.iloc[0]}. Change the options or lengths.")
    return tracks[list(classify.ONE_SIDED)].to_numpy(float).T


def msd_labels(positions: Floats, lag_share: float) -> Ints:
    """Return the (tracks,) Motion codes of the slope rule."""
    settings = method_settings("msd", {"lag_share": lag_share})
    return msd.detect(Pieces.split(Movie.from_array(positions)), settings).motion
