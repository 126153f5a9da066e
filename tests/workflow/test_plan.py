"""The plan: what a config asks for, what it refuses, and what a change makes stale."""

import shutil
from pathlib import Path

import pytest
import yaml

from trackswitch import InputError
from trackswitch.pipeline.batches import batches
from trackswitch.pipeline.calibration_targets import calibration_job
from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.plan import Plan
from trackswitch.pipeline.rule_jobs import RuleJobs
from trackswitch.pipeline.shipped import ROOT
from trackswitch.support import digest


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TRACKSWITCH_DATA", raising=False)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "example.csv").write_text("track_id,frame,x,y\n")
    return tmp_path


def plan_of(text):
    return Plan(yaml.safe_load(text))


def changed(old, new):
    return {path for path, job in new.jobs.items() if job.parameter != old.jobs[path].parameter}


@pytest.mark.parametrize("name", ["config", "quick", "project", "bench"])
def test_shipped_configs_are_valid(name):
    assert Plan(read_yaml(ROOT / "config" / f"{name}.yaml")).targets()


def test_absent_public_data_are_named_and_left_out():
    plan = plan_of("datasets: {mrna: {public: hendzel-trackmate7/Cell1_spots.csv}}")
    assert plan.targets() == []
    assert "make data" in plan.notices[0]


def test_shared_settings_reach_the_methods_that_take_them():
    plan = plan_of("""
        seed: 3
        datasets:
          a:
            files: data/*.csv
            window: 20
            dt: 0.1
            methods: [classify, sequential, {method: sequential, window: 40, name: wide}]
    """)
    analyses = plan.datasets[0].analyses
    assert {name: (one.window, one.dt, one.seed) for name, one in analyses.items()} == {
        "classify": (None, 0.1, 3),
        "sequential": ((20,), 0.1, 3),
        "wide": ((40,), 0.1, 3),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dataset: {}", "Did you mean 'datasets'"),
        ("seed: 1", "nothing to run"),
        ("datasets: {a: {files: data/*, paired: true}}", "datasets.a: .*Give a sample sheet"),
        ("{results: <left>, studies: [fic]}", "results: name a folder without"),
        ("{rules: mine.smk, datasets: {a: {files: data/*}}}", "no file mine.smk"),
        ("studies: [sequental]", "neither a file nor"),
        ("datasets: {a: {files: absent/*.csv}}", "datasets.a: absent.*no such file"),
        ("datasets: {a: {dt: 1}}", "exactly one of"),
        ("datasets: {../a: {files: data/*}}", "names a folder"),
        ("datasets: {a: {files: data/*, window: 30}}", "does not apply"),
        (
            "datasets: {a: {files: data/*, methods: [{method: sequential, window: 1}]}}",
            "impossible",
        ),
        ("datasets: {a: {files: data/*, methods: [{method: msd, lag: 1}]}}", "unknown key 'lag'"),
        ("datasets: {a: {files: data/*, methods: [msd, msd]}}", "two analyses"),
        ("{studies: [sequential], original_data: {mrpn: {files: data/*}}}", "no study uses"),
    ],
)
def test_a_bad_config_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        plan_of(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("speed: $v", "sped: $v", "Did you mean 'speed'"),
        ("      windows: [20, 30, 40]\n      vary", "      window: [30]\n      vary", "'windows'"),
        ("needs: [scenario2,", "needs: [scenario3,", "not defined above"),
        ("detection.switches", "detection.switch", "no function"),
        ("  table2:", "  table1:", "given twice"),
    ],
)
def test_a_bad_study_is_explained(project, old, new, message):
    text = (ROOT / "config/studies/sequential.yaml").read_text()
    (project / "mine.yaml").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=message):
        plan_of("studies: [mine.yaml]")


def test_a_changed_scenario_makes_only_its_own_jobs_stale(project):
    text = (ROOT / "config/studies/sequential.yaml").read_text()
    (project / "mine.yaml").write_text(text)
    old = plan_of("studies: [mine.yaml]")
    (project / "mine.yaml").write_text(text.replace("steps: 75, rate", "steps: 80, rate"))
    stale = changed(old, plan_of("studies: [mine.yaml]"))
    assert "results/mine/experiments/scenario2.all.csv" in stale
    assert not any("scenario1" in path or "calibration" in path for path in stale)


