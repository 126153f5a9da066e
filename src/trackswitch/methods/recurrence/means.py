"""Expected recurrence counts of an isotropic Gaussian process (theorems 1 and 2).

``covariance`` is the (points, points) covariance of one axis, and ``step`` the index of the first
of the circle's two points.
"""

import numpy as np
from scipy import special

from trackswitch.support.ragged import Floats, Ints


def conditional_mean(covariance: Floats, step: int, ends: Floats) -> Floats:
    """Return E[N | the circle] for (circles, 2, dimension) ``ends`` (theorem 1)."""
    bound, noncentrality = chi_squared_terms(covariance, step, ends)
    return special.chndtr(bound, ends.shape[-1], noncentrality).sum(axis=1)


def chi_squared_terms(covariance: Floats, step: int, ends: Floats) -> tuple[Floats, Floats]:
    """Return the (circles, other points) squared radius over v, and non-centrality.

    Given the ends, another point is normal with some mean m and variance v per axis. Its squared
    distance from the centre, over v, is chi-squared with the non-centrality |m - centre|^2 / v.
    """
    pair = [step, step + 1]
    cross = np.delete(covariance[:, pair], pair, axis=0)
    weights = np.linalg.solve(covariance[np.ix_(pair, pair)], cross.T).T
    variance = np.delete(np.diag(covariance), pair) - (weights * cross).sum(axis=1)
    offset = (((weights - 0.5) @ ends) ** 2).sum(axis=-1)
    squared_radius = ((ends[:, 1] - ends[:, 0]) ** 2).sum(axis=-1, keepdims=True) / 4
    return squared_radius / variance, offset / variance


def approximate_chance(bound: Floats, noncentrality: Floats) -> Floats:
    """Return Sankaran's normal approximation to one planar term of theorem 1 (equation 14)."""
    h = 1 - 2 * (2 + noncentrality) * (2 + 3 * noncentrality) / (3 * (2 + 2 * noncentrality) ** 2)
    p, m = (2 + 2 * noncentrality) / (2 + noncentrality) ** 2, (h - 1) * (1 - 3 * h)
    excess = (bound / (2 + noncentrality)) ** h - (1 + h * p * (h - 1 - (2 - h) * m * p / 2))
    return special.ndtr(excess / (h * np.sqrt(2 * p) * (1 + m * p / 2)))


def unconditional_mean(covariance: Floats, step: int, dimension: int) -> float:
    """Return E[N] (theorem 2), whose integral has a closed form: see ``_chance_inside``."""
    pair, own = [step, step + 1], np.diag(covariance)
    to_ends = np.delete(own[:, None] + own[pair] - 2 * covariance[:, pair], pair, axis=0)
    between = own[pair].sum() - 2 * covariance[step, step + 1]
    correlation = (to_ends.sum(axis=1) - between) / (2 * np.sqrt(to_ends.prod(axis=1)))
    return float(_chance_inside(correlation, dimension).sum())


def brownian_mean(lengths: Ints, dimension: int) -> Floats:
    """Return E[N] of Brownian tracks of these lengths, averaged over their steps."""
    lag = np.arange(1, lengths.max() - 1)
    one_side = np.append(0, _chance_inside(np.sqrt(lag / (lag + 1)), dimension).cumsum())
    return 2 * one_side.cumsum()[lengths - 2] / (lengths - 1)


def _chance_inside(correlation: Floats, dimension: int) -> Floats:
    """Return the chance that a point is inside, from the correlation of its vectors to both ends.

    By Thales's theorem it is inside if their scalar product is negative. That product is a
    difference of two independent chi-squared variables, so the chance is a beta probability.
    """
    return special.betainc(dimension / 2, dimension / 2, (1 - correlation) / 2)
