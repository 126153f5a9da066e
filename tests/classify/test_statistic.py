"""The kernels against a plain transcription of equations 3.1, 3.2, 3.8 and 3.9."""

import numpy as np
import pytest

from trackswitch.kernels.three_decision import null_statistics
from trackswitch.methods.contract import segment_rows
from trackswitch.methods.three_decision import segment_statistics
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces

ESTIMATORS = ["steps", "differences"]


def plain_statistic(times, positions, estimator):
    reach = max(np.linalg.norm(point - positions[0]) for point in positions)
    terms = []
    for j in range(1, len(times)):
        step, duration = positions[j] - positions[j - 1], times[j] - times[j - 1]
        if estimator == "steps":
            terms.append(step @ step / duration)
        elif j > 1:
            earlier = times[j - 1] - times[j - 2]
            change = step / duration - (positions[j - 1] - positions[j - 2]) / earlier
            terms.append(change @ change / (1 / duration + 1 / earlier))
    variance = np.mean(terms) / positions.shape[1]
    return reach / np.sqrt((times[-1] - times[0]) * variance)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("missing", [0, 0.3])
@pytest.mark.parametrize("dimension", [2, 3])
def test_statistic_of_tracks_and_segments(dimension, missing, estimator):
    random = np.random.default_rng(1)
    positions = random.normal(0.1, 1, (12, 120, dimension)).cumsum(axis=1)
    positions[random.random((12, 120)) < missing] = np.nan
    positions[np.arange(120) >= np.linspace(30, 120, 12)[:, None]] = np.nan
    pieces = Pieces.split(Movie.from_array(positions), max_gap=120)
    first, last = segment_rows(pieces, pieces.offsets[:-1:2] + 6)
    found = segment_statistics(pieces, np.zeros((12, dimension)), first, last, estimator)
    expected = [
        plain_statistic(pieces.frames[a : b + 1], pieces.positions[a : b + 1], estimator)
        for a, b in zip(first, last, strict=True)
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_statistic_of_a_very_long_track():
    positions = np.random.default_rng(2).normal(size=(70_000, 2)).cumsum(axis=0)
    pieces = Pieces.split(Movie.from_array(positions[None]))
    found = segment_statistics(pieces, np.zeros((1, 2)), np.array([0]), np.array([69_999]))
    assert found[0] == pytest.approx(plain_statistic(pieces.frames, positions, "steps"), rel=1e-4)


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("weight", [(0, 0), (0.2, 0.2, -0.6)])
def test_statistic_of_null_paths(weight, estimator):
    random, weight = np.random.default_rng(3), np.float32(weight)
    pool = random.normal(size=1000).astype(np.float32)
    starts = random.integers(990, size=(40, len(weight)), dtype=np.int32)
    lengths = np.int32([5, 6, 40])
    found = null_statistics(pool, starts, weight, lengths, 4, estimator)
    for path in range(4):
        draws = pool[starts + path].astype(float)
        steps = (draws[1:] + weight * draws[:-1]) / (1 + weight)
        positions = np.vstack([0 * weight, steps.cumsum(axis=0)])
        expected = [plain_statistic(np.arange(n), positions[:n], estimator) for n in lengths]
        np.testing.assert_allclose(found[:, path], expected, rtol=1e-5)
