"""Several movies in one table are kept apart, by whatever marks them."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import run_cli

from trackswitch import read


def walks(seed, tracks=6, frames=20, first_frame=0):
    rng = np.random.default_rng(seed)
    xy = rng.normal(size=(tracks, frames, 2)).cumsum(axis=1) + rng.uniform(0, 500, (tracks, 1, 2))
    track, frame = np.indices((tracks, frames)).reshape(2, -1)
    x, y = xy.reshape(-1, 2).T
    return pd.DataFrame({"track_id": track + 1, "frame": frame + first_frame, "x": x, "y": y})


def joined(parts, column=None):
    named = [
        p.assign(**{column: name} if column else {}) for name, p in zip("abc", parts, strict=False)
    ]
    return pd.concat(named, ignore_index=True)


def csv(table):
    return table.to_csv(index=False)


def assert_movies(movies, parts):
    assert len(movies) == len(parts)
    for movie, part in zip(movies, parts, strict=True):
        assert_frame_equal(movie.to_frame().iloc[:, 1:], part.iloc[:, 1:])
        assert movie.lengths.tolist() == part.groupby("track_id").size().tolist()


def test_named_movies_read_as_their_own_files_would(load_all):
    parts = [walks(0), walks(1, tracks=3)]
    timed = [
        part.assign(time_s=part["frame"] * dt) for part, dt in zip(parts, (0.1, 0.5), strict=True)
    ]
    movies = load_all(
        csv(joined(timed, "take").sample(frac=1, random_state=0)), columns="movie=take"
    )
    for movie, part in zip(movies, parts, strict=True):
        assert_frame_equal(movie.to_frame(), part)
    assert [(m.source.name, m.source.file, m.source.dt, m.source.warnings) for m in movies] == [
        ("sample.dat/a", "sample.dat", 0.1, ()),
        ("sample.dat/b", "sample.dat", 0.5, ()),
    ]


def test_a_row_without_its_movie_is_refused(refusal):
    table = joined([walks(0), walks(1)], "take")
    table.loc[3, "take"] = None
    assert "line 5, column 'take'" in refusal(csv(table), columns="movie=take")


def test_a_movie_without_tracks_is_counted_and_spares_the_others(load):
    table = joined([walks(0), walks(1).assign(track_id=None)], "take")
    assert list(load(csv(table), columns="movie=take").source.left_out.values()) == [120]


@pytest.mark.parametrize("later", [0, 20])
@pytest.mark.parametrize("order", [[], ["frame"], ["track_id", "frame"]])
@pytest.mark.parametrize("column", ["source", "condition", "Metadata_Well", "acquisition"])
def test_a_column_of_any_name_parts_movies_whose_ids_recur(column, order, later, load_all):
    parts = [walks(0), walks(1, first_frame=later)]
    movies = load_all(csv(joined(parts, column).sort_values(order, kind="stable")))
    assert_movies(movies, parts)
    assert (movies[0].ids[0], movies[1].ids[0]) == ("a/1", "b/1")
    assert column in movies[0].source.warnings[0]


@pytest.mark.parametrize("later", [0, 10, 20])
@pytest.mark.parametrize("order", [[], ["frame"]])
def test_ids_that_recur_with_no_column_to_say_why(order, later, load_all):
    parts = [walks(n, tracks=6 - n, first_frame=n * later) for n in range(3)]
    text = csv(joined([part.sort_values(order, kind="stable") for part in parts]))
    movies = load_all(text)
    assert_movies(movies, parts)
    assert "--columns movie=none" in movies[0].source.warnings[0]
    assert len(load_all(text, columns="movie=none")) == 1


def test_ids_that_come_back_long_after_are_never_joined_silently(load, load_all):
    parts = [walks(0), walks(1, first_frame=500)]
    table = joined(parts, "take").sort_values("frame", kind="stable")
    assert_movies(load_all(csv(table)), parts)
    assert "resume far away" in load(csv(table.drop(columns="take"))).source.warnings[0]


def test_two_columns_together_name_a_movie(load_all):
    parts = [walks(seed) for seed in range(3)]
    marks = [{"Metadata_Well": well, "Metadata_Site": site} for well, site in ("A1", "A2", "B1")]
    movies = load_all(csv(joined([p.assign(**m) for p, m in zip(parts, marks, strict=True)])))
    assert_movies(movies, parts)
    assert movies[2].source.name == "sample.dat/B/1"


@pytest.mark.parametrize("mark", ["ParentImageNumber", "Lifetime"])
def test_cellprofiler_marks_where_labels_restart(mark, load_all):
    # One cell, in the same place in both movies: only the mark can tell.
    parts = [walks(0, tracks=1, first_frame=first) for first in (1, 21)]
    age = np.tile(np.arange(20), 2)
    table = joined(parts).set_axis(
        ["TrackObjects_Label_9", "ImageNumber", "Location_Center_X", "Location_Center_Y"], axis=1
    )
    parents = (table["ImageNumber"] - 1) * (age > 0)
    table[f"TrackObjects_{mark}_9"] = age + 1 if mark == "Lifetime" else parents
    movies = load_all(csv(table.assign(ObjectNumber=1)))
    assert_movies(movies, parts)
    assert [movie.source.first_frame for movie in movies] == [1, 21]


@pytest.mark.parametrize("column", ["CID", "channel"])
def test_groups_within_one_movie_only_keep_ids_apart(column, load):
    assert len(load(csv(joined([walks(0), walks(1)], column))).ids) == 12


def stage_jump(table):
    return table.assign(x=table["x"] + 80 * (table["frame"] > 9))


def all_speed_up(table):
    steps = table.groupby("track_id")[["x", "y"]].diff().fillna(0)
    fast = steps.mul(30 * (table["frame"] > 9), axis=0).groupby(table["track_id"]).cumsum()
    return table.assign(x=table["x"] + fast["x"], y=table["y"] + fast["y"])


def two_swap(table):
    swapped = (table["frame"] > 9) & (table["track_id"] < 3)
    return table.assign(track_id=table["track_id"].mask(swapped, 3 - table["track_id"]))


@pytest.mark.parametrize(
    "change",
    [
        stage_jump,
        all_speed_up,
        two_swap,
        lambda table: table.iloc[::-1],
        lambda table: table.sort_values("frame"),
        lambda table: table.sample(frac=1, random_state=0),
        lambda table: pd.concat([table[table["frame"] % 2 == n] for n in (0, 1)]),
        lambda table: pd.concat([table[table["frame"] // 10 == n] for n in (0, 1)]),
    ],
)
def test_one_movie_stays_one(change, load):
    assert len(load(csv(change(walks(0, tracks=12)))).ids) == 12


def test_inspect_and_convert_show_every_movie(saved, tmp_path):
    path = saved(csv(joined([walks(0), walks(1)], "take")))
    assert run_cli("inspect", path).output.count("6 tracks, 120 points") == 2
    assert run_cli("convert", path, "--out", tmp_path / "tidy.csv").exit_code == 0
    before, after = (read(one).to_frame() for one in (path, tmp_path / "tidy.csv"))
    assert_frame_equal(after.drop(columns="source"), before.drop(columns="source"))
    assert after["source"].unique().tolist() == ["tidy.csv/a", "tidy.csv/b"]


PALMTRACER = "Width\tPixel_Size(um)\tFrame_Duration(s)\tGaussian_Fit\n64\t{}\t0.02\t0\n"


@pytest.mark.parametrize(
    "heading",
    [
        "track_id,frame,x,y\n",
        "\ufeffTRACK_ID,FRAME,POSITION_X,POSITION_Y\nTrack ID,Frame,X,Y\n,,(micron),(micron)\n",
        "Position\n=====\nTrackID,Frame,Position X,Position Y\n",
    ],
)
def test_files_that_were_joined_end_to_end(heading, load, load_all):
    def text(parts):
        return "".join(heading + part.to_csv(index=False, header=False) for part in parts)

    first, second = walks(0), walks(1)
    assert_movies(load_all(text([first, second])), [first, second])
    second["track_id"] += 6
    movie = load(text([first, second]))
    assert_frame_equal(movie.to_frame(), joined([first, second]))
    assert movie.source.left_out == {"the line repeats the header": heading.count("\n")}


def test_joined_files_with_different_settings_are_refused(refusal):
    text = "".join(PALMTRACER.format(n) + walks(n).to_csv(index=False, sep="\t") for n in (1, 2))
    assert "line 125 belongs to a header unlike the first" in refusal(text)
    assert "line 122 belongs" in refusal(csv(walks(0)) + csv(walks(1).iloc[:, ::-1]))
