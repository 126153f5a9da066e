"""Each simulator against its exact law."""

import numpy as np
import pytest
from support import brownian, with_run

from trackswitch import InputError
from trackswitch.calibration.null_paths import correlation_nodes, null_step_batches
from trackswitch.kernels.keys import key_for
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate

COUNT = 20_000


def draw(segment, **microscope):
    return simulate(Scenario.build({"segments": [segment], **microscope}), COUNT, 1)


def assert_covariance(values, expected):
    """``values`` is (tracks, times, axes), with mean zero."""
    samples = values.transpose(0, 2, 1).reshape(-1, values.shape[1])
    variances = np.diag(expected)
    errors = np.sqrt((np.outer(variances, variances) + expected**2) / len(samples))
    assert (np.abs(samples.T @ samples / len(samples) - expected) <= 4.5 * errors + 1e-12).all()


TIMES = 0.5 * np.arange(9)
EARLIER, APART = np.minimum.outer(TIMES, TIMES), np.abs(np.subtract.outer(TIMES, TIMES))


def test_drift():
    segment = {"motion": "drift", "steps": 8, "sigma": 2, "speed": 3, "direction": [0, 3, 4]}
    paths = draw(segment, dt=0.5, dimension=3)
    assert_covariance(paths - np.outer(TIMES, [0, 1.8, 2.4]), 4 * EARLIER)


@pytest.mark.parametrize("hurst", [0.13, 0.5, 0.85])
def test_fractional_motion(hurst):
    powers = TIMES ** (2 * hurst)
    expected = (np.add.outer(powers, powers) - APART ** (2 * hurst)) / 2
    assert_covariance(draw({"motion": "fractional", "steps": 8, "hurst": hurst}, dt=0.5), expected)


@pytest.mark.parametrize("start", ["centre", "stationary"])
def test_ornstein_uhlenbeck(start):
    paths = draw({"motion": "ornstein-uhlenbeck", "steps": 8, "rate": 2, "start": start}, dt=0.5)
    decay = np.exp(-2 * TIMES)
    if start == "centre":
        expected = np.exp(-2 * APART) - np.outer(decay, decay)
    else:
        expected = np.exp(-2 * APART) - np.add.outer(decay, decay) + 1
    assert_covariance(paths, expected / 4)


def test_error_and_blur_give_the_moving_average_of_berglund():
    steps = np.diff(
        draw({"motion": "brownian", "steps": 4}, exposure=1, localization_error=0.3), axis=1
    )
    neighbours = np.eye(4, k=1) + np.eye(4, k=-1)
    assert_covariance(steps, np.eye(4) * (1 - 1 / 3 + 0.18) + neighbours * (1 / 6 - 0.09))


@pytest.mark.parametrize("correlation", [-0.4, 0.25])
def test_null_steps_have_their_correlation(correlation):
    (steps,) = null_step_batches(key_for(0), 5, 10, (correlation, correlation))
    expected = np.eye(4) + correlation * (np.eye(4, k=1) + np.eye(4, k=-1))
    assert_covariance(np.transpose(steps, (2, 0, 1)), expected / (1 + 2 * correlation))


def test_node_weights_interpolate_each_axis():
    correlations = np.random.default_rng(0).uniform(-0.49, 0.25, (50, 3))
    correlations[:, 1] = correlations[:, 0]
    nodes = list(correlation_nodes(correlations))
    rebuilt = sum(weights[:, None] * np.sqrt(1 + 2 * np.array(node)) for node, weights in nodes)
    np.testing.assert_allclose(rebuilt, np.sqrt(1 + 2 * correlations))


def test_the_truth_and_the_change_of_regime():
    scenario = with_run(50.0)
    assert (scenario.n_points, scenario.changes) == (300, [100, 175])
    assert scenario.motions == ["brownian", "superdiffusive", "brownian"]
    fast = np.linalg.norm(np.diff(simulate(scenario, 1, 0)[0], axis=0), axis=1) > 25
    assert np.flatnonzero(fast).tolist() == list(range(100, 175))


def test_draws_depend_on_seed_and_name_alone():
    many = simulate(brownian(), 1000, 4, "a")
    np.testing.assert_array_equal(simulate(brownian(), 3, 4, "a"), many[:3])
    assert not np.array_equal(simulate(brownian(), 3, 4, "b"), many[:3])
    assert len(np.unique(many[:, -1, 0])) == 1000


@pytest.mark.parametrize(
    ("segment", "message"),
    [
        ({"motion": "drift", "steps": 5, "sped": 1}, "Did you mean 'speed'"),
        ({"motion": "walk", "steps": 5}, "brownian"),
        ({"motion": "fractional", "steps": 5, "hurst": 1.5}, "hurst"),
        ({"motion": "drift", "steps": 5, "speed": "$v"}, "vary"),
    ],
)
def test_a_bad_scenario_is_explained(segment, message):
    with pytest.raises(InputError, match=message):
        Scenario.build([segment])


def test_an_anchored_trap_returns_to_where_the_track_began():
    run = {"motion": "drift", "steps": 10, "speed": 5, "direction": [1, 0]}
    trap = {"motion": "ornstein-uhlenbeck", "steps": 40, "rate": 0.5, "anchored": True}
    means = simulate(Scenario.build([run, trap]), 400, 0)[:, 10:, 0].mean(axis=0)
    assert means == pytest.approx(50 * np.exp(-0.5 * np.arange(41)), abs=4 * np.sqrt(10 / 400))
