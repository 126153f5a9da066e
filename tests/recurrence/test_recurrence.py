import numpy as np
import pandas as pd
import pytest
from support import brownian, tracks_of, with_trap

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.methods.recurrence.exponent import anomalous_exponents
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.tracks import simulate


def analyze(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), method="recurrence", **options)


@pytest.mark.parametrize("microscope", [{}, {"missing": 0.1}, {"dimension": 3}])
def test_finds_a_trap_and_its_exponent(microscope):
    result = trackswitch.analyze(tracks_of(with_trap(2, **microscope), 100), method="recurrence")
    confined = result.segments[result.segments["recurrent"]]
    assert (result.tracks["n_changepoints"] == 2).mean() > 0.6
    assert abs(confined["start_frame"].median() - 100) <= 5
    assert abs(confined["end_frame"].median() - 175) <= 5
    assert set(confined["motion"]) == {"subdiffusive"}
    exponents = result.segments.groupby("recurrent")["anomalous_exponent"].median()
    assert exponents[True] < 0.3 and 0.8 < exponents[False] < 1.1


@pytest.mark.parametrize("microscope", [{}, {"missing": 0.2}])
def test_default_leaves_free_diffusion_mostly_alone_and_warns(microscope):
    result = trackswitch.analyze(tracks_of(brownian(**microscope), 200), method="recurrence")
    assert (result.tracks["n_changepoints"] > 0).mean() < 0.2
    assert any("no false-alarm control" in text for text in result.run["warnings"])


def test_settings_are_obeyed():
    tracks = simulate(with_trap(2), 20, 0, "settings")
    fine, coarse = (analyze(tracks, threshold=5, min_segment=n).segments for n in (3, 45))
    assert fine["n_points"].min() == 4 and coarse["n_points"].min() >= 45
    assert (fine["recurrent"] == (fine["statistic"] > 5))[fine["end_frame"] < 299].all()
    assert analyze(tracks, threshold=1e6).changepoints.empty


def test_answer_does_not_depend_on_origin_unit_or_rotation():
    tracks = simulate(with_trap(2), 10, 0, "frames")
    plain = analyze(tracks)
    for moved in (tracks + 1e6, tracks * 1e-9, tracks @ np.array([[0.6, 0.8], [-0.8, 0.6]])):
        pd.testing.assert_frame_equal(analyze(moved).segments, plain.segments)


def test_degenerate_tracks_have_stated_outcomes():
    tracks = np.zeros((4, 90, 2))
    tracks[1:, :, 0] = np.arange(90)
    tracks[2, 5:] = np.nan
    tracks[3, 45:] = tracks[3, 45]
    result = analyze(tracks)
    assert result.tracks["status"].tolist() == ["skipped", "analysed", "skipped", "analysed"]
    assert result.segments["motion"].tolist() == ["superdiffusive", "superdiffusive", "immobile"]
    np.testing.assert_allclose(result.segments["anomalous_exponent"], [2, 2, np.nan])
    assert result.changepoints["frame"].tolist() == [45]


def test_exponent_uses_elapsed_time():
    track = simulate(brownian(120, missing=0.3), 1, 0, "exponent")[0]
    lags = np.arange(1, 11)
    msd = [np.nanmean(((track[lag:] - track[:-lag]) ** 2).sum(axis=1)) for lag in lags]
    pieces = Pieces.split(Movie.from_array(track[None]), max_gap=100)
    found = anomalous_exponents(pieces, pieces.offsets[:1], pieces.offsets[1:] - 1)
    assert found[0] == pytest.approx(np.polyfit(np.log(lags), np.log(msd), 1)[0])
