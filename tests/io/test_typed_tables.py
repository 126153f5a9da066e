"""DataFrames, Parquet files and workbooks."""

import io

import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from trackswitch import InputError, Tracks
from trackswitch.api.tracks import movies_of


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table,
        lambda table: table.set_index("frame", drop=False),
        lambda table: table.set_index(["frame", "track_id"]),
        lambda table: table.astype({"track_id": "category", "frame": "Int32", "x": "Float64"}),
        lambda table: table.astype(object),
        lambda table: table.astype({"track_id": float}).iloc[::-1],
        lambda table: table.assign(time=pd.to_timedelta(table["frame"], "s")).drop(columns="frame"),
    ],
)
def test_a_dataframe_is_read_and_left_alone(change, tidy):
    table = change(tidy.copy())
    before, tracks = table.copy(), Tracks.from_frame(table)
    assert_frame_equal(tracks.to_frame(), tidy)
    (movie,) = movies_of(tracks)
    movie.positions[:], movie.frames[:], movie.ids[:] = 0, 0, 0
    assert_frame_equal(table, before)


def test_a_bad_dataframe_is_an_input_error(tidy):
    for table in (tidy.iloc[:0], tidy.assign(x="left"), tidy.to_numpy(), pd.DataFrame()):
        with pytest.raises(InputError, match=r"^table: ") as caught:
            Tracks.from_frame(table)
        assert caught.value.__cause__ is None


def test_parquet_with_the_frame_as_its_index(tidy, load):
    table = tidy.astype({"track_id": "category"})
    assert_frame_equal(load(table.set_index("frame").to_parquet()).to_frame(), tidy)
    counted = tidy.iloc[:12].set_index("frame").set_axis(pd.RangeIndex(3, 15, name="frame"))
    assert load(counted.to_parquet()).frames.tolist() == list(range(3, 15))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def test_an_imaris_workbook(tidy, load):
    header = ["Position X", "Position Y", "Position Z", "Unit", "Category", "Time", "TrackID", "ID"]
    rows = [[x, y, 1, "um", "Spot", f, i, n] for n, i, f, x, y in tidy.itertuples()]
    speed = [["Speed"], ["Value", "Unit", "Time", "TrackID"], [1.5, "um/s", 1, 1]]
    movie = load(workbook(Speed=speed, Position=[["Position"], header, *rows]))
    assert_frame_equal(movie.to_frame(), tidy)
    assert (movie.source.format, movie.source.pixel_size) == ("Imaris workbook", 1)


def test_several_sheets_of_tracks_need_a_choice(tidy, load, refusal):
    rows = [[], *([None, *row] for row in (tidy.columns, *tidy.itertuples(index=False)))]
    book = workbook(raw=rows[:5], clean=rows)
    assert "'raw', 'clean'" in refusal(book)
    assert_frame_equal(load(book, columns="track=clean").to_frame(), tidy)
    assert "sheet 'raw', row 4" in refusal(workbook(raw=[*rows[:3], [None, 1, 1, "no", 2]]))


def test_icy_blocks_leave_out_virtual_points(tidy, load):
    rows = []
    for name, track in tidy.groupby("track_id"):
        rows += [[], ["track #", name], [None, None, "t", "x", "y", "z", "virtual"]]
        rows += [[None, None, f, x, y, 0, 0] for _, f, x, y in track.itertuples(index=False)]
    movie = load(workbook(Tracks=[*rows, [None, None, 3, 1.0, 1.0, 0, 1]]))
    assert_frame_equal(movie.to_frame(), tidy)
    assert movie.source.left_out == {"the point is interpolated, not measured": 1}
