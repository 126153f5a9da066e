"""The paper's own variants of the detector, as users reach them."""

import naive_sequential
import numpy as np
import pytest
from support import binomial_margin, brownian, tracks_of, with_run

import trackswitch
from trackswitch.simulate.tracks import simulate
from trackswitch.support.errors import InputError


def unmerged(tracks, **options):
    return trackswitch.analyze(tracks, "sequential", window=10, no_merge=True, **options)


def test_unmerged_changes_with_any_cluster_are_those_of_procedure_1():
    result = unmerged(tracks_of(with_run(1.5), 4), cluster_size=7, cluster_count=4)
    (cutoffs,) = next(iter(result.run["cutoffs"].values()))["examples"]
    expected = [
        naive_sequential.change_points(
            track, np.arange(300), 10, cutoffs["lower"], cutoffs["upper"], 7, 4
        )
        for track in simulate(with_run(1.5), 4, 0, "test")
    ]
    assert result.changepoints["frame"].tolist() == [one for track in expected for one in track]
    assert (result.segments["motion"] == result.segments["motion"].shift()).any()


def test_cutoffs_follow_the_cluster_and_the_strict_ones_are_lower_in_level():
    tracks, cluster = tracks_of(brownian(120), 5000), {"cluster_size": 7, "cluster_count": 4}
    usual, strict = (
        (unmerged(tracks, **cluster, strict_cutoffs=one).tracks["n_changepoints"] > 0).mean()
        for one in (False, True)
    )
    assert abs(usual - 0.05) < binomial_margin(0.05, 4000)
    assert 0 < strict < usual / 2


def test_a_cluster_cannot_need_more_points_than_it_has():
    with pytest.raises(InputError, match="6 flagged points do not fit in a cluster of 5"):
        unmerged(tracks_of(brownian(), 1), cluster_count=6)
