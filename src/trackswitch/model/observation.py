"""Fitting the observation model under weak priors of motion, so whatever the particles do."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from trackswitch.model.bleaching import with_trend
from trackswitch.model.error import FEWEST_STEPS, ErrorLaw, error_likelihoods, fit_error_law
from trackswitch.model.expectation import Model, Sample
from trackswitch.model.lanes import Errors
from trackswitch.model.learning import Learner, with_wanders
from trackswitch.model.maximisation import Unknowns
from trackswitch.model.microscope import Microscope
from trackswitch.model.priors import weak_prior
from trackswitch.model.recording import Recording, Stretches
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Ints

STRETCH_STEPS = 384
"""A longer piece has a level of error for each part of it."""
_OPTICS_STEPS, SELECTION_STEPS = 9_000, 19_000
"""How much of a large movie the first look takes in, and the choice of states."""
_CURVES_AT_ONCE = 4000
_EXPOSURES = (0.0, 0.5, 1.0)
_EXPOSURE_PENALTY, _ERROR_PENALTY = 3.0, 1.0
_NO_ERROR, _LEAST_FACTOR = -30.0, 1e-3


class Stated(NamedTuple):
    """The optics that the user gave; None for what is to be learned."""

    error: tuple[float, ...] | None = None
    """A standard deviation for each axis, in output length units."""
    exposure: float | None = None


@dataclass(frozen=True)
class Optics:
    """The observation model of a movie."""

    recording: Recording
    stretches: Stretches
    """All of the recording."""
    errors: Errors
    """Of each, before the microscope's factor."""
    law: ErrorLaw
    microscope: Microscope
    unknowns: Unknowns

    def sample(self, steps: int) -> tuple[Ints, Sample]:
        """Return stretches of about so many steps, and their sample."""
        chosen = self.recording.sample(self.stretches, steps)
        stretches, errors = self.stretches.take(chosen), self.errors.take(chosen)
        return chosen, Sample(self.recording, stretches, errors, self.microscope.exposure)


def fit_optics(recording: Recording, stated: Stated) -> Optics:
    """Return the optics of a movie that is too small to teach its states."""
    optics = first_optics(recording, stated, seek_blur=True)
    model = Model(weak_prior(), optics.microscope)
    if optics.unknowns.error and not optics.law.spread:
        optics = _error_before_traps(optics, model)
        sample, exact = optics.sample(SELECTION_STEPS)[1], without_error(model)
        # A small error must earn its place. A large one is a likelier cause than antipersistence.
        small = sample.usual_error < np.median(recording.mean_square) / 8
        gain = sample.log_likelihood(model) - sample.log_likelihood(exact)
        model = exact if gain < (_ERROR_PENALTY if small else -_ERROR_PENALTY) else model
    return replace(optics, microscope=model.microscope)


def _error_before_traps(optics: Optics, model: Model) -> Optics:
    """Take the error that the movie needs if nothing is confined, where that fits as well."""
    confined = int(model.process.of_kind(Kind.CONFINED).argmax())
    plain = model._replace(process=model.process.without(confined))
    law = fit_error_law(error_likelihoods(optics.recording, optics.stretches, plain))
    larger = law.mean > optics.law.mean + 1 and not law.spread
    if not larger or law.log_likelihood < optics.law.log_likelihood:
        return optics
    return replace(optics, law=law, errors=law.common(len(optics.stretches.steps)))


def without_error(model: Model) -> Model:
    exact = replace(model.microscope, error_factor=_LEAST_FACTOR, error_wander=0.0)
    return model._replace(microscope=exact)


