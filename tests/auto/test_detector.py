"""What a user of the default method relies on."""

import numpy as np
import pytest
from support import binomial_margin, brownian, with_run, with_trap

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.accuracy.detectors import Detector, detect
from trackswitch.studies.accuracy.measures import outcomes


def analyse(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), **options)


def shares(scenario, count, within=20, **options):
    movie = Movie.from_array(simulate(scenario, count, 0, "auto test"))
    (found,) = detect(Detector(name="auto", method="auto"), movie, [options], 0)
    return {key: a / b for key, (a, b) in outcomes(found, scenario, count, within).items()}


def one(motion, steps, **parameters):
    return {"motion": motion, "steps": steps, **parameters}


@pytest.mark.parametrize(
    "microscope", [{}, {"localization_error": 1}, {"exposure": 1}, {"missing": 0.15}]
)
def test_false_alarms_hold(microscope):
    assert 0.01 < shares(brownian(**microscope), 1000)["alarm"] < 0.05 + binomial_margin(0.05, 1000)


@pytest.mark.parametrize("alpha", [0.01, 0.2])
def test_false_alarms_follow_alpha(alpha):
    alarms = shares(brownian(45), 3000, alpha=alpha)["alarm"]
    assert alpha / 4 < alarms < alpha + binomial_margin(alpha, 3000)


def test_restless_neighbours_do_not_raise_false_alarms():
    restless = Scenario.build([one("brownian", 11, sigma=s) for s in (1, 3, 1, 3)])
    positions = np.concatenate([simulate(s, 1000, 0, "mix") for s in (brownian(45), restless)])
    changed = analyse(positions).tracks["n_changepoints"].to_numpy() > 0
    assert changed[:1000].mean() < 0.05 + binomial_margin(0.05, 1000)
    assert changed[1000:].mean() > 0.8


@pytest.mark.parametrize(
    "segment",
    [
        one("drift", 299, speed=0.6),
        one("ornstein-uhlenbeck", 299, rate=0.5),
        one("fractional", 299, hurst=0.25),
        one("fractional", 299, hurst=0.75),
    ],
)
def test_one_regime_is_left_whole_and_named(segment):
    found = shares(Scenario.build([segment]), 200)
    assert found["alarm"] < 0.15 and found["class"] > 0.8


@pytest.mark.parametrize(
    "scenario", [with_run(1, missing=0.1), with_trap(1, localization_error=0.5), with_trap(4)]
)
def test_episodes_are_found_with_honest_intervals(scenario):
    found = shares(scenario, 300)
    assert found["exact"] > 0.93 and found["place_covered"] > 0.9


def test_a_change_of_diffusion_coefficient():
    scenario = Scenario.build([one("brownian", 150), one("brownian", 149, sigma=2)])
    found = shares(scenario, 200, within=10)
    assert found["diffusivity"] > 0.9 and found["d_covered"] > 0.9


def test_a_turn_is_a_change_of_velocity():
    legs = [one("drift", 150, speed=1, direction=way) for way in ([1, 0], [0, 1])]
    kinds = analyse(simulate(Scenario.build(legs), 50, 0)).changepoints["kind"]
    assert len(kinds) >= 50 and (kinds == "velocity").mean() > 0.9


def test_a_run_under_heavy_error():
    pause, run = one("brownian", 120, sigma=0), one("drift", 60, speed=1, sigma=0)
    scenario = Scenario.build({"segments": [pause, run, pause], "localization_error": 2})
    assert shares(scenario, 100)["episode"] > 0.85


def test_stated_error_tells_standing_still_from_a_trap():
    scenario = Scenario.build(
        {"segments": [one("brownian", 299, sigma=0)], "localization_error": 1}
    )
    positions = simulate(scenario, 50, 0)
    for error, motion in ((1.0, "immobile"), (0.1, "subdiffusive")):
        assert (
            analyse(positions, localization_error=error).tracks["motion"] == motion
        ).mean() > 0.8


def test_origin_unit_and_orientation_do_not_matter():
    positions = simulate(with_run(), 20, 0)
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    plain, moved = (analyse(one).segments for one in (positions, (positions @ turn + 1e6) * 1e-9))
    assert plain[["start_frame", "motion"]].equals(moved[["start_frame", "motion"]])


@pytest.mark.parametrize("fault", ["strays", "jumps", "repeats", "heavy tails", "pixels"])
def test_tracking_faults_are_not_changes(fault):
    positions, random = simulate(brownian(), 200, 0, fault), np.random.default_rng(0)
    if fault == "strays":
        positions[:, [40, 130, 222]] += 12
    elif fault == "jumps":
        positions[:, 140:] += 15
    elif fault == "repeats":
        positions[:, 100:104] = positions[:, 99:100]
    elif fault == "pixels":
        positions = np.round(positions / 2)
    else:
        spread = np.sqrt(5 / random.chisquare(5, (200, 300, 1)))
        positions = np.cumsum(spread * random.normal(size=(200, 300, 2)), axis=1)
    # Heavy tails are allowed for only in part: docs/methods/auto.md states this limit.
    limit = 0.3 if fault == "heavy tails" else 0.05 + binomial_margin(0.05, 200)
    assert (analyse(positions).tracks["n_changepoints"] > 0).mean() < limit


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


def test_chunks_keep_rows_in_order(monkeypatch):
    positions = simulate(with_run(2), 200, 0)
    whole = analyse(positions).changepoints
    monkeypatch.setattr("trackswitch.methods.auto._CHUNK_FRAMES", 1000)
    columns = ["track_id", "frame", "frame_low", "frame_high"]
    assert len(whole.merge(analyse(positions).changepoints, on=columns)) > 0.98 * len(whole)


def test_beads_in_water_keep_their_class(public):
    path = public("trackpy-bulk-water/bulk_water_tracks.csv")
    result = trackswitch.analyze(path, drift="ensemble")
    changed = result.changepoints.query("kind == 'motion'")["track_id"].nunique()
    assert changed <= 0.1 * len(result.tracks)
