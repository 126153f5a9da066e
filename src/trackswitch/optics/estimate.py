"""Estimating the localisation error and blur of a movie from its steps."""

from dataclasses import dataclass

import numpy as np

from trackswitch.optics.blocks import sample_blocks
from trackswitch.optics.mixture import Mixture
from trackswitch.optics.mixture_fit import fit_noise
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.support.ragged import Floats

# Error or blur that shifts the correlation of steps by less than this is reported as none.
_NEGLIGIBLE = 0.007
# What the models of motion leave unexplained, as a correlation of steps.
_LEAST_UNCERTAINTY = 0.008


@dataclass(frozen=True)
class EstimatedNoise(Noise):
    """Noise that was fitted, wholly or in part."""

    covariance: tuple[float, float, float]
    """Of the error variance in the plane with itself and with blur, and of blur with itself."""


def estimate_noise(
    pieces: Pieces,
    error: tuple[float, ...] | None = None,
    exposure: float | None = None,
    most_blocks: int = 1000,
) -> Noise:
    """Return the noise of a movie, estimating what is None.

    ``error`` is a standard deviation for each axis. What the data cannot show is taken to be 0.
    """
    variance = np.zeros(pieces.dimension) if error is None else np.square(error, dtype=float)
    blocks = sample_blocks(pieces, most_blocks) if error is None or exposure is None else None
    if blocks is None:
        return Noise(tuple(variance.tolist()), (exposure or 0.0) / 6)
    mixture = Mixture(blocks)
    fit = fit_noise(mixture, None if error is None else by_group(variance), exposure)
    if error is None:
        shows = fit.error_variance > _NEGLIGIBLE * mixture.unit
        variance = (fit.error_variance * shows)[np.arange(pieces.dimension) // 2]
    if exposure is None:
        exposure = fit.exposure * (fit.exposure / 6 > _NEGLIGIBLE)
    (of_error, shared), (_, of_exposure) = fit.covariance.tolist()
    of_error += (_LEAST_UNCERTAINTY * mixture.unit) ** 2
    covariance = (of_error, shared / 6, of_exposure / 36)
    return EstimatedNoise(tuple(variance.tolist()), exposure / 6, covariance)


def by_group(variance: Floats) -> Floats:
    """Return the mean of a (dimension,) variance in the x-y plane and, in 3D, that along z."""
    return np.append(variance[:2].mean(), variance[2:])
