"""Whether a movie's steps contradict the noise that a null assumes."""

import numpy as np

from trackswitch.optics.blocks import sample_stretches
from trackswitch.optics.correlation import step_correlations
from trackswitch.optics.estimate import estimate_noise
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.support.ragged import Floats

_STRETCHES, _BLOCKS = 600, 150
_STANDARD_ERRORS = 3.3
# A smaller error in the correlation of steps hardly moves a false-alarm rate.
_HARMLESS = 0.04
_FEWEST_STEPS_TO_CENTRE = 16


def unexplained_correlation(pieces: Pieces, assumed: Noise | None) -> float:
    """Return by how much error or blur shift the correlation of steps from that of ``assumed``.

    Negative means more error, or less blur. It is 0 if the shift may be chance, is harmless, or is
    better put down to the motion. Slow and fast particles are also judged apart, as error shows in
    the first and blur in the second, and the two may cancel.
    """
    sample = _sample(pieces)
    if not len(sample):
        return 0.0
    observed, pairs = _correlations(sample, _FEWEST_STEPS_TO_CENTRE)
    slow = np.arange(len(sample)) < len(sample) / 2
    groups = np.array([pairs, pairs * slow, pairs * ~slow])
    totals = np.maximum(groups.sum(axis=1), 1)
    expected = _null_correlations(sample, assumed)
    seen = groups @ (observed - expected) / totals
    bound = np.maximum(_STANDARD_ERRORS / np.sqrt(totals * pieces.dimension), _HARMLESS)
    if (np.abs(seen) <= bound).all():
        return 0.0
    fitted = _null_correlations(sample, estimate_noise(pieces, most_blocks=_BLOCKS))
    optical = groups @ (fitted - expected) / totals
    needed = np.clip(np.abs(seen) / 2, _HARMLESS, 3 * _HARMLESS)
    shown = optical[(np.abs(seen) > bound) & (optical * np.sign(seen) > needed)]
    return float(shown[0]) if len(shown) else 0.0


def step_correlation(pieces: Pieces) -> float | None:
    """Return the mean correlation of successive one-frame steps; None if there are none."""
    sample = _sample(pieces)
    if not len(sample):
        return None
    observed, pairs = _correlations(sample, np.inf)
    return float(np.clip(observed @ pairs / pairs.sum(), -1, 1)) if pairs.any() else None


def _sample(pieces: Pieces) -> Pieces:
    starts, counts = sample_stretches(pieces, _STRETCHES, 2)
    sample = pieces.cut(starts, starts + counts)
    return sample.select(sample.step_scale > 0) if len(sample) else sample


def _null_correlations(sample: Pieces, noise: Noise | None) -> Floats:
    """Return (pieces,) correlations for Brownian motion, with the axes pooled by their variance."""
    correlations = step_correlations(sample.with_noise(noise))
    variances = 1 / (1 + 2 * correlations)
    return (correlations * variances).sum(axis=1) / variances.sum(axis=1)


def _correlations(sample: Pieces, fewest_to_centre: float) -> tuple[Floats, Floats]:
    """Return each piece's correlation of one-frame steps, and its number of pairs of them.

    Longer pieces first lose their mean step, which a drift would otherwise add.
    """
    plain = (sample.durations == 1).astype(float)
    plain[sample.offsets[1:] - 1] = 0
    counts, pairs = (sample.sum_by_piece(v) for v in (plain, plain * np.roll(plain, -1)))
    share = (counts >= fewest_to_centre) / np.maximum(counts, 1)
    steps = sample.steps * plain[:, None]
    steps -= sample.per_point(sample.sum_by_piece(steps) * share[:, None]) * plain[:, None]
    squares, products = (
        sample.sum_by_piece(np.einsum("ij,ij->i", steps, other))
        for other in (steps, np.roll(steps, -1, axis=0))
    )
    pairs[squares <= 1e-12 * counts * sample.step_scale**2] = 0
    ratio = np.divide(products * counts, squares * pairs, out=np.zeros(len(pairs)), where=pairs > 0)
    return ratio + share, pairs
