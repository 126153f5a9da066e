import os
import subprocess
import sys

import pandas as pd
import pytest
from support import run_cli, tracks_of, with_run

import trackswitch
from trackswitch.settings.options import Settings


@pytest.fixture
def file(tmp_path):
    tracks_of(with_run(), 4).to_frame().to_csv(tmp_path / "my tracks.csv", index=False)
    return tmp_path / "my tracks.csv"


def test_the_command_and_python_write_the_same_files(file, tmp_path):
    flags = ["--method", "sequential", "--window", 30, "--window", 20, "--window", 40, "--dt", 0.1]
    assert run_cli("analyze", file, "--out", tmp_path / "a", *flags, "--no-report").exit_code == 0
    options = {"window": [20, 30, 40], "dt": 0.1, "no_report": True}
    trackswitch.analyze(trackswitch.read(file), "sequential", **options).save(tmp_path / "b")
    for name in ("tracks.csv", "segments.csv", "changepoints.csv", "points.csv", "run.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    assert not (tmp_path / "a" / "report.html").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: no such file"),
        (["--method", "sequential", "--window", "0"], "window 0 is impossible"),
        (["--alpha", "often"], "alpha"),
        (["--method", "classify", "--columns", "x=Nowhere"], "Nowhere"),
    ],
)
def test_bad_input_gives_status_2_and_writes_nothing(file, tmp_path, arguments, message):
    outcome = run_cli("analyze", file, "--out", tmp_path / "out", *arguments)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True)
    assert not (tmp_path / "out").exists()


def test_one_bad_file_is_named_last_and_costs_nothing(file, tmp_path):
    (tmp_path / "bad.csv").write_bytes(b"\x00\x01")
    out = ["--out", tmp_path / "out", "--method", "sequential", "--no-report"]
    outcome = run_cli("analyze", tmp_path / "bad.csv", file, *out)
    assert outcome.exit_code == 2
    assert "bad.csv" in outcome.stderr.splitlines()[-1]
    assert len(pd.read_csv(tmp_path / "out" / "tracks.csv")) == 4


def test_every_setting_is_a_flag():
    text = run_cli("analyze", "--help").output
    assert all(f"--{name.replace('_', '-')}" in text for name in Settings.model_fields)


def test_help_and_planning_import_nothing_heavy():
    program = """
import sys, trackswitch.cli.main
assert not {"numpy", "pandas", "jax", "matplotlib", "snakemake"} & set(sys.modules)
from trackswitch.pipeline import config, notices, plan, shipped
plan.Plan(config.read_yaml(shipped.ROOT / "config" / "config.yaml"))
assert not {"pandas", "jax", "matplotlib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.slow
def test_the_number_of_threads_changes_no_digit(tmp_path):
    table = tracks_of(with_run(missing=0.05, localization_error=0.5), 70).to_frame()
    table.to_csv(tmp_path / "cell.csv", index=False)
    table.query("track_id < 2").to_csv(tmp_path / "cell2.csv", index=False)
    for threads in ("1", "2"):
        command = [sys.executable, "-m", "trackswitch", "analyze", "cell*.csv", "--no-report"]
        variables = os.environ | {"NPROC": threads, "OPENBLAS_NUM_THREADS": threads}
        subprocess.run([*command, "--out", threads], cwd=tmp_path, env=variables, check=True)
    for name in ("segments.csv", "changepoints.csv", "rates.csv", "run.json"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()