def test_a_change_upstream_shows_in_a_jobs_own_task(project):
    def tasks(tracks):
        simulated = f"{{tracks: {tracks}, scenario: [{{motion: brownian, steps: 50}}]}}"
        plan = plan_of(f"datasets: {{a: {{files: data/*}}, b: {{simulate: [{simulated}]}}}}")
        gathering = [plan.jobs[f"results/datasets/{name}/auto/run.json"] for name in "ab"]
        return list(map(RuleJobs(plan).task_of, gathering))

    first, more_tracks = tasks(3), tasks(4)
    (project / "data/example.csv").write_text("track_id,frame,y,x\n")
    assert [old == new for old, new in zip(first, more_tracks, strict=True)] == [True, False]
    assert [old == new for old, new in zip(first, tasks(3), strict=True)] == [False, True]


def test_changed_code_makes_only_the_jobs_behind_it_stale(project, monkeypatch):
    config = "{studies: [sequential], datasets: {a: {files: data/*, methods: [sequential, msd]}}}"
    old = plan_of(config)
    shutil.copytree(digest.module_path("trackswitch").parent, project / "trackswitch")
    with (project / "trackswitch/kernels/windows.py").open("a") as source:
        source.write("# changed\n")
    monkeypatch.setattr(digest, "_ROOT", project)
    digest.code_digest.cache_clear()
    try:
        stale = changed(old, plan_of(config))
    finally:
        digest.code_digest.cache_clear()
    assert "results/sequential/experiments/scenario1.all.csv" in stale
    assert "results/datasets/a/sequential/run.json" in stale
    assert not any("/msd/" in path or "table4" in path for path in stale)


def test_resources_grow_with_the_work_and_with_each_retry(project):
    with (project / "data" / "large.csv").open("wb") as stream:
        stream.truncate(10**9)
    *analyses, _ = plan_of("datasets: {a: {files: data/*, method: msd}}").jobs.values()
    small, large = sorted(analyses, key=lambda job: job.track_files)
    assert (small.is_small, large.is_small) == (True, False)
    assert large.memory(1) > 3 * small.memory(1)
    assert large.minutes(1) > 3 * small.minutes(1)
    assert large.memory(2) == 2 * large.memory(1)


def test_many_files_are_spread_and_a_new_one_disturbs_one_batch():
    sizes = {Path(f"{number}.csv"): 0.5 for number in range(1000)} | {Path("large.csv"): 500}
    old = batches(sizes, 40)
    assert sorted(path for batch in old.values() for path in batch) == sorted(sizes)
    assert [Path("large.csv")] in old.values()
    assert max(map(len, old.values())) <= 40
    assert len(old) < 60
    for number in range(20):
        new = batches(sizes | {Path(f"new{number}.csv"): 0.5}, 40)
        assert sum(new.get(name) != batch for name, batch in old.items()) <= 1


def test_a_data_set_cannot_read_its_own_results(project):
    (folder := project / "results/datasets/a/auto").mkdir(parents=True)
    (folder / "points.csv").touch()
    with pytest.raises(InputError, match="own results"):
        plan_of("datasets: {a: {files: '**/*.csv'}}")


def test_a_calibration_is_asked_for_by_its_name():
    task = calibration_job("results/calibration/sequential_n80_k10_d3_alpha0.01.csv", 0).task
    assert task["parameters"] == {"lengths": [80], "windows": [10], "dimension": 3, "alpha": 0.01}
    with pytest.raises(InputError, match="name a calibration as"):
        calibration_job("results/calibration/sequential.csv", 0)


def test_the_checkouts_configs_do_not_write_over_each_other():
    names = ("config", "quick", "bench")
    outputs = [out for n in names for out in Plan(read_yaml(ROOT / "config" / f"{n}.yaml")).jobs]
    assert len(outputs) == len(set(outputs))
