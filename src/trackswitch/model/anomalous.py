"""The localisation error of a movie whose particles are mostly confined or persistent.

The error's score holds only where steps are uncorrelated, so expectation-maximisation cannot move
it in such a movie. A wrong error in turn favours a wrong shape. So both are searched for.
"""

import math
from dataclasses import replace

import numpy as np
import scipy

from trackswitch.model.expectation import Model
from trackswitch.model.learning import Fit, Learner
from trackswitch.model.process import Process, State
from trackswitch.model.selection import state_prices
from trackswitch.model.shapes import TRAP_RATES, Kind
from trackswitch.support.ragged import Floats

_MOSTLY = 0.8
_ERROR_STEP, _MOST_ERROR_STEPS = 1.15, 5
_ERROR_FACTORS = (1.0, 1.3, 1.7, 2.2)
_STIFFNESS_REACH = 0.45
"""Of its logarithm: half the way to the next trap rate."""
_STIFFNESS_NATS, _MOST_TRIALS = 2.0, 40


def with_persistence_for_runs(learner: Learner, fit: Fit) -> Fit:
    """Return a fit of one persistent state, if one that has runs does not earn its states.

    Under too small an error, persistent motion passes for brief runs between brief pauses.
    """
    process, microscope = fit.model
    if not process.of_kind(Kind.RUN).any():
        return fit
    dimension, time = learner.sample.dimension, fit.expected.time.sum(axis=0)
    step = np.average([one.mean_squared_step(dimension) for one in process.states], weights=time)
    error, starts = learner.sample.usual_error * microscope.error_factor, []
    for factor in _ERROR_FACTORS if learner.unknowns.error else (1.0,):
        own = max(step - 2 * (factor - 1) * error, step / 4)
        state = State(Kind.PERSISTENT, math.log(own), 0.3)
        optics = replace(microscope, error_factor=microscope.error_factor * factor)
        starts.append(Model(Process((state,), np.zeros((1, 1)), np.ones(1)), optics))
    goal = fit.expected.log_likelihood - np.sort(state_prices(learner, fit))[:-1].sum()
    trial = learner.iterate(learner.sample.likeliest(starts), 5, 0.5, goal)
    return learner.iterate(trial.model, 3, 1.0) if trial.expected.log_likelihood >= goal else fit


def with_likeliest_error(learner: Learner, fit: Fit) -> Fit:
    """Step the error up or down while that gains, and choose the shapes again each time."""
    shaped = fit.expected.time[:, fit.model.process.of_kind(Kind.CONFINED, Kind.PERSISTENT)]
    if not learner.unknowns.error or shaped.sum() < _MOSTLY * learner.sample.steps:
        return fit
    first = fit
    for factor in (_ERROR_STEP, 1 / _ERROR_STEP):
        for _ in range(_MOST_ERROR_STEPS):
            process, microscope = fit.model
            states = tuple(
                replace(state, shapes=tuple(state.shape_weights + 0.03)) for state in process.states
            )
            moved = replace(microscope, error_factor=microscope.error_factor * factor)
            goal = fit.expected.log_likelihood + 1
            trial = learner.iterate(Model(replace(process, states=states), moved), 4, 0.5, goal)
            if trial.expected.log_likelihood < goal:
                break
            fit = trial
        if fit is not first:
            break
    return fit


def with_likeliest_traps(learner: Learner, fit: Fit) -> Fit:
    """Fit the traps' rates between those listed, together with their D and the error.

    Otherwise the error would make up for a rate that lies between two on the list.
    """
    process, microscope = fit.model
    confined, time = process.of_kind(Kind.CONFINED), fit.expected.time.sum(axis=0)
    traps = [state.shape_weights[: len(TRAP_RATES)].sum() for state in process.states]
    if not learner.unknowns.error or time @ (confined * traps) < _MOSTLY * time.sum():
        return fit

    def moved(logs: Floats) -> Model:
        stiffness, diffusion, error = logs.tolist()
        states = tuple(
            replace(one, stiffness=math.exp(stiffness), log_diffusion=one.log_diffusion + diffusion)
            if one.kind is Kind.CONFINED
            else one
            for one in process.states
        )
        optics = replace(microscope, error_factor=microscope.error_factor * math.exp(error))
        return Model(replace(process, states=states), optics)

    best = scipy.optimize.minimize(
        lambda logs: fit.expected.log_likelihood - learner.sample.log_likelihood(moved(logs)),
        np.zeros(3),
        method="COBYQA",
        bounds=[(-_STIFFNESS_REACH, _STIFFNESS_REACH), (-1, 1), (-1.5, 1)],
        options={"maxfev": _MOST_TRIALS, "initial_tr_radius": 0.15, "final_tr_radius": 0.01},
    )
    if -best.fun < _STIFFNESS_NATS:
        return fit
    return Fit(model := moved(best.x), learner.sample.expect(model), fit.converged)
