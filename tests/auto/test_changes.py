"""One event in a track: what is found, in a movie and alone."""

import numpy as np
import pytest
from auto_support import analyse, changed, one, recurring, shares, warned
from support import binomial_margin, brownian, with_run, with_trap

from trackswitch.model.learning import Learner
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate


@pytest.mark.parametrize(
    "segment", [one("drift", 299, speed=0.6), one("fractional", 299, hurst=0.75)]
)
def test_one_regime_is_left_whole_and_named(segment):
    found = shares(Scenario.build([segment]), 64)
    assert found["alarm"] < 0.15 and found["class"] > 0.8


@pytest.mark.slow
def test_faint_persistence_under_error_is_not_read_as_brief_runs():
    segments = [one("fractional", 190, hurst=0.65)]
    scenario = Scenario.build({"segments": segments, "localization_error": 0.7})
    result = analyse(simulate(scenario, 100, 0))
    assert result.extras["states"]["motion"].tolist() == ["superdiffusive"]
    assert changed(result).mean() <= 0.08


def test_fractional_motion_is_not_read_as_error():
    result = analyse(simulate(Scenario.build([one("fractional", 299, hurst=0.25)]), 64, 0))
    assert result.tracks["motion"].eq("subdiffusive").mean() > 0.9
    assert result.segments["anomalous_exponent"].median() == pytest.approx(0.5, abs=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [with_run(1, missing=0.1), with_trap(4)])
def test_episodes_are_found_with_honest_intervals(scenario):
    found = shares(scenario, 256)
    assert found["exact"] > 0.93 and found["place_covered"] > 0.9


def test_a_turn_is_a_change_of_velocity():
    legs = [one("drift", 150, speed=1, direction=way) for way in ([1, 0], [0, 1])]
    result = analyse(simulate(Scenario.build(legs), 50, 0))
    kinds = result.changepoints["kind"]
    assert len(kinds) >= 50 and (kinds == "velocity").mean() > 0.9
    assert warned(result, "near frame 150")


@pytest.mark.slow
def test_a_run_under_heavy_error():
    pause, run = one("brownian", 120, sigma=0), one("drift", 60, speed=1, sigma=0)
    scenario = Scenario.build({"segments": [pause, run, pause], "localization_error": 2})
    assert shares(scenario, 50)["episode"] > 0.85


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [with_run(1.5), with_trap(1)])
def test_a_lone_track_works_on_the_priors(scenario):
    assert shares(scenario, 5, alone=True)["placed"] >= 0.8


@pytest.mark.slow
def test_a_lone_track_that_runs_again_and_again_is_not_one_persistent_segment():
    segments = [one("brownian", 40), one("drift", 15, speed=2)]
    positions, states = recurring(segments, 4, localization_error=0.5)
    for track, truth in zip(positions, states, strict=True):
        running = analyse(track[None]).points["motion"] == "superdiffusive"
        assert np.mean(running == (truth == 1)) > 0.85


def test_a_lone_track_says_that_it_rests_on_priors():
    result = analyse(simulate(with_run(2), 1, 0))
    assert warned(result, "judged by general assumptions")
    states = result.extras["states"].set_index("state")
    assert states["occupancy"].sum() == pytest.approx(1)
    assert states["motion"][result.segments["state"]].tolist() == result.segments["motion"].tolist()


@pytest.mark.slow
def test_a_fit_that_does_not_converge_falls_back_on_the_priors(monkeypatch):
    iterate = Learner.iterate
    monkeypatch.setattr(
        Learner, "iterate", lambda *given: iterate(*given)._replace(converged=False)
    )
    result = analyse(simulate(with_run(2), 16, 0))
    assert warned(result, "The fit did not converge") and changed(result).all()
    assert not result.run["cutoffs"]["simulated"]["learned_from_movie"]


def test_a_few_points_do_not_prove_free_diffusion():
    assert analyse(simulate(brownian(10), 1, 0)).points["p_brownian"].max() < 0.9


@pytest.mark.slow
def test_false_alarms_follow_alpha_among_restless_tracks():
    alpha = 0.02
    restless = Scenario.build([one("brownian", 11, sigma=s) for s in (1, 2, 1, 2)])
    parts = [simulate(brownian(45), 1000, 0, "calm"), simulate(restless, 2000, 0, "restless")]
    found = changed(analyse(np.concatenate(parts), alpha=alpha))
    assert found[:1000].mean() < alpha + binomial_margin(alpha, 1000)
    assert found[1000:].mean() > 0.4


@pytest.mark.slow
def test_origin_unit_and_orientation_do_not_matter():
    positions = simulate(with_run(2), 16, 0)
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    plain, moved = (analyse(one).segments for one in (positions, (positions @ turn + 1e6) * 1e-9))
    assert plain[["start_frame", "motion"]].equals(moved[["start_frame", "motion"]])


def test_degenerate_tracks_get_a_stated_outcome():
    line = np.arange(300.0)[:, None] * [1, 2]
    stuck, hop = simulate(brownian(), 1, 0)[0], np.repeat([[0.0, 0], [1, 1]], 150, axis=0)
    stuck[150:] = stuck[150]
    result = analyse(np.stack([line, stuck, hop]))
    motions = result.segments.groupby("track_id")["motion"].agg(list)
    assert motions[0] == ["superdiffusive"] and motions[1] == ["brownian", "immobile"]
    assert motions[2][0] == motions[2][-1] == "immobile"
    assert np.isfinite(result.changepoints["evidence"]).all()


def test_columns_do_not_depend_on_what_is_found():
    calm, changing = (analyse(simulate(one, 1, 0)) for one in (brownian(), with_run(2)))
    assert calm.changepoints.empty and len(changing.changepoints) == 2
    assert calm.changepoints.dtypes.equals(changing.changepoints.dtypes)
    assert calm.segments.dtypes.equals(changing.segments.dtypes)


def test_a_long_track_is_segmented_across_its_stretches():
    legs = [one("brownian", 380), one("drift", 390, speed=2), one("brownian", 800)]
    frames = analyse(simulate(Scenario.build(legs), 1, 0)).changepoints["frame"]
    assert frames.tolist() == pytest.approx([380, 770], abs=6)
