"""Paired replicates and a primary quantity, from the command line and from Python."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from labelled import alternating, labelled_movie, labelled_result, positions_for
from pages import read_page
from scipy import stats
from support import binomial_margin, run_cli

import trackswitch
from trackswitch import InputError
from trackswitch.conditions.compare import with_conditions
from trackswitch.conditions.inference import comparison_table, contrast, holm
from trackswitch.conditions.wording import effect_text
from trackswitch.records.movie import Movie
from trackswitch.report.analysis import write_analysis_report
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.summary import Summary

UNITS = {quantity.unit: "unit" for quantity in QUANTITIES.values()}
DAYS = {"mon": 0.5, "tue": 0.8, "wed": 1.3, "thu": 2.0}
"""By how much each day's rests are longer than usual."""


def cell(rng, rest, tracks=25):
    """Return the true classes of a cell's tracks. Runs are long, so any detector finds them."""
    states = alternating(rng, tracks, 400, rest=rest * rng.lognormal(0, 0.1), run=40, shape=4)
    return states, positions_for(states, rng, speed=2, sigma=1)


def write_experiment(folder, seed, slowing):
    """Write 16 cells and their sheet. The drug makes rests ``slowing`` times as long."""
    rng, rows = np.random.default_rng(seed), []
    for condition, factor in (("control", 1), ("drug", slowing)):
        for day, usual in DAYS.items():
            for number in (1, 2):
                movie = Movie.from_array(cell(rng, 150 * usual * factor)[1])
                movie.to_frame().to_csv(folder / f"{condition}_{day}_{number}.csv", index=False)
            rows.append((f"{condition}_{day}_*.csv", condition, day))
    sheet = pd.DataFrame(rows, columns=["file", "condition", "replicate"])
    sheet.to_csv(folder / "sheet.csv", index=False)
    return folder / "sheet.csv"


def test_one_command_finds_that_a_drug_halves_the_rate_of_runs(tmp_path):
    sheet, out = write_experiment(tmp_path, 0, slowing=2), tmp_path / "out"
    design = ["--samples", sheet, "--paired", "--primary", "run_rate"]
    done = run_cli("analyze", *design, "--method", "sequential", "--no-report", "--out", out)
    print(done.stdout)
    assert "“drug” differs from “control” in run rate." in done.stdout
    result = trackswitch.load(out)
    assert f"{(result.tracks['n_changepoints'] > 0).sum()} of 400 analysed tracks" in done.stdout
    row = result.extras["comparison"].iloc[0]
    assert row[["quantity", "primary", "outcome"]].tolist() == ["run_rate", True, "differs"]
    assert row["effect_low"] < 0.5 < row["effect_high"]
    assert len(result.extras["files"]) == 16
    unpaired = comparison_table(result.extras["replicates"], UNITS, primary=["run_rate"])
    assert unpaired["p_value"][0] > 0.05, "the days must differ enough to need the pairing"


def test_with_no_effect_the_primary_test_keeps_its_level():
    """Each experiment draws four days, and two dishes from each that differ only by chance."""
    rng, days, dishes, trials = np.random.default_rng(1), 8, 12, 3000
    names = [f"{day} {dish}" for day in range(days) for dish in range(dishes)]
    rests = np.repeat(200 * rng.lognormal(0, 0.5, days), dishes)
    movies = [labelled_movie(*cell(rng, rest, 10), n) for rest, n in zip(rests, names, strict=True)]
    summary = Summary(labelled_result(*movies))
    rates = np.reshape([summary.within([n]).quantities["run_rate"] for n in names], (days, dishes))
    draws = (rng.permuted(rates[rng.choice(days, 4, replace=False)], axis=1) for _ in range(trials))
    tests = [contrast(own[:, 0], own[:, 1], as_ratio=True, paired=True) for own in draws]
    rejected = np.mean([test["p_value"] <= 0.05 for test in tests])
    print(f"rejected in {rejected:.1%} of {trials} experiments")
    assert rejected == pytest.approx(0.05, abs=binomial_margin(0.05, trials))


def test_pairs_go_by_name_and_only_the_other_quantities_are_corrected():
    a, b = np.array([1.0, 4.0, 9.0, 2.0]), np.array([1.6, 5.0, 15.0, np.nan])
    values = np.concatenate([a, b[::-1]])
    replicates = pd.DataFrame({"condition": list("aaaabbbb"), "replicate": list("12344321")})
    replicates = replicates.assign(speed=values, switch_rate=values, run_rate=values + 1)
    table = comparison_table(replicates, UNITS, True, ["speed"]).set_index("quantity")
    for name, scale, back in (("speed", np.log, np.exp), ("switch_rate", np.array, np.array)):
        peer, row = stats.ttest_rel(scale(b[:3]), scale(a[:3])), table.loc[name]
        assert row["p_value"] == pytest.approx(peer.pvalue)
        limits = back(peer.confidence_interval())
        assert [row["effect_low"], row["effect_high"]] == pytest.approx(limits)
        assert row["n_reference"] == 3
    p_values = table["p_value"].to_numpy()
    assert table["p_adjusted"].tolist() == [p_values[0], *holm(p_values[1:])]


def test_a_treatment_that_abolishes_runs_leaves_the_others_their_ratio():
    rates = {"condition": list("aabbcc"), "run_rate": [2.0, 8.0, 1.0, 4.0, 0.0, 0.0]}
    table = comparison_table(pd.DataFrame(rates), UNITS)
    assert table["measure"].tolist() == ["ratio", "difference"]
    assert table["effect"].tolist() == pytest.approx([0.5, -5])


