"""What microscopes and trackers do must be neither a change of motion nor a wrong D."""

import numpy as np
import pandas as pd
import pytest
from auto_support import analyse, changed, one, shares, warned
from scipy.signal import lfilter
from support import brownian

import trackswitch
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate

BLEACHING = {"localization_error": 0.3, "final_error": 1.2}
D = "diffusion_coefficient"


def covers(segments, truth):
    return ((segments[f"{D}_low"] <= truth) & (truth <= segments[f"{D}_high"])).mean()


@pytest.mark.parametrize(
    "microscope",
    [
        BLEACHING,
        {"localization_error": 0.4, "defocus": {"strength": 2, "rate": 0.02}},
        {"degrees_of_freedom": 4, "anisotropy": [2, 1]},
        {"localization_error": 0.3, "anisotropy": [1, 0]},
        {"exposure": 1, "missing": 0.15},
    ],
)
def test_free_particles_get_no_change(microscope):
    found = shares(brownian(**microscope), 64)
    assert found["alarm"] <= 0.08 and found["class"] > 0.9 and found["d_covered"] > 0.8


def test_a_change_of_diffusion_shows_through_bleaching():
    halves = [one("brownian", 150), one("brownian", 149, sigma=2)]
    found = shares(Scenario.build({"segments": halves, **BLEACHING}), 64, within=10)
    assert found["diffusivity"] > 0.85


def test_organelles_under_a_large_error_that_differs():
    positions = simulate(brownian(380, localization_error=4.6, error_range=[0.5, 1.5]), 64, 0)
    result = analyse(positions)
    segments = result.segments
    assert segments[D].median() == pytest.approx(0.5, rel=0.15) and covers(segments, 0.5) > 0.9
    assert np.average(segments["motion"] == "brownian", weights=segments["duration"]) > 0.9
    roughly = np.diff(positions, axis=1).std(axis=(1, 2)) / 2**0.5
    assert result.tracks["localization_error"].to_numpy() == pytest.approx(roughly, rel=0.15)


def test_faults_are_marked_and_left_out():
    positions = simulate(brownian(120), 48, 0)
    positions[:16, 40] += 12
    positions[16:32, 70:] += 15
    positions[32:, 100:103] = positions[32:, 99:100]
    result = analyse(positions)
    faults = result.points[result.points["fault"] != ""]
    counts = faults.groupby(["fault", "frame"]).size()
    assert (counts == 1).sum() <= 2  # One step in 3,000 is four times the usual size by chance.
    assert counts[counts > 1].to_dict() == {
        ("stray", 40): 16,
        ("jump", 70): 16,
        **{("repeat", frame): 16 for frame in (100, 101, 102)},
    }
    assert changed(result).mean() <= 0.08 and covers(result.segments, 0.5) > 0.85
    assert warned(result, "48 repeated frames")


@pytest.mark.slow
def test_positions_rounded_to_pixels_are_no_change():
    assert changed(analyse(np.round(simulate(brownian(), 64, 0) / 2))).mean() <= 0.08


def test_a_fixed_sample_is_immobile_unless_the_error_is_stated_to_be_smaller():
    random = np.random.default_rng(0)
    errors = random.uniform(0.5, 1.5, (60, 1, 1))
    positions = errors * random.normal(size=(60, 40, 2))
    result = analyse(positions)
    assert result.extras["states"]["motion"].tolist() == ["immobile"]
    assert result.segments["motion"].isin(["immobile", "undetermined"]).all()
    assert result.segments[D].eq(0).mean() > 0.95
    assert result.tracks["localization_error"].median() == pytest.approx(np.median(errors), rel=0.1)
    assert warned(result, "very tight trap")
    trapped = analyse(positions, localization_error=0.1).tracks["motion"]
    assert trapped.eq("subdiffusive").mean() > 0.8


def test_a_still_particle_that_bleaches_stays_immobile():
    still = [one("brownian", 299, sigma=0)]
    scenario = Scenario.build({"segments": still, "localization_error": 0.5, "final_error": 1.2})
    found = shares(scenario, 200)
    assert found["alarm"] <= 0.08 and found["class"] > 0.9


def test_persistent_cells_are_not_silently_read_as_blur():
    kicks = np.random.default_rng(0).normal(size=(60, 50, 2))
    result = analyse(lfilter([1], [1, -0.4], kicks, axis=1).cumsum(axis=1))
    assert result.tracks["motion"].eq("superdiffusive").mean() > 0.9
    assert result.run["inputs"][0]["noise"]["exposure"] == 0 and warned(result, "--exposure")


def test_a_precision_column_sharpens_the_estimate():
    random = np.random.default_rng(0)
    errors = np.where(random.random((32, 100, 1)) < 0.3, 3, 0.2)
    positions = simulate(brownian(100), 32, 0) + errors * random.normal(size=(32, 100, 2))
    track, frame = np.indices((32, 100)).reshape(2, -1)
    x, y = positions.reshape(-1, 2).T
    table = pd.DataFrame({"track_id": track, "frame": frame, "x": x, "y": y, "sd": errors.ravel()})
    result = trackswitch.analyze(table, columns={"precision": "sd"})
    assert changed(result).mean() <= 0.08
    assert result.extras["states"][D].tolist() == pytest.approx([0.5], rel=0.1)
    assert covers(result.segments, 0.5) > 0.8


def test_an_error_in_the_wrong_unit_is_refused_with_both_numbers():
    with pytest.raises(trackswitch.InputError, match=r"is 30, but .* only 0\.1"):
        analyse(0.11 * simulate(brownian(), 3, 0), localization_error=30)


@pytest.mark.slow
def test_beads_in_water_do_not_change(public):
    path = public("trackpy-bulk-water/bulk_water_tracks.csv")
    result = trackswitch.analyze(path, drift="ensemble")
    assert changed(result).mean() <= 0.1
    assert result.extras["states"]["motion"].tolist() == ["brownian"]


@pytest.mark.slow
def test_trapped_beads_keep_their_class(public):
    changes = trackswitch.analyze(public("duncan-tweezers/trapped.csv")).changepoints
    assert changes["track_id"][changes["kind"] == "motion"].nunique() <= 6
