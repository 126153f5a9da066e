"""Each point's localisation error, under the names and units that trackers give it."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat


@pytest.fixture
def errors(tidy):
    return np.linspace(0.1, 0.4, len(tidy))


def table_with(tidy, errors, unit, factors):
    table = tidy.assign(**{name: errors * factor for name, factor in factors.items()})
    table = table.rename(columns={axis: axis + unit for axis in "xy"})
    return table.sample(frac=1, random_state=0).to_csv(index=False)


@pytest.mark.parametrize(
    ("unit", "factors"),
    [
        ("", {"ep": 1}),
        ("", {"lpx": 0.2, "lpy": 1.4}),
        ("", {"y_err": 0.2, "x_err": 1.4}),
        (" [nm]", {"uncertainty [nm]": 1}),
        (" [µm]", {"uncertainty_xy [nm]": 1000}),
        ("_(nm)", {"X_loc_error(nm)": 1, "Y_loc_error(nm)": 1}),
        ("_um", {"precision_nm": 1000}),
    ],
)
def test_usual_names_follow_their_rows_in_the_unit_of_x(unit, factors, tidy, errors, load):
    text = table_with(tidy, errors, unit, factors)
    movie = load(text)
    assert_allclose(movie.precision, errors)
    assert set(movie.source.columns["precision"].split(" and ")) == set(factors)
    assert not movie.source.warnings
    assert load(text, columns="precision=none").precision is None


@pytest.mark.parametrize("name", ["sigma [nm]", "SD_X_(nm)", "uncertainty_z", "I0_err", "size"])
def test_other_spreads_are_taken_only_if_named(name, tidy, errors, load):
    text = table_with(tidy, errors, " [nm]", {name: 1})
    assert load(text).precision is None
    assert_allclose(load(text, columns={"precision": name}).precision, errors)


def test_unusable_errors_are_counted_and_keep_their_points(tidy, errors, load):
    errors[:4] = 0, -1, np.nan, np.inf
    movie = load(table_with(tidy, errors, "", {"ep": 1}))
    assert_allclose(movie.precision, [np.nan] * 4 + list(errors[4:]))
    assert "4 points" in movie.source.warnings[0]
    assert "usual error" in movie.source.warnings[0]


def test_a_column_of_zeros_is_no_precision(tidy, errors, load):
    movie = load(table_with(tidy, errors, "", {"ep": 0}))
    assert (movie.precision, movie.source.warnings) == (None, ())
    assert "precision" not in movie.source.columns


def test_another_unit_is_converted_or_never_used(tidy, errors, load, refusal):
    text = table_with(tidy, errors, "", {"uncertainty [nm]": 160})
    assert_allclose(load(text, pixel_size=0.16).precision, errors)
    assert load(text).precision is None
    assert "--pixel-size" in load(text).source.warnings[0]
    assert "--pixel-size" in refusal(text, columns="precision=uncertainty")
    assert load(table_with(tidy, errors, "_um", {"ep": 1})).precision is None


def test_u_track_gives_the_errors_of_x_and_y(errors, load):
    row = np.zeros((len(errors), 8))
    row[:, :2] = np.random.default_rng(0).normal(size=(len(errors), 2)).cumsum(axis=0) + np.array(
        [90, 40]
    )
    row[:, 4], row[:, 5] = 0.2 * errors, 1.4 * errors
    savemat(stream := io.BytesIO(), {"tracks": row.reshape(1, -1)})
    assert_allclose(load(stream.getvalue()).precision, errors)
    ignoring = load(stream.getvalue(), columns="precision=none")
    assert (ignoring.precision, ignoring.source.warnings) == (None, ())
