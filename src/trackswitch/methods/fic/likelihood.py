"""Maximum likelihood in closed form (the supplement's equations 7 to 40).

With pull = 1 - coupling, a step from the point ``start`` at time t has the residual
step - slope + pull (start - level - slope t). Once the local level and slope are fitted away, a
run's squared residuals sum to a parabola in the pull. Written in steps rather than in positions,
nothing cancels as the coupling nears 1.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from trackswitch.methods.fic.family import GLOBAL, LOCAL, Family, Role
from trackswitch.methods.fic.observations import Moments, Observations, dot
from trackswitch.support.ragged import Floats, Ints

_SWEEPS = 20
_FLAT = 1e-9
"""A parabola of less curvature says nothing about the pull."""


class StateFit(NamedTuple):
    """Each (runs,)."""

    pull: Floats
    variance: Floats
    residual: Floats
    """The summed squared residuals, the paper's V."""
    linear: Floats
    curvature: Floats
    """V = constant + 2 linear pull + curvature pull^2."""


@dataclass(frozen=True)
class Model:
    """A family, with each piece's values of the parameters that are not local."""

    observations: Observations
    family: Family
    variance: Floats
    """(pieces,)"""
    pull: Floats
    level: Floats
    """(dimension, pieces)"""
    slope: Floats

    @classmethod
    def initial(cls, observations: Observations, family: Family) -> Self:
        """Return the model with its fixed values, and neutral ones for the global parameters."""

        def fixed(role: Role, otherwise: float | Floats) -> float | Floats:
            return otherwise if isinstance(role, str) else role

        scale, centre = observations.scale, observations.centre
        level = centre if family.is_walk else fixed(family.level, centre)
        return cls(
            observations,
            family,
            variance=1 / (fixed(family.stiffness, scale**-2) * scale**2),
            pull=np.full(len(scale), 1 - fixed(family.coupling, 0.0)),
            level=(level - centre) / scale,
            slope=np.full(centre.shape, fixed(family.slope, 0.0) * observations.dt) / scale,
        )

    def fit(self, moments: Moments, piece: Ints) -> StateFit:
        """Fit the local parameters of runs, which lie in these pieces."""
        constant, linear, curvature = self._parabola(moments, piece)
        pull = _best_pull(linear, curvature) if self.family.coupling == LOCAL else self.pull[piece]
        residual = np.maximum(constant + pull * (2 * linear + pull * curvature), 0)
        if self.family.stiffness == LOCAL:
            variance = residual / (moments.size * self.observations.dimension)
            variance = np.maximum(variance, self.observations.least_variance[piece])
        else:
            variance = self.variance[piece]
        return StateFit(pull, variance, residual, linear, curvature)

    def information(self, moments: Moments, piece: Ints) -> Floats:
        """Return the (runs,) minus log likelihoods, in nats (equation 11)."""
        fit, numbers = self.fit(moments, piece), moments.size * self.observations.dimension
        return (numbers * np.log(2 * math.pi * fit.variance) + fit.residual / fit.variance) / 2

    def cost(self, first: Ints, stop: Ints) -> Floats:
        """Return the information of each run as one state."""
        observations = self.observations
        return self.information(observations.moments(first, stop), observations.piece[first])

    def _parabola(self, moments: Moments, piece: Ints) -> tuple[Floats, Floats, Floats]:
        family, trend = self.family, moments.trend
        constant, linear, curvature = moments.step_step, moments.step_start, moments.start_start
        step, start = moments.step, moments.start
        if trend and family.slope == LOCAL and not family.is_walk:
            constant = constant - dot(trend.step_time, trend.step_time) / trend.time_time
            linear = linear - dot(trend.step_time, trend.start_time) / trend.time_time
            curvature = curvature - dot(trend.start_time, trend.start_time) / trend.time_time
        elif trend and family.slope != LOCAL:
            slope = self.slope[:, piece]
            linear = linear - dot(slope, trend.step_time)
            curvature = curvature + dot(slope, slope * trend.time_time - 2 * trend.start_time)
            step, start = step - slope, start - slope * trend.time
        if not family.has_local_offset:
            start = start - self.level.take(piece, axis=1)
            constant = constant + moments.size * dot(step, step)
            linear = linear + moments.size * dot(step, start)
            curvature = curvature + moments.size * dot(start, start)
        return constant, linear, np.maximum(curvature, _FLAT)

    def refitted(self, moments: Moments, piece: Ints) -> Self:
        """Return the model with its global parameters fitted to these states, which cover all.

        Each has a closed form given the others, so they take turns, and the likelihood only rises.
        """
        model, family, observations = self, self.family, self.observations
        for _ in range(_SWEEPS if GLOBAL in family else 0):
            if family.coupling == GLOBAL:
                fit = model.fit(moments, piece)
                pooled = (self.pool(term / fit.variance, piece) for term in fit[3:])
                model = replace(model, pull=_best_pull(*pooled))
            if family.level == GLOBAL:
                level, _ = model.pooled_level(moments, piece)
                model = replace(model, level=level)
            if family.slope == GLOBAL:
                slope, _ = model.pooled_slope(moments, piece)
                model = replace(model, slope=slope)
            if family.stiffness == GLOBAL:
                variance = self.pool(model.fit(moments, piece).residual, piece)
                variance /= observations.counts * observations.dimension
                model = replace(model, variance=np.maximum(variance, observations.least_variance))
        return model

    def pooled_level(self, moments: Moments, piece: Ints) -> tuple[Floats, Floats]:
        """Return the best global level given all else, and its (pieces,) Fisher information."""
        fit = self.fit(moments, piece)
        weight = moments.size * fit.pull / fit.variance
        score = self.pool(weight * self._offset(moments, piece, fit), piece)
        precision = np.maximum(self.pool(weight * fit.pull, piece), _FLAT)
        return self.level + score / precision, precision

    def pooled_slope(self, moments: Moments, piece: Ints) -> tuple[Floats, Floats]:
        """Return the best global slope given all else, and its (pieces,) Fisher information."""
        fit, trend = self.fit(moments, piece), moments.trend
        assert trend
        pull, precision = fit.pull, fit.pull**2 * trend.time_time
        score = pull * (trend.step_time + pull * trend.start_time)
        score -= precision * self.slope[:, piece]
        if not self.family.has_local_offset:
            lever = 1 + pull * trend.time
            score += moments.size * lever * self._offset(moments, piece, fit)
            precision = precision + moments.size * lever**2
        precision = np.maximum(self.pool(precision / fit.variance, piece), _FLAT)
        return self.slope + self.pool(score / fit.variance, piece) / precision, precision

    def _offset(self, moments: Moments, piece: Ints, fit: StateFit) -> Floats:
        """Return the (dimension, runs) mean residuals about a level and slope that are shared."""
        slope, time = self.slope[:, piece], moments.trend.time if moments.trend else 0
        distance = moments.start - self.level[:, piece] - slope * time
        return moments.step - slope + fit.pull * distance

    def pool(self, values: np.ndarray, piece: Ints) -> Floats:
        """Sum (..., states) values within each piece; every piece has a state, in order."""
        firsts = np.searchsorted(piece, np.arange(len(self.observations)))
        return np.add.reduceat(values, firsts, axis=-1)


def _best_pull(linear: Floats, curvature: Floats) -> Floats:
    """Equation 34, held to couplings from -1 to 1: beyond them a state would explode."""
    return np.clip(-linear / curvature, 0, 2)
