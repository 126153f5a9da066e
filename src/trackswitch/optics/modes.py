"""The modes of a short block of steps, and what any motion puts into them.

Modes are the eigenvectors of the covariance that localisation error adds to steps: sine waves.
For Brownian motion they are independent under any error and blur. Centred modes are those among
the patterns that sum to zero, and ignore a steady velocity. Squares are summed in a few bands.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints

LONGEST_BLOCK = 64
_BAND_EDGES = np.array([0.04, 0.09, 0.17, 0.3, 0.45, 0.62, 0.8])
BANDS = len(_BAND_EDGES) + 1


class Modes(NamedTuple):
    """The modes of blocks of one size."""

    basis: Floats
    """(steps, modes)"""
    bands: Floats
    """(modes, bands) 1 at each mode's band."""
    counts: Floats
    """(bands,) Modes in each band; short blocks leave some empty."""
    response: Floats
    """(bands, LONGEST_BLOCK) Takes the variogram at 1, 2, ... steps to a mode's mean square."""


@cache
def modes_of(size: int, centred: bool) -> Modes:
    """Return the modes of ``size`` steps."""
    centre = np.eye(size) - centred / size
    error = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    values, vectors = np.linalg.eigh(centre @ error @ centre)
    frequency, basis = np.arccos(1 - values[centred:] / 2) / np.pi, vectors[:, centred:]
    bands = np.eye(BANDS)[np.searchsorted(_BAND_EDGES, frequency + 1e-9)]
    counts = bands.sum(axis=0)
    on_points = np.diff(basis, axis=0, prepend=0, append=0)
    power = np.abs(fft.rfft(on_points, 4 * LONGEST_BLOCK, axis=0)) ** 2 @ bands
    products = fft.irfft(power, axis=0)[1 : LONGEST_BLOCK + 1]
    products[size:] = 0
    return Modes(basis, bands, counts, -(products / np.maximum(counts, 1)).T)


def steps_from(pieces: Pieces, rows: Ints) -> tuple[Floats, Ints]:
    """Return the (dimension, ...) steps that leave ``rows``, and the frames that they take."""
    steps = pieces.steps.T.take(rows, axis=1)
    return steps, pieces.durations[rows] if pieces.has_gaps else np.ones_like(rows)


def band_power(steps: Floats, durations: Ints, centred: bool) -> Floats:
    """Return the (groups, blocks, bands) sums of squared modes of (dimension, blocks, size) steps.

    The groups of axes are the x-y plane and, in 3D, z.
    """
    modes = modes_of(steps.shape[2], centred)
    if centred:
        steps = steps - (steps.sum(axis=2) / durations.sum(axis=1))[..., None] * durations
    power = (steps @ modes.basis) ** 2 @ modes.bands
    return np.add.reduceat(power, np.arange(0, len(steps), 2))


def group_sizes(dimension: int) -> Ints:
    """Return the number of axes in each group."""
    return np.bincount(np.arange(dimension) // 2)


def lag_shares(durations: Ints) -> tuple[Floats, Floats]:
    """Return lags in frames, and the (LONGEST_BLOCK, lags) chance that 1, 2, ... steps take each.

    Steps are taken to draw their lengths in time at random from ``durations``.
    """
    chances = np.bincount(durations) / len(durations)
    longest = LONGEST_BLOCK * (len(chances) - 1)
    if longest == LONGEST_BLOCK:
        return np.arange(1.0, longest + 1), np.eye(longest)
    size = fft.next_fast_len(longest + 1, real=True)
    transform, every = fft.rfft(chances, size), np.arange(1, longest + 1)
    # Long lags are shared between the two nearest of fewer nodes, which keeps their mean.
    nodes = np.unique(np.rint(np.geomspace(1, longest, 600)))
    place = np.interp(every, nodes, np.arange(len(nodes)))
    below = np.minimum(place.astype(int), len(nodes) - 2)
    shares = np.empty((LONGEST_BLOCK, len(nodes)))
    for steps, row in enumerate(shares, start=1):
        law = fft.irfft(transform**steps, size)[every]
        upper = law * (place - below)
        row[:] = np.bincount(below, law - upper, len(row)) + np.bincount(below + 1, upper)
    used = shares.max(axis=0) > 1e-12
    return nodes[used], shares[:, used]
