"""Signals drawn from Wiggins's discrete state model, as written in YAML."""

from collections.abc import Sequence
from itertools import accumulate

import jax
import numpy as np
import scipy
from pydantic import Field

from trackswitch.kernels.keys import key_for
from trackswitch.support.ragged import Floats
from trackswitch.support.validation import Record


class State(Record):
    """x[i] - m[i] = coupling (x[i-1] - m[i-1]) + noise, about m = level + slope t."""

    steps: int = Field(ge=1)
    variance: float = Field(1.0, ge=0)
    """Of the noise on each axis: 1 / stiffness."""
    coupling: float = Field(0.0, ge=-1, le=1)
    level: float | tuple[float, ...] = 0.0
    """At the point where the state is entered, for all axes or for each."""
    slope: float | tuple[float, ...] = 0.0


def true_changes(states: Sequence[State]) -> list[int]:
    """Return the change points, as frames from 0."""
    return list(accumulate(state.steps for state in states[:-1]))


def simulate_states(states: Sequence[State], dimension: int, seed: int, *name: object) -> Floats:
    """Return one (points, dimension) signal, which starts at the first state's level."""
    key = np.asarray(jax.random.key_data(key_for(seed, "states", *name)))
    draws = np.random.default_rng(key)
    parts = [np.zeros((1, dimension)) + states[0].level]
    for state in states:
        mean = np.add(state.level, np.arange(state.steps + 1)[:, None] * np.array(state.slope))
        noise = np.sqrt(state.variance) * draws.standard_normal((state.steps, dimension))
        carried = state.coupling * (parts[-1][-1:] - mean[:1])
        parts.append(
            mean[1:] + scipy.signal.lfilter([1], [1, -state.coupling], noise, axis=0, zi=carried)[0]
        )
    return np.concatenate(parts)
