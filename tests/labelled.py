"""Results whose labels are the truth, built without a detector."""

import numpy as np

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
