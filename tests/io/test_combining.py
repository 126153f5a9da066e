"""What joining movies into one result refuses, and what it says of skipped tracks."""

import re

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from support import run_cli

from trackswitch import analyze, load
from trackswitch.analysis.combine import _skipped_warning
from trackswitch.settings.options import Settings


@pytest.fixture
def walk():
    steps = np.random.default_rng(0).normal(size=(40, 2))
    return pd.DataFrame(steps.cumsum(axis=0), columns=["x", "y"]).assign(track=1, frame=range(40))


def test_files_in_different_units_are_never_pooled(walk, tmp_path):
    (folder := tmp_path / "in").mkdir()
    for name, unit in (("a.csv", "px"), ("b.csv", "um"), ("c.csv", "nm")):
        walk.rename(columns={"x": f"x_{unit}"}).to_csv(folder / name, index=False)
    done = run_cli("analyze", folder, "--out", tmp_path / "out", "--method", "msd", "--no-report")
    assert done.exit_code == 2
    assert "a.csv: its units (pixel, frame) are not those of b.csv (µm, frame)" in done.output
    result = load(tmp_path / "out")
    assert result.tracks["source"].tolist() == ["b.csv", "c.csv"]
    assert result.run["units"] == {"length": "µm", "time": "frame"}


def test_the_interval_offered_for_a_file_without_one_works(walk, tmp_path):
    walk.to_csv(tmp_path / "a.csv", index=False)
    walk.assign(time_ms=20 * walk["frame"]).to_csv(tmp_path / "b.csv", index=False)
    (failure,) = analyze(tmp_path, "msd").run["failed_inputs"]
    run = analyze(tmp_path, "msd", dt=float(re.search(r"--dt (\S+)\.", failure["error"])[1])).run
    assert ([one["dt"] for one in run["inputs"]], run["failed_inputs"]) == ([0.02, 0.02], [])


def test_each_movie_has_the_noise_and_drift_of_its_own_file(tmp_path):
    rng = np.random.default_rng(0)
    track, frame = np.indices((8, 40)).reshape(2, -1)
    tables = []
    for name, error, drift in (("a", 0.1, 0.5), ("b", 2, -1)):
        xy = rng.normal(size=(8, 40, 2)).cumsum(axis=1).reshape(-1, 2)
        x, y = (xy + rng.normal(0, error, xy.shape) + drift * frame[:, None]).T
        tables.append(pd.DataFrame({"track": track, "frame": frame, "x": x, "y": y, "take": name}))
        tables[-1].to_csv(tmp_path / f"{name}.csv", index=False)
    options = {"method": "classify", "drift": "ensemble", "noise": "estimate"}
    apart = analyze(tmp_path, **options)
    joined = analyze(pd.concat(tables), columns="movie=take", **options)
    assert_frame_equal(
        joined.segments.drop(columns="source"), apart.segments.drop(columns="source")
    )
    noise = [one["noise"]["localization_error"][0] for one in joined.run["inputs"]]
    assert noise[0] < 1 < noise[1]


def test_the_commonest_reason_is_counted_by_kind():
    reasons = [f"frame {n} is repeated" for n in range(3)] + [
        "too short: 3 points, and needs 9"
    ] * 2
    said = _skipped_warning(pd.Series(reasons), 8, Settings())
    assert "For 3 of them it is like this: frame 0 is repeated" in said


@pytest.mark.parametrize(("method", "advises"), [("auto", False), ("sequential", True)])
def test_closing_gaps_is_not_advised_for_auto(method, advises):
    reasons = pd.Series(["too short between gaps of over 5 frames: at most 4 points"])
    assert ("--max-gap" in _skipped_warning(reasons, 2, Settings(method=method))) == advises
