"""Tracks for the tests of optics and estimates, drawn in NumPy from exact covariances.

They share no code with the package's simulator or its models of motion.
"""

from dataclasses import replace

import numpy as np

from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Noise, Pieces

_SAMPLES = 8


def fractional(exponent):
    return lambda lags: lags**exponent


def trap(rate):
    return lambda lags: -np.expm1(-rate * lags) / rate


def draw(count, n_points, motion=None, *, dimension=2, velocity=0, spread=0, seed=0, **microscope):
    """Return (count, n_points, dimension) positions; ``motion`` is a variogram, Brownian if None.

    ``spread`` is the standard deviation of the log of the tracks' step sizes. The microscope takes
    ``error``, ``exposure`` and ``missing``.
    """
    random = np.random.default_rng(seed)
    instants = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * microscope.get("exposure", 0)
    lags = np.abs(np.arange(n_points + 1)[:, None] + np.subtract.outer(instants, instants).ravel())
    variogram = (motion or fractional(1))(lags).mean(axis=1)
    apart = np.abs(np.subtract.outer(np.arange(n_points), np.arange(n_points)))
    covariance = -np.diff(np.diff(variogram[apart], axis=0), axis=1) / 2
    steps = np.linalg.cholesky(covariance) @ random.normal(size=(count, n_points - 1, dimension))
    steps = steps * random.lognormal(0, spread, (count, 1, 1)) + velocity
    positions = np.cumsum(np.pad(steps, ((0, 0), (1, 0), (0, 0))), axis=1)
    positions += np.asarray(microscope.get("error", 0)) * random.normal(size=positions.shape)
    positions[:, 1:-1][random.random((count, n_points - 2)) < microscope.get("missing", 0)] = np.nan
    return positions


def pieces_of(positions, **changes):
    return replace(Pieces.split(Movie.from_array(positions), max_gap=1000), **changes)


def true_noise(dimension=2, error=0, exposure=0, **_):
    return Noise(tuple(np.square(np.ones(dimension) * error).tolist()), exposure / 6)


def moved_about(positions, scale):
    """Return the same tracks in another order, unit, origin and orientation in the plane."""
    turned = positions[::-1].copy()
    turned[..., :2] = turned[..., :2] @ np.array([[0.6, 0.8], [-0.8, 0.6]])
    return (turned + 1e6) * scale
