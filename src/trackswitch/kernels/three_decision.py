"""The three-decision statistic of Briane et al. (classify paper, equations 3.1, 3.2, 3.8, 3.9).

T = (largest distance from the first point) / sqrt(elapsed time * estimated variance per axis).
"""

from functools import partial

import jax
import jax.numpy as jnp

from trackswitch.kernels.extremes import larger


@partial(jax.jit, static_argnames=("paths", "estimator"))
def null_statistics(
    pool: jax.Array,
    starts: jax.Array,
    weight: jax.Array,
    lengths: jax.Array,
    paths: int,
    estimator: str,
) -> jax.Array:
    """Return T (lengths, paths) of null paths, each looked at after every one of ``lengths``.

    Path j takes its draw i on axis a from ``pool[starts[i, a] + j]``, and its step i is draw i + 1
    plus ``weight[a]`` times draw i, scaled to the long-run variance 1. ``lengths`` count points and
    increase. ``estimator`` takes the variance from the squared "steps", or from the squared
    "differences" of successive steps.
    """
    dimension = starts.shape[1]

    def draws(index: jax.Array) -> list[jax.Array]:
        return [jax.lax.dynamic_slice(pool, (start,), (paths,)) for start in starts[index]]

    def step(index: jax.Array) -> list[jax.Array]:
        terms = zip(draws(index + 1), draws(index), weight, strict=True)
        return [(new + share * old) * (1 / (1 + share)) for new, old, share in terms]

    def advance(index: jax.Array, state: tuple) -> tuple:
        position, reach, energy = state
        moves = step(index)
        position = [old + move for old, move in zip(position, moves, strict=True)]
        if estimator == "differences":
            before = step(jnp.maximum(index - 1, 0))
            moves = [move - old for move, old in zip(moves, before, strict=True)]
        reach = larger(reach, sum(axis**2 for axis in position))
        return position, reach, energy + sum(move**2 for move in moves)

    def look(carried: tuple, steps: jax.Array) -> tuple[tuple, jax.Array]:
        state = _, reach, energy = jax.lax.fori_loop(carried[0], steps, advance, carried[1])
        terms = steps if estimator == "steps" else 2 * (steps - 1)
        return (steps, state), jnp.sqrt(reach / energy * (dimension * terms / steps))

    zero = jnp.zeros(paths, jnp.float32)
    return jax.lax.scan(look, (jnp.int32(0), ([zero] * dimension, zero, zero)), lengths - 1)[1]
