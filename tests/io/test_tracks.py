"""``Tracks`` keep their units through a selection and through a table."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from trackswitch import InputError, Tracks, analyze, read
from trackswitch.api.tracks import movies_of


def units(tracks):
    sources = (movie.source for movie in movies_of(tracks))
    return [(one.name, one.length_unit, one.pixel_size, one.dt) for one in sources]


@pytest.fixture
def two_files(tidy, tmp_path):
    for name, unit, dt in (("a.csv", "nm", 0.1), ("b.csv", "um", 0.5)):
        table = tidy.assign(time_s=tidy["frame"] * dt).rename(columns={"x": f"x_{unit}"})
        table.to_csv(tmp_path / name, index=False)
    return read(tmp_path)


def test_a_table_carries_the_units_of_each_file(two_files):
    table = two_files.to_frame()
    again = Tracks.from_frame(table)
    assert units(again) == [("a.csv", "nm", 0.001, 0.1), ("b.csv", "µm", 1, 0.5)]
    assert_frame_equal(again.to_frame(), table)
    assert not movies_of(again)[0].source.warnings
    assert units(Tracks.from_frame(table[table["source"] == "b.csv"])) == units(again)[1:]
    (lost,) = movies_of(Tracks.from_frame(table[table["source"] == "b.csv"].drop(columns="source")))
    assert "units" in lost.source.warnings[0]


def test_a_changed_table_says_which_units_it_keeps(tidy):
    table = Tracks.from_frame(tidy, dt=0.1, pixel_size=0.16).to_frame()
    table[["x", "y"]] *= 0.16
    assert "pixel_size=0.16" in movies_of(Tracks.from_frame(table))[0].source.warnings[0]
    assert units(Tracks.from_frame(table, pixel_size=1)) == [("table", None, 1, 0.1)]


def test_a_table_is_no_movie(tidy):
    with pytest.raises(InputError, match="from_frame"):
        Tracks(tidy)


@pytest.mark.parametrize(
    ("conditions", "ids"),
    [
        ({"min_points": 10}, [1, 2]),
        ({"min_points": 7, "max_points": 10}, [2]),
        ({"ids": [10, "1"]}, [1, 10]),
        ({"ids": np.int64(2)}, [2]),
        ({"ids": np.array([1.0, 10.0])}, [1, 10]),
        ({"region": {"x": (200, 999), "y": (0, 99)}}, [2, 10]),
        ({"region": {"x": (200, 299)}, "ids": [1, 2]}, [2]),
    ],
)
def test_selection(conditions, ids, tidy):
    tidy["x"] += 100 * tidy["track_id"].clip(upper=5)
    tidy.loc[0, "x"] = 250  # One point within the region is not enough.
    tracks = Tracks.from_frame(tidy.assign(precision=tidy["y"]), dt=0.1, pixel_size=0.16)
    chosen, expected = tracks.select(**conditions), tidy[tidy["track_id"].isin(ids)]
    assert_frame_equal(chosen.to_frame(), expected.reset_index(drop=True))
    assert_array_equal(movies_of(chosen)[0].precision, expected["y"])
    assert units(chosen) == units(tracks)


def test_a_selection_keeps_each_problem_with_its_track(tidy):
    tidy.loc[27, "frame"] = 6
    (movie,) = movies_of(Tracks.from_frame(tidy).select(max_points=10))
    assert movie.ids[list(movie.problems)].tolist() == [10]


def test_bad_and_empty_selections(two_files):
    regions = [{"region": one} for one in ({"z": (0, 1)}, {"x": (None, 1)}, (0, 1, 0, 1))]
    for conditions in ({"ids": [3]}, {"min_points": "5"}, *regions):
        with pytest.raises(InputError):
            two_files.select(**conditions)
    nothing = two_files.select(min_points=99)
    assert (len(nothing), len(nothing.to_frame())) == (0, 0)
    with pytest.raises(InputError, match="no tracks"):
        analyze(nothing)
