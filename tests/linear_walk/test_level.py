import numpy as np
import pytest
from scipy import stats
from support import binomial_margin

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.calibration.linear_walk import NullLaw
from trackswitch.calibration.linear_walk_published import KnownVarianceLaw, known_variance_threshold
from trackswitch.records.movie import Movie


def steady(model, count, length, dimension=2):
    rng = np.random.default_rng([count, length, dimension, *model.encode()])
    noise = rng.normal(size=(count, length, dimension))
    return 0.4 * np.c_[:length] + (noise if model == "LW" else noise.cumsum(axis=1))


def assert_level(tracks, **options):
    found = trackswitch.analyze(Tracks(Movie.from_array(tracks)), "linear-walk", **options).tracks
    alpha = options.get("alpha", 0.05)
    assert ((found["n_changepoints"] > 0) == (found["p_value"] < alpha)).all()
    for level in (alpha, 0.3):
        assert abs((found["p_value"] < level).mean() - level) < binomial_margin(level, len(found))


@pytest.mark.parametrize("model", ["LW", "RW"])
@pytest.mark.parametrize("window", [10, 30, 50])
def test_level_holds_at_any_window(model, window):
    assert_level(steady(model, 3000, 401), model=model, window=window)


@pytest.mark.parametrize(("count", "length"), [(8000, 21), (8000, 27), (1000, 4000)])
def test_level_holds_at_any_length(count, length):
    assert_level(steady("LW", count, length), window=10)


@pytest.mark.parametrize("length", [45, 200])
def test_level_holds_for_windows_together(length):
    assert_level(steady("LW", 4000, length), window=(10, 30), alpha=0.1)


def test_level_holds_in_three_dimensions():
    assert_level(steady("LW", 4000, 150, 3), window=10)


@pytest.mark.parametrize("model", ["LW", "RW"])
def test_level_holds_per_track_across_short_and_long_gaps(model):
    tracks = steady(model, 3000, 250)
    tracks[np.random.default_rng(1).random(tracks.shape[:2]) < 0.15] = np.nan
    tracks[:, 60:70] = tracks[:, 150:160] = np.nan
    assert_level(tracks, model=model, window=10)


def test_far_tail_approaches_independent_points():
    """Passes of a small window come singly at high scores, so Sidak's threshold is nearly exact."""
    lengths = np.array([10**6, 10**8])
    thresholds = NullLaw.of(lengths, np.arange(2), "LW", (10,), 2, 0).thresholds(0.05)
    sidak = np.log(lengths / -np.log(0.95))
    assert (sidak - 0.15 < thresholds).all() and (thresholds < sidak).all()


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_published_threshold_at_a_single_point_has_the_level_of_an_f_law(dimension):
    tracks = Tracks(Movie.from_array(steady("LW", 6000, 21, dimension)))
    result = trackswitch.analyze(tracks, "linear-walk", window=10, published_threshold=True)
    found, freedom = result.tracks, 2 * dimension * 8
    expected = stats.f.sf(stats.chi2.isf(0.05, dimension) / dimension, dimension, freedom)
    assert abs((found["n_changepoints"] > 0).mean() - expected) < binomial_margin(expected, 4000)
    assert ((found["n_changepoints"] > 0) == (found["p_value"] < 0.05)).all()
    assert "exceed alpha" in " ".join(result.run["warnings"])


@pytest.mark.parametrize("length", [333, 2500])
def test_the_published_threshold_at_any_length_is_that_of_a_simulation_there(length):
    law = KnownVarianceLaw.of(np.array([length]), np.array([0]), "LW", (10,), 2, 0)
    direct = known_variance_threshold("LW", (10,), length, 0.05, 2000, 1)
    assert abs(law.p_values(np.array([direct**2]))[0] - 0.05) < binomial_margin(0.05, 1600)
