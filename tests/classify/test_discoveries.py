"""The standard and the adaptive Benjamini-Hochberg procedure."""

import math

import numpy as np
from scipy.stats import false_discovery_control

from trackswitch.methods.discoveries import adjust, decide
from trackswitch.records.motion import Motion


def collections():
    random = np.random.default_rng(0)
    powers = np.where(random.random((300, 40)) < np.linspace(0, 1, 300)[:, None], 8, 1)
    return np.maximum(random.random((300, 40)) ** powers, 1e-5)


def plain_adaptive(p_values, alpha):
    ordered, m = sorted(p_values), len(p_values)

    def threshold(nulls):
        return max((p for k, p in enumerate(ordered, 1) if p <= k * alpha / nulls), default=-1)

    if threshold(m) < 0:
        return np.zeros(m, bool)
    slopes = [(1 - p) / (m + 1 - i) for i, p in enumerate(ordered, 1)]
    slope = next((slopes[i] for i in range(1, m) if slopes[i] < slopes[i - 1]), slopes[-1])
    return p_values <= threshold(min(math.floor(1 / slope + 1), m))


def test_standard_procedure_agrees_with_scipy():
    p_values = collections()
    expected = false_discovery_control(p_values, axis=1)
    np.testing.assert_allclose(adjust(p_values, "bh", 0.05), expected, rtol=1e-12)


def test_adaptive_procedure_agrees_with_its_definition():
    p_values = collections()
    rejected = adjust(p_values, "adaptive-bh", 0.05) <= 0.05
    np.testing.assert_array_equal(rejected, [plain_adaptive(row, 0.05) for row in p_values])
    assert rejected.sum() > (adjust(p_values, "bh", 0.05) <= 0.05).sum()
    assert not rejected.any(axis=1).all()


def test_small_collections():
    for p_values in ([], [0.01], [1.0], [1.0, 1.0]):
        assert adjust(np.array(p_values), "adaptive-bh", 0.05).tolist() == p_values


def test_direction_follows_the_alternative():
    below = np.array([0.001, 0.04, 0.5, 0.999])
    slow, fast, free = Motion.SUBDIFFUSIVE, Motion.SUPERDIFFUSIVE, Motion.BROWNIAN
    for alternative, expected in {
        "two-sided": [slow, free, free, fast],
        "subdiffusive": [slow, slow, free, free],
        "superdiffusive": [free, free, free, fast],
    }.items():
        assert decide(below, 1 - below, "none", 0.05, alternative)[0].tolist() == expected
