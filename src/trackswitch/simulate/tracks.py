"""Draw tracks from a scenario."""

import math
from collections.abc import Iterator

import jax
import numpy as np

from trackswitch.kernels.keys import key_for
from trackswitch.kernels.processes import (
    Shape,
    brownian_steps,
    ornstein_uhlenbeck_steps,
    stationary_steps,
)
from trackswitch.simulate.microscope import record, samples_per_frame
from trackswitch.simulate.recurring import simulate_recurring
from trackswitch.simulate.scenario import Drift, Fractional, OrnsteinUhlenbeck, Scenario, Segment
from trackswitch.support.ragged import Floats

_POINTS_PER_BATCH = 2**17


def simulate(scenario: Scenario, count: int, seed: int, name: str = "") -> Floats:
    """Return (count, points, dimension) positions from the origin, NaN at lost frames.

    The draws depend on ``seed`` and ``name`` alone, and a larger count only adds tracks. The truth
    is ``scenario.changes`` and ``scenario.motions``.
    """
    return np.concatenate(list(simulate_in_batches(scenario, count, seed, name)))


def simulate_in_batches(
    scenario: Scenario, count: int, seed: int, name: str = ""
) -> Iterator[Floats]:
    """Yield the tracks of ``simulate`` a batch at a time, in bounded memory."""
    if scenario.recurring:
        yield simulate_recurring(scenario, count, seed, name).positions
        return
    samples = samples_per_frame(scenario)
    batch = max(1, _POINTS_PER_BATCH // (scenario.n_points * samples))
    for done in range(0, count, batch):
        key = key_for(seed, "simulate", name, done)
        yield _draw(scenario, key, batch, samples)[: count - done]


def _draw(scenario: Scenario, key: jax.Array, batch: int, samples: int) -> Floats:
    """Return (batch, points, dimension) positions as the scenario's microscope records them."""
    *motion_keys, error_key, loss_key = jax.random.split(key, len(scenario.segments) + 2)
    counts = [segment.steps * samples for segment in scenario.segments]
    counts[-1] += samples - 1  # The last frame's exposure.
    steps = [
        _segment_steps(segment, segment_key, (n, scenario.dimension, batch), scenario.dt / samples)
        for segment, segment_key, n in zip(scenario.segments, motion_keys, counts, strict=True)
    ]
    for index, segment in enumerate(scenario.segments):
        if index and isinstance(segment, OrnsteinUhlenbeck) and segment.anchored:
            decay = np.exp(-segment.rate * scenario.dt / samples * np.arange(counts[index] + 1))
            offset = np.concatenate(steps[:index]).sum(axis=0)
            steps[index] = steps[index] + np.diff(decay)[:, None, None] * offset
    return record(scenario, np.concatenate(steps), error_key, loss_key)


def _segment_steps(segment: Segment, key: jax.Array, shape: Shape, dt: float) -> Floats:
    """Return (steps, dimension, tracks) steps, drawn at unit scale and scaled in float64."""
    scale = segment.sigma * math.sqrt(dt)
    if isinstance(segment, OrnsteinUhlenbeck):
        spread = float(segment.start == "stationary")
        unit = ornstein_uhlenbeck_steps(key, shape, segment.rate * dt, spread)
    elif isinstance(segment, Fractional):
        unit = stationary_steps(key, shape, _fractional_spectrum(segment.hurst, shape[0]))
        scale = segment.sigma * dt**segment.hurst
    else:
        unit = brownian_steps(key, shape)
    steps = scale * np.asarray(unit, dtype=np.float64)
    if isinstance(segment, Drift):
        direction = np.array(segment.direction or (1.0,) * shape[1])
        steps += (segment.speed * dt * direction / np.linalg.norm(direction))[:, None]
    return steps


def fractional_covariance(hurst: float, lags: np.ndarray) -> Floats:
    """Return the autocovariance of unit fractional Gaussian noise at these lags."""
    power, lags = 2 * hurst, np.abs(lags).astype(float)
    return ((lags + 1) ** power - 2 * lags**power + np.abs(lags - 1) ** power) / 2


def _fractional_spectrum(hurst: float, steps: int) -> np.ndarray:
    covariance = fractional_covariance(hurst, np.arange(2 ** math.ceil(math.log2(steps)) + 1))
    spectrum = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    return np.maximum(spectrum, 0).astype(np.float32)
