"""How often each piece changes, and so what a change should cost in it.

A track that switches every ten frames shows little at any one switch, but much in all. The rate
is judged by a likelihood that sums over every sequence of variances, with no need to find them.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from trackswitch.kernels.switching import switching_block
from trackswitch.methods.auto.dispersion import dispersion, flicker
from trackswitch.methods.auto.innovations import LANES, innovations
from trackswitch.methods.auto.priors import learn_prior
from trackswitch.methods.auto.series import BLOCK, Series, in_lanes
from trackswitch.support.ragged import Floats, Ints

_LEVELS = np.asarray(
    [-4.2, -3.2, -2.4, -1.7, -1.1, -0.7, -0.35, 0, 0.35, 0.7, 1.2, 2.0], np.float32
)
"""Log variances, over the piece's mean."""
_RATES = np.asarray([1 / 1000, 1 / 120, 1 / 35, 1 / 12], np.float32)
"""Jumps per frame."""
_LOG_PRIOR = np.array([0.0, -1.5, -1.0, -0.8])
_FACTORS = np.array([1.0, 1.0, 0.68, 0.3])
_POOLED = 8
_POOLING = np.ones(_POOLED, np.float32)


class Temperament(NamedTuple):
    rate_scores: Floats
    """(pieces, rates) The log likelihood of each rate of jumps, over that of the calmest."""
    dispersion: Floats
    """(pieces,) What divides log likelihoods: more than 1 where steps have heavy tails."""

    def price_factor(self) -> Floats:
        """Return what multiplies each piece's prices: less than 1 where changes are frequent."""
        return softmax(self.rate_scores + _LOG_PRIOR, axis=1) @ _FACTORS

    def shared_price_factor(self) -> Floats:
        """Return the same, with the prior of the rates learned from the other pieces."""
        learned = learn_prior(self.rate_scores, softmax(_LOG_PRIOR))
        return softmax(self.rate_scores + np.log(learned), axis=1) @ _FACTORS


def temperament(series: Series, regimes: Ints) -> Temperament:
    """Judge each piece from its innovations under its best single regime."""
    first, last = series.ends
    batches, measured = [], np.empty((2, len(series)))
    for lanes in in_lanes(np.argsort(first - last, kind="stable"), LANES):
        ends = first[lanes], last[lanes]
        energy, _, seen = innovations(series, regimes[lanes], ends, ends[0], ends[1] - ends[0])
        measured[:, lanes] = flicker(energy, seen)
        batches.append((lanes, energy, seen))
    inflation = dispersion(measured[0], measured[1], series.dimension)
    scores = np.empty((len(series), len(_RATES)))
    for lanes, energy, seen in batches:
        freedom = np.asarray(series.dimension / inflation[lanes, None], np.float32)
        scores[lanes] = _rate_likelihoods(energy, seen * freedom)
    return Temperament(scores - scores[:, :1], inflation)


def _rate_likelihoods(energy: np.ndarray, freedom: np.ndarray) -> Floats:
    """Return the (lanes, rates) log likelihood, but for a term that a lane's rates share."""
    energy *= np.asarray(freedom.sum(axis=1) / energy.sum(axis=1, dtype=np.float64), np.float32)[
        :, None
    ]
    destinations = _visited_levels(energy, freedom)
    belief, blocks = np.repeat(destinations[:, None], len(_RATES), axis=1), []
    for start in range(0, energy.shape[1], BLOCK):
        block = (values[:, start : start + BLOCK] for values in (energy, freedom))
        belief, total = switching_block(belief, *block, _LEVELS, _RATES, destinations)
        blocks.append(total)
    return np.asarray(blocks, np.float64).sum(axis=0).T


def _visited_levels(energy: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Return the (levels, lanes) share of short stretches nearest to each level, smoothed."""
    energy, axes = ((values.reshape(LANES, -1, _POOLED) @ _POOLING).T for values in (energy, axes))
    edges = np.exp((_LEVELS[1:] + _LEVELS[:-1]) / 2)
    cell = np.searchsorted(edges, energy / np.maximum(axes, 1e-3)) * LANES + np.arange(LANES)
    counts = np.bincount(cell.ravel(), axes.ravel(), len(_LEVELS) * LANES).reshape(-1, LANES)
    counts += axes.max(axis=0) / 4
    return (counts / counts.sum(axis=0)).astype(np.float32)
