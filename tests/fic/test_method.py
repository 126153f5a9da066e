"""The method as users call it."""

import numpy as np
import pandas as pd
import pytest
from support import binomial_margin

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.methods.fic.family import TABLE_FAMILIES
from trackswitch.methods.fic.likelihood import Model
from trackswitch.records.movie import Movie
from trackswitch.simulate.states import State, simulate_states, true_changes


def tethered(steps, states=5):
    return [State(steps=steps, variance=1200, coupling=(0.92, 0.7)[i % 2]) for i in range(states)]


def draw(states, count=1, dimension=2):
    return np.array([simulate_states(states, dimension, 0, "test", i) for i in range(count)])


def fic(signals, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(signals)), "fic", **options)


def test_five_tethered_states_are_found_placed_and_clustered():
    result = fic(draw(tethered(10_000), 15))
    right = result.tracks.query("n_changepoints == 4")["track_id"]
    assert len(right) >= 12
    frames = result.changepoints.query("track_id in @right")["frame"].to_numpy().reshape(-1, 4)
    assert np.median(np.abs(frames - true_changes(tethered(10_000)))) <= 10
    states = result.segments.query("track_id in @right")
    assert states["cluster"].tolist() == [0, 1, 0, 1, 0] * len(right)
    assert set(states["motion"]) == {"subdiffusive"}


def test_a_steady_tether_is_one_state_but_not_under_aic():
    signals = draw(tethered(5000, 1), 100)
    assert (fic(signals).tracks["n_changepoints"] == 0).sum() >= 90
    assert fic(signals[:1], criterion="aic").tracks["n_changepoints"][0] > 50


def test_the_comparison_prefers_the_simulated_family():
    signals = draw(tethered(2000))
    result = fic(signals, model="compare")
    table = result.extras["families"].set_index("model")
    assert sorted(table.index) == sorted(TABLE_FAMILIES)
    assert (table.index[0], table.index[-1]) == ("GLG", "L0G")
    assert table["delta_criterion"].iloc[0] == 0
    assert table["parameters_per_state"][["GLG", "LLG", "LGL", "LLL"]].tolist() == [1, 2, 3, 4]
    alone = fic(signals, model="LGL").tracks["information_criterion"][0]
    assert table["information_criterion"]["LGL"] == pytest.approx(alone)
    pd.testing.assert_frame_equal(result.segments, fic(signals).segments)


@pytest.mark.parametrize("model", ["G0L", "L0L", "LLL", "GGL"])
def test_bleaching_steps_in_a_table_with_only_x(model):
    """The second step lies three points from where the search first cuts a long signal."""
    states = [State(steps=n, level=60 - 20 * i) for i, n in enumerate([700, 1503, 1500, 697])]
    table = pd.DataFrame({"x": draw(states, dimension=1)[0, :, 0]})
    result = trackswitch.analyze(table, "fic", model=model)
    assert result.changepoints["frame"].tolist() == true_changes(states)
    assert result.segments["level_x"].to_numpy() == pytest.approx([60, 40, 20, 0], abs=0.2)


@pytest.mark.parametrize("model", ["LLLL", "GGLG", "GLGG"])
def test_intervals_cover_the_truth_in_output_units(model):
    state = State(steps=400, variance=4, coupling=0.5, level=(5, 0, -5), slope=(0.01, 0.02, 0))
    signals = draw([state], 400, 3)
    signals[:, 100:300:17] = np.nan
    found = fic(signals, model=model, min_segment=150, dt=0.1, pixel_size=2).segments
    found = found[found["duration"] == 40]
    truth = {"stiffness": 1 / 16, "coupling": 0.5, "level_z": -10, "slope_y": 0.4}
    for name, value in (truth | {"level_x": 2 * (5 + 0.01 * 200.5)}).items():
        covered = (found[f"{name}_low"] < value) & (value < found[f"{name}_high"])
        assert covered.mean() == pytest.approx(0.95, abs=binomial_margin(0.95, 400)), name
    relaxation = 0.1 / np.log(2)
    assert found["relaxation_time"].mean() == pytest.approx(relaxation, rel=0.03)
    diffusion = 16 / (relaxation * 0.75)
    assert found["diffusion_coefficient"].mean() == pytest.approx(diffusion, rel=0.03)


def test_walks_get_their_kind_of_change_and_their_velocity():
    walk = {"steps": 400, "coupling": 1}
    states = [
        State(**walk, slope=(0, 2)),
        State(**walk, slope=(0, 2), variance=9),
        State(**walk, slope=(-3, 0), variance=9),
        State(**walk, variance=9),
    ]
    result = fic(draw(states), model="L10L")
    assert result.changepoints["kind"].tolist() == ["diffusivity", "velocity", "motion"]
    found = result.segments
    assert found["motion"].tolist() == [*["superdiffusive"] * 3, "brownian"]
    assert found["speed"].to_numpy() == pytest.approx([2, 2, 3, 0], abs=0.6)
    assert found["direction"][0] == pytest.approx(90, abs=6)
    assert found["diffusion_coefficient"].to_numpy() == pytest.approx([0.5, 4.5, 4.5, 4.5], rel=0.2)


