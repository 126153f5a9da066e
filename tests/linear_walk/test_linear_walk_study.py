import numpy as np
import pytest
from scipy.stats import chi2
from support import binomial_margin

from trackswitch.calibration.linear_walk_published import known_variance_threshold
from trackswitch.studies.contract import Context
from trackswitch.studies.linear_walk import direction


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
