"""Fitting the three two-state models to a batch, and estimating their marginal likelihoods.

Expectation-maximisation from several starts finds the posterior's modes. The likelihood is then
integrated over the prior by importance sampling from a mixture: those modes, the ridges where the
second state is idle or a copy of the first, and the prior.
"""

from functools import lru_cache
from typing import NamedTuple, TypeVar

import jax
import numpy as np
from scipy.special import chdtri, logit, ndtri
from scipy.stats import qmc

from trackswitch.kernels.hmm import Counts, Frames, Parameters, log_likelihood
from trackswitch.kernels.hmm_posterior import (
    TAIL_DEGREES,
    bumps_of,
    climb,
    log_prior,
    propose,
)
from trackswitch.kernels.keys import key_for
from trackswitch.methods.hmm.models import DIRECTED, ONE_STATE_MODELS
from trackswitch.methods.hmm.steps import fastest_stretch
from trackswitch.support.ragged import Floats, Ints

Record = TypeVar("Record", Parameters, Counts)

_DIRECTED = DIRECTED[ONE_STATE_MODELS:]
_ITERATIONS = 25
_TINY_PSEUDOCOUNT = 1e-3
# By start: the two states' variances, and their chances of being left.
_START_VARIANCES = np.array([[0.7, 3], [0.8, 1.25], [1.1, 0.9], [0.1, 1.5], [0.5, 1.5], [1.5, 0.5]])
_START_EXITS = np.array([[0.05, 0.5], [0.03, 0.1], [0.01, 0.03], [0.1, 0.1], [0.05] * 2, [0.2] * 2])
_STARTS = len(_START_EXITS)
# The states are hidden, so the posterior is wider than its counts say: the best mode is also
# proposed with this share of them.
_DILUTIONS = np.array([1, 0.6, 0.35, 0.15])
# By ridge: each state's share of all the steps, and of as many stays.
_RIDGE_STEPS = np.array([[1, 0], [0, 1], [0.3, 0.3], [0.7, 0.04], [0.04, 0.7], [0, 0]])
_RIDGE_STAYS = np.array([[1, 0], [0, 1], [0, 0], [0.04, 0], [0, 0.04], [0, 0]])
_BUMPS = _STARTS + len(_DILUTIONS) + len(_RIDGE_STEPS)
_DRAWS_PER_BUMP = 64
DRAWS_PER_ROUND = _BUMPS * _DRAWS_PER_BUMP


class TwoStateFits(NamedTuple):
    """A lane for each of the three models."""

    log_evidence: Floats
    """(tracks, 3)"""
    error: Floats
    """(tracks, 3) Its Monte Carlo standard error."""
    mode: Parameters
    """At the peak of the mode that has the most mass."""
    counts: Counts
    """Expected at the mode."""


@lru_cache(maxsize=32)
def student_noise(seed: int, dimension: int, round_number: int) -> Parameters:
    """Return one round of standard draws for ``propose``. Every track uses the same.

    Each bump has a scrambled Sobol sequence of its own, which fills space more evenly than chance.
    """
    key = key_for(seed, "hmm", round_number)
    generator = np.random.default_rng(np.asarray(jax.random.key_data(key)))
    sequences = [qmc.Sobol(2 * dimension + 5, rng=generator) for _ in range(_BUMPS)]
    uniform = np.array([one.random(_DRAWS_PER_BUMP) for one in sequences]).transpose(2, 0, 1)
    uniform += 2.0**-31  # The middle of its cell, so never 0.
    noise = ndtri(uniform[1:]) * np.sqrt(TAIL_DEGREES / chdtri(TAIL_DEGREES, uniform[0]))
    noise = noise.reshape(2, dimension + 2, _BUMPS, -1).astype(np.float32)
    return jax.device_put(Parameters(noise[:, 2:], noise[:, 0], noise[:, 1]))


