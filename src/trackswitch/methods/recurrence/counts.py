"""The recurrence counts N (equation 7), and their sums over blocks of three steps."""

import jax
import numpy as np
from scipy.spatial import KDTree

from trackswitch.kernels.circles import points_in_circles
from trackswitch.records.pieces import Pieces
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints, ranges

BLOCK = 3
_BUCKETS = np.array([32, 64, 128, 256, 512, 1024])
_POINTS_PER_BATCH = 2**13
# A point this close to a circle, in typical steps, is on it: whole pixels often are, and rounding
# must not decide on which side they fall.
_ON_CIRCLE = 1e-7


def circle_counts(pieces: Pieces) -> Ints:
    """Count the piece's points strictly inside the circle that has each step as its diameter.

    The result is (points,), 0 at a piece's last point. In 3D the circle is a sphere. Short pieces
    compare all pairs, and long ones use a k-d tree; memory is linear either way.
    """
    scale = pieces.per_point(np.where(pieces.step_scale > 0, pieces.step_scale, 1))
    points = (pieces.positions - pieces.per_point(pieces.positions[pieces.offsets[:-1]])).T / scale
    centres = points + pieces.steps.T / (2 * scale)
    radii = np.maximum(np.sqrt(pieces.squared_steps) / (2 * scale) - _ON_CIRCLE, 0)
    counts = np.zeros(len(radii), np.int64)

    bucket = np.searchsorted(_BUCKETS, pieces.lengths)
    batches = [
        (members[start : start + _POINTS_PER_BATCH // size], size)
        for index, size in enumerate(_BUCKETS.tolist())
        for members in [np.flatnonzero(bucket == index)]
        for start in range(0, len(members), _POINTS_PER_BATCH // size)
    ]
    for batch, size in with_progress(batches, "Counting"):
        lengths = pieces.lengths[batch]
        rows = ranges(pieces.offsets[batch], lengths)
        places = ranges(size * np.arange(len(batch)), lengths)
        padded = np.full((2 * len(points) + 1, _POINTS_PER_BATCH), np.inf)
        padded[len(points) :] = 0
        padded[:, places] = np.vstack([points[:, rows], centres[:, rows], radii[rows]])
        by_piece = padded.reshape(len(padded), -1, size)
        with jax.enable_x64():
            found = points_in_circles(*np.split(by_piece[:-1], 2), by_piece[-1])
        counts[rows] = np.asarray(found).ravel()[places]

    for piece in with_progress(np.flatnonzero(bucket == len(_BUCKETS)).tolist(), "Counting"):
        own = slice(*pieces.offsets[piece : piece + 2])
        counts[own] = _count_by_tree(points[:, own].T, centres[:, own].T, radii[own])
    return counts


def block_starts(pieces: Pieces) -> tuple[Ints, Ints]:
    """Return the first row of every whole block, and the (pieces,) number of them."""
    blocks = (pieces.lengths - 1) // BLOCK
    within = ranges(np.zeros_like(blocks), blocks)
    return np.repeat(pieces.offsets[:-1], blocks) + BLOCK * within, blocks


def block_sums(values: np.ndarray, starts: Ints) -> np.ndarray:
    """Sum (points,) values over the steps of each block."""
    return np.sum([values[starts + step] for step in range(BLOCK)], axis=0)


def _count_by_tree(points: Floats, centres: Floats, radii: Floats) -> Ints:
    tree = KDTree(points, leafsize=64)
    counts, moving = np.zeros(len(points), np.int64), np.flatnonzero(radii)
    for start in with_progress(range(0, len(moving), _POINTS_PER_BATCH), "Counting"):
        some = moving[start : start + _POINTS_PER_BATCH]
        counts[some] = tree.query_ball_point(centres[some], radii[some], return_length=True)
    return counts
