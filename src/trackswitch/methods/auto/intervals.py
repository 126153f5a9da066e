"""How well a movie determines its rates, occupancies and the parameters of its states.

The stretches of the sample are nearly independent, so the spread of their scores measures the
information that is left when states are hidden (Berndt, Hall, Hall and Hausman 1974).
"""

from typing import NamedTuple

import numpy as np

from trackswitch.model.learning import Fit
from trackswitch.support.ragged import Floats

_MODEL_ERROR = 0.04**2
"""The variance of a log rate that the merging of hypotheses adds, however large the movie."""
_LEAST_INFORMATION = 1e-6


class Doubts(NamedTuple):
    """Variances of estimates, for the learned states."""

    log_rate: Floats
    """(states, states)"""
    log_dwell: Floats
    log_diffusion: Floats
    log_speed: Floats
    logit_occupancy: Floats


def doubts_of(fit: Fit, share: float) -> Doubts:
    """Return the variances for a movie of which ``fit`` saw this share, before one last E step."""
    process, expected = fit.model.process, fit.expected
    count, units = len(process.states), len(expected.time)
    exposed = expected.time - expected.last
    rate_scores = expected.switches - exposed[:, :, None] * process.switching
    speeds = np.array([state.speed for state in process.states])
    scores = np.hstack(
        [rate_scores.reshape(units, -1), expected.diffusion_score, expected.speed_score * speeds]
    )
    rates = (expected.switches.sum(axis=0) * (1 - process.switching)).ravel()
    sums = expected.scores
    known = np.concatenate([rates, sums.diffusion[:, 1], sums.speed[:, 1] * speeds**2])
    known += _LEAST_INFORMATION

    # Few stretches say little of that spread. Then half the information is taken to be hidden.
    trust = units / (units + 5 + np.count_nonzero(known > 1))
    spread = scores.T @ scores
    hidden = np.diag(np.linalg.inv(trust * spread + np.diag((1 - trust) * known / 2))).copy()
    if process.regularity:
        # Stays of one length also make the scores alike, though nothing is hidden.
        hidden[: count**2] = np.minimum(hidden[: count**2], _most_hidden(fit) / known[: count**2])
    # Where tracks differ more than the model allows, the sandwich estimate is the larger.
    variance = np.maximum.reduce([hidden, 1 / known, np.diag(spread) / known**2])
    variance *= share + (1 - share) * (1 - 1 / (known * variance)) ** 2
    log_rate = variance[: count**2].reshape(count, count) + _MODEL_ERROR
    leaving = process.switching * (1 - np.eye(count))
    weights = leaving / np.maximum(leaving.sum(axis=1, keepdims=True), 1e-30)
    log_dwell = np.where(weights.any(axis=1), (weights**2 * log_rate).sum(axis=1), np.inf)
    diffusion, speed = variance[count**2 :].reshape(2, count)
    return Doubts(log_rate, log_dwell, diffusion, speed, _occupancy_doubt(fit, share))


def _most_hidden(fit: Fit) -> Floats:
    """Return a generous factor on each rate's variance, from how unsure its two states are."""
    time = fit.expected.time.sum(axis=0)
    blind = time * (1 - time / time.sum())
    clarity = np.clip(1 - fit.expected.unsure / np.maximum(blind, 1e-9), 0.01, 1)
    return np.outer(clarity, clarity).ravel() ** -3.0


def _occupancy_doubt(fit: Fit, share: float) -> Floats:
    """The spread between stretches, or that of a Markov chain if larger, widened for hiddenness."""
    time, first = fit.expected.time, fit.expected.first
    steps, units = time.sum(axis=1), len(time)
    occupancy = np.clip(time.sum(axis=0) / steps.sum(), 1e-9, 1 - 1e-9)
    binomial = occupancy * (1 - occupancy)
    between = ((time - steps[:, None] * occupancy) ** 2).sum(axis=0) / steps.sum() ** 2
    switches = fit.expected.switches.sum(axis=0)
    stays = switches.sum(axis=1) - np.diag(switches)
    chain = binomial / (units + stays / (2 * binomial))
    mean = first.mean(axis=0)
    shown = 1 - (first * (1 - first)).mean(axis=0) / np.maximum(mean * (1 - mean), 0.01)
    shown = np.clip(shown, 0.2, 1)
    variance = np.maximum(between / shown**2, chain) / binomial**2
    return variance * (share + (1 - share) * (1 - shown) ** 2) + _MODEL_ERROR
