"""The simulator's effects, against their closed forms."""

import numpy as np
import pytest

from trackswitch.simulate.recurring import simulate_recurring
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.support.errors import InputError


def drawn(sigma=0, **microscope):
    segments = [{"motion": "brownian", "steps": 299, "sigma": sigma}]
    return simulate(Scenario.build({"segments": segments, **microscope}), 400, 0)


@pytest.mark.parametrize(
    ("effect", "mean_square"),
    [
        ({"final_error": 3}, 13 / 3),
        ({"defocus": {"strength": 2, "rate": 0.2}}, 3),
        ({"error_spread": 0.5}, np.exp(0.5)),
        ({"error_range": [1.5, 2.5]}, 4 + 1 / 12),
        ({"strays": {"share": 0.1, "size": 4}}, 2.6),
    ],
)
def test_errors_have_their_variance(effect, mean_square):
    assert np.mean(drawn(localization_error=1, **effect) ** 2) == pytest.approx(
        mean_square, rel=0.06
    )


def test_steps_have_their_shape():
    steps = np.diff(drawn(1, anisotropy=[2, 1], degrees_of_freedom=10), axis=1).reshape(-1, 2)
    assert steps.var(axis=0) == pytest.approx([4, 1], rel=0.03)
    assert np.mean(steps[:, 1] ** 4) == pytest.approx(4, rel=0.1)
    assert np.mean(np.diff(drawn(1, repeats=0.2), axis=1) == 0) == pytest.approx(0.2, abs=0.01)
    jumps = np.diff(drawn(jumps={"share": 0.05, "size": 1}), axis=1)
    assert np.mean(jumps != 0) == pytest.approx(0.05, abs=0.005)


@pytest.mark.parametrize("shape", [1, 3])
def test_runs_recur_with_their_mean_duration_and_speed(shape):
    run = {"motion": "drift", "steps": 10, "speed": 2, "sigma": 0, "speed_spread": 0.3}
    segments = [{"motion": "brownian", "steps": 30}, run]
    scenario = Scenario.build({"segments": segments, "recurring": {"points": 300, "shape": shape}})
    positions, states = simulate_recurring(scenario, 400, 0, "")
    running = states[:, :-1] == 1
    assert running.mean() == pytest.approx(0.25, abs=0.02)
    assert running.sum() / (np.diff(states) < 0).sum() == pytest.approx(10, rel=0.07)
    speeds = np.linalg.norm(np.diff(positions, axis=1), axis=2)[running]
    assert speeds.mean() == pytest.approx(2, rel=0.04)
    with pytest.raises(InputError, match="recurring"):
        _ = scenario.changes
