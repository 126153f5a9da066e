"""Results whose labels are the truth, built without a detector."""

from dataclasses import replace

import numpy as np
import pandas as pd

from trackswitch.analysis.combine import combine
from trackswitch.analysis.tables import Outcome, build_result
from trackswitch.api.result import Result
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.records.motion import Motion
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings


def alternating(rng, tracks, steps, rest=40, run=20, shape=1):
    """Return (tracks, steps) Motion codes: windows onto rests and runs of gamma-law durations."""
    count = 4 * tracks * steps // int(rest + run) + 50
    means = np.tile([rest, run], count)
    durations = np.maximum(np.rint(rng.gamma(shape, means / shape)), 1).astype(int)
    states = np.repeat(np.tile([Motion.BROWNIAN, Motion.SUPERDIFFUSIVE], count), durations)
    return states[: 3 * tracks * steps].reshape(tracks, -1)[:, -steps:]


def positions_for(states, rng, speed=1.0, sigma=0.1, dimension=2):
    """Return (tracks, steps + 1, dimension) positions that run along x when superdiffusive."""
    steps = sigma * rng.standard_normal((*states.shape, dimension))
    steps[..., 0] += speed * (states == Motion.SUPERDIFFUSIVE)
    return np.pad(steps.cumsum(axis=1), [(0, 0), (1, 0), (0, 0)])


def labelled_movie(states, positions, name="movie.csv", dt=None):
    """Return one movie's result, in which each step has the class that ``states`` gives it."""
    movie = Movie.from_array(positions, name).with_source(dt=dt)
    pieces = Pieces.split(movie, Settings().max_gap)
    codes = np.pad(states, [(0, 0), (0, 1)], "edge")[~np.isnan(positions[..., 0])]
    inner = np.diff(codes, prepend=codes[0]) != 0
    inner[pieces.offsets[:-1]] = inner[pieces.offsets[1:] - 1] = False
    changes = np.flatnonzero(inner)
    first, _ = segment_rows(pieces, changes)
    findings = Findings(
        changes,
        codes[first],
        segment_columns={"diffusion_coefficient": np.full(len(first), 0.005)},
        change_columns={"evidence": np.ones(len(changes))},
    )
    everything = np.arange(len(pieces))
    result = build_result(Outcome(movie, pieces, everything >= 0, everything, findings, {}, None))
    described = {**vars(movie.source), "tracks": len(states), "points": len(codes), "noise": None}
    described |= {"dimension": movie.dimension, "short_gaps": 0, "long_gaps": 0}
    result.run.update(input=described, cutoffs={})
    return result


def labelled_result(*movies, **options):
    return Result(**vars(combine(movies, Settings(method="sequential", **options))))


def with_states(result, faults=None):
    """Add what a method with states gives. ``faults`` names the fault of some rows of the points.

    A run is state 1, and all else is state 0 with a D that rises tenfold from track to track. The
    last track's labels are no surer than 60%.
    """
    segments, points = result.segments, result.points
    running = segments["motion"] == "superdiffusive"
    segments = segments.assign(
        state=running.astype("Int64"), diffusion_coefficient=0.01 * 10.0 ** segments["track_id"]
    )
    sure = np.where(points["track_id"] == points["track_id"].iloc[-1], 0.6, 0.97)
    chances = {
        f"p_{motion}": np.where(points["motion"] == motion, sure, (1 - sure) / 3)
        for motion in ("brownian", "subdiffusive", "superdiffusive", "immobile")
    }
    fault = pd.Series(faults or {}, dtype="str").reindex(points.index, fill_value="")
    return replace(result, segments=segments, points=points.assign(**chances, fault=fault))
