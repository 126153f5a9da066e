"""Pieces: the stretches of one movie's tracks that hold no long gap. Methods work on these."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from trackswitch.records.movie import Movie
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges, take_rows
from trackswitch.support.threads import for_blocks, rowwise


@dataclass(frozen=True)
class Noise:
    """What the microscope adds to Brownian steps of variance s = 2 D dt per axis and frame.

    A step over g frames has the variance s (g - 2 blur) + 2 error_variance, and successive steps
    have the covariance s blur - error_variance (Berglund 2010).
    """

    error_variance: tuple[float, ...]
    """The usual variance of the localisation error on each axis, in output length units squared."""
    blur: float
    """A sixth of the share of the frame for which the shutter is open."""
    by_track: Floats | None = None
    """(tracks, dimension) Each track's own error variance, where tracks differ."""
    doubt: Floats | None = None
    """(tracks,) The variance of the estimate of that in the x-y plane; None if it was stated."""
    blur_doubt: float = 0.0
    """The variance of the estimate of ``blur``."""
    tail: float = 0.0
    """One over the degrees of freedom of the steps, if they follow Student's law."""


@dataclass(frozen=True)
class Pieces:
    """Pieces end to end, in output length units. Short gaps remain: see ``durations``."""

    positions: Floats
    """(points, dimension)"""
    frames: Ints
    """(points,)"""
    offsets: Ints
    """(pieces + 1,) No piece is empty."""
    track: Ints
    """(pieces,) Index of each piece's track in its movie, never decreasing."""
    dt: float = 1.0
    """Output time units per frame."""
    noise: Noise | None = None
    """None is the ideal microscope of the papers."""
    precision: Floats | None = None
    """(points,) Each point's error as its file states it, in output length units, or NaN."""

    @classmethod
    def split(cls, movie: Movie, max_gap: int = 0) -> Self:
        """Cut every track of ``movie`` where more than ``max_gap`` frames in a row are missing."""
        frames, offsets = movie.frames, np.append(0, movie.offsets[1:][movie.lengths > 0])
        missing = frames[offsets[1:] - 1] - frames[offsets[:-1]] + 1 - np.diff(offsets)
        if movie.problems or (missing > max_gap).any():
            is_long = rowwise(lambda now, later: later - now > max_gap + 1, frames[:-1], frames[1:])
            offsets = np.union1d(offsets, np.flatnonzero(is_long) + 1)
        track = np.searchsorted(movie.offsets, offsets[:-1], side="right") - 1
        dt = movie.source.dt or 1.0
        return cls(movie.positions, movie.frames, offsets, track, dt, precision=movie.precision)

    def __len__(self) -> int:
        return len(self.track)

    def with_noise(self, noise: Noise | None) -> Self:
        """Return these pieces with another ``noise``, keeping the steps already computed."""
        other = copy(self)
        object.__setattr__(other, "noise", noise)
        return other

    def select(self, keep: Bools) -> Self:
        """Return the pieces for which ``keep`` (pieces,) is true."""
        if keep.all():
            return self
        return self.cut(self.offsets[:-1][keep], self.offsets[1:][keep] - 1)

    def cut(self, first_rows: Ints, last_rows: Ints) -> Self:
        """Return these row ranges, both ends included, as pieces of their own."""
        lengths = last_rows - first_rows + 1
        rows = ranges(first_rows, lengths)
        return replace(
            self,
            positions=take_rows(self.positions, rows),
            frames=self.frames[rows],
            offsets=offsets_of(lengths),
            track=self.track[self.piece_of(first_rows)],
            precision=None if self.precision is None else self.precision[rows],
        )

    def piece_of(self, rows: Ints) -> Ints:
        """Return the piece that holds each row."""
        return np.searchsorted(self.offsets, rows, side="right") - 1

    @property
    def dimension(self) -> int:
        return self.positions.shape[1]

    def error_variances(self, which: Ints | slice = slice(None)) -> Floats:
        """Return the (pieces, dimension) variance of the localisation error in these pieces."""
        track = self.track[which]
        if self.noise and self.noise.by_track is not None:
            return self.noise.by_track[track]
        usual = self.noise.error_variance if self.noise else (0.0,) * self.dimension
        return np.tile(usual, (len(track), 1))

    @cached_property
    def lengths(self) -> Ints:
        """(pieces,) Points in each piece."""
        return np.diff(self.offsets)

    @cached_property
    def track_lengths(self) -> Ints:
        """(pieces,) Points in all these pieces of the same track: alpha holds for the track."""
        return np.bincount(self.track, self.lengths).astype(np.int64)[self.track]

    @cached_property
    def steps(self) -> Floats:
        """(points, dimension) The step that leaves each point; 0 at a piece's last point."""
        steps = np.empty(self.positions.shape, order="F")
        np.subtract(self.positions[1:], self.positions[:-1], out=steps[:-1])
        steps[self.offsets[1:] - 1] = 0
        return steps

    @property
    def squared_steps(self) -> Floats:
        """(points,) The squared length of the step that leaves each point."""
        return self._step_sums[0]

    @property
    def path_lengths(self) -> Floats:
        """(pieces,) The sum of the lengths of each piece's steps."""
        return self._step_sums[2]

    @cached_property
    def _step_sums(self) -> tuple[Floats, Floats, Floats]:
        """In one pass over memory: the squared steps, and by piece their sum and their roots'."""
        squares, (energy, path) = np.empty(len(self.frames)), np.empty((2, len(self)))

        def fill(pieces: slice, rows: slice) -> None:
            own, axes = squares[rows], self._steps_in(pieces, rows)
            np.square(steps := next(axes), out=own)
            for steps in axes:
                own += np.square(steps, out=steps)
            starts = self.offsets[pieces] - rows.start
            energy[pieces] = np.add.reduceat(own, starts)
            path[pieces] = np.add.reduceat(np.sqrt(own, out=steps), starts)

        for_blocks(fill, self.offsets)
        return squares, energy, path

    def _steps_in(self, pieces: slice, rows: slice) -> Iterator[Floats]:
        """Yield each axis of ``steps[rows]`` for a block of whole pieces, in one reused array."""
        steps, ends = np.empty(rows.stop - rows.start), self.offsets[1:][pieces] - 1 - rows.start
        for axis in self.positions[rows].T:
            np.subtract(axis[1:], axis[:-1], out=steps[:-1])
            steps[ends] = 0
            yield steps

    @cached_property
    def durations(self) -> Ints:
        """(points,) Frames that the step from each point takes; 1 at a piece's last point."""
        durations = np.empty_like(self.frames)
        np.subtract(self.frames[1:], self.frames[:-1], out=durations[:-1])
        durations[self.offsets[1:] - 1] = 1
        return durations

    @cached_property
    def has_gaps(self) -> bool:
        spans = self.frames[self.offsets[1:] - 1] - self.frames[self.offsets[:-1]]
        return bool((spans != self.lengths - 1).any())

    def sum_by_piece(self, values: np.ndarray) -> np.ndarray:
        """Sum (points, ...) values within each piece."""
        return np.add.reduceat(values, self.offsets[:-1], axis=0)

    def per_point(self, values: np.ndarray) -> np.ndarray:
        """Repeat (pieces, ...) values for each point."""
        return np.repeat(values, self.lengths, axis=0)

    @cached_property
    def step_scale(self) -> Floats:
        """(pieces,) The root mean square step per axis; 0 for a piece that never moves."""
        steps = np.maximum(self.lengths - 1, 1)
        return np.sqrt(self._step_sums[1] / (steps * self.dimension))

    @cached_property
    def unit_steps(self) -> list[np.ndarray]:
        """One float32 (points,) array per axis: steps in units of their piece's ``step_scale``."""
        scale = 1 / np.where(self.step_scale > 0, self.step_scale, 1)
        scaled = np.empty((self.dimension, len(self.frames)), np.float32)

        def fill(pieces: slice, rows: slice) -> None:
            factors = np.repeat(scale[pieces], self.lengths[pieces])
            for axis, steps in zip(scaled, self._steps_in(pieces, rows), strict=True):
                axis[rows] = np.multiply(steps, factors, out=steps)

        for_blocks(fill, self.offsets)
        return list(scaled)
