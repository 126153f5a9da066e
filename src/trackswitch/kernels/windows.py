"""The forward and backward statistics of Briane et al. (sequential paper, equations 4.1 to 5.3).

Time is the first axis of every array. Further axes are a batch: either many tracks side by side,
or none when tracks lie end to end. ``steps`` has one array per spatial axis.

The stages are compiled apart on purpose: fused, XLA recomputes each one at every lag of the next.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp

from trackswitch.kernels.extremes import larger, smaller

_UNROLLED_LAGS = 64
# Use AVX-512 where it exists, and split no kernel among threads: callers run several side by side.
_CPU_OPTIONS: dict[str, Any] = {
    "xla_cpu_prefer_vector_width": 512,
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
}


@partial(jax.jit, static_argnames="window", compiler_options=_CPU_OPTIONS)
def window_statistics(
    steps: Sequence[jax.Array],
    window: int,
    durations: jax.Array | None = None,
    variances: jax.Array | None = None,
) -> tuple[jax.Array, jax.Array]:
    """Return (before, after), each (steps - 2 window + 1, ...), for points from ``window`` on.

    Each is the largest distance from the point within ``window`` steps, divided by
    sqrt(elapsed time * estimated variance per axis); it is 0 where nothing moves. Across gaps,
    ``durations`` and ``variances`` give each step's time and variance relative to a plain step's.
    """
    count = steps[0].shape[0] - window + 1

    def lagged(values: jax.Array, lag: int | jax.Array) -> jax.Array:
        return jax.lax.dynamic_slice_in_dim(values, lag, count)

    def reach(backward: bool) -> jax.Array:
        def visit(done: jax.Array, state: tuple) -> tuple:
            lag = window - 1 - done if backward else done
            offset = [
                total + lagged(axis, lag) for total, axis in zip(state[0], steps, strict=True)
            ]
            return offset, larger(state[1], sum(total**2 for total in offset))

        return _over_lags(visit, ([zero] * len(steps), zero), window)[1]

    def total(values: jax.Array) -> jax.Array:
        return _over_lags(lambda lag, summed: summed + lagged(values, lag), zero, window)

    zero = jnp.zeros_like(steps[0][:count])
    squares = sum((axis**2 for axis in steps[1:]), steps[0] ** 2)
    scale = total(squares if variances is None else squares / variances) / len(steps)
    if durations is not None:
        scale *= total(durations) / window
    scale = jnp.where(scale > 0, scale, 1)
    return jnp.sqrt(reach(True) / scale)[:-window], jnp.sqrt(reach(False) / scale)[window:]


def _over_lags(visit: Callable[[Any, Any], Any], state: Any, lags: int) -> Any:
    """Fold ``visit`` over the lags: unrolled into one pass over memory, unless they are many."""
    if lags > _UNROLLED_LAGS:
        return jax.lax.fori_loop(0, lags, visit, state)
    for lag in range(lags):
        state = visit(lag, state)
    return state


@partial(jax.jit, static_argnames=("span", "rank"))
def sliding_rank(values: jax.Array, span: int, rank: int) -> jax.Array:
    """Return the ``rank``-th largest (from 1) of each ``span`` successive values.

    A chain of minima and maxima keeps only the few largest, which is far faster than a sort.
    """
    if 2 * rank > span + 1:
        return -sliding_rank(-values, span, span + 1 - rank)
    count = values.shape[0] - span + 1

    def insert(lag: jax.Array, kept: list[jax.Array]) -> list[jax.Array]:
        value, updated = jax.lax.dynamic_slice_in_dim(values, lag, count), []
        for other in kept:
            updated.append(larger(other, value))
            value = smaller(other, value)
        return updated

    kept = [jnp.full_like(values[:count], -jnp.inf)] * rank
    if span > _UNROLLED_LAGS // 2:
        return jax.lax.fori_loop(0, span, insert, kept)[-1]
    return _over_lags(insert, kept, span)[-1]


def cluster_extremes(steps: jax.Array, window: int, span: int, rank: int) -> list[jax.Array]:
    """Return the running extremes whose null quantiles are the cut-offs (equations 5.2, 5.3).

    ``steps`` is (steps, dimension, tracks). Both results are (starts, tracks), and both are running
    maxima over the cluster starts so far: of minus the ``rank``-th smallest min(before, after)
    among ``span`` points, and of the ``rank``-th largest max(before, after). Row r is a track of
    2 window + span + r points, so one simulation serves every shorter length.
    """
    sides = _sides(*window_statistics(_by_axis(steps), window))
    return [_running_maximum(sliding_rank(side, span, rank)) for side in sides]


@jax.jit
def _by_axis(steps: jax.Array) -> tuple[jax.Array, ...]:
    return jnp.unstack(steps, axis=1)


@jax.jit
def _sides(before: jax.Array, after: jax.Array) -> tuple[jax.Array, jax.Array]:
    return -jnp.minimum(before, after), jnp.maximum(before, after)


@jax.jit
def _running_maximum(values: jax.Array) -> jax.Array:
    return jax.lax.scan(lambda top, new: (jnp.maximum(top, new),) * 2, values[0], values)[1]


@partial(jax.jit, compiler_options=_CPU_OPTIONS)
def compare_sides(
    before: jax.Array, after: jax.Array, lower: jax.Array, upper: jax.Array
) -> tuple[jax.Array, jax.Array]:
    """Return where the cut-offs put the two statistics in different classes (4.3), and |B - A|."""
    flagged = ((before < lower) != (after < lower)) | ((before > upper) != (after > upper))
    return flagged.astype(jnp.int32), jnp.abs(before - after)


@partial(jax.jit, static_argnames=("span", "needed"), compiler_options=_CPU_OPTIONS)
def dense_spans(flagged: jax.Array, span: int, needed: int) -> jax.Array:
    """Return whether ``needed`` of the ``span`` points from each one on are flagged (4.4)."""
    count = flagged.shape[0] - span + 1

    def add(lag: jax.Array, summed: jax.Array) -> jax.Array:
        return summed + jax.lax.dynamic_slice_in_dim(flagged, lag, count)

    return _over_lags(add, jnp.zeros_like(flagged[:count]), span) >= needed
