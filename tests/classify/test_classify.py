"""``classify`` as users call it."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control
from support import binomial_margin, brownian, tracks_of

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.calibration.limit_law import limit_cdf
from trackswitch.records.movie import Movie
from trackswitch.simulate.tracks import simulate


def classify(*arrays, **options):
    movies = [Movie.from_array(array, f"file{index}") for index, array in enumerate(arrays)]
    return trackswitch.analyze(Tracks(*movies), "classify", **options)


def walks(count, length, dimension=2, drift=0.0, seed=0):
    return np.random.default_rng(seed).normal(drift, 1, (count, length, dimension)).cumsum(axis=1)


def assert_level(result, alpha=0.05):
    rejected = result.tracks["motion"] != "brownian"
    assert abs(rejected.mean() - alpha) < binomial_margin(alpha, len(rejected))


def test_level_on_3d_tracks_of_mixed_lengths():
    positions = walks(6000, 500, 3)
    positions[np.arange(500) >= np.geomspace(10, 500, 6000).round()[:, None]] = np.nan
    assert_level(classify(positions, correction="none"))


@pytest.mark.parametrize("estimator", ["steps", "differences"])
def test_level_across_short_gaps(estimator):
    tracks = tracks_of(brownian(40, missing=0.2), 10_000)
    assert_level(trackswitch.analyze(tracks, "classify", correction="none", estimator=estimator))


@pytest.mark.parametrize("alternative", ["subdiffusive", "superdiffusive"])
def test_one_sided_tests_spend_alpha_on_one_side(alternative):
    result = classify(walks(10_000, 20), correction="none", alternative=alternative, alpha=0.1)
    assert_level(result, 0.1)
    assert set(result.tracks["motion"]) == {"brownian", alternative}
    assert result.tracks["p_value"].equals(result.tracks[f"p_value_{alternative}"])


def test_a_track_split_by_long_gaps_is_tested_once():
    positions = walks(10_000, 90)
    positions[:, 10:20] = positions[:, 50:60] = positions[:, 78:88] = np.nan
    result = classify(positions, correction="none")
    assert_level(result)
    labels = result.segments["motion"].to_numpy().reshape(-1, 4)
    assert (labels[:, :3] == result.tracks["motion"].to_numpy()[:, None]).all()
    assert (labels[:, 3] == "undetermined").all()
    assert result.segments["adjusted_p_value"].iloc[3::4].isna().all()


def test_stated_noise_restores_the_level():
    positions = simulate(brownian(30, localization_error=1.0), 4000, 0)
    assert (classify(positions, correction="none").tracks["motion"] != "brownian").mean() > 0.1
    assert_level(classify(positions, correction="none", localization_error=1.0, exposure=0))


def test_asymptotic_p_values_are_the_bessel_series():
    tracks = classify(walks(50, 40), null_law="asymptotic").tracks
    expected = limit_cdf(tracks["statistic"], 2)
    np.testing.assert_allclose(tracks["p_value_subdiffusive"], expected, rtol=2e-3)
    np.testing.assert_allclose(tracks["p_value"], 2 * np.minimum(expected, 1 - expected), rtol=2e-3)


@pytest.mark.parametrize("correction", ["bh", "adaptive-bh"])
def test_correction_spans_files_and_relabels_every_table(correction):
    unusable = np.zeros((2, 30, 2))
    unusable[1, 1:] = [[1, 1]] + [[np.nan, np.nan]] * 28
    files = unusable, walks(200, 30), walks(100, 30, drift=0.5, seed=1)
    result, single = classify(*files, correction=correction), classify(*files, correction="none")
    tracks, tested = result.tracks, result.tracks.iloc[2:]
    assert tracks["status"][:2].tolist() == ["skipped"] * 2
    assert tracks["motion"][:2].tolist() == ["undetermined"] * 2
    assert (tracks["motion"] != single.tracks["motion"]).any()
    assert ((tested["motion"] != "brownian") == (tested["adjusted_p_value"] <= 0.05)).all()
    ratio = tested["adjusted_p_value"] / false_discovery_control(tested["p_value"])
    np.testing.assert_allclose(ratio, 1 if correction == "bh" else np.clip(ratio.mean(), 0.6, 0.9))
    for table in (result.segments, result.points):
        both = table.merge(tracks, on=["source", "track_id"])
        assert (both["motion_x"].astype(str) == both["motion_y"]).all()
    assert result.segments["adjusted_p_value"].tolist() == tested["adjusted_p_value"].tolist()


def test_warns_when_the_adaptive_procedure_rejects_large_p_values():
    result = classify(walks(500, 30, drift=1), walks(20, 30))
    assert any("adaptive-bh also rejects" in warning for warning in result.run["warnings"])


def test_columns_do_not_depend_on_whether_anything_was_tested():
    nothing, something = classify(np.zeros((2, 30, 2))), classify(walks(2, 30))
    assert list(nothing.tracks) == list(something.tracks)
    assert list(nothing.segments) == list(something.segments)


@pytest.mark.parametrize("estimator", ["steps", "differences"])
def test_origin_unit_and_orientation_do_not_matter(estimator):
    positions = walks(30, 60)
    positions[0] = np.arange(60)[:, None] * [0.1, 0.3]
    positions[:, 7:9] = np.nan
    moved = (positions @ [[0.6, 0.8], [-0.8, 0.6]] + 1e6) * 1e-9
    plain, other = (classify(one, estimator=estimator).tracks for one in (positions, moved))
    other[["net_displacement", "path_length"]] *= 1e9
    pd.testing.assert_frame_equal(plain, other, rtol=1e-3)
    assert plain["motion"][0] == "superdiffusive"
    assert plain["p_value"][0] > 0
    assert np.isfinite(plain["statistic"]).all()


@pytest.mark.parametrize("method", ["classify", "msd"])
def test_filter_for_short_and_stalled_tracks(method):
    positions = walks(5, 50)
    positions[0, 19:] = positions[1, 20:] = np.nan
    positions[2, 1:6], positions[3, 1:5] = positions[2, 0], positions[3, 0]
    positions[4] = positions[4, np.arange(50) % 19]
    tracks = Tracks(Movie.from_array(positions))
    found = trackswitch.analyze(tracks, method, filter_stalled=True).tracks
    assert (found["status"] == "analysed").tolist() == [False, True, False, True, False]
    assert ["distinct" in reason for reason in found["reason"][::2]] == [True, False, True]
    assert (trackswitch.analyze(tracks, method).tracks["status"] == "analysed").all()
