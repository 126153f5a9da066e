"""A movie's pieces on a regular grid of frames, as the filters read them.

A piece has a slot for every frame from its first point to its last. A slot holds the step that
arrives there, so the first holds none. Lengths are in ``unit``, along each piece's principal axes.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from trackswitch.model.anisotropy import Axes, Lines, principal_axes
from trackswitch.model.repeats import repeated_points
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, owners, ranges

_FAULT_SIZE = 3.5
"""The scale of the Cauchy law of a fault, in the piece's usual steps."""
_QUIETEST = 1e-8


class Stretches(NamedTuple):
    """Parts of pieces, each (stretches,). Their steps lie in the slots after ``start``."""

    piece: Ints
    start: Ints
    steps: Ints

    def take(self, which: np.ndarray | slice) -> "Stretches":
        return Stretches(*(values[which] for values in self))


@dataclass(frozen=True)
class Recording:
    """The steps of all pieces, each of which has two points or more."""

    unit: float
    """In output length units: about a usual step."""
    offsets: Ints
    """(pieces + 1,) In slots."""
    slots: Ints
    """(points,) Each point's slot."""
    repeats: Bools
    """(points,) Whether it repeats its predecessor, and so counts as missing."""
    seen: Bools
    """(slots,)"""
    steps: np.ndarray
    """(dimension, slots) From the last point seen; 0 where there is none."""
    error_shape: np.ndarray | None
    """(slots,) Each point's error variance over the movie's usual one, if that is known."""
    axes: Axes
    first_frames: Ints
    """(pieces,)"""

    @classmethod
    def of(cls, pieces: Pieces) -> Self:
        first_frames = pieces.frames[pieces.offsets[:-1]]
        offsets = offsets_of(pieces.frames[pieces.offsets[1:] - 1] - first_frames + 1)
        slots = pieces.frames + pieces.per_point(offsets[:-1] - first_frames)
        repeats = repeated_points(pieces)
        scales = pieces.step_scale[pieces.step_scale > 0]
        unit = float(np.median(scales)) if len(scales) else 1.0
        kept = np.flatnonzero(~repeats) if repeats.any() else slice(None)
        seen = np.zeros(offsets[-1], bool)
        seen[slots[kept]] = True
        steps = np.zeros((pieces.dimension, offsets[-1]), np.float32)
        for axis, positions in zip(steps, pieces.positions.T, strict=True):
            axis[slots[kept][1:]] = np.diff(positions[kept]) / unit
        steps[:, offsets[:-1]] = 0
        lines = Lines.of(steps, offsets) if len(steps) == 2 else None
        axes = principal_axes(*_differences(steps, seen, offsets), offsets, lines)
        if axes.angle.any():
            turn = np.repeat(np.exp(-1j * axes.angle).astype(np.complex64), np.diff(offsets))
            plane = (steps[0] + 1j * steps[1]) * turn
            steps[0], steps[1] = plane.real, plane.imag
        shape = None
        if pieces.precision is not None and np.isfinite(pieces.precision).any():
            shape = np.ones(offsets[-1], np.float32)
            shape[slots] = _relative_variance(pieces, pieces.precision)
        return cls(
            unit,
            offsets,
            slots,
            repeats,
            seen,
            steps,
            shape,
            axes,
            first_frames,
        )

    @property
    def dimension(self) -> int:
        return len(self.steps)

    @cached_property
    def lengths(self) -> Ints:
        """(pieces,) In slots."""
        return np.diff(self.offsets)

    @cached_property
    def squared_steps(self) -> np.ndarray:
        return np.einsum("as,as->s", self.steps, self.steps)

    @cached_property
    def mean_square(self) -> Floats:
        """(pieces,) Of a step on one axis; never 0."""
        counts = np.add.reduceat(self.seen, self.offsets[:-1], dtype=np.int32) - 1
        total = np.add.reduceat(self.squared_steps, self.offsets[:-1]).astype(float)
        return np.maximum(total / (counts * self.dimension), _QUIETEST)

    @cached_property
    def roughness(self) -> Floats:
        """(pieces,) 2 s + 6 e on the quietest axis, steadied by the steps where there are few."""
        own = self.axes.roughness
        weight = np.where(own > 0, 1 - 2 / self.lengths, 0) ** 2
        steadied = np.where(
            self.lengths > 12, own, weight * own + (1 - weight) * 2 * self.mean_square
        )
        return np.maximum(
            np.where(own > 0, steadied, 2 * self.mean_square), 1e-4 * self.mean_square
        )

    @cached_property
    def returns(self) -> Bools:
        """(slots,) Whether the next point seen lies nearer the last one than this one does."""
        seen = np.flatnonzero(self.seen) if not self.seen.all() else slice(None)
        steps, squares = self.steps[:, seen], self.squared_steps[seen]
        across = ((steps[:, :-1] + steps[:, 1:]) ** 2).sum(axis=0)
        returns = np.zeros(len(self.seen), bool)
        returns[seen] = np.append(across < np.minimum(squares[:-1], 2 * squares[1:]), False)
        return returns

    @cached_property
    def fault_density(self) -> np.ndarray:
        """(slots,) The density of each step if it is a fault."""
        dimension = self.dimension
        usual = self.roughness + 2 * self.axes.extra_motion.mean(axis=0)
        scale = np.repeat(np.float32(_FAULT_SIZE**2 * usual / 2), self.lengths)
        peak = math.gamma((dimension + 1) / 2) / math.pi ** ((dimension + 1) / 2)
        return peak * np.sqrt(scale / (scale + self.squared_steps) ** (dimension + 1))

    def stretches(self, longest: int) -> Stretches:
        """Return every piece, cut at points into about equal parts of about so many steps."""
        counts = -(-(self.lengths - 1) // longest)
        piece = owners(counts)
        start = (
            self.offsets[piece]
            + ranges(0 * counts, counts) * (self.lengths - 1)[piece] // counts[piece]
        )
        if len(piece) > len(counts) and not self.seen.all():
            seen = np.flatnonzero(self.seen)
            start = seen[np.searchsorted(seen, start, side="right") - 1]
        stop = np.minimum(np.append(start[1:], self.offsets[-1]), self.offsets[piece + 1] - 1)
        return Stretches(piece, start, stop - start).take(stop > start)

    def sample(self, stretches: Stretches, steps: int) -> Ints:
        """Return stretches of about so many steps in all, evenly over lengths and step sizes."""
        order = np.lexsort((self.mean_square[stretches.piece], stretches.steps))
        count = min(math.ceil(len(order) * steps / stretches.steps.sum()), len(order))
        return np.sort(order[((np.arange(count) + 0.5) * len(order) / count).astype(int)])

    def imitation(self, stretches: Stretches, paths: np.ndarray) -> Self:
        """Return these stretches as pieces, with (dimension, slots) positions for theirs."""
        slots, offsets = (
            ranges(stretches.start, stretches.steps + 1),
            offsets_of(stretches.steps + 1),
        )
        seen = self.seen[slots]
        steps = np.zeros(paths.shape, np.float32)
        steps[:, np.flatnonzero(seen)[1:]] = np.diff(paths[:, seen])
        steps[:, offsets[:-1]] = 0
        axes = Axes(*(values[..., stretches.piece] for values in self.axes))
        measured = principal_axes(*_differences(steps, seen, offsets), offsets)
        isotropic = ~(axes.extra_motion + axes.extra_error).any(axis=0)
        axes = axes._replace(roughness=np.where(isotropic, measured.roughness, axes.roughness))
        shape = None if self.error_shape is None else self.error_shape[slots]
        return replace(self, offsets=offsets, seen=seen, steps=steps, error_shape=shape, axes=axes)


def _differences(steps: np.ndarray, seen: Bools, offsets: Ints) -> tuple[np.ndarray, Bools]:
    """Return the differences of successive one-frame steps, and where there is one."""
    valid = seen & np.roll(seen, 1) & np.roll(seen, 2)
    valid[offsets[:-1]] = valid[offsets[:-1] + 1] = False
    return (steps - np.roll(steps, 1, axis=1)) * valid, valid


def _relative_variance(pieces: Pieces, precision: Floats) -> Floats:
    """Square the stated errors, over their median. A point without one takes its piece's mean."""
    known = np.isfinite(precision)
    variance = np.where(known, np.clip(precision / np.median(precision[known]), 0.03, 100) ** 2, 0)
    counts = pieces.sum_by_piece(known.astype(float))
    usual = np.where(counts > 0, pieces.sum_by_piece(variance) / np.maximum(counts, 1), 1)
    return np.where(known, variance, pieces.per_point(usual))