@pytest.mark.parametrize(
    ("measure", "values", "text"),
    [
        ("ratio", (0.481, 0.322, 0.738), "×0.48 (0.32 to 0.74)"),
        ("ratio", (1.002, 0.998, 1.006), "×1.002 (0.998 to 1.006)"),
        ("difference", (-0.0443, -0.0449, -0.0437), "-0.0443 per s (-0.0449 to -0.0437)"),
        ("difference", (0.0443, np.nan, np.nan), "+0.044 per s"),
    ],
)
def test_an_effect_has_the_digits_that_tell_it_from_its_limits(measure, values, text):
    row = dict(zip(("effect", "effect_low", "effect_high"), values, strict=True))
    assert effect_text(row | {"measure": measure, "unit": "1/s"}) == text


def test_a_comparison_stored_by_the_first_release_is_still_drawn_and_reported(tmp_path):
    rng, names = np.random.default_rng(4), ["a1", "a2", "b1", "b2"]
    result = labelled_result(*(labelled_movie(*cell(rng, 50, 2), name) for name in names))
    result = with_conditions(result, {name: tuple(name) for name in names})
    extras = result.extras
    del extras["files"], extras["replicates"]["run_rate"]
    extras["comparison"] = extras["comparison"].query("quantity != 'run_rate'").loc[:, :"outcome"]
    assert result.plot("conditions", quantity="speed").axes[0].has_data()
    write_analysis_report(Summary(result), {}, tmp_path / "report.html")
    assert "with “a” by Welch's t-test" in read_page(tmp_path / "report.html").text


def test_each_file_has_its_quantities_and_a_missing_primary_value_is_stated():
    rng, counts = np.random.default_rng(2), [10, 5, 20, 5, 10, 30]
    courses = {"a1": [0, 2, 1, 2, 4, 2], "a2": [0, 2, 0, 0, 0, 0], "b1": [0] * 6, "b2": [0, 2] * 3}
    states = {name: np.repeat([course], counts, axis=1) for name, course in courses.items()}
    movies = [labelled_movie(own, positions_for(own, rng), n, 0.5) for n, own in states.items()]
    result = labelled_result(*movies, paired=True, primary="run_duration")
    result = with_conditions(result, {name: tuple(name) for name in states})
    files = result.extras["files"].set_index("source")
    assert files["run_rate"].tolist() == pytest.approx([2 / 15, 1 / 37.5, 0, 3 / 20])
    assert set(result.extras["replicates"]) - set(files) == {"n_files"}
    assert "uses 2 of their 4 replicates" in result.run["warnings"][-1]
    by_file = result.summary("quantities", by="source").set_index("source")
    pd.testing.assert_frame_equal(by_file, files[by_file.columns])


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, names = np.random.default_rng(3), ["a1", "a2", "b1", "b2"]
    for name in names:
        Movie.from_array(cell(rng, 50, 2)[1]).to_frame().to_csv(f"{name}.csv", index=False)
    rows = [(f"{name}.csv", *name) for name in names]
    return pd.DataFrame(rows, columns=["file", "condition", "replicate"])


def test_python_takes_a_sheet_a_table_or_tracks_that_were_read(sheet):
    sheet.to_csv("sheet.csv", index=False)
    options = {"method": "classify", "paired": True, "primary": "time_share_superdiffusive"}
    tracks = trackswitch.read("[ab]?.csv")
    first, *others = (
        trackswitch.analyze(given, samples=samples, **options).extras["comparison"]
        for given, samples in ((None, "sheet.csv"), (None, sheet), (tracks, Path("sheet.csv")))
    )
    assert first["paired"].all()
    assert all(first.equals(other) for other in others)
    fewer = trackswitch.analyze(
        trackswitch.read("?1.csv"), "msd", samples=sheet.assign(replicate=1)
    )
    assert "without tracks, so not compared: a2.csv and b2.csv." in " ".join(fewer.run["warnings"])
    with pytest.raises(InputError, match=r"'b2\.csv' are not in the sample sheet"):
        trackswitch.analyze(tracks, samples=sheet[:3])
    with pytest.raises(InputError, match="give samples alone"):
        trackswitch.analyze("a1.csv", samples=sheet)


@pytest.mark.parametrize(
    ("rows", "arguments", "message"),
    [
        ([0, 1, 2], "--samples s.csv --paired", "s.csv: replicate '2' of 'a' cannot be paired"),
        ([0, 2, 3], "--samples s.csv --paired", "replicate '2' of 'b' cannot be paired"),
        ([0, 1], "--samples s.csv --paired", "nothing to pair"),
        ([0, 2], "--samples s.csv --primary runrate", "unknown quantity 'runrate'. Use one of"),
        ([0, 2], "--samples s.csv --primary run_rate --method msd", "cannot measure run_rate"),
        ([0, 2], "--samples s.csv a1.csv", "not both"),
        ([], "a1.csv --paired", "Give a sample sheet"),
        ([], "a1.csv --primary speed", "Give a sample sheet"),
        ([], "", "no file was named"),
    ],
)
def test_an_impossible_design_is_refused_before_any_file_is_read(sheet, rows, arguments, message):
    sheet.iloc[rows].to_csv("s.csv", index=False)
    for name in sheet["file"]:
        Path(name).write_text("Reading this would be an error of its own.")
    done = run_cli("analyze", *arguments.split(), "--out", "out")
    assert (done.exit_code, Path("out").exists()) == (2, False)
    assert message in done.stderr
