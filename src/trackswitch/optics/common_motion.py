"""Whether the tracks of a movie move together, judged by the directions of their displacements.

Directions alone are used, so a few fast particles decide nothing. If particles are independent,
the cosines between pairs of them have mean 0, and a variance that follows from the data.
"""

import numpy as np
from scipy.special import chdtrc

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, offsets_of, ranges

_LEVEL = 1e-4
# A smaller mean cosine, however certain, is too little to mislead a method.
_LEAST_COSINE = 0.015
_PERIODS = (1, 16, 256)
_MOST_POINTS = 60_000


def mean_velocity(pieces: Pieces) -> Floats:
    """Return the (dimension,) displacement of all pieces over all their frames."""
    displacements, frames = _ends(pieces)
    return displacements.sum(axis=0) / max(frames.sum(dtype=float), 1)


def moves_together(pieces: Pieces) -> bool:
    """Return whether pieces share a steady motion, or a changing one, beyond chance."""
    if len(pieces) < 3:
        return False
    displacements, frames = _ends(pieces)
    longer = frames >= np.average(frames, weights=frames + 1) / 4
    if _aligned(displacements[longer], np.zeros(longer.sum(), np.int64)):
        return True

    # The longest pieces overlap most. Ties go by the mean step, never by the order of the tracks.
    order = np.lexsort((pieces.step_scale, -pieces.lengths))
    lengths = np.minimum(pieces.lengths[order], _MOST_POINTS // 20)
    count = np.searchsorted(np.cumsum(lengths), _MOST_POINTS)
    order, lengths = order[:count], lengths[:count]
    rows, starts = ranges(pieces.offsets[order], lengths), offsets_of(lengths)
    for period in _PERIODS:
        times = pieces.frames[rows] // period
        fresh = np.diff(times, prepend=times[0]) != 0
        fresh[starts[:-1]] = fresh[starts[1:] - 1] = True
        marks = np.flatnonzero(fresh)
        inside = ~np.isin(marks[1:], starts)
        first, last = rows[marks[:-1][inside]], rows[marks[1:][inside]]
        # A piece's own steady velocity would count anew in every period.
        piece = pieces.piece_of(first)
        share = (pieces.frames[last] - pieces.frames[first]) / frames[piece]
        share *= frames[piece] >= 4 * period
        moved = pieces.positions[last] - pieces.positions[first]
        if _aligned(moved - share[:, None] * displacements[piece], pieces.frames[first] // period):
            return True
    return False


def _ends(pieces: Pieces) -> tuple[Floats, Ints]:
    first, last = pieces.offsets[:-1], pieces.offsets[1:] - 1
    displacements = pieces.positions[last] - pieces.positions[first]
    return displacements, pieces.frames[last] - pieces.frames[first]


def _aligned(vectors: Floats, groups: Ints) -> bool:
    """Return whether (items, dimension) vectors point the way of the others in their group."""
    norms = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    directions = (vectors[norms > 0] / norms[norms > 0, None]).T
    group = np.unique(groups[norms > 0], return_inverse=True)[1]
    sizes = np.bincount(group).astype(float)
    pairs = sizes * (sizes - 1)
    cosines = sum((np.bincount(group, axis) ** 2).sum() for axis in directions) - len(group)
    squares = sum(np.bincount(group, a * b) ** 2 for a in directions for b in directions) - sizes
    if cosines <= max(_LEAST_COSINE * pairs.sum(), 1e-6) or squares.sum() < 1e-6:
        return False
    # The sum is a weighted chi-square, matched here by its variance and skewness.
    skew = (np.maximum(squares, 0) ** 1.5).sum() / squares.sum() ** 1.5
    freedom = len(directions) / skew**2
    return bool(chdtrc(freedom, freedom + cosines * np.sqrt(freedom / squares.sum())) < _LEVEL)
