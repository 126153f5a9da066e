"""One way to run any detector, ours or a peer's, at each of its candidate settings."""

import logging
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.api.analyze import analyze
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.studies.accuracy.peers import PEERS
from trackswitch.studies.contract import cases
from trackswitch.support.validation import Record


class Detector(Record):
    """A column of the accuracy tables."""

    name: str
    method: str
    """One of ours, or of PEERS."""
    settings: dict[str, Any] = {}
    tune: dict[str, list[Any]] = {}
    """Candidate values, of which tuning picks one combination. A peer takes ``penalty``."""
    most_tracks: int | None = None
    """For a slow detector: it sees only the first so many tracks of each case."""
    cases: list[str] | None = None
    """For a slow detector: the only cases that it sees."""
    alone: bool = False
    """Whether each track is analysed without the others."""

    @property
    def candidates(self) -> list[dict[str, Any]]:
        return list(cases(self.tune))


def detect(
    detector: Detector, movie: Movie, candidates: list[dict[str, Any]], seed: int, **options: Any
) -> list[pd.DataFrame]:
    """Return, for each candidate, a row per segment: ``track_id``, ``start_frame`` and so on.

    The columns of the change point that opens a segment are on its row.
    """
    if detector.method in PEERS:
        return _peer_segments(detector.method, movie, [one["penalty"] for one in candidates], seed)
    movies = [_one_track(movie, index) for index in range(len(movie.ids) * detector.alone)]
    settings = [{"seed": seed, **detector.settings, **one, **options} for one in candidates]
    return [
        pd.concat([_own_segments(one, detector.method, given) for one in movies or [movie]])
        for given in settings
    ]


def _one_track(movie: Movie, index: int) -> Movie:
    rows = slice(*movie.offsets[index : index + 2])
    offsets = np.array([0, rows.stop - rows.start])
    return Movie(
        movie.source, movie.ids[[index]], offsets, movie.frames[rows], movie.positions[rows]
    )


def _own_segments(movie: Movie, method: str, settings: dict[str, Any]) -> pd.DataFrame:
    result = analyze(Tracks(movie), method, **settings)
    changes = result.changepoints.filter(["track_id", "frame", "kind", "frame_low", "frame_high"])
    changes = changes.rename(columns={"frame": "start_frame"})
    return result.segments.merge(changes, how="left", on=["track_id", "start_frame"])


def _peer_segments(
    peer: str, movie: Movie, penalties: list[float], seed: int
) -> list[pd.DataFrame]:
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    tables: list[list[tuple]] = [[] for _ in penalties]
    for track, (start, stop) in zip(movie.ids, pairwise(movie.offsets), strict=True):
        frames = movie.frames[start:stop]
        steps = np.diff(movie.positions[start:stop], axis=0) / np.sqrt(np.diff(frames))[:, None]
        for rows, changes in zip(tables, PEERS[peer](steps, penalties, seed), strict=True):
            edges = pairwise(frames[[0, *changes, -1]])
            rows += [
                (track, *edge, "undetermined", "state" if k else None)
                for k, edge in enumerate(edges)
            ]
    columns = ["track_id", "start_frame", "end_frame", "motion", "kind"]
    return [pd.DataFrame(rows, columns=columns) for rows in tables]
