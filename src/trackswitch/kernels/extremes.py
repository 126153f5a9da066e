"""The larger or smaller of two arrays that hold no NaN.

``jnp.maximum`` also passes a NaN on, which takes three instructions where these take one. In a
chain of them, that is a third of a kernel's time.
"""

import jax
import jax.numpy as jnp
from jax.typing import ArrayLike


def larger(one: jax.Array, other: ArrayLike) -> jax.Array:
    return jnp.where(one > other, one, other)


def smaller(one: jax.Array, other: ArrayLike) -> jax.Array:
    return jnp.where(one < other, one, other)
