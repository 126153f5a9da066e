"""Quantiles of the three-decision statistic further out than a simulation reaches.

The false discovery rate over 100,000 tracks turns on tail probabilities of 2.5e-7. In each tail, a
power of the statistic (Box-Cox) is very nearly linear in the normal score. The power is fitted to
three quantiles that the sample gives well, and the line is continued beyond the last.
"""

import numpy as np
import scipy
from scipy import special

from trackswitch.support.ragged import Floats

SCORES = np.linspace(-7, 7, 281)
"""The normal scores of the probabilities at which a law is tabulated."""
_ANCHORS = np.array([1.0, 2.2, 3.4])
_WIDEST_POWER = 20.0


def sample_quantiles(ordered: np.ndarray, probabilities: Floats) -> Floats:
    """Return quantiles of a sorted sample of N, whose value of rank r stands at r / (1 + N)."""
    place = np.clip(probabilities * (len(ordered) + 1) - 1, 0, len(ordered) - 1)
    below, share = np.floor(place).astype(int), place % 1
    return (1 - share) * ordered[below] + share * ordered[np.ceil(place).astype(int)]


def quantiles_with_tails(ordered: np.ndarray, terms: int, bounded: bool) -> Floats:
    """Return the quantiles of T at ``SCORES`` from a sorted sample.

    ``terms`` is the number of steps times the dimension. The upper tail is continued on the scale
    on which it would be exponential if T came from the last point alone: -log(1 - T^2 / terms) if
    T^2 is ``bounded`` by ``terms``, as when the variance comes from the steps, and otherwise
    log(1 + T^2 / terms).
    """
    quantiles = sample_quantiles(ordered, special.ndtr(SCORES))
    lower, upper = (sample_quantiles(ordered, special.ndtr(side * _ANCHORS)) for side in (-1, 1))
    far = SCORES[_ANCHORS[-1] < SCORES]
    sign = -1 if bounded else 1
    stretched = _continue(sign * np.log1p(sign * upper**2 / terms), far)
    quantiles[-len(far) :] = np.sqrt(sign * terms * np.expm1(sign * np.minimum(stretched, 100)))
    quantiles[: len(far)] = _continue(lower, far)[::-1]
    return quantiles


def _continue(anchored: Floats, scores: Floats) -> Floats:
    """Return the values at ``scores`` of the Box-Cox line through the values at the anchors."""
    ratios, widths = anchored[1:] / anchored[0], _ANCHORS[1:] - _ANCHORS[0]

    def bend(power: float) -> float:
        near, far = special.boxcox(ratios, power) / widths
        return far / near - 1

    power = scipy.optimize.brentq(bend, -_WIDEST_POWER, _WIDEST_POWER)
    line = special.boxcox(ratios[1], power) * (scores - _ANCHORS[0]) / widths[1]
    if power:  # Stop short of where the transformation ends.
        line = np.maximum(power * line, 1e-9 - 1) / power
    return anchored[0] * special.inv_boxcox(line, power)
