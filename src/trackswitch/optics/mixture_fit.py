"""The search for the noise that makes a mixture most likely."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from trackswitch.optics.kinds import AFTERGLOW, KINDS, exposure_with_afterglow
from trackswitch.optics.mixture import Mixture
from trackswitch.support.ragged import Floats

# Before any data: the error variance is within about half a unit, and the exposure within 0.4.
_PRIOR_INFORMATION = np.diag([0.5**-2, 0.4**-2])


class Fit(NamedTuple):
    """The best noise."""

    error_variance: Floats
    """(groups,)"""
    exposure: float
    covariance: Floats
    """(2, 2) Of the error variance in the x-y plane and the exposure; 0 for what was given."""


def fit_noise(mixture: Mixture, error_variance: Floats | None, exposure: float | None) -> Fit:
    """Fit whatever is None. The search starts once from Brownian motion, once from no error."""
    given = None if error_variance is None else error_variance / mixture.unit
    bounds: list[tuple[float | None, float | None]]
    bounds = [(0, None)] * mixture.groups if given is None else [(one, one) for one in given]
    bounds += [(0, 1) if exposure is None else (exposure, exposure), (-8, 8)]
    bounds += [(-14, 25)] * mixture.scales + [(None, None)] * (mixture.scales + KINDS)
    bounds += [(-5, 5)] * KINDS + [(-1, 1)] * KINDS

    def search(start: Floats, gain: float) -> OptimizeResult:
        """Go on until an iteration gains less log likelihood than ``gain``."""
        zero = mixture.cost(start)[0]

        def cost(vector: Floats) -> tuple[float, Floats]:
            value, gradient = mixture.cost(vector)
            return value - zero, gradient

        options = {"maxiter": 70, "ftol": gain / len(mixture.blocks), "maxcor": 20}
        result = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
        result.fun += zero
        return result

    errors = (_guess_error(mixture), np.zeros(mixture.groups)) if given is None else (given, given)
    precision = 1e-3 + 1e-5 * len(mixture.blocks)
    rough = [
        search(_start(mixture, error, exposure or 0.0, brownian), 5 * precision)
        for error, brownian in zip(errors, (0.9, 0.2), strict=True)
    ]
    best = search(min(rough, key=lambda result: result.fun).x, precision)
    found = mixture.unpack(best.x)
    units = np.array([mixture.unit * (error_variance is None), exposure is None])
    information = mixture.information(found) * np.outer(units > 0, units > 0) + _PRIOR_INFORMATION
    covariance = np.linalg.inv(information) * np.outer(units, units)
    open_share, kinds = found.exposure.item(), found.kind_roots**2
    if exposure is None and kinds[AFTERGLOW] > kinds.sum() / 2:  # Shared, so the camera's.
        open_share = exposure_with_afterglow(open_share, found.kind_shapes[AFTERGLOW])
    return Fit(found.error * mixture.unit, open_share, covariance)


def _guess_error(mixture: Mixture) -> Floats:
    """Return the (groups,) error variance if all blocks were Brownian, without blur."""
    index = mixture.blocks.size_index
    modes, white = mixture.blocks.modes[index], mixture.white[index, None]
    centred = white - (modes * white).sum(2, keepdims=True) / modes.sum(2, keepdims=True)
    slopes = (centred * mixture.blocks.power).sum(axis=2) / (modes * centred**2).sum(axis=2)
    return np.maximum(np.median(slopes, axis=0) / mixture.unit, 0)


def _start(mixture: Mixture, error: Floats, exposure: float, brownian: float) -> Floats:
    motion = np.maximum(mixture.levels - 2 * error[0], 0.05 * mixture.levels)
    low, high = np.log(np.quantile(motion, [0.02, 0.98]))
    scales = low + (high - low) * (np.arange(mixture.scales) + 0.5) / mixture.scales
    shares = np.append(brownian, np.full(KINDS - 1, (1 - brownian) / (KINDS - 1)))
    even = np.full(mixture.scales, mixture.scales**-0.5)
    return np.concatenate([error, [exposure, 0], scales, even, shares**0.5, [0] * 2 * KINDS])
