"""The cluster profiles, with a scheduler that is a shell script. tests/cluster has a real one."""

import os
import subprocess
import sys

import numpy as np
import pytest
from support import brownian, run_cli, tracks_of

import trackswitch
from trackswitch import InputError
from trackswitch.pipeline import killed_jobs
from trackswitch.pipeline.shell_safety import check_for_cluster

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs setsid")

NAMES = ["Jo's $(touch MARK).csv", '"a" `touch MARK` <left> {b}\ntouch MARK.csv']
# Notes the resources asked for, and kills the first job outright once it has started.
SUBMIT = """#!/bin/sh
echo "$1 $2" >>submissions
setsid sh "$3" >>jobs.log 2>&1 </dev/null &
echo $!
if [ "$(wc -l <submissions)" = 1 ]; then
  until ls .snakemake/tmp.*/*.alive >/dev/null 2>&1; do sleep 0.05; done
  kill -9 -$!
fi
"""


@pytest.mark.slow
def test_names_stay_names_and_a_killed_job_is_retried_with_more_memory(tmp_path, workflow):
    project = tmp_path / "Jo's project"
    (project / "data").mkdir(parents=True)
    for seed, name in enumerate(NAMES):
        tracks_of(brownian(50), 3, seed).to_frame().to_csv(project / "data" / name, index=False)
    (project / "config.yaml").write_text(
        "datasets: {a: {files: data/*, method: msd, no_report: true}}"
    )
    (project / "submit").write_text(SUBMIT)
    workflow(
        project,
        *("--profile", "cluster-generic", "--latency-wait", 0),
        *("--seconds-between-status-checks", 1, "--default-resources", "gpu=0"),
        *("--set-resources", "analyze_file:gpu=1"),
        *("--cluster-generic-submit-cmd", "sh submit {resources.mem_mb} {resources.gpu}"),
    )
    memory, gpus = np.loadtxt(project / "submissions").T
    assert (memory[1] / memory[0], gpus.tolist()) == (2, [1, 1, 0])
    assert set(trackswitch.load(project / "results/datasets/a/msd").tracks["source"]) == set(NAMES)
    assert not list(tmp_path.rglob("MARK*"))


def test_a_project_folder_that_a_shell_would_run_is_refused(tmp_path, workflow):
    (project := tmp_path / "$(touch MARK)").mkdir()
    (project / "config.yaml").write_text("studies: [fic]")
    said = workflow(project, "--profile", "cluster-generic", status=2)
    assert "nothing was submitted" in said
    assert not list(tmp_path.rglob("MARK"))


@pytest.mark.parametrize("text", ["a`b`", "a\\b", "a\nb", 'Jo\'s "b"'])
def test_other_text_that_a_shell_would_read_is_refused(text):
    for arguments in (([text], []), ([], [f"results={text}"])):
        with pytest.raises(InputError, match="nothing was submitted"):
            check_for_cluster(*arguments)


def test_a_job_is_dead_only_when_neither_it_nor_the_scheduler_says_otherwise(tmp_path, monkeypatch):
    (qstat := tmp_path / "qstat").write_text(f"#!/bin/sh\ncat '{tmp_path}/queue'\n")
    qstat.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    minutes = iter(range(0, 6000, 60))
    monkeypatch.setattr(killed_jobs, "monotonic", lambda: next(minutes))
    watch = killed_jobs.Watch("qsub -q long@elsewhere", patience=30)
    queued, running = tmp_path / "queued", tmp_path / "running"

    def dead(queue, beat):
        (tmp_path / "queue").unlink(missing_ok=True)
        if queue is not None:
            (tmp_path / "queue").write_text(f"Job ID  Username\n------\n{queue}")
        running.touch()
        os.utime(running, (beat, beat))
        return watch.dead({queued: "11.server", running: "12.server"})

    assert dead("", 1) == dead("", 2) == []  # Perhaps this is another cluster's list.
    assert dead("11.server jo\n12.server jo\n", 2) == []  # A suspended job is silent.
    assert dead(None, 3) == []  # The scheduler does not answer.
    assert dead(None, 3) == [running]
    assert dead("", 4) == [queued]


def test_on_windows_snakemake_gets_each_argument_whole(tmp_path, monkeypatch):
    (config := tmp_path / "my config.yaml").write_text("studies: [fic]")
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command: commands.append(command) or 7)
    monkeypatch.delattr(os, "execv")
    monkeypatch.setattr(sys, "platform", "win32")
    assert run_cli("run", "--configfile", config).exit_code == 7
    assert str(config) in commands[0]
