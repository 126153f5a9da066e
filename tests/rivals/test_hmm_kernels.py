"""The recursions and the marginal likelihoods, against hmmlearn and against brute force."""

from itertools import product

import jax
import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from scipy import stats
from scipy.special import betaln, expit, logsumexp

from trackswitch.kernels import hmm_posterior
from trackswitch.kernels.hmm import (
    Frames,
    Parameters,
    expected_counts,
    frame_terms,
    log_likelihood,
    viterbi,
)
from trackswitch.methods import hmm
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings


@pytest.fixture(autouse=True)
def double_precision():
    with jax.enable_x64():
        yield


def random_parameters(rng, dimension, tracks):
    velocity = rng.normal(size=(2, dimension, tracks, 1))
    return Parameters(
        velocity, rng.normal(0, 0.5, (2, tracks, 1)), rng.normal(-1.5, 1, (2, tracks, 1))
    )


def transitions(parameters, track):
    first, second = expit(parameters.exit_logit[:, track, 0])
    return np.array([[1 - first, first], [second, 1 - second]])


@jax.jit
def counts_at(frames, parameters):
    terms, scratch = frame_terms(frames), np.zeros((*frames.durations.shape, 1))
    return expected_counts(frames, terms, terms.sum(axis=0), parameters, scratch)[0]


@pytest.mark.parametrize("dimension", [2, 3])
def test_likelihood_and_path_agree_with_hmmlearn(dimension):
    rng, spans = np.random.default_rng(dimension), np.array([20_000, 300, 7])
    durations = (np.arange(spans.max())[:, None] < spans).astype("f4")
    rates = rng.normal(0.3, 1.2, (spans.max(), dimension, 3)).astype("f4") * durations[:, None]
    frames, parameters = Frames(rates, durations, spans), random_parameters(rng, dimension, 3)
    ours, path = log_likelihood(frames, parameters), np.asarray(viterbi(frames, parameters))
    for track, span in enumerate(spans):
        peer = GaussianHMM(2, "diag")
        peer.startprob_, peer.transmat_ = np.full(2, 0.5), transitions(parameters, track)
        peer.means_ = parameters.velocity[:, :, track, 0]
        peer.covars_ = np.exp(parameters.log_variance[:, track]) * np.ones(dimension)
        steps = rates[:span, :, track].astype(float)
        assert float(ours[track, 0]) == pytest.approx(peer.score(steps), rel=1e-6)
        assert np.array_equal(path[:span, track, 0], peer.predict(steps))


def test_gaps_agree_with_a_sum_over_all_paths():
    rng, durations = np.random.default_rng(0), np.array([1, 3, 0, 0, 1, 2, 0, 1, 1, 0, 0], "f4")
    span, seen = 9, np.flatnonzero(durations)
    rates = (rng.normal(size=(11, 2)) * (durations > 0)[:, None]).astype("f4")
    frames = Frames(rates[..., None], durations[:, None], np.array([span]))
    parameters = random_parameters(rng, 2, 1)

    paths, times = np.array(list(product((0, 1), repeat=span))), durations[seen, None]
    velocity = parameters.velocity[:, :, 0, 0][paths[:, seen]]
    sigma = np.exp(parameters.log_variance[:, 0, 0] / 2)[paths[:, seen], None]
    root = np.sqrt(times)
    joint = stats.norm.logpdf(rates[seen] * root, velocity * root, sigma).sum(axis=(1, 2))
    joint += np.log(0.5 * transitions(parameters, 0)[paths[:, :-1], paths[:, 1:]].prod(axis=1))
    assert float(log_likelihood(frames, parameters)[0, 0]) == pytest.approx(logsumexp(joint))
    assert np.array_equal(viterbi(frames, parameters)[:span, 0, 0], paths[joint.argmax()])

    chance, counts = np.exp(joint - logsumexp(joint)), counts_at(frames, parameters)
    for state in (0, 1):
        inside = paths == state
        held = chance @ inside[:, seen]
        expected = [
            held.sum(),
            held @ times,
            held @ (times * rates[seen] ** 2).sum(axis=1),
            held @ (times * rates[seen]),
            chance @ (inside[:, :-1] & inside[:, 1:]).sum(axis=1),
            chance @ (inside[:, :-1] & ~inside[:, 1:]).sum(axis=1),
        ]
        for ours, exact in zip(counts, expected, strict=True):
            np.testing.assert_allclose(ours[state].ravel(), exact, rtol=1e-5)


def exact_state_evidence(steps, members, directed):
    """Each subset's marginal likelihood in one state, by a fine sum over the variance."""
    log_variance, spacing = np.linspace(-12, 25, 741, retstep=True)
    variance, dimension = np.exp(log_variance), steps.shape[1]
    prior = stats.invgamma(
        hmm_posterior.VARIANCE_PRIOR_SHAPE, scale=hmm_posterior.VARIANCE_PRIOR_SCALE
    )
    count, energy = members.sum(axis=1)[:, None], members @ (steps**2).sum(axis=1, keepdims=True)
    # Each axis is normal with the covariance variance I + shared 11'.
    shared = hmm_posterior.VELOCITY_PRIOR_VARIANCE * directed
    summed = ((members @ steps) ** 2).sum(axis=1, keepdims=True)
    form = (energy - shared * summed / (variance + count * shared)) / variance
    log_det = count * np.log(2 * np.pi * variance) + np.log1p(count * shared / variance)
    integrand = prior.logpdf(variance) + log_variance - (form + dimension * log_det) / 2
    return logsumexp(integrand, axis=1) + np.log(spacing)


def exact_evidence(steps):
    """The five log marginal likelihoods, with every path of states spelt out."""
    scale = np.sqrt(np.mean(steps**2))
    paths = np.array(list(product((False, True), repeat=len(steps))))
    chain = np.log(0.5)
    for inside in (paths, ~paths):
        stays = (inside[:, :-1] & inside[:, 1:]).sum(axis=1)
        chain += betaln(1 + stays, 1 + inside[:, :-1].sum(axis=1) - stays)
    still, moving = (exact_state_evidence(steps / scale, paths * 1.0, kind) for kind in (0, 1))
    pairs = [(still, still), (still, moving), (moving, moving)]
    two = [logsumexp(chain + first[::-1] + second) for first, second in pairs]
    return np.array([still[-1], moving[-1], *two]) - steps.size * np.log(scale)


def test_marginal_likelihoods_agree_with_exact_sums():
    steps = np.random.default_rng(1).normal(size=(16, 10, 2))
    steps[4:8, 5:] += 3
    steps[8:12, 5:] *= 4
    steps[12:] += np.repeat([2, -2], 5)[:, None]
    positions = np.pad(0.3 * steps.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    with jax.enable_x64(False):
        found = hmm.detect(Pieces.split(Movie.from_array(positions)), Settings(method="hmm"))
    table = found.extras["models"]
    miss = table["log_evidence"].to_numpy().reshape(16, 5) - [
        exact_evidence(0.3 * s) for s in steps
    ]
    error = table["log_evidence_error"].to_numpy().reshape(16, 5)
    assert np.abs(miss[:, :2]).max() < 1e-4
    assert np.sqrt(np.mean(miss[:, 2:] ** 2)) < 0.2
    assert 0.5 < np.sqrt(np.mean((miss[:, 2:] / error[:, 2:]) ** 2)) < 2.5
