"""Cut-offs of the sequential detector (sequential paper, section 5), by Monte Carlo."""

import math
from dataclasses import dataclass

import jax
import numpy as np

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.calibration.null_paths import correlation_nodes, null_step_batches
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.windows import cluster_extremes
from trackswitch.support.ragged import Floats, Ints
from trackswitch.support.threads import in_threads

# (longest track served, points per simulated path, paths). A track's tier depends on its own
# length alone, so its result does not depend on the other tracks.
_TIERS = ((1024, 1024, 24_000), (4096, 4096, 10_000), (math.inf, 4096, 40_000))
_LONGEST_EXTRAPOLATED = 10**9
_FEWEST_EXCEEDANCES = 20


Cluster = tuple[int | None, int | None]
"""The paper's c and c*; None stands for what it recommends."""
RECOMMENDED: Cluster = (None, None)


@dataclass(frozen=True)
class ClusterRule:
    """A cluster needs ``needed`` (c*) flagged points among ``span`` (c) successive ones."""

    window: int
    cluster: Cluster = RECOMMENDED

    @property
    def span(self) -> int:
        return self.cluster[0] or self.window // 2

    @property
    def needed(self) -> int:
        return self.cluster[1] or math.ceil(0.75 * self.span)

    @property
    def min_points(self) -> int:
        """The shortest track that has room for a cluster."""
        return 2 * self.window + self.span


def cutoffs_for(
    lengths: Ints,
    correlations: Floats,
    windows: tuple[int, ...],
    alpha: float,
    seed: int,
    strict: bool = False,
    cluster: Cluster = RECOMMENDED,
) -> Floats:
    """Return the (tracks, windows, 2) lower and upper cut-offs of tracks of these lengths.

    ``correlations`` (tracks, dimension) is that of successive steps under the null.
    """
    cutoffs = np.zeros((len(lengths), len(windows), 2))
    tiers = np.searchsorted([longest for longest, _, _ in _TIERS], lengths)
    for tier in np.unique(tiers):
        members = np.flatnonzero(tiers == tier)
        longest, simulated, paths = _TIERS[tier]
        if math.isinf(longest):
            simulated = max(simulated, 4 * ClusterRule(windows[-1], cluster).min_points)
        # More paths for a small level; fewer for wide windows, whose cost grows fast.
        effort = min(max(0.05 / alpha, 1), 5) * min(max(64 / windows[-1], 0.1), 1)
        for node, weights in correlation_nodes(correlations[members]):
            # A noisy movie needs several nodes, and its noise is only known roughly.
            count = int(paths * effort / (2 if any(node) else 1))
            table = cutoff_table(simulated, windows, node, alpha, count, seed, strict, cluster)
            columns = table["cutoffs"].reshape(len(table["lengths"]), -1).T
            known, wanted = np.log(table["lengths"]), np.log(lengths[members])
            values = np.stack([np.interp(wanted, known, column) for column in columns], axis=1)
            cutoffs[members] += (weights[:, None] * values).reshape(len(members), -1, 2)
    return cutoffs


def cutoffs_at(
    n_points: int,
    windows: tuple[int, ...],
    dimension: int,
    alpha: float,
    paths: int,
    seed: int,
    strict: bool = False,
    cluster: Cluster = RECOMMENDED,
) -> tuple[Floats, Floats]:
    """Return (windows, 2) cut-offs at one length for the ideal null, and their standard errors."""
    table = cutoff_table(n_points, windows, (0.0,) * dimension, alpha, paths, seed, strict, cluster)
    row = np.searchsorted(table["lengths"], n_points)
    return table["cutoffs"][row], table["standard_errors"]


