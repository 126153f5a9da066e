"""The steps of the sequential paper's study, on scenarios whose answer is plain."""

import re

import numpy as np
import pandas as pd
import pytest
from naive_sequential import statistic
from support import tracks_of, with_run

from trackswitch.pipeline.shipped import ROOT
from trackswitch.simulate.scenario import Scenario
from trackswitch.studies.contract import Context, StudyData, row_label
from trackswitch.studies.published import read_published
from trackswitch.studies.sequential import (
    detection,
    diagrams,
    examples,
    quadratic_well,
    rivals,
    tables,
)
from trackswitch.studies.sequential.outcomes import Found, outcome_table
from trackswitch.support.errors import InputError

FREE = {"motion": "brownian", "steps": 100}
RUN = [FREE, {"motion": "drift", "steps": 75, "speed": 3}, FREE]
CONTEXT = Context("test.step", seed=0, replicates=32)


def cells(function, tracks, **parameters):
    item = function(Context("test.table", 0, inputs={"tracks": tracks}), **parameters)
    return {(row_label(cell.row), cell.quantity): cell.value for cell in item.cells}


def test_outcomes_are_set_against_the_truth():
    free, run = "brownian", "superdiffusive"
    found = Found(
        track=np.array([0, 0, 0, 1, 3, 3, 3]),
        start_frame=np.array([0, 98, 177, 0, 0, 50, 60]),
        motion=np.array([free, run, free, free, free, free, run]),
    )
    table = outcome_table({"v": 3}, {"k": 30}, found, 4, Scenario.build(RUN))
    expected = {
        "v": 3,
        "k": 30,
        "excess": [0, -2, -2, 0],
        "labelled": [1, np.nan, np.nan, 0],
        "tau1": [98, np.nan, np.nan, 50],
        "tau2": [177, np.nan, np.nan, 60],
    }
    pd.testing.assert_frame_equal(table, pd.DataFrame(expected))


def test_a_scenario_needs_neither_a_change_point_nor_vary():
    tracks = detection.switches(CONTEXT, scenario=[FREE], windows=[30])
    assert list(tracks.columns) == ["k", "excess", "labelled"]
    shares = cells(tables.switch_table, tracks)
    assert [quantity for _, quantity in shares] == ["right number", "1 too many", "2+ too many"]
    assert shares["k=30", "right number"] > 75


def test_lists_and_names_like_the_results_can_be_varied():
    scenario = [FREE, {**RUN[1], "direction": "$tau"}]
    vary = {"tau": [[1, 0], [0, 1]]}
    tracks = detection.switches(CONTEXT, scenario=scenario, windows=[30], vary=vary)
    values = cells(tables.switch_table, tracks)
    assert values["tau=[0, 1], k=30", "tau1 mean"] == pytest.approx(100, abs=2)


def test_tracks_that_never_move_have_no_change_point():
    tracks = detection.switches(CONTEXT, scenario=[{**FREE, "sigma": 0}], windows=[30])
    assert (tracks["excess"] == 0).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"scenario": [FREE], "windows": [50]}, "101 points, and sequential needs 125"),
        ({"scenario": [FREE], "windows": [30], "vary": {"k": [1]}}, "'k' names a column"),
        ({"scenario": {"segments": [FREE], "dimension": 1}, "windows": [30]}, "not defined in 1D"),
    ],
)
def test_an_impossible_experiment_is_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        detection.switches(CONTEXT, **parameters)


def test_only_changes_of_class_count_for_a_rival():
    scenario = [FREE, {"motion": "drift", "steps": 75, "speed": "$v", "sigma": 4}]
    tracks = rivals.class_switches(CONTEXT, scenario=scenario, methods=["hmm"], vary={"v": [0, 6]})
    counts = cells(tables.switch_table, tracks)
    chosen = cells(tables.model_table, tracks, models=["brownian+brownian", "brownian+directed"])
    assert counts["v=0, method=hmm", "1 too few"] > 85
    assert chosen["v=0, method=hmm", "brownian+brownian"] > 85
    assert counts["v=6, method=hmm", "right number"] > 85
    assert chosen["v=6, method=hmm", "brownian+directed"] > 85


