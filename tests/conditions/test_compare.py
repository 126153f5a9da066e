import numpy as np
import pandas as pd
import pytest
from labelled import alternating, labelled_movie, labelled_result, positions_for
from scipy import stats
from support import binomial_margin

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.conditions.compare import with_conditions
from trackswitch.conditions.inference import comparison_table, holm
from trackswitch.records.movie import Movie
from trackswitch.summaries.quantities import QUANTITIES

UNITS = {quantity.unit: "unit" for quantity in QUANTITIES.values()}


def experiment(rng, runs, tracks=30, dt=None):
    """``runs`` gives the mean run duration of each replicate, by condition."""
    movies, samples = [], {}
    for condition, means in runs.items():
        for replicate, run in enumerate(means):
            states, name = alternating(rng, tracks, 200, run=run), f"{condition}{replicate}"
            movies.append(labelled_movie(states, positions_for(states, rng), name, dt))
            samples[name] = (condition, str(replicate))
    return labelled_result(*movies), samples


def test_the_detector_tells_apart_conditions_that_differ_in_run_length():
    rng, movies, samples = np.random.default_rng(0), [], {}
    for condition, run in (("control", 70), ("drug", 140)):
        for replicate in "1234":
            states = np.zeros((25, 359), int)
            states[:, 100 : 100 + round(run * rng.lognormal(0, 0.08))] = 2
            positions = positions_for(states, rng, speed=1.5, sigma=1)
            movies.append(Movie.from_array(positions, condition + replicate))
            samples[condition + replicate] = (condition, replicate)
    result = with_conditions(trackswitch.analyze(Tracks(*movies), "sequential"), samples)
    table = result.extras["comparison"].set_index("quantity")
    for quantity in ("run_length", "run_duration"):
        assert table.loc[quantity, "outcome"] == "differs"
        assert table.loc[quantity, "effect_low"] < 2 < table.loc[quantity, "effect_high"]
    assert table.loc["diffusion_coefficient", "outcome"] != "differs"


def test_variation_between_replicates_is_not_taken_for_an_effect():
    """Sixty replicates vary widely; they are dealt to two conditions at random, again and again."""
    rng = np.random.default_rng(1)
    result, samples = experiment(rng, {"all": 20 * rng.lognormal(0, 0.4, 60)}, tracks=60)
    pool = with_conditions(result, samples).extras["replicates"]
    runs = result.segments[result.segments["motion"] == "superdiffusive"]
    durations = [own.to_numpy() for _, own in runs.groupby("source", sort=False)["duration"]]
    trials, any_differs, run_length, by_track = 300, 0, 0, 0
    for _ in range(trials):
        drawn = rng.choice(60, 6, replace=False)
        table = comparison_table(pool.iloc[drawn].assign(condition=list("aaabbb")), UNITS)
        any_differs += (table["outcome"] == "differs").any()
        run_length += table.set_index("quantity").loc["run_length", "p_value"] <= 0.05
        pooled = [np.concatenate([durations[i] for i in half]) for half in drawn.reshape(2, 3)]
        by_track += stats.ttest_ind(*pooled).pvalue <= 0.05
    print(f"some quantity differs in {any_differs / trials:.1%}; by track, {by_track / trials:.1%}")
    assert max(any_differs, run_length) / trials <= 0.05 + binomial_margin(0.05, trials)
    assert by_track / trials > 0.4, "the scenario must fool a test that pools the tracks"


def test_intervals_and_p_values_are_welchs():
    a, b = np.array([1.0, 1.4, 0.8]), np.array([2.0, 3.5, 2.2, 4.0])
    values = dict.fromkeys(("speed", "switch_rate"), np.concatenate([a, b]))
    replicates = pd.DataFrame({"condition": list("aaabbbb"), **values})
    table = comparison_table(replicates.reindex(columns=["condition", *QUANTITIES]), UNITS)
    scales = [(np.log, np.exp), (np.array, np.array)]
    for row, (scale, back) in zip(table.itertuples(), scales, strict=True):
        peer = stats.ttest_ind(scale(b), scale(a), equal_var=False)
        assert row.p_value == pytest.approx(peer.pvalue)
        assert [row.effect_low, row.effect_high] == pytest.approx(back(peer.confidence_interval()))


def test_holm():
    assert holm(np.array([0.04, 0.01, 0.03, 0.6])) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_files_of_one_replicate_count_once_and_give_no_interval():
    result, samples = experiment(np.random.default_rng(2), {"a": [20] * 3, "b": [40] * 3})
    result = with_conditions(result, {name: (name[0], "day 1") for name in samples})
    assert result.extras["replicates"][["n_files", "n_tracks"]].to_numpy().tolist() == [[3, 90]] * 2
    table = result.extras["comparison"].set_index("quantity")
    assert table.loc["run_length", "effect"] == pytest.approx(2, rel=0.3)
    assert table[["effect_low", "effect_high", "p_value"]].isna().all(axis=None)
    assert set(table["outcome"]) == {"not tested: under two replicates"}
    assert "under two replicates of 'a' and 'b'" in result.run["warnings"][-1]


def test_a_failed_file_and_a_lone_condition_are_stated_and_survive_saving(tmp_path):
    result, samples = experiment(np.random.default_rng(3), {"=a": [20, 20]}, tracks=3)
    result = with_conditions(result, samples | {"unreadable": ("=a", "07")})
    assert "'07' of '=a' has no analysed track" in result.run["warnings"][0]
    assert "one condition" in result.run["warnings"][1]
    result.save(tmp_path, no_report=True)
    loaded = trackswitch.load(tmp_path)
    assert set(loaded.segments["condition"]) == {"=a"}
    for name, table in result.extras.items():
        pd.testing.assert_frame_equal(loaded.extras[name], table)


def test_a_file_in_the_sheet_covers_all_its_movies(tmp_path):
    rng = np.random.default_rng(4)
    for name in "ab":
        table = pd.DataFrame(rng.normal(size=(120, 2)).cumsum(axis=0), columns=["x", "y"])
        table = table.assign(track=1, take=np.repeat([1, 2], 60), frame=np.tile(range(1, 61), 2))
        table.rename(columns={"frame": "Slice n°", "track": "Track n°"}).to_csv(tmp_path / name)
    sheet = pd.DataFrame({"file": [str(tmp_path / name) for name in "ab"], "condition": ["c", "d"]})
    result = trackswitch.analyze(
        samples=sheet.assign(replicate=1), method="msd", columns="movie=take"
    )
    assert result.tracks[["source", "condition"]].to_numpy().tolist() == [
        ["a/1", "c"],
        ["a/2", "c"],
        ["b/1", "d"],
        ["b/2", "d"],
    ]
    assert result.to_napari()["frame"].min() == 0  # Manual Tracking counts from 1.
