"""Editing a shipped study gives tables or a clear message, and is never scored as the paper."""

import json
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image
from support import run_cli

import trackswitch
from trackswitch.api.tracks import movies_of
from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.plan import Plan
from trackswitch.pipeline.shipped import ROOT
from trackswitch.pipeline.study_comparison import SETTINGS_FILE, shipped_settings
from trackswitch.pipeline.study_items import make_item
from trackswitch.pipeline.study_steps import run_step

SHIPPED = sorted(path.stem for path in (ROOT / "config" / "studies").glob("*.yaml"))
FASTER = {
    "sequential": [("windows: [20, 30, 40]", "windows: [30]")],
    "recurrence": [("[0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]", "[0.1, 0.2, 0.3, 0.4]")],
    "fic": [(", 10000, 100000, 1000000, 100000000]", "]")],
}
"""Further edits, which only save time."""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TRACKSWITCH_DATA", raising=False)


def edited(study, *replacements):
    """Start a project from a study, replace these (old, new) texts in it, and plan it."""
    assert run_cli("init", ".", "--study", study).exit_code == 0
    text = (path := Path("studies", f"{study}.yaml")).read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text)
    return Plan(read_yaml(Path("config.yaml")) | {"replicate_share": 1e-4}).studies[0]


def make(plan, item):
    """Run an item and the jobs behind it in this process; return its rows and its page."""

    def run(output, body):
        for needed in plan.jobs[output].inputs:
            if not Path(needed).exists():
                run(needed, run_step)
        Path(output).parent.mkdir(parents=True, exist_ok=True)
        body(json.loads(plan.jobs[output].parameter), Path(output))

    run(tidy := plan.items[item]["table"], make_item)
    return pd.read_csv(tidy), Path(tidy).with_suffix(".md").read_text()


def test_the_recorded_settings_are_those_of_the_shipped_studies():
    assert SETTINGS_FILE.read_text() == shipped_settings()


@pytest.mark.parametrize("study", SHIPPED)
def test_a_project_starts_from_any_study_and_is_scored_until_it_is_edited(study):
    copy, shipped = edited(study), Plan({"studies": [study], "replicate_share": 1e-4}).studies[0]
    assert {path: job.task for path, job in copy.jobs.items()} == {
        path: job.task for path, job in shipped.jobs.items()
    }
    assert not [
        one for one in copy.items.values() if "scored," in one["caption"] or "{{" in one["caption"]
    ]
    assert run_cli("init", ".", "--study", study).exit_code == 2


@pytest.mark.parametrize(
    ("study", "change", "removal", "item", "caption", "gone"),
    [
        (
            "sequential",
            ("steps: 75, rate", "steps: 80, rate"),
            ("[1, 2, 3, 4]", "[2]"),
            "table5",
            "80 steps Ornstein-Uhlenbeck",
            "lambda=1",
        ),
        (
            "classify",
            ("speed: 0.66", "speed: 0.9"),
            ("        confined from its centre: {motion: ornstein-uhlenbeck, rate: 0.53}\n", ""),
            "table4",
            "drift (speed 0.9)",
            "centre",
        ),
        (
            "recurrence",
            ("&regime_points 100", "&regime_points 60"),
            ("[0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]", "[0.6]"),
            "table1",
            "with 60 points",
            "H2=0.55",
        ),
        (
            "fic",
            ("steps: 49999", "steps: 299"),
            ("[fic, aic, bic]", "[fic, bic]"),
            "equation45",
            "states in criteria",
            "AIC does not stop",
        ),
        (
            "linear-walk",
            ("      steps: 400\n", "      steps: 300\n"),
            ("h: [10, 30, 50]", "h: [10, 50]"),
            "figure4",
            "steps = 300 in levels",
            "h=30: false",
        ),
    ],
)
def test_a_study_with_one_value_changed_and_another_removed_runs_unscored(
    study, change, removal, item, caption, gone
):
    rows, page = make(edited(study, change, removal, *FASTER.get(study, ())), item)
    assert rows["reproduced"].count() >= 4
    assert rows[["published", "verdict", "note"]].isna().all(axis=None)
    assert caption in page and "Not scored" in page
    assert not rows["cell"].str.contains(gone).any()


def test_editing_a_list_leaves_the_papers_other_numbers_scored():
    rows, _ = make(edited("classify", ("[10, 30, 100]", "[10, 20]")), "table2")
    judged = rows.groupby("n")["verdict"].count().to_dict()
    assert judged == {"10": 2, "20": 0, "limit": 2}
    assert rows["cell"].size == 6


@pytest.mark.parametrize(
    ("study", "edit", "item", "message"),
    [
        ("recurrence", ("{percent: 10}", "{percent: 15}"), "table1", "has no 15. List it there"),
        ("classify", ("[10, 30, 100]", "[10, 10]"), "table2", "10 is listed twice"),
        ("classify", ("{n_points: 30,", "{n_points: many,"), "figure5", "n_points: must be"),
        ("classify", ("{{coverage:%}}", "{{cover}}"), "figure5", "Did you mean 'coverage'"),
        ("sequential", ("[25, 70, 115]", "[5]"), "figure1", "frame 5 lacks 15 steps"),
        (
            "sequential",
            ("no_merge: true", "lag_share: 1, noise: maybe"),
            "table4",
            "noise: must be",
        ),
    ],
)
def test_an_impossible_edit_is_explained(study, edit, item, message):
    with pytest.raises(trackswitch.InputError, match=message):
        make(edited(study, edit, *FASTER.get(study, ())), item)


def test_a_simulated_stand_in_is_marked_on_its_figure_and_not_compared():
    rows, page = make(edited("recurrence", ("tracks: 5", "tracks: 1")), "figure5")
    assert rows["basis"].tolist() == ["simulated stand-in"] and rows["published"].isna().all()
    with Image.open("results/recurrence/figure5.png") as image:
        banner = image.convert("RGB").crop((0, 0, image.width, 60))
    assert (176, 0, 32) in {colour for _, colour in banner.getcolors(10**6)}
    assert "far smaller" not in page


def test_the_example_of_a_new_project_states_its_own_units():
    assert run_cli("init", ".").exit_code == 0
    (movie,) = movies_of(trackswitch.read("data/example.csv"))
    assert (movie.source.pixel_size, movie.source.dt) == (1, pytest.approx(0.1))