def fit_two_states(frames: Frames, rounds: list[Parameters]) -> TwoStateFits:
    """Fit every two-state model to each track of the batch. Call under ``jax.enable_x64``."""
    directed = np.repeat(_DIRECTED.T, _STARTS, axis=1)
    start = jax.device_put(_starts(frames, directed))
    modes, counts = climb(frames, start, directed, _ITERATIONS, 1.0)
    peaks = climb(frames, modes, directed, _ITERATIONS, _TINY_PSEUDOCOUNT)
    counts, peaks, mass = jax.device_get((counts, peaks, _log_mass(frames, counts, directed)))
    first_lanes = _STARTS * np.arange(len(_DIRECTED))
    best = first_lanes + mass.reshape(len(mass), -1, _STARTS).argmax(axis=2)

    estimates = []
    for model, first in enumerate(first_lanes):
        own = Counts(*(one[..., first : first + _STARTS] for one in counts))
        mixture = _mixture(own, take_lanes(counts, best[:, [model]]))
        kinds = _DIRECTED[model, :, None]
        bumps, log_weights = bumps_of(mixture, kinds), []
        for noise in rounds:
            draws, log_ratio = propose(bumps, noise, kinds)
            log_weight = np.asarray(log_likelihood(frames, draws)) + np.asarray(log_ratio)
            log_weights.append(log_weight.reshape(len(best), _BUMPS, -1))
        estimates.append(_log_mean(np.concatenate(log_weights, axis=2)))
    log_evidence, error = np.stack(estimates, axis=-1)
    return TwoStateFits(log_evidence, error, *(take_lanes(one, best) for one in peaks))


def take_lanes(record: Record, lanes: Ints) -> Record:
    """Return, of every field, each track's own (tracks, some) ``lanes``."""
    tracks = np.arange(len(lanes))[:, None]
    return jax.tree.map(lambda one: one[..., tracks, lanes], record)


def _starts(frames: Frames, directed: np.ndarray) -> Parameters:
    """Guess a jump, a short run, a long run, a pause, and both ways along the longest axis."""
    length = int(np.max(np.asarray(frames.spans)))
    rates, durations = (np.asarray(one)[:length].astype(float) for one in frames[:2])
    mean = np.einsum("fdt,ft->dt", rates, durations) / durations.sum(axis=0)
    along = np.zeros_like(mean)
    along[0] = 1
    pairs = [
        (mean, mean + fastest_stretch(rates - mean, durations, 1)),
        (mean, fastest_stretch(rates, durations, 8)),
        (mean, fastest_stretch(rates, durations, 32)),
        (0 * mean, mean),
        (along, -along),
        (-along, along),
    ]
    velocity = np.tile(np.stack(pairs, axis=-1), len(_DIRECTED)) * directed[:, None, None]
    log_variance, exit_logit = (
        np.tile(one.T[:, None], (1, mean.shape[1], len(_DIRECTED)))
        for one in (np.log(_START_VARIANCES), logit(_START_EXITS))
    )
    return Parameters(velocity, log_variance, exit_logit)


@jax.jit
def _log_mass(frames: Frames, counts: Counts, directed: jax.Array) -> jax.Array:
    """Return the log of the posterior's height times its width, at each lane's mode."""
    bumps = bumps_of(counts, directed)
    velocity, *others = (jax.numpy.log(one) for one in bumps.width)
    volume = (velocity.sum(axis=1) * directed[:, None] + sum(others)).sum(axis=0)
    height = log_likelihood(frames, bumps.centre) + log_prior(bumps.centre, directed)
    return height + volume


def _mixture(modes: Counts, best: Counts) -> Counts:
    """Return the counts behind every bump of one model's proposal."""
    ridges = [_ridge(one.sum(axis=0), _RIDGE_STEPS) for one in best[:4]]
    stays = _ridge(best.steps.sum(axis=0), _RIDGE_STAYS)
    return Counts(
        *(
            np.concatenate([found, top * _DILUTIONS, ridge], axis=-1)
            for found, top, ridge in zip(modes, best, [*ridges, stays, 0 * stays], strict=True)
        )
    )


def _ridge(total: np.ndarray, shares: Floats) -> Floats:
    return np.stack([total * share for share in shares.T])


def _log_mean(log_weights: Floats) -> tuple[Floats, Floats]:
    """Return the log of the mean of (tracks, bumps, draws) weights, and its standard error."""
    top = log_weights.max(axis=(1, 2))
    weights = np.exp(log_weights - top[:, None, None])
    mean = weights.mean(axis=(1, 2))
    return top + np.log(mean), np.sqrt(weights.var(axis=2).mean(axis=1) / weights[0].size) / mean
