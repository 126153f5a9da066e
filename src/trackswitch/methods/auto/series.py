"""Pieces on the grid of frames, with tracking faults set aside, as the kernels read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges, true_runs

BLOCK = 128
_FIRST_FRAMES = np.arange(BLOCK) < np.arange(BLOCK + 1)[:, None]
# A step is a fault if its square exceeds this many times the mean of its neighbours'.
_FAULT_RATIO = 14.0
_NEIGHBOURS = 4
_FEWEST_STILL_STEPS = 8
_LEAST_VARIANCE = 1e-7


@dataclass(frozen=True)
class Series:
    """Pieces end to end, with a slot for every frame. Lengths are in units of ``unit``."""

    steps: np.ndarray
    """(slots, dimension) float32. The step that arrives from the last point seen, or 0."""
    seen: Bools
    """(slots,) Whether the frame has a point that counts."""
    offsets: Ints
    """(pieces + 1,)"""
    slot: Ints
    """(points,) The slot of each row of the pieces."""
    unit: Floats
    """(pieces,) In output length units."""
    floor: Floats
    """(pieces,) The variance below which the coordinates cannot resolve a step."""
    axial_excess: Floats
    """(pieces,) The variance of the error in z, less that in x and y."""

    def __len__(self) -> int:
        return len(self.unit)

    @property
    def dimension(self) -> int:
        return self.steps.shape[1]

    @property
    def ends(self) -> tuple[Ints, Ints]:
        """The first and last slot of each piece."""
        return self.offsets[:-1], self.offsets[1:] - 1

    @cached_property
    def rank(self) -> Ints:
        """(slots,) Points seen so far, so that a difference counts the steps between two slots."""
        return np.cumsum(self.seen)

    @cached_property
    def lateral_energy(self) -> Floats:
        """(slots,) The sum so far of the squared steps, per lateral axis."""
        return np.cumsum(self.steps[:, 0] ** 2 + self.steps[:, 1] ** 2, dtype=np.float64) / 2

    @cached_property
    def seen_slots(self) -> Ints:
        return np.flatnonzero(self.seen)

    def piece_of(self, slots: Ints) -> Ints:
        return np.searchsorted(self.offsets, slots, side="right") - 1

    def blocks(
        self, origin: Ints, counts: Ints, backward: bool = False
    ) -> Iterator[tuple[np.ndarray, Bools, np.ndarray]]:
        """Walk (lanes,) ``counts`` frames from ``origin``, BLOCK frames at a time.

        Yields the (lanes, BLOCK, dimension) steps, whether each frame is seen and within the
        count, and the (lanes,) frames of the block that are within it.
        """
        steps, seen = self._windows_backward if backward else self._windows
        start = len(self.seen) - origin if backward else origin + 1
        for done in range(0, counts.max(), BLOCK):
            rows = np.minimum(start + done, len(self.seen))
            within = np.minimum(np.maximum(counts - done, 0), BLOCK).astype(np.int32)
            block = steps[rows].reshape(len(rows), BLOCK, -1)
            yield block, seen[rows] & _FIRST_FRAMES[within], within

    @cached_property
    def _windows(self) -> tuple[np.ndarray, Bools]:
        return _windows_of(self.steps), _windows_of(self.seen)

    @cached_property
    def _windows_backward(self) -> tuple[np.ndarray, Bools]:
        """From the end to the start, with the step that leaves each point."""
        leaving = np.roll(self.steps, -1, axis=0)
        before_gap = np.flatnonzero(self.seen[:-1] & ~self.seen[1:])
        leaving[before_gap] = self.steps[self.seen_slots[self.rank[before_gap]]]
        leaving[~self.seen] = 0
        return _windows_of(leaving[::-1]), _windows_of(self.seen[::-1])


def _windows_of(values: np.ndarray) -> np.ndarray:
    """Return a view whose row r is the BLOCK entries from r on, flattened, with 0 past the end."""
    width = values[0].size
    padded = np.concatenate([values, np.zeros((BLOCK, *values.shape[1:]), values.dtype)])
    return sliding_window_view(padded.ravel(), BLOCK * width)[::width]


def in_lanes(order: Ints, lanes: int) -> Iterator[Ints]:
    """Yield ``order`` in batches of exactly ``lanes``; the last is filled with repeats."""
    for start in range(0, len(order), lanes):
        yield order.take(np.arange(start, start + lanes), mode="clip")


def series_of(pieces: Pieces) -> Series:
    """Lay pieces on the grid of frames.

    A lone point far from both its neighbours, or one that briefly repeats its predecessor, counts
    as a missing frame. A lone jump is shortened to the longest step that would pass.
    """
    unit, last = pieces.step_scale, pieces.offsets[1:] - 1
    steps = np.stack(pieces.unit_steps, axis=1)
    squares = np.sum(np.square(pieces.unit_steps), axis=0)
    still = squares == 0
    still[last] = False
    floor = np.full(len(pieces), _LEAST_VARIANCE)
    if still.any():
        smallest = np.minimum.reduceat(np.where(squares > 0, squares, np.inf), pieces.offsets[:-1])
        floor = floor + (pieces.sum_by_piece(still) > 0) * smallest / 12

    strays, jumps, shrink = _faults(pieces, steps, squares / pieces.durations, floor)
    steps[jumps] *= shrink[:, None]
    start, stop = true_runs(still)
    brief = stop - start < _FEWEST_STILL_STEPS
    counts = np.ones(len(steps), bool)
    counts[strays] = counts[ranges(start[brief] + 1, (stop - start)[brief])] = False
    counts[last] = True

    slot = offsets_of(pieces.durations)[:-1]
    arriving = np.roll(steps, 1, axis=0)
    if not counts.all():
        skipped, rows = np.flatnonzero(~counts), np.flatnonzero(counts)
        np.add.at(arriving, rows[np.searchsorted(rows, skipped)], arriving[skipped])
        arriving[skipped] = 0
    seen = counts
    if pieces.has_gaps:
        seen, placed = np.zeros(slot[-1] + 1, bool), arriving
        arriving = np.zeros((len(seen), pieces.dimension), np.float32)
        seen[slot], arriving[slot] = counts, placed
    excess = 0.0
    if pieces.noise and pieces.dimension == 3:
        *lateral, axial = pieces.noise.error_variance
        excess = max(axial - float(np.mean(lateral)), 0)
    offsets = np.append(slot[pieces.offsets[:-1]], len(seen))
    return Series(arriving, seen, offsets, slot, unit, floor, excess / unit**2)


def _faults(
    pieces: Pieces, steps: np.ndarray, squares: np.ndarray, floor: Floats
) -> tuple[Ints, Ints, Floats]:
    """Return the rows of stray points, those from which jumps leave, and what shortens each."""
    padded = np.pad(squares, 2, mode="wrap")
    rows = np.flatnonzero(squares > _FAULT_RATIO / 3 * (padded[:-4] + padded[4:]))
    piece = pieces.piece_of(rows)
    first, last = pieces.offsets[piece, None], pieces.offsets[piece + 1, None] - 1

    def limit(before: Ints, after: Ints) -> Floats:
        """The largest square that passes, by the busier side of these steps."""
        reach, means, total = np.arange(1, _NEIGHBOURS + 1), [], 0
        for side in (before[:, None] - reach, after[:, None] + reach):
            inside = (side >= first) & (side < last)
            total += inside.sum(axis=1)
            sums = (squares.take(side, mode="clip") * inside).sum(axis=1)
            means.append(sums / np.maximum(inside.sum(axis=1), 1))
        usual = np.maximum(*means) + pieces.dimension * floor[piece]
        return np.where(total >= _NEIGHBOURS, _FAULT_RATIO * usual, np.inf)

    strays = []
    for out in (rows - 1, rows):  # The step may be the one that returns, or the one that leaves.
        back = np.minimum(out + 1, len(squares) - 1)
        shorter = np.minimum(squares[out], squares[back])
        returns = ((steps[out] + steps[back]) ** 2).sum(axis=1) < shorter / 2
        inside = (out >= first[:, 0]) & (back < last[:, 0])
        strays.append(back[inside & returns & (shorter > limit(out, back) / 2)])
    stray = np.union1d(*strays)
    passing = limit(rows, rows)
    jump = (squares[rows] > passing) & ~np.isin(rows, stray) & ~np.isin(rows + 1, stray)
    return stray, rows[jump], np.sqrt(passing[jump] / 4 / squares[rows[jump]])
