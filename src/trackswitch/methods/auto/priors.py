"""Strength borrowed across the tracks of a movie: a prior that the other tracks suggest."""

import numpy as np
from scipy.special import softmax

from trackswitch.support.ragged import Floats

# The default prior weighs as much as this many tracks.
_PRIOR_TRACKS = 2.0


def learn_prior(scores: Floats, prior: Floats) -> Floats:
    """Return each track's unnormalised prior, from (tracks, hypotheses) log likelihoods.

    It adds the posteriors of all the other tracks to the default, which a lone track keeps.
    """
    odds = softmax(scores.astype(float), axis=1) + 1e-100
    learned = np.broadcast_to(prior, odds.shape)
    for _ in range(30):
        posterior = odds * learned
        posterior /= posterior.sum(axis=1, keepdims=True)
        learned = _PRIOR_TRACKS * prior + np.maximum(posterior.sum(axis=0) - posterior, 0)
    return learned