@pytest.mark.parametrize("dimension", [1, 2])
def test_long_brownian_tracks_are_called_brownian(dimension):
    signals = draw([State(steps=3000, coupling=1)], 150, dimension)
    result = fic(signals, model="L10")
    assert (result.segments["motion"] == "brownian").mean() > 0.95 - binomial_margin(0.95, 150)
    assert not result.run["warnings"]
    assert "L10" in fic(signals[:10]).run["warnings"][0]


def test_a_step_across_a_gap_is_not_taken_for_one_frame():
    signals = draw([State(steps=600, coupling=1, slope=5)])
    signals[0, 200:400][np.arange(200) % 8 < 4] = np.nan
    (state,) = fic(signals, model="L10L").segments.itertuples()
    assert state.slope_x == pytest.approx(5, abs=0.2)


def test_evidence_is_the_criterion_lost_without_the_state():
    signal = draw([State(steps=20), State(steps=20, level=2), State(steps=20)], dimension=1)
    result = fic(signal, model="1,0,L", criterion="bic", min_segment=15)
    values, (enter, leave) = signal[0, 1:, 0], result.changepoints["frame"]

    def criterion(*changes):
        parts = np.split(values, changes)
        return sum(part.var() * len(part) / 2 + np.log(60) / 2 for part in parts)

    kept = criterion(enter, leave)
    rises = [criterion(leave) - kept, criterion(enter) - kept]
    assert result.changepoints["evidence"].tolist() == pytest.approx(rises)
    expected = [rises[0], min(*rises, criterion() - kept), rises[1]]
    assert -np.log(result.segments["evidence_ratio"].to_numpy()) == pytest.approx(expected)
    constant = 30 * np.log(2 * np.pi)
    assert result.tracks["information_criterion"][0] == pytest.approx(kept + constant)


@pytest.mark.parametrize("model", ["LLL", "GLG", "LLLL"])
def test_origin_unit_rotation_and_company_change_nothing(model):
    signals = draw(tethered(400), 4)
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    expected = fic(signals, model=model).changepoints
    assert len(expected) >= 12
    for other in (signals + 4e7, signals * 1e-9, signals @ turn):
        assert fic(other, model=model).changepoints["frame"].equals(expected["frame"])
    alone = fic(signals[3:], model=model).changepoints["frame"]
    assert alone.tolist() == expected.query("track_id == 3")["frame"].tolist()


@pytest.mark.parametrize("model", ["LLL", "LLLL", "L10L", "GGGG", "compare"])
def test_degenerate_tracks_have_stated_outcomes(model):
    time = np.arange(200.0)
    signals = np.array([0 * time, time, time, time, time % 2, time // 50])[..., None]
    signals[2, 12:] = signals[3, 1::2] = np.nan
    result = fic(signals, model=model)
    tracks = result.tracks
    assert (tracks["status"] == "analysed").tolist() == [False, True, False, False, True, True]
    assert "successive frames" in tracks["reason"][3]
    assert (tracks["motion"][1], tracks["n_changepoints"][1]) == ("superdiffusive", 0)
    assert np.isfinite(result.segments["stiffness"]).all()
    assert fic(signals[3:4], model=model).tracks["reason"][0] == tracks["reason"][3]


def test_noiseless_steps_are_found_and_rounded_noise_is_one_state():
    stairs = (np.arange(200.0) // 50)[None, :, None]
    assert fic(stairs, model="G0L").changepoints["frame"].tolist() == [49, 99, 149]
    assert fic(stairs).tracks["n_changepoints"][0] >= 3
    rounded = np.rint(draw([State(steps=2000, variance=0.3)], 10, 1))
    assert (fic(rounded).tracks["n_changepoints"] == 0).sum() >= 8


def test_min_segment_holds_and_is_raised_where_it_would_fit_exactly():
    signals = draw(tethered(100), 3, 1)
    assert fic(signals, criterion="aic", min_segment=25).segments["n_points"].min() >= 25
    result = fic(signals, criterion="aic", min_segment=3)
    assert result.segments["n_points"].min() == 4
    for words in ("raised to 4", "by chance"):
        assert any(words in warning for warning in result.run["warnings"])


@pytest.mark.parametrize("model", ["LW", "LL", "LLLLL", "0LL", "L2L", "LLGL", "L,nan,L"])
def test_a_bad_model_is_refused(model):
    with pytest.raises(trackswitch.InputError, match=f"model '{model}'"):
        fic(np.zeros((1, 5, 1)), model=model)


def test_work_grows_in_proportion_to_a_track_that_keeps_switching(monkeypatch):
    fitted, fit = [], Model.fit

    def counted(model, moments, piece):
        fitted[-1] += len(piece)
        return fit(model, moments, piece)

    monkeypatch.setattr(Model, "fit", counted)
    for states in (40, 400):
        fitted.append(0)
        fic(draw(tethered(500, states)))
    assert fitted[1] < 15 * fitted[0]


def test_the_real_bead_sticks(public):
    states = trackswitch.analyze(public("vbtpm-lac/bead2_trj_raw.mat"), "fic").segments
    usual = states.loc[states["n_points"].idxmax()]
    stuck = states.query("16700 < start_frame and end_frame < 17200")
    assert stuck["start_frame"].min() == pytest.approx(16_770, abs=15)
    assert stuck["end_frame"].max() == pytest.approx(17_110, abs=15)
    assert (stuck["stiffness"] > 10 * usual["stiffness"]).all()
