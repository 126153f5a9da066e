"""Expectation-maximisation, and a search over the few parameters that it cannot move."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trackswitch.model.expectation import Expected, Model, Sample
from trackswitch.model.maximisation import FAULT_RATES, Unknowns, maximise
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Floats

_WANDERS = (0.0, 0.15, 0.5, 1.2)
_TURNINGS = (0.0, 0.04, 0.1, 0.22)
_REGULARITIES = (0.0, 0.15, 0.5, 2.0)
_PENALTY_PER_LOG_STEP = 1.5
"""What a state must gain, in nats for each e-fold of steps, as in Schwarz's criterion."""
_SETTING_PENALTY = 4.0
_LARGEST_STRIDE, _LAST_ROUNDS = 4.0, 4
_MOST_SWITCHING = 0.5


class Fit(NamedTuple):
    """A model, and what the sample is expected to hold under it."""

    model: Model
    expected: Expected
    converged: bool = False


class Learner(NamedTuple):
    sample: Sample
    unknowns: Unknowns

    @property
    def penalty(self) -> float:
        return _PENALTY_PER_LOG_STEP * math.log(self.sample.steps + 100)

    def iterate(
        self, model: Model, rounds: int, tolerance: float, goal: float | None = None
    ) -> Fit:
        """Improve the model until a round gains under ``tolerance`` nats.

        With a ``goal``, stop as soon as the log likelihood reaches it, or plainly never will.
        A parameter that keeps moving one way takes ever longer strides (over-relaxation).
        """
        best = fit = Fit(model, self.sample.expect(model))
        strides, last_move = np.ones(len(_vector(model))), 0 * _vector(model)
        history = [best.expected.log_likelihood]
        for done in range(rounds):
            if goal is not None and best.expected.log_likelihood >= goal:
                break
            target = maximise(fit.model, fit.expected, self.sample.dimension, self.unknowns)
            move = _vector(target) - _vector(fit.model)
            strides = np.where(move * last_move > 0, np.minimum(1.6 * strides, _LARGEST_STRIDE), 1)
            model, last_move = _shifted(target, np.clip((strides - 1) * move, -1, 1)), move
            before, fit = fit, Fit(model, self.sample.expect(model))
            gain = fit.expected.log_likelihood - before.expected.log_likelihood
            if fit.expected.log_likelihood > best.expected.log_likelihood - tolerance:
                best = fit
            if gain < -tolerance:
                last_move = 0 * move
            elif (
                goal is not None
                and fit.expected.log_likelihood + (2.5 if done else 4) * gain < goal
            ):
                break
            elif gain < tolerance and done:
                return best._replace(converged=True)
            history.append(best.expected.log_likelihood)
        # A fit that only creeps along a ridge has converged as far as any result can tell.
        creep = history[-1] - history[-_LAST_ROUNDS:][0]
        return best._replace(converged=len(history) > _LAST_ROUNDS and creep < self.penalty / 2)

    def tune(self, model: Model) -> Model:
        """Choose by likelihood how the error wanders, runs turn, and durations vary."""
        if self.unknowns.error:
            model = self.best_of(with_wanders(model))
        if any(state.kind is Kind.RUN for state in model.process.states):
            model = self.best_of(_with_turning(model, turning) for turning in _TURNINGS)
        if len(model.process.states) > 1:
            chains = (replace(model.process, regularity=one) for one in _REGULARITIES)
            model = self.best_of(Model(chain, model.microscope) for chain in chains)
        return model

    def best_of(self, models: Iterable[Model]) -> Model:
        """Return the last of ever freer models that gains on those before it."""
        candidates = iter(models)
        best = next(candidates)
        needed = self.sample.log_likelihood(best) + _SETTING_PENALTY
        lowest = needed - _SETTING_PENALTY
        for model in candidates:
            value = self.sample.log_likelihood(model)
            if value < lowest:
                break
            lowest = value
            if value > needed:
                best, needed = model, value
        return best


def with_wanders(model: Model) -> list[Model]:
    """Return the model with an error that wanders ever more."""
    return [Model(model.process, replace(model.microscope, error_wander=one)) for one in _WANDERS]


def _with_turning(model: Model, turning: float) -> Model:
    states = tuple(replace(state, turning=turning) for state in model.process.states)
    return model._replace(process=replace(model.process, states=states))


def _vector(model: Model) -> Floats:
    """Return the parameters on which expectation-maximisation is slow, as logarithms."""
    process, microscope = model
    states = [(state.log_diffusion, math.log(state.speed or 1)) for state in process.states]
    faults = [microscope.stray_rate, microscope.jump_rate]
    chances = np.concatenate([process.switching.ravel() + 1e-300, process.initial, faults])
    return np.append(states, np.log(chances))


def _shifted(model: Model, shift: Floats) -> Model:
    """Return the model with ``shift`` added to its ``_vector``."""
    process, microscope = model
    count = len(process.states)
    moves, switching, initial, faults = np.split(shift, np.cumsum([2 * count, count**2, count]))
    states = tuple(
        replace(
            state, log_diffusion=state.log_diffusion + a / 2, speed=state.speed * math.exp(b / 2)
        )
        for state, (a, b) in zip(process.states, moves.reshape(-1, 2).tolist(), strict=True)
    )
    switching = process.switching * np.exp(switching.reshape(count, count))
    switching /= np.maximum(switching.sum(axis=1, keepdims=True) / _MOST_SWITCHING, 1)
    initial = process.initial * np.exp(initial)
    rates = np.exp(faults) * [microscope.stray_rate, microscope.jump_rate]
    stray, jump = np.clip(rates, *FAULT_RATES).tolist()
    return Model(
        replace(process, states=states, switching=switching, initial=initial / initial.sum()),
        replace(microscope, stray_rate=stray, jump_rate=jump),
    )
