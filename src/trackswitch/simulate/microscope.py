"""From true steps to the positions that a scenario's microscope and tracker record."""

import math

import jax
import numpy as np
import scipy

from trackswitch.kernels.processes import brownian_steps
from trackswitch.simulate.scenario import Displacements, Scenario
from trackswitch.support.ragged import Floats

_SAMPLES_PER_BLURRED_FRAME = 20


def samples_per_frame(scenario: Scenario) -> int:
    """Return how finely the path must be drawn."""
    return _SAMPLES_PER_BLURRED_FRAME if scenario.exposure else 1


def generator_of(key: jax.Array) -> np.random.Generator:
    """Return NumPy's generator for a key."""
    return np.random.default_rng(np.asarray(jax.random.key_data(key)))


def record(scenario: Scenario, steps: Floats, error_key: jax.Array, loss_key: jax.Array) -> Floats:
    """Return (tracks, points, dimension) positions, from (fine steps, dimension, tracks) steps."""
    samples, random = samples_per_frame(scenario), generator_of(error_key)
    points, tracks = scenario.n_points, steps.shape[2]
    if freedom := scenario.degrees_of_freedom:
        sizes = np.sqrt((freedom - 2) / random.chisquare(freedom, (points, 1, tracks)))
        steps = steps * np.repeat(sizes, samples, axis=0)[: len(steps)]
    if scenario.anisotropy:
        steps = steps * np.reshape(scenario.anisotropy, (-1, 1))
    path = np.cumsum(np.concatenate([np.zeros_like(steps[:1]), steps]), axis=0)
    if samples > 1:
        shutter = np.clip(scenario.exposure * samples - np.arange(samples), 0, 1)
        frames = path.reshape(-1, samples, *path.shape[1:])
        path = np.einsum("s,fsdt->fdt", shutter / shutter.sum(), frames)
    if np.any(error := _error_sizes(scenario, random, tracks)):
        path += error * np.asarray(brownian_steps(error_key, path.shape))
    if scenario.strays:
        path += _displacements(scenario.strays, random, path.shape)
    if scenario.jumps:
        path += _displacements(scenario.jumps, random, path.shape).cumsum(axis=0)
    if scenario.repeats:
        fresh = random.random((points, 1, tracks)) >= scenario.repeats
        shown = np.maximum.accumulate(fresh * np.arange(points)[:, None, None])
        path = np.take_along_axis(path, shown, axis=0)
    positions = path.transpose(2, 0, 1)
    if scenario.missing:
        lost = jax.random.bernoulli(loss_key, scenario.missing, (tracks, points - 2))
        positions[:, 1:-1][np.asarray(lost)] = np.nan
    return positions


def _error_sizes(scenario: Scenario, random: np.random.Generator, tracks: int) -> Floats:
    """Return standard deviations that broadcast to (points, dimension, tracks)."""
    error, shape = np.reshape(scenario.localization_error, (-1, 1)), (scenario.n_points, 1, tracks)
    if scenario.final_error is not None:
        error = np.linspace(error, scenario.final_error, scenario.n_points)
    if defocus := scenario.defocus:
        memory, kicks = math.exp(-defocus.rate), random.normal(size=shape)
        kicks[1:] *= math.sqrt(1 - memory**2)
        error = error * np.sqrt(
            1 + defocus.strength * scipy.signal.lfilter([1], [1, -memory], kicks, 0) ** 2
        )
    if scenario.error_spread:
        error = error * random.lognormal(0, scenario.error_spread, shape)
    if scenario.error_range:
        error = error * random.uniform(min(scenario.error_range), max(scenario.error_range), tracks)
    return error


def _displacements(law: Displacements, random: np.random.Generator, shape: tuple) -> Floats:
    moved = random.random((shape[0], 1, shape[2])) < law.share
    return moved * law.size * random.normal(size=shape)
