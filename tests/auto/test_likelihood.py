"""The kernels and the dynamic programme, against dense algebra and brute force."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.linalg import toeplitz
from support import with_run

from trackswitch.methods.auto.bank import FAMILY, REGIMES, SHAPE, SHAPES, Family
from trackswitch.methods.auto.likelihood import Likelihood
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.selection import _usual_or_not, baseline_of, select
from trackswitch.methods.auto.series import series_of
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.tracks import simulate


def dense_fit(positions, frames, regime):
    memory, decay, velocity, nugget = (float(part[0, regime]) for part in REGIMES)
    lags = np.arange(frames[-1])
    motion = toeplitz(np.append(1, memory * decay ** lags[:-1])) + velocity
    spans = ((frames[:-1, None] <= lags) & (lags < frames[1:, None])).astype(float)
    differences = np.diff(np.eye(len(frames)), axis=0)
    covariance = spans @ motion @ spans.T + nugget * differences @ differences.T
    steps = np.diff(positions, axis=0)
    scale = np.sum(steps * np.linalg.solve(covariance, steps)) / steps.size
    return np.log(scale), np.linalg.slogdet(covariance)[1] / len(steps)


@pytest.mark.parametrize("missing", [0, 0.2])
def test_filter_gives_the_gaussian_likelihood(missing):
    positions = simulate(with_run(localization_error=0.5, missing=missing), 1, 0)
    pieces = Pieces.split(Movie.from_array(positions), max_gap=20)
    series = series_of(pieces)
    fits = Likelihood(series)(*series.ends)
    for regime in range(0, len(FAMILY), 3):
        scale, gain = dense_fit(pieces.positions / series.unit, pieces.frames, regime)
        assert fits.log_scale[0, regime] == pytest.approx(scale, abs=2e-3)
        assert fits.log_gain[0, regime] == pytest.approx(gain, abs=2e-3)


def test_every_regime_has_a_positive_spectrum():
    lag = np.exp(1j * np.linspace(1e-4, np.pi, 2000))[:, None]
    memory, decay, _, nugget = (part.astype(float) for part in REGIMES)
    power = 1 + 2 * (memory * lag / (1 - decay * lag)).real + nugget * abs(1 - lag) ** 2
    assert power.min() > 0
    assert set(FAMILY) == set(Family) and SHAPE.max() == len(SHAPES) - 1


def test_selection_finds_the_best_subset():
    series = series_of(Pieces.split(Movie.from_array(simulate(with_run(0.8), 8, 0))))
    likelihood, tariff, offered = Likelihood(series), Tariff(), (60, 100, 175)
    candidates = (series.offsets[:-1, None] + offered).ravel()
    baseline = baseline_of(likelihood, candidates, np.ones(8), tariff)
    _, scores = select(likelihood, baseline, candidates, tariff)

    best = np.full(8, -np.inf)
    for subset in (one for size in (1, 2, 3) for one in combinations(offered, size)):
        either = unusual = np.zeros(8)
        for first, last in pairwise((0, *subset, 299)):
            fits = likelihood(series.offsets[:-1] + first, series.offsets[:-1] + last)
            as_usual, otherwise = _usual_or_not(fits, baseline, np.arange(8), tariff)
            either, unusual = np.maximum(unusual + as_usual, either + otherwise), either + otherwise
        best = np.maximum(best, either)
    np.testing.assert_allclose(scores, best)
