"""What was stored or written against the first release keeps working. Never regenerate format1/."""

import shutil
from pathlib import Path

import trackswitch
from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.plan import Plan
from trackswitch.records.tables import tables_of

STORED = Path(__file__).parent / "format1"


def test_a_stored_result_opens_whole_and_can_be_saved_again(tmp_path):
    result = trackswitch.load(STORED / "result")
    assert result.tracks[["track_id", "n_points", "status"]].to_numpy().tolist() == [
        ["007", 3, "skipped"],
        ["=run", 50, "analysed"],
    ]
    assert result.segments["motion"].tolist() == ["brownian", "superdiffusive"]
    assert result.changepoints[["frame", "time", "kind"]].to_numpy().tolist() == [
        [25, 2.5, "motion"]
    ]
    assert (len(result.points), result.run["units"]) == (53, {"length": "µm", "time": "s"})

    shutil.copytree(STORED / "result", tmp_path, dirs_exist_ok=True)
    result.save(tmp_path, no_report=False)
    assert (tmp_path / "report.html").is_file()
    for name in tables_of(result):
        stored = (STORED / "result" / f"{name}.csv").read_text(encoding="utf-8")
        assert (tmp_path / f"{name}.csv").read_text(encoding="utf-8") == stored


def test_a_new_result_has_every_stored_column():
    old, new = trackswitch.load(STORED / "result"), trackswitch.analyze(STORED / "project/data/*")
    for name, table in tables_of(old).items():
        assert set(table.columns) <= set(tables_of(new)[name].columns)
    assert set(old.run) <= set(new.run)


def test_a_stored_config_still_plans_its_targets(monkeypatch):
    monkeypatch.chdir(STORED / "project")
    targets = Plan(read_yaml(Path("config.yaml"))).targets()
    expected = ["scorecard.csv", "study/table1.md", "datasets/cells/two-windows/segments.csv"]
    assert {f"out/{path}" for path in expected} <= set(targets)


def test_the_public_names_stay():
    names = {"InputError", "Result", "Tracks", "analyze", "load", "read"}
    assert names <= {name for name in trackswitch.__all__ if getattr(trackswitch, name)}
