"""Tracks as they really are: odd ids, missing values, repeated frames and imperfect clocks."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal


def csv(table):
    return table.to_csv(index=False)


@pytest.mark.parametrize(
    ("written", "ids"),
    [
        (["10", "3.0", "-2", "1.2e+01", "1e+05"], [-2, 3, 10, 12, 100_000]),
        (["9007199254740993", "9007199254740992"], [2**53, 2**53 + 1]),
        (["9223372036854775808", "1"], ["1", "9223372036854775808"]),
        (["7", "007"], ["007", "7"]),
        (["1.10", "1.1"], ["1.1", "1.10"]),
        (["b", "NA", "'=1+1"], ["=1+1", "NA", "b"]),
    ],
)
def test_ids_are_integers_or_exact_text(written, ids, load):
    movie = load("track,frame,x\n" + "".join(f"{name},0,1.5\n" for name in written))
    assert movie.ids.tolist() == ids
    assert movie.ids.dtype == (object if isinstance(ids[0], str) else np.int64)


def test_every_row_left_out_is_counted_and_an_emptied_track_stays(tidy, load):
    extra = "1,20,NaN,1\n1,21,inf,1\n5,0,#N/A,\n2,,1,1\n,3,1,1\n-1,0,1,1\n-1,0,2,2\n"
    movie = load(csv(tidy) + extra)
    assert_frame_equal(movie.to_frame(), tidy)
    assert movie.source.left_out == {
        "the spot is in no track": 3,
        "the position is missing or not finite": 3,
        "the frame or time is missing": 1,
    }
    assert (movie.ids.tolist(), movie.lengths.tolist()) == ([1, 2, 5, 10], [12, 10, 0, 6])


def test_a_repeated_frame_sets_aside_one_track_whatever_the_row_order(tidy, load):
    table = pd.concat([tidy, tidy.iloc[[14]].assign(x=0.5)])
    movie, reversed_movie = load(csv(table)), load(csv(table.iloc[::-1]))
    assert list(movie.problems) == [1]
    assert "frame 7 is repeated" in movie.problems[1]
    assert movie.lengths.tolist() == [12, 11, 6]
    assert_frame_equal(movie.to_frame(), reversed_movie.to_frame())


def test_a_huge_frame_number_is_only_a_number(load, refusal):
    movie = load("track,frame,x\n2,1e12,1\n1,4e15,2\n1,0,3\n")
    assert movie.frames.tolist() == [0, 4 * 10**15, 10**12]
    assert "not a frame number" in refusal("track,frame,x\n1,1e300,1\n")


@pytest.mark.parametrize("z", [1.0, np.nan, [np.nan] + [0.0] * 27, "by track"])
def test_a_z_that_never_moves_is_dropped(z, tidy, load):
    movie = load(csv(tidy.assign(z=tidy["track_id"] if z == "by track" else z)))
    assert_frame_equal(movie.to_frame(), tidy)
    assert "z" not in movie.source.columns


def test_a_label_that_changes_along_a_track_does_not_cut_it(tidy, load):
    table = tidy.assign(condition=tidy["frame"] > 6, file=tidy["frame"].map("{}.tif".format))
    assert_frame_equal(load(csv(table)).to_frame(), tidy)


def gappy(rng, tracks=20, length=60):
    starts = np.append(0, rng.integers(0, 2000, tracks - 1))
    frames = starts[:, None] + np.arange(length)
    table = pd.DataFrame({"track_id": np.repeat(range(tracks), length), "frame": frames.ravel()})
    table = table[(rng.random(len(table)) > 0.1) | (table.index == 0)]
    return table.assign(x=rng.normal(size=len(table))).reset_index(drop=True)


@pytest.mark.parametrize(
    ("dt", "digits", "jitter"),
    [(0.1, 9, 0), (1 / 30, 3, 0), (1 / 30, 2, 0), (0.00748, 3, 0), (2, 9, 0.07)],
)
def test_frames_come_from_rounded_or_jittered_times(dt, digits, jitter, load):
    rng = np.random.default_rng(1)
    table = gappy(rng)
    times = ((table["frame"] + rng.normal(0, jitter, len(table))) * dt).round(digits)
    timed = table.assign(time_s=times).sample(frac=1, random_state=0)
    for movie in (load(csv(timed)), load(csv(timed.drop(columns="frame")))):
        assert_frame_equal(movie.to_frame(), table)
        assert movie.source.dt == pytest.approx(dt, rel=1e-3)


def test_times_may_scatter_by_a_quarter_of_a_frame(load):
    rng = np.random.default_rng(1)
    table = gappy(rng)
    timed = table.assign(time_s=table["frame"] + rng.uniform(-0.24, 0.24, len(table)))
    assert load(csv(timed)).source.dt == pytest.approx(1, rel=1e-3)
    assert_frame_equal(load(csv(timed.drop(columns="frame"))).to_frame(), table)


def test_times_with_no_unit_are_seconds_with_a_warning(tidy, load):
    text = csv(tidy.assign(time=tidy["frame"] / 4).drop(columns="frame"))
    assert not load(text, dt=15).source.warnings
    assert "0.25" in load(text, dt=0.5).source.warnings[0]
    source = load(text).source
    assert source.dt == 0.25
    assert "--dt" in source.warnings[0]


@pytest.mark.parametrize("with_frames", [False, True])
@pytest.mark.parametrize(
    "steps",
    [
        np.random.default_rng(0).exponential(size=200),
        np.random.default_rng(0).uniform(0.5, 1.5, 200),
        np.repeat([0.1, 0.13], 100),
        np.tile([0.1, 0.25], 100),
    ],
)
def test_irregular_sampling_is_refused_by_name(steps, with_frames, load, refusal):
    table = pd.DataFrame({"time": steps.cumsum(), "x": np.sin(np.arange(200))})
    if with_frames:
        table["frame"] = range(200)
        assert len(load(csv(table), columns="time=none").frames) == 200
    assert "irregular" in refusal(csv(table))


def test_gaps_filled_by_interpolation_draw_a_warning(load):
    rng = np.random.default_rng(2)
    table = pd.DataFrame(rng.normal(size=(500, 2)).cumsum(axis=0), columns=["x", "y"])
    assert not load(csv(table)).source.warnings
    assert not load(csv(table.round(1))).source.warnings
    table.iloc[5:-5:20] = np.nan
    assert "interpolation" in load(csv(table.interpolate().round(4))).source.warnings[0]


def test_ids_that_look_alike_stay_apart_with_a_warning(load):
    movie = load("track,frame,x\ncell 1,0,1.5\nCell\u00a01,1,2.5\n")
    assert len(movie.ids) == 2
    assert "two tracks" in movie.source.warnings[0]