def first_optics(recording: Recording, stated: Stated, seek_blur: bool) -> Optics:
    """Return the error, exposure and wander that are likeliest, whatever the particles do.

    Only the stretches that the states are chosen on have errors of their own so far.
    """
    stretches = recording.stretches(STRETCH_STEPS)
    unknowns = Unknowns(stated.error is None, stated.exposure is None)
    few = stretches.take(recording.sample(stretches, _OPTICS_STEPS))
    exposures = _EXPOSURES if unknowns.exposure and seek_blur else (stated.exposure or 0.0,)
    candidates = [Model(weak_prior(), Microscope(exposure)) for exposure in exposures]
    if stated.error is not None:
        recording, law = _with_error(recording, stated.error)
        learner = Learner(Sample(recording, few, law.common(len(few.steps)), 0), unknowns)
        microscope = learner.best_of(candidates).microscope
        return Optics(
            recording, stretches, law.common(len(stretches.steps)), law, microscope, unknowns
        )

    model, curves = candidates[0], error_likelihoods(recording, few, candidates[0])
    law = fit_error_law(curves)
    needed = law.log_likelihood + _EXPOSURE_PENALTY
    for blurred in candidates[1:]:
        other = fit_error_law(others := error_likelihoods(recording, few, blurred))
        if other.log_likelihood > needed:
            model, curves, law, needed = blurred, others, other, other.log_likelihood
    learner = Learner(
        Sample(recording, few, law.posterior(curves), model.microscope.exposure), unknowns
    )
    model = learner.best_of(with_wanders(model))
    trend = None
    if model.microscope.error_wander:
        trend = with_trend(recording, few, law.posterior(curves), model)
    if trend is not None:
        recording, steady = trend, with_wanders(model)[0]
        law = fit_error_law(curves := error_likelihoods(recording, few, steady))
        sample = Sample(recording, few, law.posterior(curves), model.microscope.exposure)
        model = Learner(sample, unknowns).best_of(with_wanders(model))
    errors = law.common(len(stretches.steps))
    if law.spread or model.microscope.error_wander:
        chosen = recording.sample(stretches, SELECTION_STEPS)
        if model.microscope.error_wander or len(chosen) > len(few.steps):
            curves = error_likelihoods(recording, stretches.take(chosen), model)
        law = fit_error_law(curves)
        errors = law.common(len(stretches.steps))
        errors.variance[chosen], errors.doubt[chosen] = law.posterior(curves)
    return Optics(recording, stretches, errors, law, model.microscope, unknowns)


def with_levels(optics: Optics, model: Model) -> Optics:
    """Fit the law of errors again under this model, and give every stretch its own."""
    recording, stretches = optics.recording, optics.stretches
    chosen = recording.sample(stretches, SELECTION_STEPS)
    curves = error_likelihoods(recording, stretches.take(chosen), model)
    law = fit_error_law(curves)
    errors = law.common(len(stretches.steps))
    errors.variance[chosen], errors.doubt[chosen] = law.posterior(curves)
    rest = np.setdiff1d(np.flatnonzero(stretches.steps >= FEWEST_STEPS), chosen)
    for start in range(0, len(rest) if law.spread else 0, _CURVES_AT_ONCE):
        some = rest[start : start + _CURVES_AT_ONCE]
        curves = error_likelihoods(recording, stretches.take(some), model)
        errors.variance[some], errors.doubt[some] = law.posterior(curves)
    return replace(optics, errors=errors, law=law, microscope=model.microscope)


def _with_error(recording: Recording, error: tuple[float, ...]) -> tuple[Recording, ErrorLaw]:
    """Put a stated error in place of what the steps suggest of its axes."""
    variance = np.square(error) / recording.unit**2
    if recording.error_shape is not None:
        recording = replace(
            recording, error_shape=recording.error_shape / recording.error_shape.mean()
        )
    axes = recording.axes
    extra = np.repeat((variance - variance.min())[:, None], len(axes.angle), axis=1)
    if axes.angle.any():
        turn = np.sin(axes.angle) ** 2 * (extra[1] - extra[0])
        extra[:2] += [turn, -turn]
    motion = axes.extra_motion + 3 * np.maximum(axes.extra_error - extra, 0) * (variance.max() == 0)
    axes = axes._replace(extra_error=extra, extra_motion=motion)
    return replace(recording, axes=axes), ErrorLaw(
        max(math.log(variance.min() + 1e-300), _NO_ERROR)
    )
