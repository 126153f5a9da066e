"""Each piece's best model, with its parameters and its likeliest path."""

from typing import NamedTuple

import jax
import numpy as np
from scipy.special import expit, softmax

from trackswitch.kernels.hmm import Parameters, viterbi
from trackswitch.methods.hmm.models import DIRECTED, MODELS, ONE_STATE_MODELS, one_state_evidence
from trackswitch.methods.hmm.steps import UnitSteps
from trackswitch.methods.hmm.two_states import fit_two_states, student_noise, take_lanes
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints

# A piece with a model probability less certain than this is sampled afresh, with more rounds.
_ENOUGH_PRECISION = 0.025
CLOSE_CALL_ROUNDS = 8


class Selection(NamedTuple):
    """In the units and axes of ``UnitSteps``. A one-state model has only state 0."""

    log_evidence: Floats
    """(pieces, models)"""
    error: Floats
    """(pieces, models) Its Monte Carlo standard error."""
    model: Ints
    """(pieces,) Index in MODELS."""
    state: Ints
    """(points,) Of the step that leaves each point."""
    velocity: Floats
    """(pieces, 2, dimension)"""
    variance: Floats
    """(pieces, 2) Per axis and frame."""
    exit_probability: Floats
    """(pieces, 2) Per frame."""


def select_models(steps: UnitSteps, seed: int, log_prior: Floats) -> Selection:
    """Compare the five models, which have this (models,) log prior, on every piece."""
    count, dimension = steps.displacement.shape
    found = Selection(
        log_evidence=np.zeros((count, len(MODELS))),
        error=np.zeros((count, len(MODELS))),
        model=np.zeros(count, np.int64),
        state=np.zeros(len(steps.steps), np.int64),
        velocity=np.zeros((count, 2, dimension)),
        variance=np.zeros((count, 2)),
        exit_probability=np.zeros((count, 2)),
    )
    found.log_evidence[:, :ONE_STATE_MODELS] = one_state_evidence(steps)
    noise = [student_noise(seed, dimension, one) for one in range(1 + CLOSE_CALL_ROUNDS)]
    _fill(found, steps, log_prior, np.arange(count), noise[:1], "Fitting")
    probability = softmax(found.log_evidence + log_prior, axis=1)
    uncertainty = (probability * (1 - probability) * found.error).max(axis=1)
    close = np.flatnonzero(uncertainty > _ENOUGH_PRECISION)
    _fill(found, steps, log_prior, close, noise[1:], "Close calls")
    return found


def _fill(
    found: Selection,
    steps: UnitSteps,
    log_prior: Floats,
    chosen: Ints,
    rounds: list[Parameters],
    description: str,
) -> None:
    """Fit the chosen pieces, and write their rows of ``found``."""
    totals = np.column_stack([steps.count, steps.elapsed, steps.energy, steps.displacement])
    for members, (capacity, width) in with_progress(list(steps.batches(chosen)), description):
        filled = np.resize(members, width)  # A short batch repeats its pieces.
        with jax.enable_x64():
            frames = steps.frames(filled, capacity)
            fits = fit_two_states(frames, rounds)
            best = (fits.log_evidence + log_prior[ONE_STATE_MODELS:]).argmax(axis=1)[:, None]
            mode, counts = take_lanes(fits.mode, best), take_lanes(fits.counts, best)
            path = np.asarray(viterbi(frames, mode))[..., 0]
        found.log_evidence[filled, ONE_STATE_MODELS:] = fits.log_evidence
        found.error[filled, ONE_STATE_MODELS:] = fits.error
        found.model[filled] = model = (found.log_evidence[filled] + log_prior).argmax(axis=1)
        switching = model >= ONE_STATE_MODELS
        rows, frame, track = steps.places(members)
        found.state[rows] = path[frame, track] & switching[track]
        found.exit_probability[filled] = (expit(mode.exit_logit[..., 0]) * switching).T
        held = np.concatenate([np.stack(counts[:3], axis=1), counts.displacement], axis=1)
        sums = np.where(switching, held[..., 0], totals[filled].T).transpose(2, 0, 1)
        found.velocity[filled], found.variance[filled] = _estimates(sums, DIRECTED[model])


def _estimates(sums: Floats, directed: np.ndarray) -> tuple[Floats, Floats]:
    """Return each state's velocity and variance from the steps that it holds, with no prior.

    ``sums`` is (pieces, 2, 3 + dimension): the count, time, energy and displacement of those steps.
    """
    count, elapsed = np.maximum(sums[..., :2], np.finfo(float).tiny).transpose(2, 0, 1)
    energy, displacement = sums[..., 2], sums[..., 3:]
    velocity = displacement * directed[..., None] / elapsed[..., None]
    residual = np.maximum(energy - (velocity * displacement).sum(axis=-1), 0)
    return velocity, residual / (count * displacement.shape[-1])
