"""Brownian paths for calibrations, ideal or as a microscope sees them.

With error and blur, Brownian steps are a moving average of order one, so a scale-free statistic
has a null law that depends only on the correlation of successive steps on each axis. Laws are
simulated on a grid of correlations, with common random numbers, and interpolated between.
"""

from collections.abc import Iterator

import jax
import numpy as np

from trackswitch.kernels.processes import brownian_steps, correlated_steps
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats

_POINTS_PER_BATCH = 2**17
# Nodes in sqrt(1 + 2 correlation), in which quantiles are close to linear: from an error of seven
# times the motion's own step, through the ideal at 1, to a shutter that never closes.
_NODES = np.array([0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0, np.sqrt(1.5)])


def null_step_batches(
    key: jax.Array, n_points: int, paths: int, correlation: tuple[float, ...]
) -> Iterator[jax.Array]:
    """Yield (n_points - 1, dimension, batch) steps; the last batch may overshoot ``paths``."""
    batch = max(16, _POINTS_PER_BATCH // n_points // 16 * 16)
    shape = (n_points - 1, len(correlation), batch)
    for index in with_progress(range(-(-paths // batch)), "Calibrating"):
        batch_key = jax.random.fold_in(key, index)
        if any(correlation):
            yield correlated_steps(batch_key, shape, np.asarray(correlation, np.float32))
        else:
            yield brownian_steps(batch_key, shape)


def correlation_nodes(correlations: Floats) -> Iterator[tuple[tuple[float, ...], Floats]]:
    """Yield grid nodes and (items,) weights that interpolate (items, dimension) correlations.

    x and y share one value, and z has its own. Only nodes with some weight are yielded.
    """
    count, dimension = correlations.shape
    if not correlations.any():
        yield (0.0,) * dimension, np.ones(count)
        return
    lateral = correlations[:, :2].mean(axis=1)
    pair = np.stack([lateral, correlations[:, 2] if dimension == 3 else lateral])
    place = np.interp(np.sqrt(1 + 2 * pair), _NODES, np.arange(len(_NODES)))
    below = np.minimum(place.astype(int), len(_NODES) - 2)
    share = place - below
    # Interpolate on triangles, so that equal axes need only the diagonal of the grid.
    corners = np.stack([below, below + (share == share.max(axis=0)), below + 1])
    weights = np.stack([1 - share.max(axis=0), np.ptp(share, axis=0), share.min(axis=0)])
    codes = corners[:, 0] * len(_NODES) + corners[:, 1]
    for code in np.unique(codes[weights > 0]):
        node = (_NODES[list(divmod(code, len(_NODES)))] ** 2 - 1) / 2
        yield tuple(node[[0, 0, 1]][:dimension].tolist()), (weights * (codes == code)).sum(axis=0)
