"""Work done in blocks and threads gives what one pass over whole arrays does."""

import numpy as np
import pytest

from trackswitch.support import threads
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
