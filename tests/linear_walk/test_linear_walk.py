import numpy as np
import pandas as pd
import pytest
from support import brownian, tracks_of

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.plots.leaf import leaf_plot
from trackswitch.records.movie import Movie
from trackswitch.simulate.linear_walk import Walk
from trackswitch.support.errors import InputError

THREE_KINDS = Walk(
    steps=400,
    directions=(170, -130, -130, 100),
    speeds=(1, 1, 2, 1),
    changes=(100, 200, 300),
    sigma=0.4,
)


def analyze(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), "linear-walk", **options)


@pytest.mark.parametrize("model", ["LW", "RW"])
def test_says_what_changed_and_measures_the_legs(model):
    tracks = THREE_KINDS.model_copy(update={"model": model}).simulate(200, 0, "kinds")
    tracks[:, 5::11] = np.nan
    result = analyze(tracks, model=model, dt=0.5, pixel_size=2)
    right = result.tracks["track_id"][result.tracks["n_changepoints"] == 3]
    assert len(right) > 180 and not any("model" in text for text in result.run["warnings"])
    changes, legs = (t[t["track_id"].isin(right)] for t in (result.changepoints, result.segments))

    def medians(column):
        return np.median(column.to_numpy(float).reshape(len(right), -1), axis=0)

    assert set(changes["kind"]) == {"velocity"} and set(legs["motion"]) == {"superdiffusive"}
    changed = changes["changed"].to_numpy().reshape(-1, 3)
    assert ((changed == ["direction", "speed", "both"]).mean(axis=0) > 0.88).all()
    assert medians(changes["frame"]) == pytest.approx(THREE_KINDS.changes, abs=1)
    assert medians(changes["turn"]) == pytest.approx([60, 0, -130], abs=1.5)
    assert medians(changes["speed_change"]) == pytest.approx([0, 4, -4], abs=0.1)
    assert medians(legs["speed"]) == pytest.approx([4, 4, 8, 4], abs=0.1)
    assert medians(legs["direction"]) == pytest.approx(THREE_KINDS.directions, abs=1)
    noise, value = ("scatter", 0.8) if model == "LW" else ("diffusion_coefficient", 0.64)
    assert medians(legs[noise]) == pytest.approx(value, rel=0.05)


def test_three_windows_find_all_of_figure_4e_more_often_than_one():
    changes = (50, 110, 345)
    walk = Walk(
        steps=530, directions=(55, -55, -45, -45), speeds=(1, 1, 1, 0.85), changes=changes, sigma=3
    )
    tracks = walk.simulate(600, 0, "windows")

    def all_found(window):
        found = analyze(tracks, window=window).changepoints
        hits = [set(found["track_id"][(found["frame"] - one).abs() <= 25]) for one in changes]
        return len(set.intersection(*hits))

    # Window 100 alone starts at frame 100, so it can never reach the first change.
    assert all_found((30, 50, 100)) > max(all_found(30), all_found(50))


def test_changes_are_neither_early_nor_late():
    found = analyze(THREE_KINDS.simulate(500, 0, "place")).changepoints["frame"]
    misses = found[(found - 200).abs() < 10] - 200
    assert abs(misses.mean()) < 4 * misses.sem()


def test_a_turn_out_of_the_plane():
    track = np.c_[np.arange(201), np.zeros((201, 2))]
    track[100:, 0], track[100:, 2] = 100 + 0.6 * np.arange(101), 0.8 * np.arange(101)
    result = analyze(track[None], window=10)
    assert result.segments["elevation"].tolist() == pytest.approx([0, 53.13], abs=0.01)
    assert result.changepoints["turn"].tolist() == pytest.approx([53.13], abs=0.01)
    assert result.changepoints["changed"].tolist() == ["direction"]


@pytest.mark.parametrize("model", ["LW", "RW"])
def test_degenerate_tracks_have_stated_outcomes(model):
    tracks = np.full((4, 200, 2), 1e6)
    tracks[1:] += np.c_[:200] * [0.1, 0.7]
    tracks[2, 60:] = np.nan
    tracks[3, 100:] = tracks[3, 100]
    result = analyze(tracks, model=model)
    assert result.tracks["status"].tolist() == ["skipped", "analysed", "skipped", "analysed"]
    assert result.tracks["p_value"][1] > 0.9
    assert result.segments["motion"].tolist() == ["superdiffusive", "superdiffusive", "immobile"]
    assert result.changepoints["changed"].tolist() == ["speed"]
    assert result.changepoints["frame"].tolist() == [100]
    assert not any("model" in text for text in result.run["warnings"])
    quiet = analyze(tracks[1:2], model=model)
    assert quiet.changepoints.dtypes.equals(result.changepoints.dtypes)


def test_answer_does_not_depend_on_origin_unit_or_rotation():
    tracks = THREE_KINDS.simulate(10, 0, "frames")
    plain, columns = analyze(tracks).changepoints, ["frame", "changed", "turn", "evidence"]
    for moved in (tracks + 1e6, tracks * 1e-9, tracks @ np.array([[0.6, 0.8], [-0.8, 0.6]])):
        pd.testing.assert_frame_equal(analyze(moved).changepoints[columns], plain[columns])


def test_diffusion_is_not_called_transport_and_the_wrong_model_is_named():
    result = trackswitch.analyze(tracks_of(brownian(), 200), "linear-walk")
    assert (result.segments["motion"] == "brownian").mean() > 0.85
    assert any("choose the model RW" in text for text in result.run["warnings"])
    linear = analyze(THREE_KINDS.simulate(5, 0, "linear"), model="RW")
    assert any("choose the model LW" in text for text in linear.run["warnings"])
    blurred = trackswitch.analyze(tracks_of(brownian(exposure=1), 10), "linear-walk", model="RW")
    assert any("motion blur" in text for text in blurred.run["warnings"])


@pytest.mark.parametrize(("speed", "motion"), [(0, "immobile"), (0.05, "superdiffusive")])
def test_slow_transport_is_told_from_jitter(speed, motion):
    tracks = Walk(steps=150, directions=(0,), speeds=(speed,)).simulate(200, 0, "slow")
    assert (analyze(tracks).tracks["motion"] == motion).mean() > 0.85


def test_leaf_plot_marks_each_change_at_its_leafs_tip():
    result = analyze(np.stack([THREE_KINDS.expected_path()] * 2), dt=0.5)
    axes = leaf_plot(result, 1).axes[-1]
    tips = {dots.get_label(): dots.get_offsets()[0].tolist() for dots in axes.collections}
    expected = {"direction": [0, 60], "speed": [2, 0], "both": [-2, -130]}
    assert tips == {kind: pytest.approx(tip, abs=1e-6) for kind, tip in expected.items()}
    with pytest.raises(InputError, match="no track 7"):
        leaf_plot(result, 7)
    with pytest.raises(InputError, match="smaller window"):
        leaf_plot(result, 1, window=250)
