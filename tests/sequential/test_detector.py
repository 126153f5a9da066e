import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import special_ortho_group
from support import binomial_margin, brownian, tracks_of, with_run, with_trap

import trackswitch
from trackswitch.calibration.sequential import cutoff_table, cutoffs_at, cutoffs_for
from trackswitch.methods.sequential import calibrated_windows, find_changes
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.simulate.tracks import simulate


def unmerged_alarm_rate(scenario, count, **options):
    pieces = Pieces.split(Movie.from_array(simulate(scenario, count, 5)), max_gap=5)
    correlations = step_correlations(pieces)
    calibrated = calibrated_windows(pieces, correlations, Settings(method="sequential", **options))
    rows = find_changes(pieces, correlations, *calibrated).rows
    return len(np.unique(pieces.track[pieces.piece_of(rows)])) / count


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        (brownian(300), {}),
        (brownian(130), {}),
        (brownian(300, missing=0.05), {}),
        (brownian(200, dimension=3), {"alpha": 0.1}),
        (brownian(300), {"window": (20, 30, 40)}),
    ],
)
def test_false_alarms_are_near_the_level(scenario, options):
    alpha, count = options.get("alpha", 0.05), 10_000
    rate = unmerged_alarm_rate(scenario, count, **options)
    # The cut-offs bound the rate nearly but not exactly: the paper's own are up to a tenth short.
    assert (
        0.9 * alpha - binomial_margin(alpha, count) < rate < alpha + binomial_margin(alpha, count)
    )


def test_cutoffs_between_grid_lengths_agree_with_a_simulation_at_that_length():
    direct, errors = cutoffs_at(111, (30,), 2, 0.05, 20_000, seed=9)
    shared = cutoffs_for(np.array([111]), np.zeros((1, 2)), (30,), 0.05, seed=0)[0]
    assert (np.abs(shared - direct) < 4 * errors * np.sqrt(1 + 20_000 / 24_000)).all()


def test_cutoffs_past_the_simulated_length_agree_with_a_longer_simulation():
    short = cutoff_table(300, (10,), (0.0, 0.0), 0.05, 20_000, 1)
    extrapolated = [np.interp(1500, short["lengths"], side) for side in short["cutoffs"][:, 0].T]
    direct, errors = cutoffs_at(1500, (10,), 2, 0.05, 4000, seed=2)
    assert (np.abs(extrapolated - direct[0]) < 4 * np.sqrt(2) * errors[0]).all()
    assert (np.diff(short["cutoffs"][:, 0] * [-1, 1], axis=0) >= 0).all()


@pytest.mark.parametrize("missing", [0, 0.05])
def test_a_run_is_found_and_labelled(missing):
    result = trackswitch.analyze(tracks_of(with_run(missing=missing), 1000), "sequential")
    assert (result.tracks["n_changepoints"] == 2).mean() > 0.85
    entries = result.changepoints.query("before == 'brownian' and after == 'superdiffusive'")
    assert abs(entries["frame"].median() - 100) <= 2


def test_merged_neighbours_differ_and_are_tested_again():
    tracks = tracks_of(with_trap(), 300)
    result = trackswitch.analyze(tracks, "sequential", window=[20, 30, 40])
    assert (result.changepoints["before"] != result.changepoints["after"]).all()
    assert set(result.changepoints["window"]) == {20, 30, 40}
    whole = trackswitch.analyze(tracks, "classify").tracks["statistic"]
    single = result.segments.query("n_points == 300")
    assert len(single) > 3
    np.testing.assert_allclose(single["statistic"], whole[single["track_id"]], rtol=1e-4)


def test_a_stalled_stretch_is_a_segment_and_not_an_error():
    positions = simulate(brownian(300), 1, 0)
    positions[0, 150:] = positions[0, 150]
    result = trackswitch.analyze(trackswitch.Tracks(Movie.from_array(positions)), "sequential")
    assert result.segments["motion"].iloc[-1] in ("immobile", "subdiffusive")
    assert abs(result.changepoints["frame"].iloc[-1] - 150) <= 30


@pytest.mark.parametrize("method", ["sequential", "classify"])
@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 2**31),
    shift=st.sampled_from([0, 1e6]),
    scale=st.sampled_from([1, 1e-9, 1e9]),
    dimension=st.sampled_from([2, 3]),
)
def test_results_ignore_origin_rotation_unit_and_row_order(method, seed, shift, scale, dimension):
    table = tracks_of(with_run(dimension=dimension, missing=0.02), 5, seed).to_frame()
    axes, moved = list("xyz"[:dimension]), table.sample(frac=1, random_state=seed)
    rotation = special_ortho_group.rvs(dimension, random_state=seed)
    moved[axes] = (moved[axes].to_numpy() @ rotation + shift) * scale
    plain, other = (trackswitch.analyze(one, method, alpha=0.1) for one in (table, moved))
    kept = ["track_id", "start_frame", "end_frame", "motion", "statistic"]
    pd.testing.assert_frame_equal(plain.segments[kept], other.segments[kept], rtol=1e-4)
