"""Whether a movie's steps contradict the noise that a null assumes."""

import math
from dataclasses import replace

import numpy as np

from trackswitch.optics.correlation import step_correlations
from trackswitch.optics.modes import LONGEST_BLOCK
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.support.ragged import Floats, Ints, ranges

_STRETCHES = 600
_STANDARD_ERRORS = 3.3
# A smaller error in the correlation of steps hardly moves a false-alarm rate.
_HARMLESS = 0.04
_FEWEST_STEPS_TO_CENTRE = 16
_MOTION_DECAY = 1.8
"""About how much more motion correlates steps one frame apart than two."""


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
    # The optics correlate only neighbouring steps, whereas traps and runs reach further.
    further = groups @ _correlations(sample, _FEWEST_STEPS_TO_CENTRE, lag=2)[0] / totals
    optical = np.where(further * seen > 0, seen - _MOTION_DECAY * further, seen)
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


def apparent_optics(pieces: Pieces) -> tuple[list[float], float]:
    """Return the error on each axis, or else the exposure, that free particles' steps would show.

    With s = 2 D dt, successive steps have the covariance s exposure / 6 - error² (Berglund 2010).
    """
    sample, errors = _sample(pieces), []
    shown = unexplained_correlation(pieces, None)
    for axes in ([0, 1][: pieces.dimension], [2])[: 1 + (pieces.dimension > 2)]:
        part = replace(sample, positions=sample.positions[:, axes])
        observed, pairs = _correlations(part, _FEWEST_STEPS_TO_CENTRE)
        covariance = np.average(observed * part.step_scale**2, weights=pairs + 1e-12)
        errors += [math.sqrt(max(-covariance, 0)) * (shown < 0)] * len(axes)
    observed, pairs = _correlations(sample, _FEWEST_STEPS_TO_CENTRE)
    correlation = max(float(np.average(observed, weights=pairs + 1e-12)), 0) * (shown > 0)
    return errors, min(6 * correlation / (1 + 2 * correlation), 1.0)


def _sample(pieces: Pieces) -> Pieces:
    starts, counts = _sample_stretches(pieces, _STRETCHES, 2)
    sample = pieces.cut(starts, starts + counts)
    return sample.select(sample.step_scale > 0) if len(sample) else sample


def _sample_stretches(pieces: Pieces, most: int, fewest_steps: int) -> tuple[Ints, Ints]:
    """Return the first row and the number of steps of at most ``most`` short stretches.

    They are spread evenly over all steps, with pieces in order of their mean step, so that neither
    the order nor the names of the tracks matter.
    """
    usable = np.flatnonzero((pieces.lengths > fewest_steps) & (pieces.step_scale > 0))
    usable = usable[np.argsort(pieces.step_scale[usable])]
    steps = pieces.lengths[usable] - 1
    parts = -(-steps // LONGEST_BLOCK)
    counts = np.repeat(steps // parts, parts)
    starts = np.repeat(pieces.offsets[usable], parts) + ranges(0 * parts, parts) * counts
    if len(starts) <= most:
        return starts, counts
    # Golden-ratio places cannot fall into step with tracks of one length.
    places = np.sort(np.arange(1, most + 1) * (np.sqrt(5) - 1) / 2 % 1) * counts.sum()
    chosen = np.unique(np.searchsorted(np.cumsum(counts), places))
    return starts[chosen], counts[chosen]


def _null_correlations(sample: Pieces, noise: Noise | None) -> Floats:
    """Return (pieces,) correlations for Brownian motion, with the axes pooled by their variance."""
    correlations = step_correlations(sample.with_noise(noise))
    variances = 1 / (1 + 2 * correlations)
    return (correlations * variances).sum(axis=1) / variances.sum(axis=1)


def _correlations(sample: Pieces, fewest_to_centre: float, lag: int = 1) -> tuple[Floats, Floats]:
    """Return each piece's correlation of one-frame steps ``lag`` apart, and its pairs of them.

    Longer pieces first lose their mean step, which a drift would otherwise add.
    """
    plain = (sample.durations == 1).astype(float)
    plain[sample.offsets[1:] - 1] = 0
    paired = np.prod([np.roll(plain, -shift) for shift in range(lag + 1)], axis=0)
    counts, pairs = (sample.sum_by_piece(v) for v in (plain, paired))
    share = (counts >= fewest_to_centre) / np.maximum(counts, 1)
    steps = sample.steps * plain[:, None]
    steps -= sample.per_point(sample.sum_by_piece(steps) * share[:, None]) * plain[:, None]
    squares, products = (
        sample.sum_by_piece(np.einsum("ij,ij->i", steps, other))
        for other in (steps, np.roll(steps, -lag, axis=0) * paired[:, None])
    )
    pairs[squares <= 1e-12 * counts * sample.step_scale**2] = 0
    ratio = np.divide(products * counts, squares * pairs, out=np.zeros(len(pairs)), where=pairs > 0)
    return ratio + share, pairs
