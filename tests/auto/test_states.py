"""What is learned from a movie: states, rates, probabilities, and the summaries built on them."""

import numpy as np
import pandas as pd
import pytest
from auto_support import analyse, one, recurring, warned
from matplotlib.figure import Figure
from support import with_run

import trackswitch
from trackswitch.records.movie import Movie
from trackswitch.report.findings import findings
from trackswitch.simulate.tracks import simulate
from trackswitch.summaries.summary import Summary

RUN, D, DT = "superdiffusive", "diffusion_coefficient", 0.0075
FOCUS = {"points": 100, "lifetime": 10, "focal_depth": 0.7}


@pytest.fixture(scope="module")
def vesicles():
    segments = [one("brownian", 40), one("drift", 15, speed=2)]
    positions, states = recurring(segments, 64, localization_error=0.5)
    return analyse(positions), states


def molecules(*states, count=4000):
    segments = [one("brownian", stay, sigma=(2 * d) ** 0.5) for d, stay in states]
    return recurring(segments, count, FOCUS, dt=DT, localization_error=0.03).positions


def test_recurring_runs_are_labelled_step_by_step(vesicles):
    result, states = vesicles
    assert np.mean((result.points["motion"] == RUN) == (states.ravel() == 1)) > 0.95


def test_summaries_allow_for_runs_too_brief_to_report(vesicles):
    result, states = vesicles
    found = result.summary("quantities").iloc[0]
    assert found[f"time_share_{RUN}"] == pytest.approx(states.mean(), rel=0.1)
    assert found[["run_duration", "speed", "run_rate"]].tolist() == pytest.approx(
        [15, 2, 1 / 40], rel=0.2
    )
    detected = result.summary("episodes").query("motion == @RUN")
    assert detected["duration"].sum() / detected["end_seen"].sum() > found["run_duration"]
    assert result.extras["states"]["occupancy"].sum() == pytest.approx(1)


def test_slow_vesicles_are_not_called_bound_and_equal_runs_have_a_narrow_interval():
    result = analyse(0.05 * simulate(with_run(2), 20, 0), dt=0.1, pixel_size=1)
    assert np.isnan(result.summary("quantities")["bound_fraction"][0])
    run = result.extras["states"].set_index("motion").loc[RUN]
    # Twenty exponential stays would give a factor of 2.5 between the limits.
    assert run["mean_dwell_high"] / 3 < run["mean_dwell_low"] < 7.5 < run["mean_dwell_high"]
    dwell = result.summary("dwell_times").set_index("motion").loc[RUN]
    assert dwell["mean_dwell_high"] == run["mean_dwell_high"]


def test_probabilities_mean_what_they_say(vesicles):
    result, states = vesicles
    assert result.points.filter(regex="^p_").sum(axis=1).to_numpy() == pytest.approx(1)
    near = result.points[f"p_{RUN}"].between(0.7, 0.9)
    assert states.ravel()[near].mean() == pytest.approx(0.8, abs=0.1)


def test_class_and_estimates_agree(vesicles):
    segments = vesicles[0].segments.dropna(subset="anomalous_exponent")
    free, runs = (segments[segments["motion"] == motion] for motion in ("brownian", RUN))
    assert (free["anomalous_exponent_low"] <= 1).all() and (
        free["anomalous_exponent_high"] >= 1
    ).all()
    assert (runs["anomalous_exponent"] >= 1).all()


