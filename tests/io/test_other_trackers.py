"""Tables in the shapes that further trackers write, filled with made-up numbers."""

import re
import shlex

import numpy as np
import pytest


def written(tidy, header, row):
    lines = [
        row.format(n=n, id=track, f=frame, x=x, y=y, z=x - y, px=10 * x, py=10 * y)
        for n, (track, frame, x, y) in enumerate(tidy.itertuples(index=False), 1)
    ]
    return "\n".join([header, *lines]).lstrip("\n") + "\n"


def assert_same(movie, tidy):
    table = movie.to_frame()
    np.testing.assert_array_equal(table[["track_id", "frame"]], tidy[["track_id", "frame"]])
    np.testing.assert_allclose(table[["x", "y"]], tidy[["x", "y"]])


@pytest.mark.parametrize(
    ("header", "row", "dimension", "unit"),
    [
        (
            "Label,Spot frame,Spot position,Spot position,Spot position,Spot track ID\n"
            ",,X,Y,Z,\n,,(µm),(µm),(µm),",
            "{n},{f},{x},{y},{z},{id}",
            3,
            "µm",
        ),
        (",,x,y\nparticle,frame,,", "{id},{f},{x},{y}", 2, None),
        (
            "Position X Reference Frame,Position Y Reference Frame,Position Z Reference Frame,"
            "Unit,Category,ReferenceFrame,Time,TrackID,ID,",
            "{x},{y},{z},um,Spot,Frame 1,{f},{id},{n},",
            3,
            "µm",
        ),
        (
            "ImageNumber,ObjectNumber,Nuclei_AreaShape_Center_X,Nuclei_AreaShape_Center_Y,"
            "Nuclei_Location_Center_X,Nuclei_Location_Center_Y,Nuclei_TrackObjects_Label_50",
            "{f},1,{x},{y},{x},{y},{id}",
            2,
            None,
        ),
        ("row ID,TrackID,Centroid X,Centroid Y,Centroid Time", "Row{n},{id},{x},{y},{f}", 2, None),
        ("Position,Detailed,,\nx,y,frame,track", "{x},{y},{f},{id}", 2, None),
        ("Track,Frame,Xnm,Ynm", "{id},{f},{x},{y}", 2, "nm"),
        (
            "track,frame,X,Y,Z,X (µm),Y (µm),Z (µm)",
            "{id},{f},{px},{py},{z},{x},{y},{z}",
            3,
            "µm",
        ),
        ("track,time,x,y", "{id},0:00:{f:02}.5,{x},{y}", 2, None),
        ("track,time,x,y", "{id},2020-02-03T10:00:{f:02}Z,{x},{y}", 2, None),
    ],
)
def test_headers(load, tidy, header, row, dimension, unit):
    movie = load(written(tidy, header, row))
    assert_same(movie, tidy)
    assert (movie.dimension, movie.source.length_unit) == (dimension, unit)


@pytest.mark.parametrize("separator", ["\t", ","])
def test_imagej_row_numbers_need_no_name(load, tidy, separator):
    tidy = tidy.round().astype(int)
    text = written(tidy, "Track n°,Slice n°,X,Y,Velocity,Pixel Value", "{n},{id},{f},{x},{y},-1,9")
    assert_same(load(text.replace(",", separator)), tidy)


@pytest.mark.parametrize(
    ("legend", "heading", "dimension", "is_mislabelled"),
    [
        ("%%\t 4th column: zero-order intensity moment m0", "", 2, False),
        ("%%\t 4th column: z coordinate bottom-top", "", 3, False),
        ("", "%% frame x (micron)   y (micron)  z (micron)  m0\n", 3, True),
    ],
)
def test_mosaic_reports_are_in_pixels(load, tidy, legend, heading, dimension, is_mislabelled):
    text = "% Configuration:\n% \tKernel radius: 3\n" + "%\t\t1.5 2.5\n" * 400
    text += f"%% Trajectories:\n%%\t 2nd column: x coordinate top-down\n{legend}\n"
    for track, rows in tidy.groupby("track_id"):
        text += f"\n%% Trajectory {track}\n{heading}" + written(rows, "", "{f} {x} {y} {z} 1 2")
    movie = load(text)
    assert_same(movie, tidy)
    source = movie.source
    assert (movie.dimension, source.length_unit, source.pixel_size) == (dimension, "pixel", None)
    assert any("'micron'" in warning for warning in source.warnings) == is_mislabelled


