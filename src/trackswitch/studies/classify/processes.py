"""The paper's processes, and the users' methods applied to them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from trackswitch.methods import classify, msd
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context
from trackswitch.support.ragged import Floats, Ints

Process = Mapping[str, Any]
"""A scenario's segment without its ``steps``."""

BROWNIAN: Process = {"motion": "brownian"}
CLASSES = ("brownian", "subdiffusive", "superdiffusive")


def scenario_of(process: Process, n_points: int) -> Scenario:
    """Return the scenario of a track that follows ``process`` throughout."""
    return Scenario.build([{**process, "steps": n_points - 1}])


def draw(
    context: Context, name: str, process: Process, n_points: int, count: int
) -> Iterator[Floats]:
    """Yield batches of (tracks, points, 2) positions, ``count`` tracks in all."""
    scenario = scenario_of(process, n_points)
    return simulate_in_batches(scenario, count, context.seed, f"{context.name} {name}")


def one_sided_p_values(positions: Floats, seed: int) -> Floats:
    """Return the (2, tracks) p-values of ``classify`` against subdiffusion and superdiffusion."""
    settings = Settings(method="classify", seed=seed)
    columns = classify.detect(Pieces.split(Movie.from_array(positions)), settings).piece_columns
    return np.stack([columns[name] for name in classify.ONE_SIDED])


def msd_labels(positions: Floats, lag_share: float) -> Ints:
    """Return the (tracks,) Motion codes of the slope rule."""
    settings = Settings(method="msd", lag_share=lag_share)
    return msd.detect(Pieces.split(Movie.from_array(positions)), settings).motion
