"""The three-decision statistic and label of any stretches of a movie's pieces."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from trackswitch.calibration.three_decision import null_quantiles
from trackswitch.optics.correlation import long_run_ratio, missing_frame_weight, step_variances
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints, offsets_of, ranges, take_rows
from trackswitch.support.threads import for_blocks

FEWEST_POINTS_TO_LABEL = 5
# Steps that are all equal have no differences; this keeps their statistic finite.
_LEAST_VARIANCE_SHARE = 1e-12


def segment_statistics(
    pieces: Pieces, correlations: Floats, first: Ints, last: Ints, estimator: str = "steps"
) -> Floats:
    """Return T of each segment from row ``first`` to ``last``; NaN if it never moves.

    Segments are in order, and overlap at most in a point. ``correlations`` is (pieces, dimension).
    The ``estimator`` "differences" needs segments of three points or more.
    """
    steps = last - first
    energy, elapsed = pieces.squared_steps, steps.astype(float)
    if pieces.has_gaps:
        energy = energy / step_variances(pieces, correlations)
        missing = pieces.frames[last] - pieces.frames[first] - steps
        elapsed += missing * missing_frame_weight(correlations[pieces.piece_of(first)], steps)
    variance = sum_over_steps(energy, first, last) / (steps * pieces.dimension)
    if estimator == "differences":
        total = sum_over_steps(_difference_energy(pieces, correlations), first, last - 1)
        least = _LEAST_VARIANCE_SHARE * variance
        variance = np.maximum(total / ((steps - 1) * pieces.dimension), least)
    reach = squared_reach(pieces.positions, first, last)
    return np.sqrt(reach / np.where(variance > 0, elapsed * variance, np.nan))


def _difference_energy(pieces: Pieces, correlations: Floats) -> Floats:
    """Return (points,) half the squared change from each step to the next (equation 3.9).

    Across a gap it is the change of velocity, so that a drift still cancels, scaled to the null
    variance that it would have without the gap.
    """
    frames = pieces.durations
    velocity = pieces.steps / frames[:, None] if pieces.has_gaps else pieces.steps
    change = np.diff(velocity, axis=0)
    energy = np.einsum("ij,ij->i", change, change) / 2
    if pieces.has_gaps:
        correlation = pieces.per_point((long_run_ratio(correlations) - 1) / 2)[:-1]
        own = step_variances(pieces, correlations) / frames**2
        shared = correlation / (frames[:-1] * frames[1:])
        energy *= 2 * (1 - correlation) / (own[:-1] + own[1:] - 2 * shared)
    return energy


def label_segments(
    pieces: Pieces, correlations: Floats, first: Ints, last: Ints, settings: Settings
) -> tuple[np.ndarray, Floats]:
    """Return each segment's Motion code by the test of equation 3.6, and its statistic."""
    statistics = segment_statistics(pieces, correlations, first, last)
    lengths = last - first + 1
    scores = ndtri([settings.alpha / 2, 1 - settings.alpha / 2])
    own = correlations.take(pieces.piece_of(first), axis=0)
    lower, upper = null_quantiles(scores, lengths, own, settings.seed).T
    motion = np.select(
        [lengths < FEWEST_POINTS_TO_LABEL, np.isnan(statistics), statistics < lower],
        [Motion.UNDETERMINED, Motion.IMMOBILE, Motion.SUBDIFFUSIVE],
        np.where(statistics > upper, Motion.SUPERDIFFUSIVE, Motion.BROWNIAN),
    )
    return motion, statistics


def sum_over_steps(values: Floats, first: Ints, last: Ints) -> Floats:
    """Sum the (points,) values of the steps from row ``first`` to row ``last`` of each segment."""
    values, first, last = _gathered(values[:, None], first, last)
    return _over_steps(np.add, lambda _, edges: values[edges[0] : edges[-1] + 1, 0], first, last)


def squared_reach(positions: Floats, first: Ints, last: Ints) -> Floats:
    """Return each segment's largest squared distance from its first point."""
    positions, first, last = _gathered(positions, first, last)

    def squared_distances(segments: slice, edges: Ints) -> Floats:
        squares = np.zeros(edges[-1] - edges[0] + 1)
        for axis in positions.T:
            away = np.repeat(axis[first[segments]], np.diff(edges))
            np.subtract(axis[edges[0] + 1 : edges[-1] + 1], away, out=away)
            squares[:-1] += np.square(away, out=away)
        return squares

    return _over_steps(np.maximum, squared_distances, first, last)


def _gathered(values: Floats, first: Ints, last: Ints) -> tuple[Floats, Ints, Ints]:
    """Keep only the segments' own rows of (points, columns) values, if they are few."""
    sizes = last - first + 1
    if 4 * sizes.sum() >= len(values):
        return values, first, last
    offsets = offsets_of(sizes)
    return take_rows(values, ranges(first, sizes)), offsets[:-1], offsets[1:] - 1


def _over_steps(
    reduction: np.ufunc, values_in: Callable[[slice, Ints], Floats], first: Ints, last: Ints
) -> Floats:
    """Reduce a value of each step over each segment, a block of segments at a time.

    ``values_in`` gets a block's segments and its edges: their first rows, then the row where the
    block ends. It returns a value for each row from the first edge to the last.
    """
    reduced, edges = np.empty(len(first)), np.append(first, last[-1:])

    def fill(own: slice, _: slice) -> None:
        bounds = np.stack([first[own], last[own]], axis=1).ravel() - first[own.start]
        values = values_in(own, edges[own.start : own.stop + 1])
        reduced[own] = reduction.reduceat(values, bounds)[::2]

    if len(first):
        for_blocks(fill, edges - first[0])
    return reduced
