"""How far to trust each step as a witness of the common motion."""

from itertools import pairwise

import numpy as np

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints

# A step loses weight when the mean over this many steps to either side lies this many standard
# errors from the common motion: a wrong link, a fast run, a slow run.
_WINDOWS = ((0, 3.5), (7, 2.5), (30, 2.3))
# Still particles count for more, but a speck on the camera must not outweigh the sample.
_MOST_WEIGHT = 4
_CHUNK = 2**14


def step_weights(pieces: Pieces, residuals: Floats, used: Bools) -> Floats:
    """Return (points,) weights: inverse to a piece's variance, and small in a run or a jump.

    ``residuals`` (dimension, points) are steps less the common motion, and 0 where not ``used``.
    """
    counts = pieces.sum_by_piece(used.astype(float))
    sums = pieces.sum_by_piece(np.einsum("ij,ij->j", residuals, residuals))
    usual = np.median((sums / np.maximum(counts, 1))[counts > 0]) or sums.sum() / counts.sum()
    if not usual:
        return used.astype(float)
    variance = np.maximum((sums + 4 * usual) / (counts + 4), usual / _MOST_WEIGHT)

    # A run inflates its piece's variance and would hide behind it, so take out what persists.
    products = np.append(np.einsum("ij,ij->j", residuals[:, :-2], residuals[:, 2:]), [0, 0])
    products[pieces.offsets[1:] - 2] = 0
    lasting = np.maximum(pieces.sum_by_piece(products), 0) / (counts + 4)
    jitter = np.maximum(variance - lasting, usual / _MOST_WEIGHT) / pieces.dimension

    weights = np.empty(len(used))
    edges = np.append(np.unique(pieces.piece_of(np.arange(0, len(used), _CHUNK))), len(pieces))
    for low, high in pairwise(edges):
        rows, lengths = slice(*pieces.offsets[[low, high]]), pieces.lengths[low:high]
        excess = _excess(residuals[:, rows], used[rows], lengths)
        calm = 1 / np.maximum(excess / np.repeat(jitter[low:high], lengths), 1)
        trust = calm * calm * calm * np.repeat(usual / variance[low:high], lengths)
        weights[rows] = used[rows] * np.maximum(trust, 1e-8)
    return weights


def _excess(residuals: Floats, used: Bools, lengths: Ints) -> Floats:
    """Return the variance per axis that would just make each step's windows unremarkable."""
    rows, stop = np.arange(len(used)), np.repeat(np.cumsum(lengths), lengths)
    first = stop - np.repeat(lengths, lengths)
    running = np.zeros((len(residuals) + 1, len(used) + 1))
    np.cumsum([*residuals, used], axis=1, out=running[:, 1:])
    excess = np.zeros(len(used))
    for reach, limit in _WINDOWS:
        window = running.take(np.minimum(rows + reach + 1, stop), axis=1)
        window -= running.take(np.maximum(rows - reach, first), axis=1)
        travel = np.einsum("ij,ij->j", window[:-1], window[:-1]) / np.maximum(window[-1], 1)
        np.maximum(excess, travel / limit**2, out=excess)
    return excess
