"""The sliding-window BIC detector."""

import numpy as np
import pytest
from scipy import optimize, stats
from support import brownian, tracks_of, with_run

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.methods.window_bic import confirmed_switches
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.support.errors import InputError

WELL = {"motion": "ornstein-uhlenbeck", "rate": 0.5}


def analyze(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), "window-bic", **options)


def released(**microscope):
    segments = [{**WELL, "steps": 250}, {"motion": "brownian", "steps": 249}]
    return Scenario.build({"segments": segments, **microscope})


def numerical_bic_difference(track):
    """Both likelihoods written out, and the well's maximised by a general optimiser."""
    frames = np.flatnonzero(~np.isnan(track[:, 0]))
    places, times = track[frames], np.diff(frames)[:, None]
    steps = np.diff(places, axis=0)
    free = stats.norm.logpdf(steps, 0, np.sqrt(np.mean(steps**2 / times) * times)).sum()

    def cost(values):
        memory, centre = np.exp(-np.exp(values[0]) * times), values[2:]
        sigma = np.exp(values[1]) * np.sqrt(1 - memory**2)
        return -stats.norm.logpdf(places[1:], centre + memory * (places[:-1] - centre), sigma).sum()

    well = -optimize.minimize(cost, [-1, 0, *places.mean(axis=0)]).fun
    return 2 * (well - free) - (track.shape[1] + 1) * np.log(len(steps))


@pytest.mark.parametrize(("dimension", "missing", "shortfall"), [(2, 0, 0), (3, 0, 0), (2, 0.2, 1)])
def test_the_statistic_is_the_difference_of_maximised_likelihoods(dimension, missing, shortfall):
    segments = [{**WELL, "steps": 60}]
    scenario = Scenario.build({"segments": segments, "dimension": dimension, "missing": missing})
    for track in simulate(scenario, 3, 0):
        window = int((~np.isnan(track[:, 0])).sum()) - 1
        ours = analyze(track[None], window=window, max_gap=20).segments["statistic"].item()
        assert -0.01 < numerical_bic_difference(track) - ours < shortfall + 0.01


def test_only_a_long_enough_run_of_votes_switches():
    pieces = ["0111001110001", "1101", "11000100111", "000"]
    votes = np.array([vote == "1" for vote in "".join(pieces)])
    switches, confined = confirmed_switches(votes, np.array([len(one) for one in pieces]), 3)
    assert switches.tolist() == [9, 25]
    assert confined.tolist() == [True, False, True, False, True, False]


@pytest.mark.parametrize("microscope", [{}, {"missing": 0.1}, {"dimension": 3}])
def test_a_release_is_found_and_measured(microscope):
    result = trackswitch.analyze(tracks_of(released(**microscope), 100), "window-bic", max_gap=20)
    assert (result.tracks["n_changepoints"] == 1).mean() > 0.9
    assert abs(result.changepoints["frame"].median() - 250) < 25
    typical = result.segments.groupby("motion").median(numeric_only=True)
    np.testing.assert_allclose(typical["diffusion_coefficient"], 0.5, rtol=0.1)
    radius = np.sqrt(microscope.get("dimension", 2) / (2 * WELL["rate"]))
    assert typical.loc["subdiffusive", "confinement_radius"] == pytest.approx(radius, rel=0.1)


@pytest.mark.parametrize("scenario", [brownian(), with_run(2.0)])
def test_neither_diffusion_nor_a_run_is_called_confined(scenario):
    result = trackswitch.analyze(tracks_of(scenario, 200), "window-bic")
    assert (result.tracks["motion"] == "brownian").mean() > 0.98


def test_the_frame_of_reference_and_the_neighbours_do_not_matter():
    positions = simulate(released(), 40, 0)
    turn = np.array([[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]])
    plain, moved = analyze(positions), analyze((positions[7:] @ turn + 1e6) * 1e-9)
    expected = plain.changepoints.query("track_id >= 7")["frame"]
    assert moved.changepoints["frame"].tolist() == expected.tolist()


def test_degenerate_tracks_have_a_stated_outcome():
    positions = np.zeros((5, 120, 2))
    positions[1] = np.arange(120)[:, None]
    positions[2, ::2] = 1
    positions[3, -1] = 1
    positions[4, 1], positions[4, 50:] = 1, np.nan
    result = analyze(positions)
    motions = ["undetermined", "brownian", "subdiffusive", "brownian", "undetermined"]
    assert list(result.tracks["motion"]) == motions
    assert np.isfinite(result.segments["statistic"]).all()
    assert "152 points" in str(result.run["warnings"])


def test_several_windows_are_refused():
    with pytest.raises(InputError, match="one window"):
        analyze(np.zeros((1, 99, 2)), window=[20, 30])


def test_a_confirmation_of_one_follows_every_vote():
    result = analyze(simulate(released(), 20, 0), confirmation=1)
    votes = result.points.dropna(subset="statistic").groupby("track_id", observed=True)["statistic"]
    turns = votes.apply(lambda values: np.diff(values.to_numpy() > 0).sum())
    assert result.tracks["n_changepoints"].tolist() == turns.tolist()
    assert turns.max() > 1
