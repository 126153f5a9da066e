"""The diffusion of each piece, if it is Brownian, with strength borrowed from the whole movie.

Where error dominates the steps, a piece alone says little of its motion, and a null built on so
rough a value rejects too often. So the spread of values over the movie is fitted first, on a grid,
and each piece gets its posterior mean (empirical Bayes).
"""

import numpy as np

from trackswitch.optics.spectra import chunks_of, segment_spectra
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints

# In error variances: from motion that no null could tell from none, to error that is negligible.
_LEAST, _MOST, _NODES = 0.02, 400, 72
_PIECES_FOR_PRIOR, _ROUNDS = 2000, 100


def motion_variances(pieces: Pieces) -> Floats:
    """Return the (pieces,) variance per axis that motion adds in a frame. Some error is above 0."""
    error = pieces.error_variances()
    usual, largest = np.median(error.max(axis=1)), error.max()
    usual = usual or largest
    smallest = max(np.quantile(error.min(axis=1), 0.1), usual / 30)
    grid = np.geomspace(_LEAST * smallest, _MOST * largest, _NODES)
    order = np.flatnonzero(pieces.lengths > 2)
    sample = order[np.argsort(pieces.step_scale[order])][:: len(order) // _PIECES_FOR_PRIOR + 1]

    # One more piece keeps every value possible. It leans away from motion far below the error,
    # because too low a value makes false superdiffusion.
    vague = np.sqrt(grid / (grid + 2 * usual))
    prior = vague = vague / vague.sum()
    steps = pieces.lengths - 1
    if len(sample):
        parts = [sample[part] for part in chunks_of(steps[sample], steps[sample] > 1)]
        chances = np.concatenate([_likelihood(pieces, part, grid) for part in parts])
        for _ in range(_ROUNDS):
            prior = (prior * ((1 / (chances @ prior)) @ chances) + vague) / (len(sample) + 1)
    variances = np.full(len(pieces), np.exp(prior @ np.log(grid)))
    for part in chunks_of(steps, steps > 1):
        chances = _likelihood(pieces, part, grid)
        variances[part] = chances @ (prior * grid) / (chances @ prior)
    return variances


def _likelihood(pieces: Pieces, which: Ints, grid: Floats) -> Floats:
    """Return (which, grid) likelihoods, each row's largest 1. A steady drift plays no part."""
    spectra = segment_spectra(pieces, pieces.offsets[which], pieces.offsets[which + 1] - 1, True)
    deviance = spectra.deviance(spectra.brownian, grid[:, None] / spectra.unit)
    return np.exp(np.maximum((deviance.min(axis=0) - deviance) / 2, -200)).T
