"""The time-averaged MSD and the slope rule."""

import numpy as np
import pandas as pd
import pytest
import trackpy

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie


def msd(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), "msd", **options)


@pytest.mark.filterwarnings("ignore:::trackpy.motion")
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_curves_and_slopes_agree_with_trackpy_across_gaps(dimension):
    random = np.random.default_rng(dimension)
    positions = random.normal(size=(8, 150, dimension)).cumsum(axis=1)
    positions[random.random((8, 150)) < 0.25] = np.nan
    positions[np.arange(150) >= np.geomspace(15, 150, 8)[:, None]] = np.nan
    result = msd(positions, lag_share=0.5, max_gap=150, dt=0.1)
    for track, points in result.points.groupby("track_id"):
        lags, axes = np.ptp(points["frame"]) // 2, list("xyz"[:dimension])
        expected = trackpy.motion.msd(points, 1, 10, lags, pos_columns=axes)[["lagt", "msd"]]
        curve = result.extras["msd"].query("track_id == @track")
        np.testing.assert_allclose(curve[["lag_time", "msd"]], expected, rtol=1e-9)
        slope = np.polyfit(*np.log(expected.to_numpy().T), 1)[0]
        found = result.tracks.iloc[track]
        assert found["anomalous_exponent"] == pytest.approx(slope)
        assert found["diffusion_coefficient"] == pytest.approx(
            expected["msd"].iloc[0] / (2 * dimension * 0.1)
        )


def test_pairs_are_pooled_within_pieces_and_never_cross_a_long_gap():
    positions = np.full((1, 40, 1), np.nan)
    positions[0, :9, 0], positions[0, 30::2, 0] = np.arange(9), 1000 + 6 * np.arange(5)
    result = msd(positions, lag_share=0.25)
    expected = [[1, 1, 8], [2, (7 * 4 + 4 * 36) / 11, 11]]
    np.testing.assert_allclose(result.extras["msd"][["lag", "msd", "n_pairs"]], expected)
    assert result.segments["anomalous_exponent"].nunique() == 1


def test_classes_of_a_100000_point_track():
    random = np.random.default_rng(0)
    steps, time = random.normal(size=(100_000, 2)), np.arange(100_000)[:, None]
    walk = steps.cumsum(axis=0)
    kinds = {
        "superdiffusive": time * [0.3, 0.4],
        "brownian": walk,
        "subdiffusive": walk + 5 * random.normal(size=walk.shape),
        "immobile": steps,
    }
    tracks = msd(np.array([*kinds.values()]), lag_share=0.001).tracks
    assert tracks["motion"].tolist() == list(kinds)
    assert tracks["anomalous_exponent"][0] == pytest.approx(2, abs=1e-5)
    every_lag = msd(kinds["superdiffusive"][None], lag_share=1).extras["msd"]
    np.testing.assert_allclose(every_lag["msd"], (0.5 * time[1:, 0]) ** 2, rtol=1e-4)


def test_degenerate_tracks_have_a_stated_outcome():
    positions = np.zeros((5, 9, 2))
    positions[1, ::2] = 0.1
    positions[2, 2], positions[2, 5:] = 1, np.nan
    positions[3, 1], positions[3, 2:] = 1, np.nan
    positions[4], positions[4, 1::2] = np.arange(9)[:, None], np.nan
    tracks = msd(positions).tracks
    assert (tracks["status"] == "analysed").tolist() == [False, True, True, False, True]
    assert tracks["motion"][[1, 4]].tolist() == ["immobile", "superdiffusive"]
    assert np.isfinite(tracks["anomalous_exponent"][[1, 2, 4]]).all()


def test_origin_unit_and_orientation_do_not_matter():
    positions = np.random.default_rng(1).normal(size=(20, 60, 2)).cumsum(axis=1)
    moved = (positions @ [[0.6, 0.8], [-0.8, 0.6]] + 1e6) * 1e-9
    plain, other = msd(positions).tracks, msd(moved).tracks
    other["diffusion_coefficient"] *= 1e18
    other[["net_displacement", "path_length"]] *= 1e9
    pd.testing.assert_frame_equal(plain, other, rtol=1e-6)
