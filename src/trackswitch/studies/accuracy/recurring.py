"""Scoring on states that recur: runs and pauses, changes of D, and short tracks."""

from typing import Any

import numpy as np
import pandas as pd

from trackswitch.api.analyze import analyze
from trackswitch.api.result import Result
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.simulate.recurring import RecurringTracks, simulate_recurring
from trackswitch.simulate.scenario import Drift, Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.accuracy.detectors import Detector, detect
from trackswitch.studies.accuracy.peers import PEERS
from trackswitch.studies.accuracy.simulated import tuned_candidate
from trackswitch.studies.contract import Context
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, Floats, true_runs

_COLUMNS = ["case", "row", "column", "value"]
_RUN = "superdiffusive"


def runs(context: Context, *, detectors: list[dict], cases: list[dict]) -> pd.DataFrame:
    """Return how well each detector describes pauses and runs, beside the truth.

    A peer gives no labels, so its segment is a run if its net speed is over half the true one.
    """
    rows = []
    for case in cases:
        scenario, drawn = _draw(context, case)
        run = scenario.segments[-1]
        if len(scenario.segments) != 2 or not isinstance(run, Drift):
            raise InputError(f"{case['name']}: give a pause and then a drift as the segments.")
        true = drawn.states[:, :-1] == 1
        found = {
            "truth": {
                "time in runs (%)": 100 * true.mean(),
                "mean run": run.steps,
                "speed": run.speed,
            }
        }
        for detector in map(Detector.parse, detectors):
            positions = drawn.positions[: detector.most_tracks]
            labels, fitted = _running(context, detector, positions, run.speed)
            found[detector.name] = (
                _run_measures(labels, true[: len(labels)], positions, case) | fitted
            )
        rows += [(case["name"], k, name, v) for name, own in found.items() for k, v in own.items()]
    return pd.DataFrame(rows, columns=_COLUMNS)


def states(context: Context, *, cases: list[dict]) -> pd.DataFrame:
    """Return auto's states beside the scenario's, both in order of D."""
    rows: list[tuple] = []
    for case in cases:
        scenario, drawn = _draw(context, case)
        table = _analysed(
            drawn.positions, context, dt=scenario.dt, **case.get("settings", {})
        ).extras["states"]
        true = sorted(scenario.segments, key=lambda segment: segment.sigma)
        rows += [
            (case["name"], "states", "truth", len(true)),
            (case["name"], "states", "auto", len(table)),
        ]
        for index, (one, found) in enumerate(zip(true, table.to_dict("records"), strict=False)):
            share = one.steps / sum(segment.steps for segment in true)
            stay = one.steps if len(true) > 1 and one.steps < 100 * scenario.n_points else np.inf
            pairs = {
                "occupancy (%)": (100 * share, 100 * found["occupancy"]),
                "D": (one.sigma**2 / 2, found["diffusion_coefficient"]),
                "mean stay (frames)": (stay, found["mean_dwell"] / scenario.dt),
            }
            rows += [
                (case["name"], f"state {index}, {name}", column, value)
                for name, pair in pairs.items()
                for column, value in zip(("truth", "auto"), pair, strict=True)
            ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def honesty(context: Context, *, cases: list[dict], movies: int) -> pd.DataFrame:
    """Return how often intervals of rates cover, and probabilities of a run near 0.8 come true.

    A case with a ``calm`` scenario has a fifth of such tracks mixed into each of its movies, and
    gives the share of them that get a change.
    """
    rows = []
    for case in cases:
        hits: dict[str, list[Any]] = {}
        for movie in range(min(movies, case.get("movies", movies))):
            scenario, drawn = _draw(context, case, movie)
            count, positions = len(drawn.positions), drawn.positions
            if "calm" in case:
                calm = simulate(
                    Scenario.build(case["calm"]), count // 4, context.seed, f"calm {movie}"
                )
                changes = _analysed(np.concatenate([positions, calm]), context).tracks[
                    "n_changepoints"
                ]
                hits.setdefault("calm tracks with a change (%)", []).extend(changes[count:] > 0)
                continue
            result = _analysed(positions, context)
            rates = result.extras["rates"]
            true = 1 / np.array([segment.steps for segment in scenario.segments])
            covered = (
                (rates["rate_low"] <= true) & (true <= rates["rate_high"])
                if len(rates) == 2
                else [False] * 2
            )
            hits.setdefault("intervals that cover a rate (%)", []).extend(covered)
            near = (result.points[f"p_{_RUN}"] - 0.8).abs() < 0.05
            if scenario.motions[-1] == _RUN:
                hits.setdefault("runs among points at p = 0.8 (%)", []).extend(
                    drawn.states.ravel()[near] == 1
                )
        for name, values in hits.items():
            rows += [
                (case["name"], name, "auto", 100 * np.mean(values)),
                (case["name"], name, "out of", len(values)),
            ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _draw(context: Context, case: dict, movie: int = 0) -> tuple[Scenario, RecurringTracks]:
    scenario = Scenario.build(case["scenario"])
    if not scenario.recurring:
        raise InputError(f"{case['name']}: this step needs a scenario with 'recurring'.")
    count, name = (
        context.replicates * case.get("times", 1),
        f"{context.name} {case['name']} {movie}",
    )
    return scenario, simulate_recurring(scenario, count, context.seed, name)


def _analysed(positions: Floats, context: Context, **options: Any) -> Result:
    return analyze(Tracks(Movie.from_array(positions)), seed=context.seed, **options)


def _running(
    context: Context, detector: Detector, positions: Floats, speed: float
) -> tuple[Bools, dict[str, float]]:
    """Return which (tracks, steps) are called runs, and what a fitted process says of them."""
    fitted = {}
    if detector.method == "auto":
        result = _analysed(positions, context, **detector.settings)
        segments, means = result.segments, result.summary("quantities").iloc[0]
        share = 100 * means[f"time_share_{_RUN}"]
        fitted = {
            "time in runs (%)": share,
            "mean run": means["run_duration"],
            "speed": means["speed"],
        }
    else:
        movie, candidate = Movie.from_array(positions), tuned_candidate(context, detector)
        (segments,) = detect(detector, movie, [candidate], context.seed)
    track, start, end = segments[["track_id", "start_frame", "end_frame"]].to_numpy(int).T
    running = (segments["motion"] == _RUN).to_numpy()
    if detector.method in PEERS:
        distance = np.linalg.norm(positions[track, end] - positions[track, start], axis=1)
        running = distance > speed / 2 * (end - start)
    labels = np.zeros((len(positions), positions.shape[1] - 1), bool)
    for row, first, last in zip(track[running], start[running], end[running], strict=True):
        labels[row, first:last] = True
    return labels, fitted


def _run_measures(labels: Bools, true: Bools, positions: Floats, case: dict) -> dict[str, float]:
    ends = (labels[:, :-1] & ~labels[:, 1:]).sum()
    measures = {
        "steps right (%)": 100 * (labels == true).mean(),
        "pause called run (%)": 100 * labels[~true].mean(),
        "time in runs (%)": 100 * labels.mean(),
        "mean run": labels.sum() / ends if ends else np.nan,
    }
    if "long_run" in case:
        found = [
            called[start:stop].mean() > 0.5
            for path, called, own in zip(positions, labels, true, strict=True)
            for start, stop in zip(*true_runs(own), strict=True)
            if np.linalg.norm(path[stop] - path[start]) > case["long_run"]
        ]
        measures["long runs found (%)"] = 100 * np.mean(found) if found else np.nan
    return measures
