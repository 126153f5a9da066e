"""The null law of the three-decision statistic (classify paper, section 3.5)."""

from collections.abc import Iterator, Sequence

import jax
import numpy as np
from scipy import special

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.calibration.limit_law import limit_quantiles, limit_scale
from trackswitch.calibration.null_paths import correlation_nodes
from trackswitch.calibration.tails import SCORES, quantiles_with_tails
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.three_decision import null_statistics
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints

_LENGTHS = np.unique(np.rint(np.append(np.arange(5, 16), np.geomspace(16, 512, 21))).astype(int))
_IDEAL_PATHS, _NOISY_PATHS = 2**20, 2**19
_PATHS_PER_BATCH = 2**13
_POOL_SIZE = 2**18


def null_quantiles(
    scores: Floats, lengths: Ints, correlations: Floats, seed: int, estimator: str = "steps"
) -> Floats:
    """Return the (tracks, scores) null quantiles of T at the probabilities Phi(``scores``).

    ``lengths`` counts points, and under 5 is taken as 5. ``correlations`` (tracks, dimension) is
    that of successive steps.
    """
    if len(lengths) > lengths.max(initial=0) > 0 and not correlations.any():  # Each length once.
        each = np.arange(1, lengths.max() + 1)
        quantiles = null_quantiles(scores, each, correlations[: len(each)], seed, estimator)
        return quantiles.take(lengths - 1, axis=0)
    quantiles = np.zeros((len(lengths), len(scores)))
    for table, used, rows, weights in _mixture(lengths, correlations, seed, estimator):
        columns = np.array([np.interp(scores, SCORES, row) for row in table])
        quantiles[used] += np.einsum("rt,rts->ts", weights, columns[rows])
    return quantiles


def null_scores(
    statistics: Floats, lengths: Ints, correlations: Floats, seed: int, estimator: str = "steps"
) -> Floats:
    """Invert ``null_quantiles``: return z, within +-7, with Phi(z) = P(T <= statistic)."""
    parts = list(_mixture(lengths, correlations, seed, estimator))

    def quantile(column: Ints) -> Floats:
        values = np.zeros(len(column))
        for table, used, rows, weights in parts:
            values[used] += (weights * table[rows, column[used]]).sum(axis=0)
        return values

    low, high = np.zeros(len(lengths), np.int64), np.full(len(lengths), len(SCORES) - 1)
    while (high - low > 1).any():
        middle = (low + high) // 2
        passed = (quantile(middle) <= statistics) | (middle == low)
        low, high = np.where(passed, middle, low), np.where(passed, high, middle)
    start = quantile(low)
    share = np.clip((statistics - start) / np.maximum(quantile(high) - start, 1e-12), 0, 1)
    return SCORES[low] + share * (SCORES[high] - SCORES[low])


def _mixture(
    lengths: Ints, correlations: Floats, seed: int, estimator: str
) -> Iterator[tuple[Floats, Ints, Ints, Floats]]:
    """Yield a table, the tracks that use it, and their (2, tracks) rows in it and weights.

    Quantiles are close to linear in 1 / sqrt(length), and the limit law gives them at 0.
    """
    known = -1 / np.sqrt(np.append(_LENGTHS, np.inf))
    place = np.interp(-1 / np.sqrt(lengths), known, np.arange(len(known)))
    for node, weights in correlation_nodes(correlations):
        used = np.flatnonzero(weights)
        row = place[used].astype(np.int64)
        share = place[used] - row
        table = quantile_table(node, estimator, seed)["quantiles"]
        yield table, used, np.stack([row, row + 1]), np.stack([1 - share, share]) * weights[used]


@disk_cached
def quantile_table(correlation: tuple[float, ...], estimator: str, seed: int) -> Arrays:
    """Return ``quantiles`` (lengths + 1, scores) of T; the last row is the limit law."""
    paths, dimension = _NOISY_PATHS if any(correlation) else _IDEAL_PATHS, len(correlation)
    key = key_for(seed, "three-decision null")
    samples = sorted_null_sample(key, _LENGTHS.tolist(), correlation, paths, estimator)
    rows = [
        quantiles_with_tails(sample, dimension * (length - 1), bounded=estimator == "steps")
        for length, sample in zip(_LENGTHS, samples, strict=True)
    ]
    limit = limit_quantiles(SCORES, dimension) * limit_scale(np.array(correlation), estimator)
    return {"quantiles": np.vstack([*rows, limit])}


def sorted_null_sample(
    key: jax.Array,
    lengths: Sequence[int],
    correlation: tuple[float, ...],
    paths: int,
    estimator: str = "steps",
) -> np.ndarray:
    """Return (lengths, paths) values of T under the null, in order, for increasing ``lengths``.

    Gaussian draws would take nearly all the time, so paths draw with replacement from one shuffled
    pool of evenly spaced normal quantiles. Each step of a batch is a slice at a random place.
    """
    random = np.random.default_rng(np.asarray(jax.random.key_data(key)))
    values = random.permutation(special.ndtri((np.arange(_POOL_SIZE) + 0.5) / _POOL_SIZE))
    pool = jax.device_put(np.append(values, values[:_PATHS_PER_BATCH]).astype(np.float32))
    rho, stops = np.array(correlation), np.array(lengths, np.int32)
    weight = (2 * rho / (1 + np.sqrt(1 - 4 * rho**2))).astype(np.float32)

    sample = np.empty((len(lengths), paths), np.float32)
    for done in with_progress(range(0, paths, _PATHS_PER_BATCH), "Calibrating"):
        starts = random.integers(_POOL_SIZE, size=(lengths[-1], len(rho)), dtype=np.int32)
        batch = null_statistics(pool, starts, weight, stops, _PATHS_PER_BATCH, estimator)
        sample[:, done : done + _PATHS_PER_BATCH] = np.asarray(batch)[:, : paths - done]
    sample.sort()
    return sample
