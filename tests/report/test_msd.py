"""The mean squared displacement, against trackpy, a plain loop and the law of free diffusion."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from labelled import labelled_movie, labelled_result, positions_for
from support import binomial_margin

import trackswitch
from trackswitch.conditions.compare import with_conditions
from trackswitch.summaries.msd import msd_table, track_msds


def free_movie(rng, tracks, steps, name="movie.csv", dt=None, **options):
    states = np.zeros((tracks, steps), int)
    return labelled_movie(states, positions_for(states, rng, **options), name, dt)


def curve(table, motion="all"):
    return table[table["motion"] == motion].set_index("lag")


@pytest.mark.parametrize("axes", ["xy", "xyz"])
@pytest.mark.parametrize("missing", [0, 0.2])
def test_it_is_trackpys_for_uneven_tracks_with_short_and_long_gaps(axes, missing):
    trackpy, rng, tracks = pytest.importorskip("trackpy"), np.random.default_rng(0), []
    for particle, length in enumerate([2, 3, 30, 45, 70, 130, 260]):
        positions = 1e4 + rng.normal(0, 1 + particle, (length, len(axes))).cumsum(axis=0)
        track = pd.DataFrame(positions, columns=list(axes))
        track = track.assign(particle=particle, frame=7 * particle + track.index)
        inner = (track.index > 9) & (track.index < length - 10)
        lost = (rng.random(length) < missing) | (missing > 0) & (track.index // 9 == 5)
        tracks.append(track[~(inner & lost)])
    table = pd.concat(tracks, ignore_index=True)
    result = trackswitch.analyze(table, "msd", dt=0.05, pixel_size=0.2)
    assert bool(result.run["inputs"][0]["long_gaps"]) == bool(missing)
    ours = curve(result.summary("msd"))
    peer = trackpy.emsd(table, 0.2, 20, detail=True, pos_columns=list(axes)).loc[ours.index]
    assert ours.index[-1] == 100
    assert ours["msd"].to_numpy() == pytest.approx(peer["msd"].to_numpy(), rel=1e-8)
    assert ours["lag_time"].to_numpy() == pytest.approx(peer["lagt"].to_numpy())


def test_a_class_takes_only_pairs_within_its_segments_and_no_drift():
    states = np.repeat([[0, 2, 0]], [30, 12, 30], axis=1)
    positions = positions_for(states, np.random.default_rng(1))
    result = labelled_result(labelled_movie(states, positions + np.arange(73)[:, None] * [3, 0]))
    result = replace(result, points=result.points.assign(drift_x=3.0 * result.points["frame"]))
    runs, run = curve(result.summary("msd"), "superdiffusive"), positions[0, 30:43]
    expected = [((run[lag:] - run[:-lag]) ** 2).sum(axis=1).mean() for lag in range(1, 13)]
    assert runs["msd"].tolist() == pytest.approx(expected)
    assert runs["n_pairs"].tolist() == list(range(12, 0, -1))
    assert curve(result.summary("msd"), "brownian").loc[5, "n_pairs"] == 2 * 26


@pytest.mark.parametrize(("tracks", "basis"), [(1, "free diffusion"), (8, "tracks")])
def test_the_band_covers_the_law_of_free_diffusion(tracks, basis):
    trials = 200
    result = labelled_result(free_movie(np.random.default_rng(2), trials * tracks, 60, sigma=1))
    msds, trial = track_msds(result), np.arange(trials * tracks) // tracks
    rows = pd.concat(curve(msd_table(result, msds, trial == one)) for one in range(trials))
    assert set(rows["interval_from"]) == {basis}
    for lag in (1, 10):
        covered = (rows.loc[lag, "msd_low"] < 2 * lag) & (rows.loc[lag, "msd_high"] > 2 * lag)
        assert covered.mean() == pytest.approx(0.95, abs=binomial_margin(0.95, trials))
    assert (rows["msd_high"] / rows["msd_low"]).loc[1].median() < 1 + 0.9 / tracks**0.5


def test_a_conditions_band_shows_how_its_replicates_differ():
    rng, sigmas = np.random.default_rng(3), {"a1": 0.8, "a2": 1, "a3": 1.2, "b1": 2}
    movies = [free_movie(rng, 200, 30, name, sigma=sigma) for name, sigma in sigmas.items()]
    result = with_conditions(labelled_result(*movies), {name: tuple(name) for name in sigmas})
    first = curve(result.summary("msd", by="condition")).loc[1].set_index("condition")
    assert first["interval_from"].to_dict() == {"a": "replicates", "b": "tracks"}
    assert first["msd"].tolist() == pytest.approx([2 * (0.64 + 1 + 1.44) / 3, 8], rel=0.05)
    assert first.loc["a", "msd_low"] < 2 * 0.64 < 2 * 1.44 < first.loc["a", "msd_high"]


def test_files_recorded_differently_are_never_averaged():
    rng, recordings = np.random.default_rng(4), [(0.1, 2), (0.1005, 2), (0.2, 2), (0.1, 3)]
    movies = [free_movie(rng, 3, 9, f"{dt} {d}", dt, dimension=d) for dt, d in recordings]
    first = curve(labelled_result(*movies).summary("msd")).loc[1]
    assert first[["lag_time", "dimension", "n_tracks"]].round(2).to_numpy().tolist() == [
        [0.1, 2, 6],
        [0.2, 2, 3],
        [0.1, 3, 3],
    ]


def test_a_track_that_is_in_two_places_at_once_is_left_out():
    table = pd.DataFrame({"track": [1] * 40 + [2] * 4, "frame": [*range(40), 0, 1, 1, 2]})
    table = table.assign(x=[*range(40), 0, 50, 900, 70], y=np.arange(44) % 2)
    assert curve(trackswitch.analyze(table, "msd").summary("msd")).loc[1, "msd"] == 2