def test_regular_curved_runs_of_many_speeds():
    segments = [one("brownian", 40), one("drift", 15, speed=2, speed_spread=0.3, turning=0.08)]
    microscope = {"localization_error": 0.5, "error_range": [0.5, 1.5]}
    positions, states = recurring(segments, 64, {"points": 300, "shape": 3}, **microscope)
    found = analyse(positions).summary("quantities").iloc[0]
    assert found[f"time_share_{RUN}"] == pytest.approx(states.mean(), rel=0.15)
    assert found[["run_duration", "speed"]].tolist() == pytest.approx([15, 2], rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize(("step", "speed", "error"), [(1, 2, 0.3), (0.5, 5, 0.5)])
def test_runs_back_and_forth_along_a_filament(step, speed, error):
    segments = [one("brownian", 40, sigma=step), one("drift", 15, speed=speed, sigma=step)]
    along, states = recurring(segments, 48, dimension=1)
    random = np.random.default_rng(0)
    angles = random.uniform(0, np.pi, (48, 1, 1))
    positions = along * np.cos(angles - [0, np.pi / 2]) + error * random.normal(size=(48, 300, 2))
    found = analyse(positions).extras["states"]
    assert found["motion"].tolist() == ["brownian", RUN]
    assert found["occupancy"][1] == pytest.approx(states.mean(), rel=0.1)
    assert found["mean_dwell"][1] == pytest.approx(15, rel=0.2)


def test_two_diffusive_states_give_their_stays():
    positions, _ = recurring([one("brownian", 10), one("brownian", 30, sigma=3)], 64)
    result = analyse(positions)
    states, rates = result.extras["states"], result.extras["rates"]
    assert states["mean_dwell"].tolist() == pytest.approx([10, 30], rel=0.2)
    assert states[D].tolist() == pytest.approx([0.5, 4.5], rel=0.1)
    assert (rates["rate_low"] < [1 / 10, 1 / 30]).all() and (
        rates["rate_high"] > [1 / 10, 1 / 30]
    ).all()
    assert result.changepoints["kind"].eq("diffusivity").mean() > 0.95


def test_short_tracks_give_the_bound_share_and_the_stays(tmp_path):
    result = analyse(
        molecules((0.01, 25), (3, 50), count=8000), dt=DT, pixel_size=1, focal_depth=0.7
    )
    states = result.extras["states"]
    assert states["occupancy"].tolist() == pytest.approx([1 / 3, 2 / 3], abs=0.03)
    assert states[D][1] == pytest.approx(3, rel=0.08)
    assert (states["mean_dwell"] / DT).tolist() == pytest.approx([25, 50], rel=0.25)
    paired = np.repeat(result.tracks["n_points"] > 1, result.tracks["n_points"]).to_numpy()
    assert result.points["p_brownian"][paired].notna().all()
    jumps = result.extras["jumps"].groupby("length_high")[["observed", "fitted"]].sum().cumsum()
    assert (jumps["observed"] - jumps["fitted"]).abs().max() < 0.01 * jumps["observed"].max()
    result.save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<h1>Particles are bound for 3" in page and "close gaps" not in page
    assert page.index('id="states"') < page.index('id="map"')
    pd.testing.assert_frame_equal(trackswitch.load(tmp_path).extras["states"], states)


def test_without_switching_or_a_focal_depth_the_answer_says_so():
    result = analyse(molecules((0.01, 3 * 10**6), (5, 7 * 10**6)), dt=DT, pixel_size=1)
    states = result.extras["states"]
    assert states["occupancy"][0] > 0.33 and warned(result, "--focal-depth")
    assert states["mean_dwell"].isna().all() and np.isinf(states["mean_dwell_high"]).all()
    assert any("too short, or the changes too few" in text for text in findings(Summary(result)))


def test_one_state_in_tracks_of_three_points(tmp_path):
    result = analyse(molecules((3, 50))[:, :3], dt=DT, pixel_size=1)
    assert result.extras["states"][D].tolist() == pytest.approx([3], rel=0.1)
    assert result.extras["rates"].empty and result.segments.empty
    result.save(tmp_path)
    assert "No bound state was found" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_repeated_frames_in_short_tracks_are_no_bound_state():
    positions = molecules((3, 50))
    for frame in range(1, positions.shape[1]):
        copied = np.random.default_rng(frame).random(len(positions)) < 0.25
        copied &= np.isfinite(positions[:, frame, 0])
        positions[copied, frame] = positions[copied, frame - 1]
    result = analyse(positions, dt=DT, pixel_size=1)
    assert result.extras["states"][D].tolist() == pytest.approx([3], rel=0.1)
    steps = np.diff(positions[..., 0], axis=1)
    still = steps[(np.abs(steps) > 0).any(axis=1)] == 0  # A track that never moves is skipped.
    assert result.points["fault"].eq("repeat").sum() == pytest.approx(still.sum(), rel=0.01)


@pytest.mark.slow
def test_the_bound_fraction_is_compared_between_conditions(tmp_path):
    rows = []
    for condition, bound in (("control", 2), ("drug", 6)):
        drawn = molecules((0.01, bound * 10**6), (3, (10 - bound) * 10**6), count=1200)
        for day, positions in enumerate(np.split(drawn, 2)):
            table = Movie.from_array(positions).to_frame()
            table.to_csv(path := tmp_path / f"{condition}{day}.csv", index=False)
            rows.append({"file": str(path), "condition": condition, "replicate": day})
    options = {"dt": DT, "pixel_size": 1, "focal_depth": 0.7, "primary": ["bound_fraction"]}
    result = trackswitch.analyze(samples=pd.DataFrame(rows), **options)
    replicates = result.extras["replicates"]
    assert replicates["bound_fraction"].tolist() == pytest.approx([0.2, 0.2, 0.6, 0.6], abs=0.1)
    assert replicates["mobile_diffusion_coefficient"].tolist() == pytest.approx([3] * 4, rel=0.2)
    assert result.extras["comparison"].iloc[0]["effect"] > 0.3
    for name in ("states", "jump_lengths"):
        ax = Figure().subplots()
        result.plot(name, ax=ax)
        assert [text.get_text() for text in ax.get_legend().get_texts()] == ["control", "drug"]
