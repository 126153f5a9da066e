"""The workflow as users run it, on a study and a data set of their own."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from support import tracks_of, with_run

import trackswitch
from trackswitch.records.tables import tables_of

STUDY = """
title: Mine
experiments:
  runs:
    run: sequential.detection.switches
    replicates: 50
    split: v
    parameters:
      windows: [30]
      vary: {v: [1, 2]}
      scenario:
        - {motion: brownian, steps: 100}
        - {motion: drift, steps: 75, speed: $v}
        - {motion: brownian, steps: 124}
items:
  runs: {run: sequential.tables.switch_table, needs: runs}
"""
DATASET = """
datasets:
  cells: {files: data/*, method: classify, dt: 0.5, no_report: true}
"""
ODD_NAME = "a {b} $(touch c) 'd' <left>.csv"


def write_tracks(path, seed):
    path.parent.mkdir(exist_ok=True)
    table = tracks_of(with_run(0.3), 21, seed).to_frame()
    table.query("track_id > 0 or frame < 2").to_csv(path, index=False)


def stamps(folder, pattern="*"):
    return {path: path.stat().st_mtime_ns for path in folder.rglob(pattern) if path.is_file()}


@pytest.mark.slow
def test_a_data_set_is_sharded_and_only_what_changed_is_redone(tmp_path, workflow):
    manual = (Path(__file__).parents[2] / "docs/workflow.md").read_text(encoding="utf-8")
    examples = dict(re.findall(r"```(\w+)\n(.*?)```", manual, re.DOTALL))
    (tmp_path / "config.yaml").write_text(DATASET + examples["yaml"])
    (tmp_path / "my_rules.smk").write_text(examples["snakemake"])
    write_tracks(tmp_path / "data" / ODD_NAME, 1)
    (tmp_path / "data" / "broken.csv").write_text("nothing useful\n")
    (tmp_path / "data" / "moved.csv").symlink_to("nowhere")
    said = workflow(tmp_path)
    broken, moved = said[said.index("Not analysed") :].splitlines()[:2]
    assert ("broken.csv" in broken, "moved.csv: it cannot be read" in moved) == (True, True)
    assert "Warning, in data set cells: 1 of 21 tracks were skipped" in said
    assert sorted(path.name for path in (tmp_path / "results").glob("[!.]*")) == [
        "datasets",
        "logs",
    ]
    assert not (tmp_path / "c").exists()

    parts = stamps(tmp_path / "results", "*.zip")
    write_tracks(tmp_path / "data" / "later.csv", 2)
    workflow(tmp_path)
    assert parts.items() < stamps(tmp_path / "results", "*.zip").items()
    assert "Nothing to be done" in workflow(tmp_path)

    write_tracks(tmp_path / "data" / "later.csv", 3)
    os.utime(tmp_path / "data" / "later.csv", (1e9, 1e9))  # As cp -p, rsync -a and unzip leave it.
    (part := next((tmp_path / "results").rglob("*later.zip"))).unlink()
    part.mkdir()  # So that its job fails.
    said = workflow(tmp_path, status=1)
    assert "Out of date: results/datasets/cells/classify is from an earlier run" in said
    assert "tracks were skipped" not in said
    part.rmdir()
    workflow(tmp_path, "results/counts/cells/classify.csv")
    assert parts.items() < stamps(tmp_path / "results", "*.zip").items()

    sharded = trackswitch.load(tmp_path / "results/datasets/cells/classify")
    at_once = trackswitch.analyze(tmp_path / "data" / "*", "classify", dt=0.5)
    assert len(sharded.tracks) == 42
    counts = pd.read_csv(tmp_path / "results/counts/cells/classify.csv")
    assert counts.groupby("source")["segments"].sum().to_dict() == {ODD_NAME: 20, "later.csv": 20}
    for name, table in tables_of(at_once).items():
        pd.testing.assert_frame_equal(tables_of(sharded)[name], table, check_categorical=False)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_study_survives_a_kill_and_does_not_depend_on_cores(tmp_path, workflow):
    for name in ("calm", "killed"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "mine.yaml").write_text(STUDY)
        (tmp_path / name / "config.yaml").write_text("studies: [mine.yaml]\n")
    workflow(tmp_path / "calm", "--cores", 2)

    killed = tmp_path / "killed"
    command = [sys.executable, "-m", "trackswitch", "run", "--cores", "1"]
    process = subprocess.Popen(command, cwd=killed, start_new_session=True)
    while process.poll() is None and len(stamps(killed / "results", "experiment.*.log")) < 2:
        time.sleep(0.02)
    finished = stamps(killed / "results", "runs.*.csv")
    os.killpg(process.pid, signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    assert len(finished) == 1

    workflow(killed, "--cores", 1)
    assert finished.items() < stamps(killed / "results", "runs.*.csv").items()
    table = (killed / "results/mine/runs.csv").read_text()
    assert table == (tmp_path / "calm/results/mine/runs.csv").read_text()
    found = pd.read_csv(killed / "results/mine/runs.csv").query("quantity == 'right number'")
    assert (found["reproduced"] > 80).tolist() == [True, True]

    before = stamps(killed / "results")
    workflow(killed)
    assert stamps(killed / "results") == before
    (killed / "mine.yaml").write_text(STUDY.replace("steps: 75", "steps: 80"))
    assert "Params have changed" in workflow(killed, "--dry-run", "--profile", "none", "--cores", 1)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("datasets: {a: {files: data/*, pixelsize: 1}}", "Did you mean 'pixel_size'"),
        ("datasets: {a: {files: data/*, columns: {x: Nowhere}, method: msd}}", "Nowhere"),
        ("datasets: {a: {files: data/*}\n", "line"),
    ],
)
def test_bad_input_stops_the_run_before_any_work(tmp_path, workflow, config, message):
    write_tracks(tmp_path / "data" / "cell.csv", 1)
    (tmp_path / "config.yaml").write_text(config)
    said = workflow(tmp_path, status=2)
    assert (said.count("Error"), message in said, "Traceback" in said) == (1, True, False)
    assert not stamps(tmp_path / "results")
