import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2
from support import binomial_margin

from trackswitch.calibration.linear_walk_published import known_variance_threshold
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context
from trackswitch.studies.linear_walk import direction
from trackswitch.studies.linear_walk.leaves import LeafRule


@pytest.mark.parametrize("model", ["LW", "RW"])
def test_the_papers_threshold_at_a_single_point_is_a_chi_quantile(model):
    threshold = known_variance_threshold(model, (10,), 21, 0.05, 20_000, 0)
    assert abs(chi2.sf(threshold**2, 2) - 0.05) < binomial_margin(0.05, 20_000)


def test_the_direction_test_keeps_its_level_and_finds_a_turn():
    table = direction.calibrate(Context("test", 0, 4000), steps=150, window=30)
    vary = {"model": ["LW", "RW"], "r": [2], "variance": [0.25], "turn": [0, 30]}
    context = Context("test", 0, 1500, {"turn_thresholds": table})
    counts = direction.rejections(context, panels={"all": vary})
    level, power = (counts["rejected"] / counts["tracks"]).to_numpy().reshape(2, 2).T
    assert (np.abs(level - 0.05) < binomial_margin(0.05, 1 / (1 / 1500 + 1 / 4000))).all()
    assert (power > 0.99).all()


@pytest.mark.parametrize(("model", "expected"), [("LW", [-0.5, 0]), ("RW", [0, 0])])
def test_simulated_steps_have_the_correlations_of_equation_5(model, expected):
    walk = Walk(
        steps=60, directions=(35, -40), speeds=(1, 2), changes=(25,), sigma=0.5, model=model
    )
    offsets = walk.simulate(1000, 0, "test") - walk.expected_path()
    noise = np.diff(offsets, axis=1)
    found = [(noise[:, lag:] * noise[:, :-lag]).mean() / noise.var() for lag in (1, 2)]
    assert found == pytest.approx(expected, abs=4 * np.sqrt(1.5 / noise.size))
    assert offsets[:, -1].var() == pytest.approx(0.25 * (1 if model == "LW" else 60), rel=0.13)


def test_a_leafs_colour_agrees_with_its_tip():
    tips = pd.DataFrame(
        {"turn": [180, -175, 3, 90], "speed_change": [0, 0.9, 0.6, -0.1], "faster": 1}
    )
    assert LeafRule(20, 0.3).kinds(tips).tolist() == ["direction", "both", "speed", "direction"]