@pytest.mark.parametrize(("length", "dt"), [("pixel", None), (" ", None), ("micron", 1)])
def test_imagej_default_second_is_no_calibration(load, tidy, length, dt):
    mtrackj = f"TID,PID,x [{length}],y [{length}],t [sec]"
    trackmate = f"TRACK_ID,ID,POSITION_X,POSITION_Y,POSITION_T\n,,({length}),({length}),(sec)"
    for header in (mtrackj, trackmate):
        assert load(written(tidy, header, "{id},{n},{x},{y},{f}")).source.dt == dt


@pytest.mark.parametrize(
    ("header", "row", "advice"),
    [
        ("Speed,Unit,Category,Time,TrackID", "{x},um/s,Spot,{f},{id}", "_Position.csv"),
        ("Position X,Unit,Category,Time,TrackID", "{x},um,Spot,{f},{id}", "_Position.csv"),
        ("ImageNumber,ObjectNumber,x,y", "{f},{id},{x},{y}", "TrackObjects"),
        ("Label,ID,Link target IDs,Link target IDs", "a,{n},{n},{f}", "table of spots"),
        ("track;frame;x;y", "{id};{f};501.260.000;{y}", "lost its decimal point"),
        ('"track,frame,x,y"', '"{id},{f},{x},{y}"', "whole row in one cell"),
        ("", "{id},{f},{y},{x}", "napari's order, --columns track=1,frame=2,x=4,y=3"),
    ],
)
def test_refusals_fit_the_file(refusal, tidy, header, row, advice):
    assert advice in refusal(written(tidy, header, row))


@pytest.mark.parametrize("filler", [0, -1])
def test_fillers_draw_a_warning_but_a_start_at_the_origin_does_not(load, tidy, filler):
    tidy.loc[0, ["x", "y"]] = filler
    assert not load(tidy.to_csv(index=False)).source.warnings
    tidy.loc[4, ["x", "y"]] = filler
    assert f"exactly {filler}" in load(tidy.to_csv(index=False)).source.warnings[0]


def test_an_id_on_first_rows_only_draws_a_warning(load, tidy):
    tidy["track_id"] = tidy["track_id"].mask(tidy["track_id"].duplicated())
    assert "single point" in load(tidy.to_csv(index=False)).source.warnings[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [("track,Slice n°,x,y", "{id},{f}0,{x},{y}"), ("track,frame,t_s,x,y", "{id},{f}0,{f},{x},{y}")],
)
def test_the_remedy_for_frames_in_tens_works(load, tidy, header, row):
    text = written(tidy, header, row)
    (warning,) = load(text).source.warnings
    (choice,) = shlex.split(re.search(r"--columns (.*?)[,.]", warning)[1])
    movie = load(text, columns=choice, dt=1)
    assert_same(movie, tidy)
    assert not movie.source.warnings


def test_times_of_day_may_pass_midnight(load):
    movie = load("time,x,y\n23:59:58,1.5,0\n23:59:59,2.5,0\n00:00:00,3.5,1\n00:00:01,4.5,1\n")
    assert (movie.positions[:, 0].tolist(), movie.source.dt) == ([1.5, 2.5, 3.5, 4.5], 1)


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("track,frame,x,y,z", "{id},{f},{x},{y},{f}", "frames for slices"),
        ("track,frame,x,y", "1E+09,{n},{x},{y}", "share an id"),
        ("track,frame,x,y,time", "{id},{f},{x},{y},0000-00-00 00:00:00", "ignored"),
    ],
)
def test_signs_of_a_mishap_draw_a_warning(load, tidy, header, row, warning):
    (given,) = load(written(tidy, header, row)).source.warnings
    assert warning in given


def test_a_clock_coarser_than_the_frames_draws_a_warning(load, tidy):
    text = tidy.assign(time_s=tidy["frame"] // 4).to_csv(index=False)
    assert "approximate" in load(text).source.warnings[0]
    assert not any("approximate" in one for one in load(text, dt=0.25).source.warnings)
