"""Mean squared displacement of the kinds of motion, per axis, as a camera records it."""

from collections.abc import Callable

import numpy as np

from trackswitch.support.ragged import Floats

Variogram = Callable[[Floats], Floats]
"""Maps lags in frames, of any shape, to mean squared displacements with one more, last axis."""

# Two instants of an exposure lie apart by a triangular law. The nodes are squared, which crowds
# them at 0, where a power law bends most.
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(6)
_APART = ((_ROOTS + 1) / 2) ** 2
_WEIGHTS = _ROOT_WEIGHTS * (_ROOTS + 1) * (1 - _APART)


def power_law(exponents: Floats) -> Variogram:
    """Return that of fractional motions, t^exponent."""
    return lambda lags: lags[..., None] ** exponents


def trapped(rates: Floats) -> Variogram:
    """Return that of Ornstein-Uhlenbeck motions with these rates per frame; t at short lags."""
    return lambda lags: -np.expm1(-lags[..., None] * rates) / rates


def blurred(variogram: Variogram, lags: Floats, exposure: float) -> Floats:
    """Return the (lags, kinds) variogram of positions averaged over a share of each frame.

    Every lag is at least 1. For Brownian motion this is lag - exposure / 3.
    """
    if not exposure:
        return variogram(lags)
    apart = exposure * _APART[:, None]
    between = (variogram(lags + apart) + variogram(lags - apart)) / 2
    return np.tensordot(_WEIGHTS, between - variogram(apart), 1)
