"""Large tables take shorter ways through the reader, which must lead to the same tracks."""

import hashlib

import numpy as np
import pandas as pd
import pytest

import trackswitch
from trackswitch.io.tables import delimited, regular_rows

ROWS = 9000
GENERATOR = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "track_id": np.arange(ROWS) // 300,
        "frame": np.arange(ROWS) % 300,
        "x": GENERATOR.normal(size=ROWS).cumsum(),
        "y": GENERATOR.normal(size=ROWS).cumsum(),
    }
)
# Rows get shorter, so the first blocks promise too few of them.
LINES = [
    f"{track},{frame},{x!r},{y!r},{'remark' * 40 * (track < 5)}"
    for track, frame, x, y in TABLE.itertuples(index=False)
]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(regular_rows, "_BLOCK_BYTES", 5000)


@pytest.fixture
def quick_only(monkeypatch):
    def load(*arguments):
        columns = regular_rows.load_regular(*arguments)
        assert columns
        return columns

    monkeypatch.setattr(delimited, "load_regular", load)


def saved(folder, lines, end="\n", tail=""):
    path = folder / "tracks.csv"
    path.write_bytes((end.join(["track_id,frame,x,y,note", *lines]) + tail).encode())
    return path


def assert_is(path, expected):
    found = trackswitch.read(path).to_frame()
    pd.testing.assert_frame_equal(found, expected.reset_index(drop=True), check_exact=True)


@pytest.mark.parametrize("threads", ["1", "3"])
@pytest.mark.parametrize(("end", "tail"), [("\n", ""), ("\r\n", "\r\n"), ("\n", "\n" * 12_000)])
def test_every_row_is_read_once(tmp_path, quick_only, monkeypatch, threads, end, tail):
    monkeypatch.setenv("NPROC", threads)
    path = saved(tmp_path, LINES, end, tail)
    assert_is(path, TABLE)
    noted = trackswitch.analyze(path, "msd").run["inputs"][0]
    assert noted["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()


def test_lines_that_end_in_a_carriage_return(tmp_path):
    assert_is(saved(tmp_path, LINES, "\r", "\r"), TABLE)


def test_a_missing_position_in_a_late_block_is_counted(tmp_path, quick_only):
    path = saved(tmp_path, [*LINES[:8000], "26,200,,,", *LINES[8001:]])
    assert_is(path, TABLE.drop(8000))
    left_out = trackswitch.analyze(path, "msd").run["inputs"][0]["left_out"]
    assert left_out == {"the position is missing or not finite": 1}


def test_an_open_quote_in_a_late_block_swallows_no_rows(tmp_path):
    path = saved(tmp_path, [*LINES[:8000], LINES[8000] + '"5 inch', *LINES[8001:]])
    with pytest.raises(trackswitch.InputError, match="line 8002 opens a quotation mark"):
        trackswitch.read(path)


def test_a_word_in_a_late_block_is_placed(tmp_path):
    path = saved(tmp_path, [*LINES[:8000], "26,200,lost,1.5,", *LINES[8001:]])
    with pytest.raises(trackswitch.InputError, match="line 8002, column 'x'"):
        trackswitch.read(path)


def with_fault(fault):
    table = TABLE.copy()
    if fault == "two rows swapped":
        table.iloc[[7000, 7001]] = table.iloc[[7001, 7000]]
    elif fault == "repeated frame":
        table.loc[7000, "frame"] -= 1
    elif fault == "missing position":
        table.loc[[0, 7000], "y"] = np.nan
    elif fault == "unlinked spots":
        table.loc[:599, "track_id"] = -1
    elif fault == "falling ids":
        table["track_id"] *= -2
    elif fault == "text ids":
        table["track_id"] = "spot " + table["track_id"].astype(str)
    return table


@pytest.mark.parametrize(
    "fault",
    [
        "none",
        "two rows swapped",
        "repeated frame",
        "missing position",
        "unlinked spots",
        "falling ids",
        "text ids",
    ],
)
def test_a_table_in_order_of_id_is_read_as_its_shuffled_rows_are(fault):
    table = with_fault(fault)
    shuffled = table.sample(frac=1, random_state=0).astype({"frame": float})
    ours, expected = (trackswitch.analyze(one, "msd") for one in (table, shuffled))
    pd.testing.assert_frame_equal(ours.points, expected.points, check_exact=True)
    pd.testing.assert_frame_equal(ours.tracks, expected.tracks, check_exact=True)
    assert ours.run["warnings"] == expected.run["warnings"]
    assert not np.shares_memory(ours.points["frame"].to_numpy(), table["frame"].to_numpy())


@pytest.mark.parametrize("frame", [2**53, -(2**63)])
def test_an_integer_too_large_for_a_frame_is_refused(frame):
    table = TABLE.copy()
    table.loc[8999, "frame"] = frame
    with pytest.raises(trackswitch.InputError, match=r"row 8999 .* is not a frame number"):
        trackswitch.analyze(table, "msd")
