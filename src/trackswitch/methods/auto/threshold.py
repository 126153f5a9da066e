"""The threshold of the search's statistic, from Brownian tracks with the data's error and blur.

The whole search is run on simulated tracks at a few lengths and levels of noise, and the
threshold is interpolated between them.
"""

import math

import numpy as np

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.processes import brownian_steps
from trackswitch.methods.auto.likelihood import Likelihood
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.search import search
from trackswitch.methods.auto.series import series_of
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints

# Points, and the paths of that length.
_PATHS = {12: 3000, 22: 3000, 45: 3000, 110: 2000, 300: 1600, 1500: 400}
# The weight of the previous kick in a step: an open shutter, the ideal, and ever more error.
_WEIGHTS = (-0.268, 0.0, 0.45, 0.95)
_DRAWS = 2**16
_STANDARD_ERRORS = 1.8
_FEWEST_EXCEEDANCES = 20


def thresholds(
    lengths: Ints, nugget: Floats, levels: Floats, dimension: int, alpha: float, seed: int
) -> Floats:
    """Return the (pieces,) value that Brownian motion exceeds with the probability ``levels``."""
    weight = 1 - 2 / (np.sqrt(1 + 4 * nugget) + 1)
    result = np.zeros(len(lengths))
    for n_points, by_length in zip(
        _PATHS, _shares(np.log(lengths), np.log(list(_PATHS))), strict=True
    ):
        for node, by_noise in zip(_WEIGHTS, _shares(weight, np.array(_WEIGHTS)), strict=True):
            share = by_length * by_noise
            if share.any():
                null = auto_null(n_points, node, dimension, alpha, seed)["statistics"]
                result += share * _upper_quantile(null, levels)
    return result


def _shares(values: Floats, nodes: Floats) -> list[Floats]:
    """Return each node's (values,) weight in a linear interpolation."""
    return [np.interp(values, nodes, unit) for unit in np.eye(len(nodes))]


def _upper_quantile(descending: Floats, levels: Floats) -> Floats:
    """Return what is exceeded at most this often, allowing for the chance of the simulation.

    Beyond the reach of the sample the tail is exponential, as that of a log likelihood ratio is.
    """
    expected = levels * len(descending)
    rank = np.maximum(expected - _STANDARD_ERRORS * np.sqrt(expected), expected / 2)
    found = descending[np.isfinite(descending)]
    if len(found) <= _FEWEST_EXCEEDANCES:
        found = np.append(found, np.full(_FEWEST_EXCEEDANCES + 1, found.min(initial=0)))
    top = found[: 4 * _FEWEST_EXCEEDANCES]
    decay = max(float(np.mean(top[:-1] - top[-1])), 1.0)
    inside = np.interp(np.maximum(rank, _FEWEST_EXCEEDANCES), 1 + np.arange(len(found)), found)
    return inside + decay * np.log(np.maximum(_FEWEST_EXCEEDANCES / rank, 1))


@disk_cached
def auto_null(n_points: int, weight: float, dimension: int, alpha: float, seed: int) -> Arrays:
    """Return the statistics, in descending order, of Brownian tracks with this noise."""
    shape = (_PATHS[n_points], n_points, dimension)
    draws = [
        brownian_steps(key_for(seed, "auto", n_points, dimension, index), (_DRAWS, 1, 1))
        for index in range(math.ceil(math.prod(shape) / _DRAWS))
    ]
    kicks = np.concatenate(draws).ravel()[: math.prod(shape)].reshape(shape).astype(float)
    paths = (1 - weight) * kicks.cumsum(axis=1) + weight * kicks
    series = series_of(Pieces.split(Movie.from_array(paths)))
    statistics = search(Likelihood(series), Tariff().at_level(alpha)).statistic
    return {"statistics": np.sort(statistics)[::-1]}
