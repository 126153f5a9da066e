"""Fitting the whole model to a movie: first the optics under weak priors, then all together."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trackswitch.model.anomalous import (
    with_likeliest_error,
    with_likeliest_traps,
    with_persistence_for_runs,
)
from trackswitch.model.blur import blurred_microscope
from trackswitch.model.expectation import Model
from trackswitch.model.lanes import own_diffusion, typical_step
from trackswitch.model.learning import Fit, Learner
from trackswitch.model.maximisation import Unknowns, optics_information
from trackswitch.model.observation import (
    SELECTION_STEPS,
    Optics,
    Stated,
    first_optics,
    fit_optics,
    with_levels,
    without_error,
)
from trackswitch.model.priors import first_guess, restless_priors, weak_prior, with_reserves
from trackswitch.model.process import State
from trackswitch.model.recording import Recording
from trackswitch.model.selection import (
    pruned,
    pruned_of_copies,
    select_states,
    too_brief_for_their_kind,
    with_plainer_kinds,
    with_tight_traps,
)
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Floats, Ints, ranges

_FINAL_STEPS = 76_000
"""How much of a large movie the last stage learns from."""
_FEWEST_STRETCHES, _FEWEST_STEPS = 15, 1000
_TOLERANCE_PER_STEP = 3e-6
_ERROR_NATS, _ERROR_PER_SHAPED_STEP = 4.0, 0.002
"""What an error must gain. It gains a little merely by filling in between the shapes of motion."""
_LOCAL_STEPS = 6


class MovieFit(NamedTuple):
    """The fitted model of a movie."""

    optics: Optics
    learned: Fit
    model: Model
    """The learned one, with reserves for what the sample lacked."""
    trusted: bool
    """Whether the fit settled, on enough tracks that no one of them shaped it."""

    @property
    def optics_covariance(self) -> Floats:
        """(2, 2) That of the log error and the exposure, with 0 for what was stated."""
        information = optics_information(self.learned.model, self.learned.expected)[1]
        free, covariance = np.flatnonzero(self.optics.unknowns), np.zeros((2, 2))
        # What counts is e - exposure s / 6, so a doubt that the two share is left out.
        covariance[free, free] = 1 / (np.diag(information)[free] + np.array([1.0, 10.0])[free])
        return covariance


def fit_movie(recording: Recording, stated: Stated) -> MovieFit:
    """Learn the optics, the states and their rates."""
    if recording.lengths.max() < 3:  # Only successive steps tell the optics from the motion.
        stated = Stated(stated.error or (0.0,) * recording.dimension, stated.exposure or 0.0)
    if len(recording.lengths) < _FEWEST_STRETCHES and recording.offsets[-1] < _FEWEST_STEPS:
        return _on_priors(fit_optics(recording, stated))
    optics = first_optics(recording, stated, seek_blur=False)
    chosen, sample = optics.sample(SELECTION_STEPS)
    centre, step = _usual_motion(optics, chosen)
    guess = first_guess(
        _local_diffusions(optics, chosen), centre.log_diffusion, step, sample.steps / sample.count
    )
    model = _chosen_states(Learner(sample, optics.unknowns), Model(guess, optics.microscope))
    optics, model, free = _settled_error(optics, model, centre, step)

    tolerance = 0.1 + sample.steps * _TOLERANCE_PER_STEP
    learner = Learner(optics.sample(SELECTION_STEPS)[1], free)
    fit = learner.iterate(model, 10, 2 * tolerance)
    if too_brief_for_their_kind(fit).any():
        fit = pruned(learner, with_plainer_kinds(learner, fit))
    fit = with_persistence_for_runs(learner, pruned_of_copies(learner, fit))
    model = learner.tune(with_likeliest_error(learner, fit).model)
    learner = Learner(optics.sample(_FINAL_STEPS)[1], free)
    fit = learner.iterate(model, 20, 0.1 + learner.sample.steps * _TOLERANCE_PER_STEP)
    fit = with_likeliest_traps(learner, fit)
    process = with_reserves(fit.model.process, centre, step, learner.sample.steps)
    optics = replace(optics, microscope=fit.model.microscope)
    enough = len(optics.stretches.steps) >= _FEWEST_STRETCHES and sample.steps >= _FEWEST_STEPS
    return MovieFit(optics, fit, fit.model._replace(process=process), enough and fit.converged)


def _on_priors(optics: Optics) -> MovieFit:
    """A movie that is too small to teach its states only chooses among a few priors."""
    learner = Learner(optics.sample(SELECTION_STEPS)[1], optics.unknowns)
    others = [Model(prior, optics.microscope) for prior in restless_priors()]
    restless = learner.sample.likeliest(others)
    model = learner.best_of([Model(weak_prior(), optics.microscope), restless])
    fit = Fit(model, learner.sample.expect(model), converged=True)
    return MovieFit(optics, fit, model, trusted=False)


def _chosen_states(seeker: Learner, start: Model) -> Model:
    """Choose the states without blur, and again with it if it turns out to be needed."""
    sharp = seeker._replace(unknowns=seeker.unknowns._replace(exposure=False))
    fit = with_tight_traps(seeker, select_states(sharp, start))
    if seeker.unknowns.exposure and (blurred := blurred_microscope(seeker, fit)):
        fit = with_tight_traps(seeker, select_states(seeker, start._replace(microscope=blurred)))
    learner = seeker if fit.model.microscope.exposure else sharp
    plainer = with_plainer_kinds(learner, fit)
    return (fit if plainer is fit else pruned(learner, plainer)).model


def _settled_error(
    optics: Optics, model: Model, centre: State, step: float
) -> tuple[Optics, Model, Unknowns]:
    """With the motion known, give each track its error, which is none if that fits as well.

    Also return which optics are still to be refined.
    """
    free = optics.unknowns._replace(
        exposure=optics.unknowns.exposure and model.microscope.exposure > 0
    )
    plain = all(one.kind not in (Kind.CONFINED, Kind.PERSISTENT) for one in model.process.states)
    if free.error and (optics.law.spread or not plain or optics.recording.axes.extra_error.any()):
        model = _loosened(model)._replace(microscope=replace(model.microscope, error_factor=1.0))
        process = with_reserves(model.process, centre, step, SELECTION_STEPS)
        optics = with_levels(optics, model._replace(process=process))
    optics = replace(optics, microscope=model.microscope)
    if free.error and not optics.law.spread and not model.process.of_kind(Kind.IMMOBILE).any():
        learner = Learner(optics.sample(SELECTION_STEPS)[1], free)
        fit = learner.iterate(model, 0 if plain else 3, 0.5)
        shaped = fit.expected.time[:, model.process.of_kind(Kind.CONFINED, Kind.PERSISTENT)].sum()
        goal = fit.expected.log_likelihood - _ERROR_NATS - _ERROR_PER_SHAPED_STEP * shaped
        exact = learner._replace(unknowns=free._replace(error=False))
        trial = exact.iterate(without_error(model), 1 if plain else 5, 0.5, goal)
        if trial.expected.log_likelihood >= goal:
            return optics, trial.model, exact.unknowns
    return optics, model, free


def _loosened(model: Model) -> Model:
    """Return the model less what its states learned that would hold only under its optics."""
    states = [
        replace(one, spread=max(one.spread, 0.2), shapes=None) for one in model.process.states
    ]
    return model._replace(process=replace(model.process, states=tuple(states)))


def _usual_motion(optics: Optics, chosen: Ints) -> tuple[State, float]:
    """Return the law of the tracks' own log s, and the scale of their speeds."""
    recording, (piece, _, steps) = optics.recording, optics.stretches.take(chosen)
    error, exposure = optics.errors.variance[chosen], optics.microscope.exposure
    diffusion = own_diffusion(recording, piece, error, exposure).mean(axis=0)
    mean = float(np.average(np.log(diffusion), weights=steps))
    spread = math.sqrt(np.average((np.log(diffusion) - mean) ** 2, weights=steps))
    step = np.exp(np.average(np.log(typical_step(recording, piece, diffusion)), weights=steps))
    return State(Kind.FREE, mean, spread), float(step)


def _local_diffusions(optics: Optics, chosen: Ints) -> Floats:
    """Return four values of log s that span those of the movie's short runs of steps."""
    recording, (_, start, steps) = optics.recording, optics.stretches.take(chosen)
    blocks = np.maximum(steps // _LOCAL_STEPS, 1)
    starts = np.repeat(np.cumsum(steps) - steps, blocks) + _LOCAL_STEPS * ranges(0 * blocks, blocks)
    slots = ranges(start + 1, steps)
    sizes = np.diff(starts, append=len(slots))
    local = np.add.reduceat(recording.squared_steps[slots], starts) / (sizes * recording.dimension)
    error = np.repeat(optics.errors.variance[chosen], blocks)
    values = np.log(np.maximum(local - 2 * error, local / 30) + 1e-9)
    slow, fast = np.quantile(np.repeat(values, sizes), [0.12, 0.95])
    return np.linspace(slow, fast, 4)
