import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from trackswitch.calibration.cache import disk_cached
from trackswitch.support.runtime import CACHE_VARIABLE


@pytest.fixture
def calls(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path))
    return []


def fresh(calls):
    """A newly wrapped function has nothing in memory, like a new process."""

    def squares(count):
        calls.append(count)
        time.sleep(0.05)
        return {"values": np.arange(count) ** 2, "count": np.array(count)}

    return disk_cached(squares)


def test_an_entry_is_computed_once_for_equal_arguments(calls):
    assert fresh(calls)(4)["values"].tolist() == [0, 1, 4, 9]
    assert fresh(calls)(count=np.int64(4))["values"].tolist() == [0, 1, 4, 9]
    fresh(calls)(5)
    assert calls == [4, 5]


def test_concurrent_users_share_one_computation(calls):
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda _: fresh(calls)(3)["values"].tolist(), range(6)))
    assert results == [[0, 1, 4]] * 6
    assert calls == [3]


def test_no_damage_gives_a_wrong_value(calls, tmp_path):
    fresh(calls)(3)
    (entry,) = tmp_path.rglob("*.npz")
    good = entry.read_bytes()
    flipped = [good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :] for i in range(0, len(good), 23)]
    for damaged in (b"", b"junk", good[: len(good) // 2], *flipped):
        entry.write_bytes(damaged)
        arrays = fresh(calls)(3)
        assert {name: one.tolist() for name, one in arrays.items()} == {
            "values": [0, 1, 4],
            "count": 3,
        }


def test_a_cache_that_cannot_be_written_is_no_error(calls, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "file"))
    assert fresh(calls)(2)["values"].tolist() == [0, 1]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_kill_in_mid_write_leaves_no_entry_and_no_lock(calls, tmp_path):
    program = """
import os, signal, sys, numpy as np
from trackswitch.calibration.cache import disk_cached
def die(path, **arrays):
    path.write_bytes(b"PK half")
    os.kill(os.getpid(), signal.SIGKILL)
if sys.argv[1] == "die":
    np.savez = die
print(disk_cached(lambda: {"values": np.arange(3)})()["values"])
"""
    assert subprocess.run([sys.executable, "-c", program, "die"]).returncode == -signal.SIGKILL
    assert not list(tmp_path.rglob("<lambda>*.npz"))
    assert (
        subprocess.check_output([sys.executable, "-c", program, "live"], timeout=120)
        == b"[0 1 2]\n"
    )
    assert len(list(tmp_path.rglob("<lambda>*.npz"))) == 1


def test_a_truncated_kernel_is_replaced_without_a_word(tmp_path):
    program = """
from trackswitch.support.runtime import keep_compiled_kernels
keep_compiled_kernels()
import jax, numpy as np
print(jax.jit(lambda values: values.sum())(np.arange(4)))
"""
    environment = os.environ | {CACHE_VARIABLE: str(tmp_path)}
    environment.pop("JAX_COMPILATION_CACHE_DIR", None)

    def run():
        command = [sys.executable, "-c", program]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert (done.stdout, done.stderr) == ("6\n", "")

    run()
    (entry,) = tmp_path.rglob("*-cache")
    entry.write_bytes(damaged := entry.read_bytes()[:100])
    run()
    assert len(entry.read_bytes()) > len(damaged)
    repaired = entry.stat().st_mtime_ns
    run()
    assert entry.stat().st_mtime_ns == repaired
