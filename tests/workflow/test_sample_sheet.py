"""A data set with a sample sheet, through the bodies of its jobs."""

from pathlib import Path

from support import tracks_of, with_run

from trackswitch.pipeline.plan import Plan


def test_conditions_reach_the_result_and_a_relabelling_redoes_no_file(
    tmp_path, monkeypatch, run_jobs
):
    monkeypatch.chdir(tmp_path)
    rows = ["file,condition,replicate"]
    for day in range(3):
        Path(f"day{day}").mkdir()
        for condition, speed in (("control", 1.5), ("drug", 3)):
            file = f"day{day}/{condition}.csv"
            tracks_of(with_run(speed), 10, day).to_frame().to_csv(file, index=False)
            rows.append(f"{file},{condition},{day}")
    Path("sheet.csv").write_text("\n".join(rows))
    config = {
        "datasets": {"a": {"samples": "sheet.csv", "method": "sequential", "no_report": True}}
    }

    *parts, (_, last) = Plan(config).jobs.items()
    result = run_jobs(config)
    assert result.tracks.groupby("condition").size().to_dict() == {"control": 30, "drug": 30}
    speeds = result.extras["replicates"].groupby("condition")["speed"].mean()
    assert 1.7 < speeds["drug"] / speeds["control"] < 2.3

    Path("sheet.csv").write_text("\n".join(rows).replace(",drug,", ",treated,"))
    *new_parts, (_, new_last) = Plan(config).jobs.items()
    assert new_parts == parts
    assert new_last.parameter != last.parameter
