"""Helpers for ragged arrays: runs of different lengths laid end to end.

``offsets`` has shape (runs + 1,), and run ``r`` is ``values[offsets[r]:offsets[r + 1]]``.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def offsets_of(lengths: ArrayLike) -> Ints:
    """Return the offsets of runs with these lengths."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def owners(lengths: Ints) -> Ints:
    """Return, for each element, the index of its run."""
    return np.repeat(np.arange(len(lengths)), lengths)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """Return ``arange(start, start + length)`` for each run, end to end."""
    offsets = offsets_of(lengths)
    return np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])


def take_rows(positions: Floats, rows: Ints) -> Floats:
    """Return ``positions[rows]`` with each axis contiguous in memory, as the kernels like it."""
    return positions.T.take(rows, axis=1).T


def first_argmax(values: NDArray[np.floating], starts: Ints, lengths: Ints) -> Ints:
    """Return the index in ``values`` of the first maximum of each non-empty run."""
    if not len(starts):
        return starts
    index, offsets = ranges(starts, lengths), offsets_of(lengths)[:-1]
    gathered = values[index]
    is_peak = gathered == np.repeat(np.maximum.reduceat(gathered, offsets), lengths)
    peaks = np.flatnonzero(is_peak)
    return index[peaks[np.searchsorted(peaks, offsets)]]


def true_runs(mask: Bools) -> tuple[Ints, Ints]:
    """Return the start and the stop (one past the end) of each run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def padded_slice(values: np.ndarray, start: int, size: int, fill: float = 0) -> np.ndarray:
    """Return ``values[start:start + size]``, filled up to ``size``: one shape, one compilation."""
    chunk = values[start : start + size]
    if len(chunk) == size:
        return chunk
    padding = np.full((size - len(chunk), *values.shape[1:]), fill, values.dtype)
    return np.concatenate([chunk, padding])
