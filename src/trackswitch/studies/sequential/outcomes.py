"""Simulated tracks for a detector, and what it found set against the truth."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from trackswitch.records.movie import Movie
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import METHODS, load_method
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context, Row, row_label
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Ints

PLACE = re.compile(r"tau\d+")
"""The names of the columns that hold the change points' frames."""
ANY_GAP = {"max_gap": 1000}
"""A simulated track is never split where it loses frames."""


class Found(NamedTuple):
    """The segments that a detector found, in order, each (segments,)."""

    track: Ints
    start_frame: Ints
    motion: np.ndarray
    """By name."""

    @classmethod
    def of(cls, segments: pd.DataFrame, first_frame: int = 0) -> "Found":
        """Take rows of a result's segments, and count their frames from ``first_frame``."""
        columns = segments["track_id"], segments["start_frame"] + first_frame, segments["motion"]
        return cls(*(column.to_numpy() for column in columns))


def check_scenario(truth: Scenario, settings: Settings) -> None:
    """Raise InputError if the method cannot analyse the scenario's tracks."""
    method, needed = settings.method, load_method(settings.method).min_points(settings)
    if truth.dimension not in METHODS[method].dimensions:
        raise InputError(
            f"{method} is not defined in {truth.dimension}D. Change the scenario's dimension."
        )
    if truth.n_points < needed:
        raise InputError(
            f"the scenario has {truth.n_points} points, and {method} needs "
            f"{needed}. Lengthen it, or choose a smaller window."
        )


def simulated_movies(context: Context, truth: Scenario, case: Row) -> Iterator[Movie]:
    """Yield the step's tracks of one case in batches: the same for every method and window."""
    name = f"{context.name} {row_label(case)}"
    return map(Movie.from_array, simulate_in_batches(truth, context.replicates, context.seed, name))


def outcome_table(
    case: Row, detector: Row, found: Found, count: int, truth: Scenario
) -> pd.DataFrame:
    """Return a row for each of ``count`` tracks: its settings, then its outcomes.

    A track with no segment has no change point and no right label.
    """
    expected = len(truth.changes)
    segments = np.bincount(track := found.track.astype(int), minlength=count)
    right = segments == expected + 1
    starts, motions = (one[right[track]].reshape(-1, expected + 1) for one in found[1:])
    frames, labelled = np.full((count, expected), np.nan), np.full(count, np.nan)
    frames[right], labelled[right] = starts[:, 1:], (motions == truth.motions).all(axis=1)
    outcomes = {"excess": np.maximum(segments - 1, 0) - expected, "labelled": labelled}
    outcomes |= {f"tau{index + 1}": column for index, column in enumerate(frames.T)}
    for name in case:
        if name in {*detector, *outcomes} or PLACE.fullmatch(name):
            raise InputError(f"vary: '{name}' names a column of the results. Choose another name.")
    shown = {name: one if np.isscalar(one) else str(one) for name, one in case.items()}
    return pd.DataFrame({**shown, **detector, **outcomes})
