"""The benchmarks. Each times trackswitch and its reference in the same run."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import trackswitch
from benchmarks.peers import kernel_cpd, numpy_cutoffs
from trackswitch.api.tracks import Tracks
from trackswitch.calibration.sequential import cutoff_table
from trackswitch.io.csv_files import write_csv
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.support.runtime import CACHE_VARIABLE

_COMMAND = [sys.executable, "-m", "trackswitch"]
_REPORT_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
_command_peaks: list[int] = []
_EPISODES = [
    {"motion": "brownian", "steps": 100},
    {"motion": "drift", "steps": 75, "speed": 1},
    {"motion": "brownian", "steps": 125},
]


class Timing(NamedTuple):
    """Wall-clock seconds."""

    ours: float
    reference: float
    first_call: float | None = None
    """What the first call took beyond a warm one: compilation and calibration."""


class Case(NamedTuple):
    reference: str
    highest_ratio: float
    measure: Callable[[], Timing]
    highest_gb: float | None = None


def _seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least of several runs: other processes can only add time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _against(
    work: Callable[[], object], reference: Callable[[], float], repeats: int = 3
) -> Timing:
    first, warm = _seconds(work, 1), _seconds(work, repeats)
    return Timing(warm, reference(), max(first - warm, 0))


def _positions(count: int, n_points: int) -> np.ndarray:
    """Tracks that run for 75 frames in every 300, so that there is much to find."""
    scenario = Scenario.build(_EPISODES * -(-n_points // 300))
    return simulate(scenario, count, 0, "speed")[:, :n_points]


def _analysis(positions: np.ndarray, method: str) -> Callable[[], object]:
    return partial(trackswitch.analyze, Tracks(Movie.from_array(positions)), method)


def _run(command: list[str], **variables: str) -> None:
    """Run a command, and note its peak memory.

    A child inherits its parent's peak, so a small process in between does the measuring.
    """
    wrapped = [sys.executable, "-Sc", _REPORT_PEAK, *command]
    _command_peaks.append(int(subprocess.check_output(wrapped, env=os.environ | variables)))


def in_memory(method: str) -> Timing:
    """From a table in memory to its segments."""
    positions = _positions(20_000, 300)
    work = partial(trackswitch.analyze, Movie.from_array(positions).to_frame(), method)
    positions = positions[:2000].copy()
    return _against(work, lambda: 10 * _seconds(partial(kernel_cpd, positions)))


def calibration() -> Timing:
    uncached = partial(cutoff_table.__wrapped__, 300, (30,), (0.0, 0.0), 0.05, 10_001, 0)  # type: ignore[attr-defined]
    return _against(uncached, lambda: _seconds(partial(numpy_cutoffs, 10_001, 300, 30)))


def growth(method: str, small: tuple[int, int], large: tuple[int, int]) -> Timing:
    reference = _analysis(_positions(*small), method)
    return _against(_analysis(_positions(*large), method), lambda: _seconds(reference, 4))


def mixed_lengths(method: str) -> Timing:
    """2,000 tracks of 100 to 599 points, against as many points in tracks of 350; empty caches."""
    mixed = _positions(2000, 599)
    mixed[np.arange(599) >= 100 + np.arange(2000)[:, None] % 500] = np.nan
    times = []
    for positions in (mixed, _positions(1997, 350)):
        with tempfile.TemporaryDirectory() as folder:
            write_csv(Movie.from_array(positions).to_frame(), Path(folder, "tracks.csv"))
            command = _analyze_command(folder, method)
            times.append(_seconds(partial(_run, command, **{CACHE_VARIABLE: folder}), 1))
    return Timing(*times)


def large_file() -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tracks.csv")
        write_csv(Movie.from_array(_positions(33_334, 300)).to_frame(), path)
        work = partial(_run, _analyze_command(folder, "sequential"))
        return _against(work, lambda: _seconds(partial(pd.read_csv, path)))


def _analyze_command(folder: str, method: str) -> list[str]:
    options = ["--out", f"{folder}/out", "--method", method, "--no-report"]
    return [*_COMMAND, "analyze", f"{folder}/tracks.csv", *options]


def many_files(method: str) -> Timing:
    """The workflow against one command, on 60 files of 40 tracks, with a report; warm caches."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for index, positions in enumerate(np.split(_positions(60 * 40, 300), 60)):
            write_csv(Movie.from_array(positions).to_frame(), Path(f"data/{index}.csv"))
        config = f"datasets: {{cells: {{files: data/*.csv, method: {method}}}}}"
        Path("config.yaml").write_text(config)

        def workflow() -> None:
            for made in ("results", ".snakemake"):
                shutil.rmtree(made, ignore_errors=True)
            _run([*_COMMAND, "run"])

        command = [*_COMMAND, "analyze", "data/*.csv", "--out", "out", "--method", method]
        if method == "auto":  # It takes minutes, beside which compilation and chance are small.
            return Timing(
                *reversed([_seconds(one, 1) for one in (partial(_run, command), workflow)])
            )
        return _against(workflow, lambda: _seconds(partial(_run, command), 2), 2)


def help_text() -> Timing:
    commands = ([*_COMMAND, "--help"], [sys.executable, "-c", "import pandas"])
    quietly = partial(subprocess.run, check=True, capture_output=True)
    _run(commands[0])
    return Timing(*(_seconds(partial(quietly, command), 7) for command in commands))


CASES = {
    "sequential, 20,000 tracks": Case("KernelCPD", 1 / 15, partial(in_memory, "sequential")),
    "auto, 20,000 tracks": Case("KernelCPD", 3, partial(in_memory, "auto"), highest_gb=2),
    "calibration, 10,001 paths": Case("vectorised NumPy", 1 / 5, calibration),
    "sequential, CSV of 10 million rows": Case("pandas.read_csv", 8, large_file),
    "--help": Case("import pandas", 1, help_text),
}
for _method in ("sequential", "auto"):
    CASES[f"{_method}, workflow on 60 files"] = Case(
        "trackswitch analyze", 2.5, partial(many_files, _method)
    )
    CASES[f"{_method}, 500 lengths, cold"] = Case(
        "equal lengths", 2, partial(mixed_lengths, _method)
    )
    CASES[f"{_method}, 20,000 tracks against 2,000"] = Case(
        "a tenth of the tracks", 12, partial(growth, _method, (2000, 300), (20_000, 300))
    )
for _method in ("sequential", "auto", "fic", "linear-walk"):
    CASES[f"{_method}, 100,000 points against 10,000"] = Case(
        "a tenth of the length",
        12 if _method == "auto" else 15,
        partial(growth, _method, (10, 10_000), (10, 100_000)),
    )


def measure(name: str) -> dict[str, object]:
    """Run one benchmark, and return its row. Call it in a new process, for the memory's sake."""
    case, timing = CASES[name], CASES[name].measure()
    ratio = timing.ours / timing.reference
    # A benchmark that runs commands reports theirs, since this process only prepares their input.
    peak = max(_command_peaks, default=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    peak_gb = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    return {
        "benchmark": name,
        "reference": case.reference,
        "ratio": ratio,
        "target": case.highest_ratio,
        "met": ratio <= case.highest_ratio and peak_gb <= (case.highest_gb or peak_gb),
        "seconds": timing.ours,
        "reference_seconds": timing.reference,
        "first_call_extra_seconds": timing.first_call,
        "peak_gb": peak_gb,
        "target_gb": case.highest_gb,
    }
