"""The long-track limit of the three-decision statistic (classify paper, theorem 3.1)."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from trackswitch.support.ragged import Floats

_TERMS = 60
_VALUES = np.geomspace(0.18, 7.9, 3000)


def limit_cdf(values: ArrayLike, dimension: int) -> Floats:
    """Return P(sup |W| < value) for a standard Brownian motion W on [0, 1], in 1D to 3D."""
    order = dimension / 2 - 1
    evenly_spaced = np.pi * (np.arange(1, _TERMS + 1) - (dimension == 1) / 2)
    zeros = special.jn_zeros(0, _TERMS) if dimension == 2 else evenly_spaced
    weights = (zeros / 2) ** (order - 1) / (special.gamma(order + 1) * special.jv(order + 1, zeros))
    return np.exp(-(zeros**2) / (2 * np.asarray(values)[..., None] ** 2)) @ weights


def limit_quantiles(scores: Floats, dimension: int) -> Floats:
    """Return the quantiles at the probabilities Phi(``scores``), for scores within +-7."""
    return np.interp(scores, _scores_of_values(dimension), _VALUES)


def limit_scale(correlations: Floats, estimator: str) -> Floats:
    """Return the factor that noise puts on the limit, for (..., dimension) step correlations.

    It is the motion's own standard deviation per frame, over the one that ``estimator`` finds.
    """
    share = 1 if estimator == "steps" else 1 - correlations
    return np.mean(share / (1 + 2 * correlations), axis=-1) ** -0.5


@cache
def _scores_of_values(dimension: int) -> Floats:
    return special.ndtri(np.minimum(limit_cdf(_VALUES, dimension), 1 - 1e-13))
