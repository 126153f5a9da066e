"""The hidden Markov method as users call it."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat
from support import brownian, tracks_of, with_run

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.simulate.tracks import simulate


def analyze(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), "hmm", **options)


def walks(seed, count, *stretches):
    """Positions from stretches of (steps, sigma, velocity)."""
    rng = np.random.default_rng(seed)
    steps = [rng.normal(v, sigma, (count, n, len(v))) for n, sigma, v in stretches]
    return np.pad(np.concatenate(steps, axis=1).cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))


def test_the_mrnp_track_is_labelled_as_by_the_original_program(public):
    path = public("hmm-bayes-mrnp/track_fig1_example_results.mat")
    original = loadmat(path, simplify_cells=True)["results"]
    result = analyze(original["track"].T[None])
    assert result.tracks["model"].item() == "brownian+directed"
    assert result.tracks["model_probability"].item() > 0.9
    directed = (result.points["motion"] == "superdiffusive").to_numpy()[:-1]
    assert (directed == (original["ML_states"] == 2)).sum() >= 40


@pytest.mark.parametrize(
    ("model", "kind", "stretches"),
    [
        ("brownian", None, [(120, 1, (0, 0))]),
        ("directed", None, [(120, 1, (1, 0))]),
        ("brownian+brownian", "diffusivity", [(60, 1, (0, 0)), (60, 4, (0, 0))]),
        ("brownian+directed", "motion", [(60, 1, (0, 0)), (60, 1, (2, 2))]),
        ("directed+directed", "velocity", [(60, 1, (2, 0)), (60, 1, (-2, 0))]),
    ],
)
def test_each_model_is_chosen_on_its_own_tracks(model, kind, stretches):
    result = analyze(walks(0, 16, *stretches))
    right = result.tracks.loc[result.tracks["model"] == model, "track_id"]
    assert len(right) >= 13
    changes = result.changepoints[result.changepoints["track_id"].isin(right)]
    assert set(changes["kind"]) == ({kind} if kind else set())
    assert not kind or abs(changes["frame"].median() - 60) <= 1
    totals = result.extras["models"].groupby("track_id")["probability"].sum()
    np.testing.assert_allclose(totals, 1)


def test_estimates_in_3d_are_in_output_units_across_gaps():
    positions = walks(1, 16, (200, 1, (0, 0, 0)), (200, 0.5, (0, 2, -2)))
    positions[:, 1:-1][np.random.default_rng(2).random((16, 399)) < 0.25] = np.nan
    result = analyze(positions, dt=0.1, pixel_size=2, max_gap=20)
    assert abs(result.changepoints["frame"].median() - 200) <= 1
    means = result.segments.groupby("motion").mean(numeric_only=True)
    free, run = means.loc["brownian"], means.loc["superdiffusive"]
    # 7,200 squared normals give a variance to 1.7%; a gap taken as one frame would add 33%.
    assert free["diffusion_coefficient"] == pytest.approx(4 / 0.2, rel=0.07)
    assert run["diffusion_coefficient"] == pytest.approx(1 / 0.2, rel=0.07)
    assert run["speed"] == pytest.approx(20 * np.sqrt(8), rel=0.015)
    assert (run["direction"], run["elevation"]) == pytest.approx((90, -45), abs=1.2)
    assert free["speed"] == 0


def test_a_long_track_among_short_ones():
    positions = np.full((3, 6001, 2), np.nan)
    positions[0] = walks(3, 1, *[(500, 1, (0, 0)), (100, 1, (2, 1))] * 10)
    positions[1:, :20] = walks(4, 2, (19, 1, (0, 0)))
    result = analyze(positions)
    frames = result.changepoints.query("track_id == 0")["frame"]
    np.testing.assert_allclose(frames, np.cumsum([500, 100] * 10)[:-1], atol=8)
    leaving = result.segments.query("track_id == 0").groupby("motion")["exit_probability"].first()
    np.testing.assert_allclose(leaving, [1 / 500, 1 / 100], rtol=0.25)


def test_a_track_does_not_depend_on_its_neighbours():
    positions = simulate(with_run(0.8), 20, 0)
    positions[3, 90:] = np.nan
    together, alone = analyze(positions), analyze(positions[3:4])
    pd.testing.assert_frame_equal(
        together.extras["models"].query("track_id == 3").iloc[:, 2:].reset_index(drop=True),
        alone.extras["models"].iloc[:, 2:],
        rtol=1e-9,
    )


def test_the_seed_moves_only_the_monte_carlo_estimates():
    first, again, other = (
        trackswitch.analyze(tracks_of(brownian(40), 4), "hmm", seed=seed).extras["models"]
        for seed in (1, 1, 2)
    )
    pd.testing.assert_frame_equal(first, again, check_exact=True)
    moved = first["log_evidence"] != other["log_evidence"]
    assert moved.equals(first["model"].str.contains("+", regex=False).astype(bool))


def test_the_origin_the_unit_and_the_orientation_do_not_matter():
    positions = simulate(with_run(0.8), 16, 0)
    turn = np.array([[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]])
    plain, moved = analyze(positions), analyze((positions @ turn + 1e6) * 1e-9)
    assert len(plain.changepoints) > 10
    assert plain.changepoints["frame"].equals(moved.changepoints["frame"])
    chances = [one.extras["models"]["probability"] for one in (plain, moved)]
    np.testing.assert_allclose(*chances, atol=1e-3)


def test_degenerate_tracks_have_a_stated_outcome():
    positions = np.zeros((4, 40, 2))
    positions[1] = np.arange(40)[:, None]
    positions[2, 20:] = walks(5, 1, (19, 1, (0, 0)))
    positions[3, 1], positions[3, 2:] = 1, np.nan
    result = analyze(positions)
    assert list(result.tracks["status"]) == ["skipped", "analysed", "analysed", "skipped"]
    assert list(result.tracks["model"][1:3]) == ["directed", "brownian+brownian"]
    straight = result.segments.iloc[0]
    assert (straight["speed"], straight["direction"]) == pytest.approx((np.sqrt(2), 45))
    assert straight["diffusion_coefficient"] == pytest.approx(0, abs=1e-12)
    assert np.isfinite(result.extras["models"]["log_evidence"]).all()


def test_the_hmm_bayes_prior_gives_the_original_programs_odds(public):
    path = public("hmm-bayes-mrnp/track_fig1_example_results.mat")
    original = loadmat(path, simplify_cells=True)["results"]
    models = analyze(original["track"].T[None], model_prior="hmm-bayes").extras["models"]
    ours, theirs = (
        np.log(one[1:3] / one[0]) for one in (models["probability"].to_numpy(), original["PrM"])
    )
    assert ours == pytest.approx(theirs, abs=0.3)


def test_the_hmm_bayes_prior_changes_the_choice_but_not_the_likelihoods():
    tracks = walks(1, 16, (100, 1, (0, 0)), (75, 1, (0.55, 0.55)), (124, 1, (0, 0)))
    equal, sparing = (analyze(tracks, model_prior=one) for one in ("equal", "hmm-bayes"))
    single = [one.extras["models"].query("model == 'directed'") for one in (equal, sparing)]
    assert single[0]["log_evidence"].tolist() == single[1]["log_evidence"].tolist()
    switching = [one.tracks["n_changepoints"] > 0 for one in (equal, sparing)]
    assert switching[1].sum() < switching[0].sum() and switching[0][switching[1]].all()
