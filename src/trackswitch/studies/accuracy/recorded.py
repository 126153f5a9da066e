"""Scoring on data sets that come as files. Where they are absent, nothing is scored."""

from pathlib import Path

import numpy as np
import pandas as pd

from trackswitch.api.tracks import movies_of
from trackswitch.records.movie import Movie
from trackswitch.studies.accuracy.detectors import Detector, detect
from trackswitch.studies.accuracy.measures import jaccard_index
from trackswitch.studies.accuracy.peers import PEERS
from trackswitch.studies.accuracy.simulated import tuned_candidate
from trackswitch.studies.contract import Context

_COLUMNS = ["detector", "row", "value"]


def beads(context: Context, *, detectors: list[dict]) -> pd.DataFrame:
    """Return the percentage of freely diffusing beads with a change point, all of them false."""
    rows = []
    for movie in _movies(context):
        for detector in map(Detector.parse, detectors):
            options = {} if detector.method in PEERS else {"drift": "ensemble"}
            candidate = tuned_candidate(context, detector)
            (found,) = detect(detector, movie, [candidate], context.seed, **options)
            changes = {"beads, any change (%)": found["kind"].notna()}
            if (found["motion"] != "undetermined").any():
                changes["beads, motion change (%)"] = found["kind"] == "motion"
            for row, mask in changes.items():
                share = found["track_id"][mask].nunique() / len(movie.ids)
                rows.append((detector.name, row, 100 * share))
    return pd.DataFrame(rows, columns=_COLUMNS)


def andi(context: Context, *, detectors: list[dict]) -> pd.DataFrame:
    """Return each experiment's Jaccard index and their mean.

    A detector is given the candidate that does best on these very data, which flatters it.
    """
    rows, movies = [], _movies(context)
    for detector in map(Detector.parse, detectors) if movies else ():
        scores = np.array([_indices(detector, movie, context.seed) for movie in movies])
        best = scores[:, scores.mean(axis=0).argmax()]
        names = [f"AnDi experiment {_experiment(movie)}" for movie in movies]
        rows += [(detector.name, "AnDi score", best.mean())]
        rows += [(detector.name, *pair) for pair in zip(names, best, strict=True)]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _movies(context: Context) -> tuple[Movie, ...]:
    (data,) = context.data.values()
    return movies_of(data.tracks)


def _experiment(movie: Movie) -> int:
    return int(Path(str(movie.source.path)).name.split(".")[0].rpartition("_")[2])


def _indices(detector: Detector, movie: Movie, seed: int) -> list[float]:
    """Score each candidate against the truth.csv beside the movie's file."""
    truth = pd.read_csv(Path(str(movie.source.path)).with_name("truth.csv"))
    truth = truth[truth["experiment"] == _experiment(movie)]

    def later_starts(table: pd.DataFrame, column: str) -> list[np.ndarray]:
        starts = {key: part.to_numpy(int)[1:] for key, part in table.groupby("track_id")[column]}
        return [starts.get(track, np.empty(0, int)) for track in movie.ids]

    true = later_starts(truth, "start")
    found = detect(detector, movie, detector.candidates, seed)
    return [jaccard_index(true, later_starts(one, "start_frame")) for one in found]
