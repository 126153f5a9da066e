"""The filters and the sum over partitions, against likelihoods that can be written down."""

import numpy as np
import pytest
from optics_support import draw, fractional, pieces_of, trap
from scipy.stats import multivariate_normal, norm

from trackswitch.model.bank import regimes_of
from trackswitch.model.lanes import Errors, Lanes
from trackswitch.model.microscope import Microscope
from trackswitch.model.process import Process, State
from trackswitch.model.recording import Recording
from trackswitch.model.shapes import Kind

POINTS = 60


def smoothed(positions, states, switching, error=0.0, exposure=0.0):
    """Return each track's log likelihood and the posterior. A state is (kind, s, shapes)."""
    recording = Recording.of(pieces_of(positions))
    area, count = recording.unit**2, len(positions)
    states = tuple(State(kind, np.log(s / area), 1e-3, shapes=own) for kind, s, own in states)
    process = Process(states, np.array(switching), np.full(len(states), 1 / len(states)))
    errors = Errors(np.full(count, error**2 / area), np.zeros(count))
    lanes = Lanes.of(recording, recording.stretches(POINTS), errors, exposure)
    camera = Microscope(exposure, tail=2e-4, stray_rate=0, jump_rate=0).camera(2)
    likelihood, posterior = lanes.smooth(regimes_of(process).bank, camera, len(states))
    steps = np.isfinite(positions[..., 0]).sum(axis=1) - 1
    return lanes.total(likelihood.switching) - steps * np.log(area), posterior


def exact(path, variogram, error, exposure):
    frames = np.flatnonzero(np.isfinite(path[:, 0]))
    lags = np.abs(np.subtract.outer(frames, frames))
    distances = (variogram(lags) - exposure / 3 + 2 * error**2) * (lags > 0)
    covariance = -np.diff(np.diff(distances, axis=0), axis=1) / 2
    return multivariate_normal(cov=covariance).logpdf(np.diff(path[frames], axis=0).T).sum()


@pytest.mark.parametrize(
    ("kind", "shape", "variogram", "microscope", "nats"),
    [
        (Kind.FREE, 0, fractional(1), {"error": 0.7, "exposure": 0.8, "missing": 0.15}, 0.1),
        (Kind.CONFINED, 3, trap(0.5), {"error": 0.3, "missing": 0.15}, 0.1),
        # Fractional motion is only approximated.
        (Kind.CONFINED, 8, fractional(0.48), {}, 1),
        (Kind.PERSISTENT, 1, fractional(1.5), {}, 1.5),
    ],
)
def test_one_regime_has_the_gaussian_likelihood(kind, shape, variogram, microscope, nats):
    positions = draw(8, POINTS, variogram, **microscope)
    optics = microscope.get("error", 0), microscope.get("exposure", 0)
    shapes = tuple(np.eye({Kind.FREE: 1, Kind.CONFINED: 10, Kind.PERSISTENT: 10}[kind])[shape])
    found, _ = smoothed(positions, [(kind, 1, shapes)], [[0.0]], *optics)
    assert found == pytest.approx([exact(path, variogram, *optics) for path in positions], abs=nats)


def test_two_states_without_error_are_a_hidden_markov_model():
    random, chances = np.random.default_rng(0), np.array([[0.9, 0.1], [0.2, 0.8]])
    sizes = np.where(np.arange(POINTS) // 10 % 2, 3.0, 1.0)[:, None]
    positions = (sizes * random.normal(size=(4, POINTS, 2))).cumsum(axis=1)
    states = [(Kind.FREE, 1, None), (Kind.FREE, 9, None)]
    found, posterior = smoothed(positions, states, chances * (1 - np.eye(2)))
    for path, value, own in zip(positions, found, np.split(posterior.occupancy, 4), strict=True):
        emitted = norm.pdf(np.diff(path, axis=0)[..., None], scale=[1, 3]).prod(axis=1)
        forward, backward = [emitted[0] / 2], [np.ones(2)]
        for early, late in zip(emitted[1:], emitted[:0:-1], strict=True):
            forward.append(forward[-1] @ chances * early)
            backward.insert(0, chances @ (late * backward[0]))
        assert value == pytest.approx(np.log(forward[-1].sum()), abs=0.1)
        assert own == pytest.approx(np.multiply(forward, backward) / forward[-1].sum(), abs=0.01)
