"""How much of a given shape of motion a spectrum holds above its noise.

Each mode is normal with the variance scale * shape + noise, so the likelihood is Whittle's, and
its maximum is that of weighted least squares on the mean squares. Shapes are (bands, shapes,
segments), and scales (shapes, segments) in the spectra's unit.
"""

from typing import NamedTuple

import numpy as np

from trackswitch.optics.spectra import LEAST_SCALE, Spectra
from trackswitch.support.ragged import Floats

Z_95 = 1.959964


class Estimate(NamedTuple):
    """Values with their 95% intervals."""

    value: Floats
    low: Floats
    high: Floats


def band_sum(first: Floats, second: Floats) -> Floats:
    """Return the sum of products over the first axis."""
    return np.einsum("b...,b...->...", first, second)


def best_scale(spectra: Spectra, shape: Floats, rounds: int = 3) -> Floats:
    """Return the most likely scale, which is never negative."""
    scale = band_sum(spectra.counts * spectra.power, 1 / shape) / spectra.counts.sum(axis=0)
    if spectra.noise.any():
        excess = spectra.power - spectra.noise
        for _ in range(rounds):
            weights = _weights(spectra, shape, scale)
            # Never shrink to 0 at once: there the lowest band alone would have any weight.
            fitted = band_sum(weights, excess) / band_sum(weights, shape)
            scale = np.maximum(fitted, 0.1 * scale)
        return np.maximum(fitted, 0)
    return scale


def scale_limits(spectra: Spectra, shape: Floats, scale: Floats, z: Floats | float) -> Floats:
    """Return the (2, shapes, segments) scales at which the data lie ``z`` normal deviates out.

    At any scale the weighted mean power is nearly a chi-square variable, exactly so without error.
    Each limit is found by inverting that law with the weights of the limit itself.
    """
    limits = []
    for side in (1, -1):
        limit = scale
        for _ in range(3 if spectra.noise.any() else 1):
            weights = _weights(spectra, shape, (3 * limit + scale) / 4)
            information = band_sum(weights, shape)
            observed, floor = (
                band_sum(weights, values) / information for values in (spectra.power, spectra.noise)
            )
            level = np.maximum((3 * limit + scale) / 4, LEAST_SCALE) + floor
            spread = 2 / (9 * information * level**2)
            quantile = (
                np.maximum(1 - spread + side * z * np.sqrt(spread), 0.1) ** 3
            )  # Wilson, 1931.
            limit = np.maximum(observed / quantile - floor, 0)
        limits.append(limit)
    # Data quieter than the error alone would otherwise claim to know that nothing moves.
    least = np.where(floor > 0, z * np.sqrt(2 / information), 0)
    return np.stack([np.minimum(limits[0], scale), np.maximum(np.maximum(limit, scale), least / 2)])


def fit_scale(spectra: Spectra, shape: Floats) -> Estimate:
    """Return the (segments,) scale of one (bands, 1, segments) shape, in squared length units."""
    scale = best_scale(spectra, shape, rounds=6)
    low, high = scale_limits(spectra, shape, scale, Z_95)
    weights = _weights(spectra, shape, (scale + high) / 2)
    shift = spectra.doubt(scale) * band_sum(weights, spectra.white) / band_sum(weights, shape)
    return Estimate(*(spectra.unit * one[0] for one in widened(Estimate(scale, low, high), shift)))


def widened(estimate: Estimate, shift: Floats) -> Estimate:
    """Add an independent standard error to the interval of something that is never negative."""
    value, low, high = estimate
    below, above = (np.hypot(limit - value, Z_95 * shift) for limit in (low, high))
    return Estimate(value, np.maximum(value - below, 0), value + above)


def _weights(spectra: Spectra, shape: Floats, scale: Floats) -> Floats:
    return spectra.counts * shape / spectra.expected(shape, scale) ** 2