@pytest.mark.parametrize(("hmm_seconds", "holds"), [(3.0, True), (0.05, False)])
def test_the_timing_scores_only_the_order(monkeypatch, hmm_seconds, holds):
    clock = iter([9, 1, 2, 1, 7, hmm_seconds, 4, 4])
    monkeypatch.setattr(rivals, "_seconds", lambda *_: next(clock))
    item = rivals.timing(CONTEXT, scenario=RUN, tracks={"sequential": 100, "hmm": 10})
    assert [cell.value for cell in item.cells] == [10, 8, 100 * hmm_seconds, 7 - hmm_seconds]
    (finding,) = item.findings
    assert finding.holds == holds
    assert not re.search(r"\d", finding.reproduced)


@pytest.mark.parametrize(("speed", "holds"), [(3, True), (0, False)])
def test_the_figures_findings_hold_only_if_there_is_a_run(speed, holds):
    scenario = [FREE, {**RUN[1], "speed": speed}, FREE]
    shown = {"run": {"scenario": scenario, "with": {}}}
    items = [
        diagrams.threshold_circles(CONTEXT, scenario=scenario, window=30, frames=[50, 140]),
        examples.simulated_tracks(CONTEXT, examples=shown, window=30),
    ]
    assert [finding.holds for item in items for finding in item.findings] == [holds, holds]


def test_figure_2_shows_a_track_whose_parts_look_like_their_true_classes():
    trapped = {"motion": "ornstein-uhlenbeck", "steps": 75, "rate": 0.5}
    item = diagrams.threshold_circles(
        CONTEXT, scenario=[FREE, trapped], window=30, frames=[50, 140]
    )
    assert item.figure.axes[0].get_title().endswith("Brownian before, subdiffusive after")


def test_the_real_track_gives_every_published_finding():
    data = {"mrnp": StudyData(tracks_of(with_run(3), 1), "a simulation", "simulated")}
    item = examples.real_track(Context("test", 0, data=data), windows=[30], wide_windows=[200])
    findings = {finding.name: finding for finding in item.findings}
    published = read_published(ROOT / "workflow" / "published" / "sequential.yaml")
    assert findings.keys() == published["figure4"].findings.keys()
    assert findings["same run"].holds
    assert "too short" in findings["wide windows"].reproduced
    assert not findings["wide windows"].holds
    assert findings["hidden Markov model"].reproduced == "it chooses brownian+directed"


def test_a_window_of_k_points_has_one_step_less_and_keeps_its_cluster():
    paper = detection.switches(
        CONTEXT, scenario=RUN, windows=[20], window_unit="points", first_frame=1
    )
    plain = detection.switches(CONTEXT, scenario=RUN, windows=[19], cluster_size=10)
    assert paper["tau1"].count() > 20
    np.testing.assert_array_equal(paper["tau1"], plain["tau1"] + 1)


def test_an_experiment_takes_its_methods_options_and_can_vary_them():
    scenario = {"segments": [FREE, FREE], "localization_error": 1.5}
    vary = {"allow": ["none", "estimate"]}
    tracks = detection.switches(CONTEXT, scenario=scenario, windows=[30], vary=vary, noise="$allow")
    found = (tracks["excess"] > -1).groupby(tracks["allow"]).sum()
    assert found["estimate"] < 7 and found["none"] > 16


def test_figure_1_draws_the_statistics_of_the_parts_that_it_marks():
    scenario = {"dimension": 1, "segments": [FREE]}
    top, bottom = diagrams.sliding_windows(
        CONTEXT, scenario=scenario, window=15, centres=[40]
    ).figure.axes
    for part, dot in zip(top.lines[1:3], bottom.lines[1::2], strict=True):
        frames, places = part.get_data()
        assert dot.get_ydata()[0] == pytest.approx(statistic(places[:, None], frames), rel=1e-4)


def test_the_quadratic_well_is_a_least_squares_fit_of_a_symmetric_force():
    track = np.random.default_rng(0).normal(size=(21, 2)).cumsum(axis=0)
    (x, y), steps = track[:-1].T, np.diff(track, axis=0).T.ravel()
    one, zero = np.ones(20), np.zeros(20)
    design = np.hstack([[one, zero, x, zero, y], [zero, one, zero, y, x]]).T
    (residual,) = np.linalg.lstsq(design, steps)[1]
    expected = -40 * np.log(residual / (steps @ steps)) - 5 * np.log(20)
    assert quadratic_well.advantage(track[None], 20).item() == pytest.approx(expected)
