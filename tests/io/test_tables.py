"""Which column is which, for each tracker that writes a table."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

TRACKMATE_HEADERS = (
    "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME",
    "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame",
    "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame",
    ",,,(quality),(micron),(micron),(micron),(ms),",
)


def written(table, header, row):
    """``row`` has fields for the row number n, the id i, frame f, time t in ms, x and y."""
    lines = [row.format(n=n, i=i, f=f, t=50 * f, x=x, y=y) for n, i, f, x, y in table.itertuples()]
    return "\n".join([header, *lines, ""])


@pytest.mark.parametrize(
    ("program", "header", "row", "units"),
    [
        ("trackpy", ",y,x,mass,frame,particle", "{n},{y},{x},9,{f},{i}.0", None),
        ("MOSAIC", " \tTrajectory\tFrame\tx\ty\tz\tm0", "{n}\t{i}\t{f}\t{x}\t{y}\t0\t2", None),
        ("AnDi", "traj_idx,frame,x,y", "{i}.0,{f}.0,{x},{y}", None),
        ("quot", "y,x,x_err,x_detect,frame,loc_idx,trajectory", "{y},{x},1,2,{f},{n},{i}", None),
        ("tidy", "track_id,t,y,x,id,parent_id", "{i},{f},{y},{x},{n},-1", None),
        ("tidy", "ID t x y z parent", "{i} {f} {x} {y} 0 7", None),
        ("trc", "", "  {i:e}  {f:e}  {x}  {y}  4.5e+03  {n}", None),
        (
            "ImageJ Manual Tracking",
            " ,Track n°,Slice n°,X,Y,Distance,Velocity,Pixel Value",
            "{n},{i},{f},{x},{y},-1,-1,80",
            None,
        ),
        (
            "Imaris",
            "\nPosition\n ===== \nPosition X,Position Y,Position Z,Unit,Category,Time,Parent,ID,",
            "{x},{y},0.5,µm,Spot,{f},{i},{n},",
            ("µm", 1, None),
        ),
        (
            "swift",
            '"id","frame","x [nm]","y [nm]","dt","id","seg.id","track.id"',
            "{n},{f},{x},{y},1,{n},0,{i}",
            ("nm", 0.001, None),
        ),
        (
            "PALMTracer",
            "Width\tHeight\tPixel_Size(um)\tFrame_Duration(s)\n64\t64\t0.16\t0.02\n"
            "Track\tPlane\tCentroidX(px)\tCentroidY(px)\tCentroidZ(um)\tid",
            " {i}\t {f}\t {x}\t {y}\t 0\t {n}",
            ("pixel", 0.16, 0.02),
        ),
        (
            "MTrackJ",
            "Nr,TID,PID,x [micron],y [micron],t [msec]",
            "{n},{i},{n},{x},{y},{t}",
            ("µm", 1, 0.05),
        ),
    ],
)
def test_each_trackers_table(program, header, row, units, tidy, load):
    movie = load(written(tidy, header, row))
    source = movie.source
    assert_frame_equal(movie.to_frame(), tidy)
    assert source.format == f"{program} CSV"
    assert (source.length_unit, source.pixel_size, source.dt) == (units or (None, None, None))


@pytest.mark.parametrize(
    "kept", [rows for size in range(1, 5) for rows in combinations(range(4), size) if rows != (3,)]
)
def test_trackmate_with_any_of_its_header_rows(kept, tidy, load):
    header = "\n".join(TRACKMATE_HEADERS[index] for index in kept)
    text = written(tidy, header, "ID{n},{n},{i},1,{x},{y},0.0,{t},{f}")
    movie = load(text + "ID98,98,,1,1,1,0,0,0\nID99,99,None,1,1,1,0,0,0\n")
    assert_frame_equal(movie.to_frame(), tidy)
    assert movie.source.left_out == {"the spot is in no track": 2}
    assert (movie.source.dt, movie.source.pixel_size) == ((0.05, 1) if 3 in kept else (None, None))


def test_a_stated_value_wins_with_a_warning(tidy, load):
    text = written(tidy, "track,frame,time (ms),x (nm),y (nm)", "{i},{f},{t},{x},{y}")
    assert not load(text, dt=0.05, pixel_size=0.001).source.warnings
    source = load(text, dt=0.1).source
    assert source.dt == 0.1
    assert "0.05" in source.warnings[0]


def test_z_in_another_unit_is_converted_or_refused(load, refusal):
    text = "frame,x (px),y (px),z (um)\n0,1,1,1\n1,2,2,3\n"
    assert "--pixel-size" in refusal(text)
    assert load(text, pixel_size=0.5).positions[:, 2].tolist() == [2, 6]
    assert load(text, columns="z=none").dimension == 2


@pytest.mark.parametrize("columns", ["track=c,frame=b,x=D,y=a", "track=3,frame=2,x=4,y=1"])
def test_columns_by_name_or_position(columns, tidy, load, refusal):
    text = written(tidy, "A title\na,b,c,d", "{y},{f},{i},{x}")
    assert "'a', 'b', 'c', 'd'" in refusal(text)
    assert_frame_equal(load(text, columns=columns).to_frame(), tidy)


@pytest.mark.parametrize(
    ("header", "row", "columns", "said"),
    [
        ("particle,track,frame,x,y", "{i},{n},{f},{x},{y}", None, "'particle' (column 1), 'track'"),
        ("track,frame,x,x,y", "{i},{f},{x},{y},{y}", None, "--columns x=3"),
        ("track,frame,x,x,y", "{i},{f},{x},{y},{y}", "x=x", "x=3 or --columns x=4"),
        ("ID,frame,x,y", "{n},{f},{x},{y}", None, "link the spots"),
        ("track,frame,Δx,Δy", "{i},{f},{x},{y}", None, "no column is known as x"),
        ("track,frame,x,y_fit", "{i},{f},{x},{y}", None, "y=none"),
        ("track frame mean size x y m", "{i} {f} 1 {x} {y} 2", None, "has 6 cells"),
        (",x,y", "{t},{x},{y}", None, "--columns frame=1"),
        ("track,frame,x,z", "{i},{f},{x},{y}", None, "no column is known as y"),
        ("track,frame,x,y", "{i},{f},{x},{y}", "x=9", "from 1 to 4"),
        ("track,frame,x,y", "{i},{f},{x},{y}", "x=u", "'track', 'frame', 'x', 'y'"),
        ("track,frame,x,y", "{i},{f},{x},{y}", "x=3,y=3", "two roles"),
        ("TRACK_ID,TRACK_X_LOCATION", "{i},{x}", None, "Spots table"),
        ("", "{t},{x},{y}", None, "header track_id, frame"),
    ],
)
def test_doubt_is_never_settled_by_a_guess(header, row, columns, said, tidy, refusal):
    assert said in refusal(written(tidy, header, row), columns=columns)


def test_columns_that_say_the_same_are_no_ambiguity(tidy, load):
    table = tidy.assign(particle=tidy["track_id"] + 5, x_um=tidy["x"] / 8, y_um=tidy["y"] / 8)
    assert_frame_equal(load(table.to_csv(index=False)).to_frame(), tidy)


@pytest.mark.parametrize(
    ("header", "row"),
    [("", "{x}"), ("x", "{x}"), ("force", "{x}"), ("frame,x", "{n},{x}"), ("t,value", "{t},{x}")],
)
def test_a_plain_signal(header, row, tidy, load):
    signal = tidy.assign(frame=range(len(tidy)))
    movie = load(written(signal, header, row))
    assert_frame_equal(movie.to_frame(), signal.assign(track_id=0).drop(columns="y"))


def test_a_missing_value_in_a_signal_is_a_gap(load):
    by_pandas = pd.Series([1.5, np.nan, 2.5], name="x").to_csv(index=False)
    for text in ("x\n1.5\nNaN\n2.5\n", by_pandas, "x,y\n1.5,1.5\n,\n2.5,1.5\n"):
        assert load(text).frames.tolist() == [0, 2]


def test_blank_lines_that_may_part_tracks_draw_a_warning(load):
    assert "Blank lines" in load("x y\n1.5 2.5\n1.6 2.4\n\n7.5 8.5\n").source.warnings[0]
    assert not load("x y\n1.5 2.5\n1.6 2.4\n\n").source.warnings


@pytest.mark.parametrize(
    "text", ["x\n-\n1.5\n  \n2.5\n", "x,\n1.5,\n2.5,\n", "x,note\n1.5,a\n2.5,b\n"]
)
def test_a_signal_with_clutter(text, load):
    movie = load(text)
    assert (movie.frames.tolist(), movie.positions.tolist()) == ([0, 1], [[1.5], [2.5]])


@pytest.mark.parametrize("header", ["", "0,1", "A bead in water"])
@pytest.mark.parametrize("separator", ",; \t")
def test_bare_coordinates(header, separator, tidy, load):
    text = written(tidy, header, "{x},{y}").replace(",", separator)
    assert load(text).positions.tolist() == tidy[["x", "y"]].to_numpy().tolist()