@disk_cached
def cutoff_table(
    n_points: int,
    windows: tuple[int, ...],
    correlation: tuple[float, ...],
    alpha: float,
    paths: int,
    seed: int,
    strict: bool = False,
    cluster: Cluster = RECOMMENDED,
) -> Arrays:
    """Simulate paths of ``n_points``; return ``lengths`` and their (lengths, windows, 2) cutoffs.

    Each side has the level alpha / 2 for all windows together. ``strict`` takes the provable
    cut-offs of equation 5.2 instead of the recommended ones of 5.3. A longer track than was
    simulated counts as independent stretches of the simulated length.
    """
    rules = [ClusterRule(window, cluster) for window in windows]
    lengths = _length_grid(n_points, rules)
    extremes = _simulate_extremes(lengths, rules, correlation, paths, seed, strict)
    fits = lengths[:, None] >= [rule.min_points for rule in rules]
    cutoffs = [_joint_quantiles(*row, [alpha / 2])[0] for row in zip(extremes, fits, strict=True)]

    longer = np.geomspace(n_points, _LONGEST_EXTRAPOLATED, 60)[1:]
    margin = rules[0].min_points - 1
    levels = -np.expm1(np.log1p(-alpha / 2) * (n_points - margin) / (longer - margin))
    cutoffs += _joint_quantiles(extremes[-1], fits[-1], list(levels))

    # A quantile's standard error is its slope in the level times the level's binomial error.
    error = math.sqrt(alpha / 2 * (1 - alpha / 2) / paths)
    near = _joint_quantiles(extremes[-1], fits[-1], [alpha / 2 * 0.7, alpha / 2 * 1.3])
    return {
        "lengths": np.concatenate([lengths, longer]),
        "cutoffs": np.array(cutoffs) * [-1, 1],
        "standard_errors": (near[0] - near[1]) / (alpha / 2 * 0.6) * error,
    }


def _length_grid(n_points: int, rules: list[ClusterRule]) -> Ints:
    """Lengths that lie densest where each window first fits, since cut-offs move fastest there."""
    grids = [
        rule.min_points - 1 + np.append(0, np.geomspace(1, n_points - rule.min_points + 1, 16))
        for rule in rules
        if rule.min_points <= n_points
    ]
    return np.unique(np.rint(np.concatenate(grids)).astype(np.int64))[1:]


def _simulate_extremes(
    lengths: Ints,
    rules: list[ClusterRule],
    correlation: tuple[float, ...],
    paths: int,
    seed: int,
    strict: bool,
) -> np.ndarray:
    """Return (lengths, windows, 2, paths) extremes, with the lower side's sign reversed."""

    def of_batch(steps: jax.Array) -> np.ndarray:
        extremes = np.zeros((len(lengths), len(rules), 2, steps.shape[-1]), np.float32)
        for index, rule in enumerate(rules):
            if rule.min_points <= lengths[-1]:
                rank = math.ceil(rule.needed / 2) if strict else rule.needed
                rows = np.maximum(lengths - rule.min_points, 0)
                for side, running in enumerate(
                    cluster_extremes(steps, rule.window, rule.span, rank)
                ):
                    extremes[:, index, side] = np.asarray(running)[rows]
        return extremes

    key = key_for(seed, "sequential null")
    batches = null_step_batches(key, int(lengths[-1]), paths, correlation)
    return np.concatenate(list(in_threads(of_batch, batches)), axis=-1)[..., :paths]


def _joint_quantiles(extremes: np.ndarray, fits: np.ndarray, levels: list[float]) -> list[Floats]:
    """Return, for each level, (windows, 2) values that some window exceeds at that rate.

    ``extremes`` is (windows, 2, paths). Every window that ``fits`` gets the same level of its own,
    found from the least of each path's ranks.
    """
    paths = extremes.shape[-1]
    own = np.repeat(np.array(levels)[:, None], 2, axis=1)
    if fits.sum() > 1:
        ranks = 1 + np.argsort(np.argsort(-extremes[fits]))
        least = ranks.min(axis=0) / (paths + 1)
        resolved = np.maximum(levels, _FEWEST_EXCEEDANCES / paths)
        own *= np.quantile(least, resolved, axis=-1) / resolved[:, None]
    descending = np.sort(extremes, axis=-1)[..., ::-1]
    return [
        np.stack([_upper_quantile(descending[:, side], level[side]) for side in (0, 1)], axis=1)
        for level in own
    ]


def _upper_quantile(descending: np.ndarray, level: float) -> Floats:
    """Return what each row exceeds at the rate ``level``; far out, by an exponential tail."""
    place = level * (descending.shape[1] + 1)
    if place >= _FEWEST_EXCEEDANCES:
        above, below = descending[:, int(place) - 1 : int(place) + 1].astype(float).T
        return above + place % 1 * (below - above)
    top = descending[:, :_FEWEST_EXCEEDANCES].astype(float)
    mean_excess = top[:, :-1].mean(axis=1) - top[:, -1]
    return top[:, -1] + mean_excess * math.log(_FEWEST_EXCEEDANCES / place)
