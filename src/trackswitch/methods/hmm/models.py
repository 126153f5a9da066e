"""The five competing models, and the evidence of the two that have a single state."""

import math

import numpy as np
from scipy.special import gammaln, logsumexp

from trackswitch.kernels.hmm_posterior import (
    VARIANCE_PRIOR_SCALE,
    VARIANCE_PRIOR_SHAPE,
    VELOCITY_PRIOR_VARIANCE,
)
from trackswitch.methods.hmm.steps import UnitSteps
from trackswitch.support.ragged import Floats

MODELS = ("brownian", "directed", "brownian+brownian", "brownian+directed", "directed+directed")
DIRECTED = np.array([[0, 0], [1, 1], [0, 0], [0, 1], [1, 1]], bool)
"""(models, 2) Whether each state has a velocity."""
ONE_STATE_MODELS = 2
VELOCITY_COST, SECOND_STATE_COST = 4.9, 3.05
"""In nats, what HMM-Bayes charges beyond our priors, from its result on its example track."""
_NODES = np.linspace(-8, 16, 73)


def log_model_prior(name: str) -> Floats:
    """Return each model's log prior, up to a constant; ``name`` is the setting ``model_prior``."""
    if name == "equal":
        return np.zeros(len(MODELS))
    velocities = np.array([model.count("directed") for model in MODELS])
    return -VELOCITY_COST * velocities - SECOND_STATE_COST * np.char.count(MODELS, "+")


def one_state_evidence(steps: UnitSteps) -> Floats:
    """Return the (pieces, 2) log marginal likelihoods of pure diffusion and of steady drift.

    The first is a closed form. In the second the velocity integrates out, and the log variance is
    summed on a grid laid over its posterior.
    """
    dimension = steps.displacement.shape[1]
    half_size = steps.count * dimension / 2
    constant = (
        VARIANCE_PRIOR_SHAPE * math.log(VARIANCE_PRIOR_SCALE)
        - math.lgamma(VARIANCE_PRIOR_SHAPE)
        - half_size * math.log(2 * math.pi)
    )
    shape = VARIANCE_PRIOR_SHAPE + half_size
    brownian = gammaln(shape) - shape * np.log(VARIANCE_PRIOR_SCALE + steps.energy / 2)

    explained = (steps.displacement**2).sum(axis=1) / steps.elapsed
    scale = VARIANCE_PRIOR_SCALE + np.maximum(steps.energy - explained, 0) / 2
    shape = shape - dimension / 2
    log_variance = np.log(scale / shape) + _NODES[:, None] / np.sqrt(shape)
    spread = np.exp(log_variance) + VELOCITY_PRIOR_VARIANCE * steps.elapsed
    integrand = (
        -shape * log_variance
        - scale * np.exp(-log_variance)
        - (dimension * np.log(spread) + explained / spread) / 2
    )
    directed = logsumexp(integrand, axis=0) + np.log((_NODES[1] - _NODES[0]) / np.sqrt(shape))
    return np.stack([constant + brownian, constant + directed], axis=1)
