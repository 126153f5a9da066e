"""Sums over segments agree with a loop, whether the segments hold few of the steps or most."""

import numpy as np
import pytest

from trackswitch.methods.three_decision import sum_over_steps


@pytest.mark.parametrize("spacing", [7, 100])
def test_sums_over_steps(spacing):
    rng = np.random.default_rng(0)
    values, first = rng.random(1000), np.arange(3, 990, spacing)
    last = first + rng.integers(1, 8, len(first))
    expected = [values[start:stop].sum() for start, stop in zip(first, last, strict=True)]
    assert sum_over_steps(values, first, last) == pytest.approx(expected, rel=1e-12)
