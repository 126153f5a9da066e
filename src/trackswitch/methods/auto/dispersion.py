"""How much more the size of steps flickers than it would if they were Gaussian.

Real steps have heavy tails, which a Gaussian likelihood takes for brief changes of variance. A true
change lasts, so two steps that are close in time still share their variance; flicker does not.
"""

import numpy as np

from trackswitch.support.ragged import Bools, Floats

# Per pair of steps, for Gaussian motion: the standard deviation of the measure of flicker.
_CHANCE = 0.14
_STANDARD_ERRORS = 1.0
# Ratios of degrees of freedom. False changes come from the far tail, which grows much faster.
_HARMLESS, _TAIL_POWER = 1.07, 3.5
_MOST_DISPERSION = 6.0


def flicker(energy: np.ndarray, seen: Bools) -> tuple[Floats, Floats]:
    """Return the (lanes,) measure of flicker of (lanes, time) squared innovations, and its pairs.

    If a squared step has k degrees of freedom, its share of the sum with another has the variance
    1 / (4 k + 4). That is measured at the lags 2 and 4, and extrapolated to the lag 0.
    """
    variances = []
    for lag in (4, 2):
        early, late, both = energy[:, :-lag], energy[:, lag:], seen[:, :-lag] & seen[:, lag:]
        contrast = both * (early - late) / (early + late + np.float32(1e-30))
        pairs = np.maximum(np.count_nonzero(both, axis=1), 1)
        variances.append(np.einsum("lt,lt->l", contrast, contrast) / (4 * pairs))
    return 2 * variances[1] - variances[0], pairs


def dispersion(measured: Floats, pairs: Floats, dimension: int) -> Floats:
    """Return the (pieces,) factor, at least 1, by which flicker inflates a log likelihood ratio.

    Each piece's measure is shrunk towards the others', and counts only as far as it is sure.
    """
    doubt = _CHANCE**2 / pairs
    common = np.average(measured, weights=pairs)
    spread = max(np.average((measured - common) ** 2 - doubt, weights=pairs), 0)
    own = spread / (spread + doubt)
    error = np.sqrt(own * doubt + (1 - own) ** 2 * _CHANCE**2 / pairs.sum())
    variance = common + own * (measured - common) - _STANDARD_ERRORS * error
    freedom = 1 / (4 * np.clip(variance, 1e-3, 0.24)) - 1
    return np.clip((dimension / freedom / _HARMLESS) ** _TAIL_POWER, 1, _MOST_DISPERSION)
