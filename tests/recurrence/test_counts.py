import tracemalloc

import numpy as np
import pytest
from scipy.linalg import toeplitz
from support import brownian

from trackswitch.methods.recurrence.counts import block_starts, block_sums, circle_counts
from trackswitch.methods.recurrence.means import brownian_mean, conditional_mean, unconditional_mean
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.tracks import fractional_covariance, simulate
from trackswitch.support.ragged import offsets_of


def pieces_of(*tracks):
    lengths = [len(track) for track in tracks]
    frames = np.concatenate([np.arange(length) for length in lengths])
    positions = np.vstack(tracks).astype(float)
    return Pieces(positions, frames, offsets_of(lengths), np.arange(len(tracks)))


def by_thales(track, steps=None):
    steps = range(len(track) - 1) if steps is None else steps
    return [(((track - track[k]) * (track - track[k + 1])).sum(axis=1) < 0).sum() for k in steps]


@pytest.mark.parametrize("dimension", [2, 3])
def test_counts_equal_the_definition_for_mixed_lengths(dimension):
    rng = np.random.default_rng(0)
    tracks = [rng.normal(size=(n, dimension)).cumsum(axis=0) for n in (2, 32, 200, 1025, 9, 130)]
    expected = [count for track in tracks for count in (*by_thales(track), 0)]
    assert circle_counts(pieces_of(*tracks)).tolist() == expected


@pytest.mark.parametrize("length", [200, 1500])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (0.107, 1e6), (1e-9, 0)])
def test_points_on_a_circle_are_outside_in_any_unit(length, scale, shift):
    pixels = np.random.default_rng(1).integers(0, 6, (length, 2))
    counts = circle_counts(pieces_of(pixels * scale + shift))
    assert counts[:-1].tolist() == by_thales(pixels)


def test_a_long_confined_track_needs_linear_memory():
    track = np.random.default_rng(2).normal(size=(30_000, 2))
    tracemalloc.start()
    counts = circle_counts(pieces_of(track))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400 * len(track)
    assert counts[:-1:1500].tolist() == by_thales(track, range(0, len(track) - 1, 1500))


def test_blocks_hold_three_steps_of_one_piece():
    pieces = pieces_of(np.zeros((8, 2)), np.zeros((4, 2)))
    starts, blocks = block_starts(pieces)
    assert (starts.tolist(), blocks.tolist()) == ([0, 3, 8], [2, 1])
    assert block_sums(np.arange(12), starts).tolist() == [3, 12, 27]


@pytest.mark.parametrize(("hurst", "dimension"), [(0.2, 2), (0.7, 2), (0.4, 3)])
def test_theorems_agree_with_simulation(hurst, dimension):
    length, step, draws = 25, 8, 3000
    covariance = toeplitz(fractional_covariance(hurst, np.arange(length))).cumsum(0).cumsum(1)
    noise = np.random.default_rng(3).normal(size=(draws, length, dimension))
    tracks = np.linalg.cholesky(covariance) @ noise
    counts = circle_counts(Pieces.split(Movie.from_array(tracks))).reshape(draws, -1)[:, step]
    given = conditional_mean(covariance, step, tracks[:, step : step + 2])

    for half in (given < np.median(given), given >= np.median(given)):
        excess = (counts - given)[half]
        assert abs(excess.mean()) < 4 * excess.std() / len(excess) ** 0.5
    mean = unconditional_mean(covariance, step, dimension)
    assert abs(given.mean() - mean) < 4 * given.std() / draws**0.5


@pytest.mark.parametrize("dimension", [2, 3])
def test_brownian_mean_agrees_with_simulation(dimension):
    tracks = simulate(brownian(30, dimension=dimension), 4000, 0, "recurrences")
    means = circle_counts(Pieces.split(Movie.from_array(tracks))).reshape(-1, 30)[:, :-1].mean(1)
    expected = brownian_mean(np.array([30, 500]), dimension)[0]
    assert abs(means.mean() - expected) < 4 * means.std() / len(means) ** 0.5
