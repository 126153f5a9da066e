"""Tuning each detector on simulated cases, and scoring it on fresh tracks."""

from typing import Any

import numpy as np
import pandas as pd

from trackswitch.api.analyze import analyze
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.accuracy.detectors import Detector, detect
from trackswitch.studies.accuracy.measures import outcomes
from trackswitch.studies.contract import Context, row_label

_WITHIN_FRAMES = 20
_POINTS_PER_REPLICATE = 2000


def tune(
    context: Context, *, detectors: list[dict], cases: list[dict], alpha: float
) -> pd.DataFrame:
    """Return each detector's best candidate among those that keep the level on the first case.

    The best places the most changes on the other cases. If none keeps the level, it is the one
    with the fewest false alarms.
    """
    rows = []
    for detector in map(Detector.parse, detectors):
        candidates, index = detector.candidates, 0
        if len(candidates) > 1:
            null, *others = (_score(context, detector, case, candidates) for case in cases)
            alarms = [count / total for count, total in (one["alarm"] for one in null)]
            placed = [sum(case[k]["placed"][0] for case in others) for k in range(len(candidates))]
            index = min(range(len(candidates)), key=lambda k: (max(alarms[k], alpha), -placed[k]))
        rows.append((detector.name, index, row_label(candidates[index]) or "defaults"))
    return pd.DataFrame(rows, columns=["detector", "candidate", "settings"])


def tuned_candidate(context: Context, detector: Detector) -> dict[str, Any]:
    """Return the settings that the step's one input, from ``tune``, chose for this detector."""
    (tuned,) = context.inputs.values()
    return detector.candidates[tuned.set_index("detector")["candidate"][detector.name]]


def score(context: Context, *, detectors: list[dict], cases: list[dict]) -> pd.DataFrame:
    """Return a row per detector, case and measure. All detectors see the same tracks."""
    rows = []
    for detector in map(Detector.parse, detectors):
        for case in cases:
            invited = detector.name in case.get("only", [detector.name])
            if invited and case["name"] in (detector.cases or [case["name"]]):
                (measured,) = _score(context, detector, case, [tuned_candidate(context, detector)])
                rows += [(detector.name, case["name"], key, *one) for key, one in measured.items()]
    return pd.DataFrame(rows, columns=["detector", "case", "measure", "count", "total"])


def estimates(context: Context, *, cases: list[dict]) -> pd.DataFrame:
    """Return what auto makes of free particles: their D and class, and the optics."""
    rows = []
    for case in cases:
        truth = Scenario.build(case["scenario"])
        positions = simulate(
            truth, context.replicates, context.seed, f"{context.name} {case['name']}"
        )
        result = analyze(Tracks(Movie.from_array(positions)), seed=context.seed)
        found, noise = result.segments, result.run["inputs"][0]["noise"]
        relative = found.filter(like="diffusion_coefficient") / (
            truth.segments[0].sigma ** 2 / 2 * truth.dt
        )
        value, low, high = relative.to_numpy().T
        values = {
            "median D, over the truth": np.median(value),
            "intervals that cover D (%)": 100 * np.mean((low <= 1) & (high >= 1)),
            "time Brownian (%)": 100
            * np.average(found["motion"] == "brownian", weights=found["duration"]),
            "error": noise["localization_error"][0],
            "exposure": noise["exposure"],
        }
        rows += [(case["name"], "", name, value) for name, value in values.items()]
    return pd.DataFrame(rows, columns=["case", "row", "column", "value"])


def _score(
    context: Context, detector: Detector, case: dict, candidates: list[dict]
) -> list[dict[str, tuple[int, int]]]:
    truth = Scenario.build(case["scenario"])
    tracks = min(context.replicates, detector.most_tracks or context.replicates)
    tracks = max(min(tracks, tracks * _POINTS_PER_REPLICATE // truth.n_points), 1)
    movie = Movie.from_array(
        simulate(truth, tracks, context.seed, f"{context.name} {case['name']}")
    )
    found = detect(detector, movie, candidates, context.seed, **case.get("settings", {}))
    return [outcomes(one, truth, tracks, case.get("within", _WITHIN_FRAMES)) for one in found]
