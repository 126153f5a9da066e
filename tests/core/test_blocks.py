"""Work done in blocks and threads gives what one pass over whole arrays does."""

import warnings
from threading import Event, get_ident

import numpy as np
import pytest

from trackswitch.analysis import run
from trackswitch.methods.three_decision import squared_reach
from trackswitch.settings.options import Settings
from trackswitch.support import threads
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import offsets_of, owners


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(threads, "_BLOCK_ROWS", 16)
    monkeypatch.setenv("NPROC", "3")


@pytest.mark.parametrize("lengths", [[], [1], [500], [16] * 20, [3, 200, 1, 1, 15, 17, 90] * 5])
def test_blocks_hold_each_run_once_and_whole(lengths):
    lengths, seen = np.array(lengths, int), []

    def note(runs, rows):
        assert (owners(lengths)[rows] == owners(lengths[runs]) + runs.start).all()
        seen.extend(range(runs.start, runs.stop))

    threads.for_blocks(note, offsets_of(lengths))
    assert sorted(seen) == list(range(len(lengths)))


@pytest.mark.parametrize("count", [0, 1, 16, 1001])
def test_a_function_of_rows(count):
    values = np.arange(count, dtype=float)
    with np.errstate(all="ignore"):
        found = threads.rowwise(lambda top, bottom: top / bottom > 100, values, values % 7)
        np.testing.assert_array_equal(found, values / (values % 7) > 100, strict=True)


@pytest.mark.parametrize("allowed", ["1", "2"])
def test_work_done_meanwhile_is_done_once_and_its_error_arrives(monkeypatch, allowed):
    monkeypatch.setenv("NPROC", allowed)
    callers = []
    result = threads.meanwhile(lambda: callers.append(get_ident()) or 7)
    assert (result(), result()) == (7, 7)
    assert [caller == get_ident() for caller in callers] == [allowed == "1"]
    with pytest.raises(ZeroDivisionError):
        threads.meanwhile(lambda: 1 / 0)()


@pytest.mark.parametrize("share", [0.1, 0.8, 1])
def test_the_reach_of_segments_that_touch_or_lie_apart(share):
    generator = np.random.default_rng(1)
    positions = 1e6 + generator.normal(size=(2000, 3)).cumsum(axis=0)
    edges = np.unique(generator.integers(5, 2000, 150))
    kept = generator.random(len(edges) - 1) < share
    first, last = edges[:-1][kept], edges[1:][kept]
    expected = [
        np.square(positions[start : stop + 1] - positions[start]).sum(axis=1).max()
        for start, stop in zip(first, last, strict=True)
    ]
    assert squared_reach(positions, first, last) == pytest.approx(expected, rel=1e-12)


def test_files_read_side_by_side_leave_warnings_as_they_were(tmp_path, monkeypatch):
    first_in, second_in, first_out = Event(), Event(), Event()

    def overlapping(path, name, settings):
        is_first = name == "a.csv"
        assert is_first or first_in.wait(60)
        with warnings.catch_warnings(action="ignore"):
            (first_in if is_first else second_in).set()
            assert (second_in if is_first else first_out).wait(60)
        first_out.set()
        raise InputError("unread")

    monkeypatch.setattr(run, "read_movies", overlapping)
    before = list(warnings.filters)
    with pytest.raises(InputError, match="unread"):
        run.analyze_files([tmp_path / "a.csv", tmp_path / "b.csv"], Settings())
    assert warnings.filters == before
