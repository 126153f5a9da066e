"""The one-frame steps of pieces, and the cumulative sums that give any run's moments at once.

A step across a gap is no observation: the likelihood starts afresh from the point after it.
Lengths are in units of each piece's ``scale``, from its ``centre``; times are in frames, from its
middle.
"""

from typing import NamedTuple

import numpy as np

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, offsets_of, owners

# Beyond this size, cumulative sums lose digits that matter, so their rounding errors are kept.
_LARGE_SUM = 1e7
_LEAST_VARIANCE = (1e-6, 1e-3)
_SELDOM = 0.2


class Trend(NamedTuple):
    """Moments that involve time."""

    time: Floats
    """(runs,) The mean."""
    time_time: Floats
    step_time: Floats
    """(dimension, runs)"""
    start_time: Floats


class Moments(NamedTuple):
    """Means, and sums of products about the means, of the steps and the points that they leave."""

    size: Floats
    """(runs,) The number of observations."""
    step: Floats
    """(dimension, runs) The mean."""
    start: Floats
    step_step: Floats
    """(runs,) Summed over the axes."""
    step_start: Floats
    start_start: Floats
    trend: Trend | None


def dot(left: Floats, right: Floats) -> Floats:
    """Return the (runs,) scalar products of (dimension, runs) vectors."""
    return np.einsum("ij,ij->j", left, right)


def count_observations(pieces: Pieces) -> Ints:
    """Return the (pieces,) numbers of steps that take one frame."""
    return pieces.sum_by_piece((pieces.durations == 1).astype(np.int64)) - 1


class Observations:
    """The observations of some pieces, end to end. A run is ``first`` to ``stop - 1``."""

    def __init__(self, pieces: Pieces, with_time: bool) -> None:
        usable = pieces.durations == 1
        usable[pieces.offsets[1:] - 1] = False
        self.rows: Ints = np.flatnonzero(usable)
        """The row of the point that each step leaves."""
        self.counts = count_observations(pieces)
        self.offsets = offsets_of(self.counts)
        self.piece = owners(self.counts)
        self.dimension, self.dt, self.scale = pieces.dimension, pieces.dt, pieces.step_scale
        self.centre = pieces.sum_by_piece(pieces.positions).T / pieces.lengths

        scale = self.scale[self.piece]
        step = pieces.steps.T[:, self.rows] / scale
        start = (pieces.positions.T[:, self.rows] - self.centre[:, self.piece]) / scale
        terms = [dot(step, step), dot(step, start), dot(start, start), *step, *start]
        if with_time:
            elapsed = pieces.frames - pieces.per_point(pieces.frames[pieces.offsets[:-1]])
            time = elapsed[self.rows] - elapsed[pieces.offsets[1:] - 1][self.piece] / 2
            terms += [time, time**2, *(step * time), *(start * time)]
        self.least_variance = self._least_variance(step, terms[2])
        self._sums = _cumulative(np.array(terms))
        self._rounding = None
        if np.abs(self._sums).max() > _LARGE_SUM:
            self._rounding = _cumulative(np.array(terms) - np.diff(self._sums))

    def _least_variance(self, step: Floats, squared_start: Floats) -> Floats:
        """Return the (pieces,) variance below which noise is not resolved.

        Without it a few equal values would be infinitely likely. In a piece that repeats a point
        exactly it is that of rounding to the smallest step; otherwise that of the arithmetic.
        Where a piece seldom moves, its steps are jumps and not rounded noise, and count for less.
        """
        firsts, sizes = self.offsets[:-1], np.abs(step)
        arithmetic = 16 * np.finfo(float).eps * np.add.reduceat(squared_start, firsts)
        moving = np.add.reduceat(sizes.any(axis=0).astype(int), firsts) / self.counts
        grain = np.minimum.reduceat(np.where(sizes > 0, sizes, np.inf).min(axis=0), firsts)
        grain[(moving == 0) | (moving == 1)] = 0
        rounding = grain**2 / 12 * np.minimum(moving / _SELDOM, 1)
        return np.maximum(np.clip(arithmetic, *_LEAST_VARIANCE), rounding)

    def __len__(self) -> int:
        return len(self.counts)

    def runs(self, changes: Ints) -> tuple[Ints, Ints]:
        """Return the first and the stop of every state, given each later state's first."""
        edges = np.sort(np.concatenate([self.offsets, changes]))
        return edges[:-1], edges[1:]

    def sums(self, first: Ints, stop: Ints) -> Floats:
        """Return the (terms, runs) sums over runs. Those of one piece may be added together."""
        sums = self._sums.take(stop, axis=1)
        sums -= self._sums.take(first, axis=1)
        if self._rounding is not None:
            sums += self._rounding.take(stop, axis=1) - self._rounding.take(first, axis=1)
        return sums

    def moments(self, first: Ints, stop: Ints) -> Moments:
        """Return the moments of runs."""
        return self.centred(self.sums(first, stop), stop - first)

    def centred(self, sums: Floats, counts: Ints) -> Moments:
        """Return the moments of ``counts`` observations with these ``sums``."""
        count, axes = counts.astype(float), self.dimension
        steps, starts, timed = (
            sums[3 : 3 + axes],
            sums[3 + axes : 3 + 2 * axes],
            sums[3 + 2 * axes :],
        )
        step, start, trend = steps / count, starts / count, None
        if len(timed):
            time = timed[0] / count
            trend = Trend(
                time,
                np.maximum(timed[1] - time * timed[0], 0.5),
                timed[2 : 2 + axes] - time * steps,
                timed[2 + axes :] - time * starts,
            )
        return Moments(
            count,
            step,
            start,
            sums[0] - dot(step, steps),
            sums[1] - dot(step, starts),
            sums[2] - dot(start, starts),
            trend,
        )


def _cumulative(terms: Floats) -> Floats:
    sums = np.zeros((len(terms), terms.shape[1] + 1))
    np.cumsum(terms, axis=1, out=sums[:, 1:])
    return sums
