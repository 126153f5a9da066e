import numpy as np
import pytest

from trackswitch.methods.linear_walk.scan import both_sides, find_changes, scan
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.linear_walk import Walk
from trackswitch.support.errors import InputError


def naive_fit(times, positions, model):
    """Return the velocity, its variance per unit noise, the residual, and degrees of freedom."""
    if model == "LW":
        design, values = np.c_[times[1:] - times[1], np.ones(len(times) - 1)], positions[1:]
    else:
        design = np.sqrt(np.diff(times))[:, None]
        values = np.diff(positions, axis=0) / design
    fit, residual, *_ = np.linalg.lstsq(design, values)
    return fit[0], np.linalg.inv(design.T @ design)[0, 0], residual.sum(), values.size - fit.size


@pytest.mark.parametrize(("model", "dimension"), [("LW", 2), ("RW", 2), ("LW", 3)])
def test_contrast_equals_least_squares_across_gaps_pieces_and_chunks(model, dimension):
    rng, window = np.random.default_rng(0), 10
    tracks = rng.normal(size=(2, 9000, dimension)).cumsum(axis=1) + np.c_[:9000]
    tracks[0] = 1e6 + 30 * tracks[0]
    tracks[rng.random(tracks.shape[:2]) < 0.2] = np.nan
    pieces = Pieces.split(Movie.from_array(tracks), max_gap=100)
    squares, sides = scan(pieces, model, window), both_sides(pieces, model, window)
    assert np.flatnonzero(squares).tolist() == sides.rows.tolist()

    seam, junction = np.searchsorted(sides.rows, [8170, pieces.offsets[1]])
    for index in (0, *range(seam - 5, seam + 25), junction - 1, junction, -1):
        row = sides.rows[index]
        left, right = (
            naive_fit(pieces.frames[part], pieces.positions[part], model)
            for part in (slice(row - window, row + 1), slice(row, row + window + 1))
        )
        variance = (left[1] + right[1]) * (left[2] + right[2]) / (left[3] + right[3])
        assert squares[row] == pytest.approx(((right[0] - left[0]) ** 2).sum() / variance)
        assert sides.before[index] == pytest.approx(left[0])
        assert sides.after[index] == pytest.approx(right[0])
        assert sides.variance[index] == pytest.approx(right[2] / right[3])


def test_peaks_clear_their_neighbourhood_and_small_windows_go_first():
    pieces = Pieces.split(Movie.from_array(np.zeros((1, 400, 2))))
    small, large = np.zeros((2, 400))
    small[[50, 60, 61, 200]] = 36, 25, 16, 8
    large[[85, 110, 300]] = 100, 81, 49
    bounds = dict.fromkeys((10, 30), np.array([9.0]))
    found = find_changes(pieces, {30: large, 10: small}, bounds)
    assert [part.tolist() for part in found] == [[50, 61, 300], [10, 10, 30], [6, 4, 7]]


@pytest.mark.parametrize(("model", "variance", "correlation"), [("LW", 8, -0.5), ("RW", 4, 0)])
def test_simulated_steps_have_the_models_law(model, variance, correlation):
    walk = Walk(steps=40, directions=(0, 90), speeds=(1, 3), changes=(10,), sigma=2, model=model)
    assert walk.expected_path()[[10, 40]] == pytest.approx(np.array([[10, 0], [10, 90]]))
    noise = np.diff(walk.simulate(5000, 0, "law") - walk.expected_path(), axis=1)
    error = variance * (3 / noise.size) ** 0.5
    assert abs(noise.mean(axis=0)).max() < 4.5 * (variance / 5000) ** 0.5
    assert abs(noise.var() - variance) < 4 * error
    assert abs((noise[:, 1:] * noise[:, :-1]).mean() - correlation * variance) < 4 * error


@pytest.mark.parametrize("changes", [(), (40,)])
def test_impossible_walks_are_refused(changes):
    with pytest.raises(InputError, match="changes"):
        Walk.parse({"steps": 40, "directions": (0, 9), "speeds": (1, 1), "changes": changes})
