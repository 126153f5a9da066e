"""jumps.csv: the lengths of one-frame steps in each state, as observed and as the model expects."""

import numpy as np
import pandas as pd

from trackswitch.methods.auto.posterior import MoviePosterior
from trackswitch.model.fitting import MovieFit
from trackswitch.model.process import State
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Floats, Ints

_BINS_PER_DECADE = 10
"""The edges are the same for every file, so that files can be pooled."""
_DECADES = 4
_DRAWS, _SLOTS_AT_ONCE = 20_000, 2**18


def jump_table(fit: MovieFit, posterior: MoviePosterior, number: Ints) -> pd.DataFrame:
    """Return a row for each state and bin. ``number`` gives each state's in states.csv, or -1.

    Nothing is fitted to a movie that is too small to learn from.
    """
    recording = fit.optics.recording
    leaving = recording.seen[:-1] & recording.seen[1:] & (posterior.fault[:-1] < 0.5)
    leaving[recording.offsets[1:-1] - 1] = False
    squares, offset = recording.squared_steps[1:], _BINS_PER_DECADE * np.log10(recording.unit)

    def bins(values: np.ndarray) -> Ints:
        logs = np.log10(np.maximum(values, 1e-30), dtype=float)
        return np.floor(logs * _BINS_PER_DECADE / 2 + offset).astype(int)

    highest, count = (
        int(bins(squares.max(where=leaving, initial=1))) + 1,
        _DECADES * _BINS_PER_DECADE,
    )
    counts = np.zeros((len(number), count))
    for start in range(0, len(squares), _SLOTS_AT_ONCE):
        slots = start + np.flatnonzero(leaving[start : start + _SLOTS_AT_ONCE])
        place = np.maximum(bins(squares[slots]) - (highest - count), 0)
        for index in np.flatnonzero(number >= 0):
            counts[index] += np.bincount(place, posterior.occupancy[index, slots], count)
    edges = 10 ** (np.arange(highest - count, highest + 1) / _BINS_PER_DECADE)
    edges[0] = 0
    tables = []
    for index in np.argsort(number)[(number < 0).sum() :]:
        observed = counts[index]
        drawn = np.histogram(_lengths(fit, fit.model.process.states[index]), edges)[0]
        columns = {"length_low": edges[:-1], "length_high": edges[1:], "observed": observed}
        fitted = observed.sum() * drawn / _DRAWS + (np.nan if fit.model.process.relative else 0)
        tables.append(pd.DataFrame({"state": number[index], **columns, "fitted": fitted}))
    return pd.concat(tables, ignore_index=True)


def _lengths(fit: MovieFit, state: State) -> Floats:
    """Draw step lengths from a state, in output units."""
    random, optics, microscope = np.random.default_rng(0), fit.optics, fit.model.microscope
    recording, steps = optics.recording, optics.stretches.steps
    stretch = random.choice(len(steps), _DRAWS, p=steps / steps.sum())
    extra = recording.axes.extra_error[:, optics.stretches.piece[stretch]]
    error = (optics.errors.variance[stretch] + extra) * microscope.error_factor
    if recording.error_shape is not None:
        error *= recording.error_shape[
            optics.stretches.start[stretch] + random.integers(steps[stretch])
        ]
    shapes = [shape.step_variance for shape in state.own_shapes]
    motion = random.choice(shapes, _DRAWS, p=state.shape_weights) * (
        state.kind is not Kind.IMMOBILE
    )
    motion *= random.lognormal(state.log_diffusion, state.spread, _DRAWS)
    freedom = 1 / microscope.tail
    variance = motion * (1 - microscope.exposure / 3) + 2 * error
    variance *= (freedom - 2) / random.chisquare(freedom, _DRAWS)
    drawn = np.sqrt(variance + (state.speed * state.speed_spread) ** 2) * random.normal(
        size=variance.shape
    )
    drawn[0] += state.speed
    return np.linalg.norm(drawn, axis=0) * recording.unit
