import naive_sequential as naive
import numpy as np
import pytest
from support import brownian, with_run, with_trap

from trackswitch.calibration.sequential import ClusterRule
from trackswitch.kernels.windows import cluster_extremes, sliding_rank, window_statistics
from trackswitch.methods import sequential
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.tracks import simulate


@pytest.mark.parametrize(("dimension", "window"), [(2, 7), (3, 12), (2, 70)])
def test_window_statistics_follow_equation_4_1(dimension, window):
    track = simulate(brownian(160, dimension=dimension), 1, 1)[0]
    steps = list(np.diff(track, axis=0).astype(np.float32).T)
    expected = naive.before_and_after(track, np.arange(160), window)
    for ours, theirs in zip(window_statistics(steps, window), expected, strict=True):
        np.testing.assert_allclose(ours, list(theirs.values()), rtol=1e-5)


@pytest.mark.parametrize(("span", "rank"), [(5, 1), (15, 12), (15, 6), (40, 30)])
def test_sliding_rank_agrees_with_sorting(span, rank):
    values = np.random.default_rng(0).normal(size=(60, 3)).astype(np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(values, span, axis=0)
    np.testing.assert_array_equal(sliding_rank(values, span, rank), np.sort(windows)[..., -rank])


def test_each_row_of_the_extremes_is_that_of_a_shorter_track():
    tracks, rule = simulate(brownian(70), 3, 2), ClusterRule(10)
    steps = np.diff(tracks, axis=1).transpose(1, 2, 0).astype(np.float32)
    low, high = cluster_extremes(steps, rule.window, rule.span, rule.needed)
    for n_points in (rule.min_points, 41, 70):
        expected = [naive.extremes(track[:n_points], 10, rule.needed) for track in tracks]
        row = n_points - rule.min_points
        np.testing.assert_allclose(np.stack([-low[row], high[row]], axis=1), expected, rtol=1e-5)


@pytest.mark.parametrize(
    "scenario", [with_run(0.8), with_trap(2.0, dimension=3), with_run(missing=0.1)]
)
def test_change_points_follow_procedure_1(scenario, monkeypatch):
    monkeypatch.setattr(sequential, "_CHUNK", 512)  # So that tracks straddle chunks.
    positions = simulate(scenario, 6, 3)
    for index, track in enumerate(positions):
        track[300 - 31 * index :] = np.nan
    pieces = Pieces.split(Movie.from_array(positions), max_gap=300)
    cutoffs = np.tile([0.8, 2.8], (len(pieces), 1, 1))
    found = sequential.find_changes(pieces, step_correlations(pieces), (20,), cutoffs).rows

    expected = [
        start + index
        for start, stop in zip(pieces.offsets[:-1], pieces.offsets[1:], strict=True)
        for index in naive.change_points(
            pieces.positions[start:stop], pieces.frames[start:stop], 20, 0.8, 2.8
        )
    ]
    assert len(expected) >= 6
    assert found.tolist() == expected


@pytest.mark.parametrize(("window", "needed"), [(20, 8), (30, 12), (40, 15)])
def test_cluster_rule(window, needed):
    assert (ClusterRule(window).span, ClusterRule(window).needed) == (window // 2, needed)
