"""The shapes of motion: how steps correlate, as the coefficients of ``kernels.kalman``.

Steps are an ARMA(1, 1) series. That is exact for free diffusion, a harmonic trap and a persistent
random walk, and close for fractional motion.
"""

import math
from enum import Enum
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from trackswitch.records.motion import Motion

_FRACTIONAL_LAGS = 128
TRAP_RATES = (0.04, 0.11, 0.25, 0.5, 1, 1.8, 3.2)


class Kind(Enum):
    """A family of shapes. All segments of a state are of one kind."""

    IMMOBILE = "immobile"
    FREE = "free"
    CONFINED = "confined"
    PERSISTENT = "persistent"
    RUN = "run"

    @property
    def motion(self) -> Motion:
        """The class that results give it."""
        classes = {"immobile": "IMMOBILE", "free": "BROWNIAN", "confined": "SUBDIFFUSIVE"}
        return Motion[classes.get(self.value, "SUPERDIFFUSIVE")]


class Shape(NamedTuple):
    """A step is u + w, then u becomes memory u + feedback w, and w has the variance kick s."""

    memory: float = 0.0
    feedback: float = 0.0
    kick: float = 1.0
    jitter: float = 0.0
    smoothing: float = 0.0

    @property
    def settled_velocity(self) -> float:
        """The stationary variance of u, over s."""
        return self.feedback**2 * self.kick / (1 - self.memory**2) if self.feedback else 0.0

    @property
    def step_variance(self) -> float:
        """Over s."""
        return self.kick * (1 + 2 * self.jitter) + self.settled_velocity


_FAINT = Shape(0.5, 0.13, 0.98)
"""Brief, faint persistence, such as a camera's afterglow also makes."""


def trap(rate: float) -> Shape:
    """Return an Ornstein-Uhlenbeck process that relaxes at this rate a frame."""
    return Shape(math.exp(-rate), math.expm1(-rate), -math.expm1(-2 * rate) / (2 * rate))


def persistent_walk(correlation: float) -> Shape:
    """Return steps of variance s, each of which keeps this share of the last."""
    return Shape(correlation, correlation, 1 - correlation**2)


def smooth_walk(persistence: float) -> Shape:
    """Return steps of variance s, from a velocity that relaxes in so many frames (Fürth 1920)."""
    memory = math.exp(-1 / persistence)
    correlation = (1 - memory) ** 2 / (2 * (memory - 1 + 1 / persistence))
    # A step less ``memory`` times the last is a moving average of two kicks.
    variance, covariance = 1 + memory**2 - 2 * memory * correlation, correlation - memory
    lagged = (variance - math.sqrt(variance**2 - 4 * covariance**2)) / (2 * covariance)
    return Shape(memory, memory + lagged, variance / (1 + lagged**2))


def fractional(hurst: float) -> Shape:
    """Return the shape of highest Whittle likelihood for fractional steps of variance s."""
    lags = np.arange(_FRACTIONAL_LAGS + 1.0)
    power = 2 * hurst
    covariance = ((lags + 1) ** power - 2 * lags**power + np.abs(lags - 1) ** power) / 2
    tapered = covariance * (1 - lags / _FRACTIONAL_LAGS)
    spectrum = np.fft.fft(np.concatenate([tapered, tapered[-2:0:-1]])).real
    delay = np.exp(2j * np.pi * np.fft.fftfreq(len(spectrum)))
    rough = hurst < 0.5

    def fitted(values: np.ndarray) -> tuple[float, Shape]:
        memory, lagged, extra = values.tolist()
        jitter, smoothing = (extra, 0.0) if rough else (0.0, extra)
        response = (1 - smoothing / 2 * (1 - delay)) * (1 - lagged * delay) / (1 - memory * delay)
        scatter = jitter + smoothing / 3 - smoothing**2 / 4
        model = np.abs(response) ** 2 + scatter * np.abs(1 - delay) ** 2
        kick = float(np.mean(spectrum / model))
        return float(np.log(kick * model).mean()), Shape(
            memory, memory - lagged, kick, jitter, smoothing
        )

    start = (0.7, 0.9, 0.3) if rough else (0.9, 0.7, 0.5)
    bounds = [(0, 0.99), (0, 0.99), (0, 5 if rough else 1)]
    best = scipy.optimize.minimize(
        lambda values: fitted(values)[0], start, bounds=bounds, tol=1e-12
    ).x
    return fitted(best.round(3))[1]


@cache
def shapes_of(kind: Kind) -> tuple[Shape, ...]:
    """Return the shapes among which a segment of this kind chooses."""
    if kind is Kind.CONFINED:
        return (*map(trap, TRAP_RATES), *map(fractional, (0.1, 0.24, 0.37)))
    if kind is Kind.PERSISTENT:
        walks = (*map(persistent_walk, (0.35, 0.7)), *map(smooth_walk, (0.55, 1.3, 5)))
        return (*map(fractional, (0.62, 0.75, 0.87, 0.96)), *walks, _FAINT)
    return (Shape(memory=float(kind is Kind.RUN)),)
