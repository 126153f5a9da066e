"""What tracks.csv says of a whole track."""

import numpy as np
import pandas as pd
import pytest
from support import brownian, tracks_of, with_run

import trackswitch
from trackswitch.records.motion import MOTIONS

MEASURES = ["duration", "net_displacement", "path_length", "straightness"]
SHARES = [f"share_{motion}" for motion in MOTIONS]


def test_measures_of_tracks_that_can_be_worked_out_by_hand():
    rows = [
        *[(0, 10, 0, 0), (0, 11, 3, 0), (0, 50, 3, 4)],  # A corner, with a long gap.
        (1, 5, 7, 7),
        *[(2, 0, 1, 1), (2, 1, 1, 1)],
        *[(3, 0, 0, 0), (3, 1, 0, 2), (3, 2, 0, 0)],
        *[(4, 0, 0, 0), (4, 1, 1, 0), (4, 1, 2, 5)],  # Two positions in one frame.
    ]
    table = pd.DataFrame(rows, columns=["track_id", "frame", "x", "y"])
    tracks = trackswitch.analyze(table, "sequential", dt=0.5, pixel_size=2).tracks
    expected = [[20, 10, 14, 5 / 7], [0, 0, 0, np.nan], [0.5, 0, 0, np.nan], [1, 0, 8, 0]]
    np.testing.assert_allclose(tracks[MEASURES], [*expected, [np.nan] * 4])
    assert tracks[SHARES].isna().all(axis=None)


def test_drift_that_was_subtracted_is_not_displacement():
    table = tracks_of(brownian(100), 30).to_frame()
    table["x"] += 2 * table["frame"]
    result = trackswitch.analyze(table, "msd", drift="ensemble")
    points = result.points.eval("x = x - drift_x\ny = y - drift_y").groupby("track_id")[["x", "y"]]
    expected = np.linalg.norm(points.last() - points.first(), axis=1)
    np.testing.assert_allclose(result.tracks["net_displacement"], expected)
    assert expected.max() < 60  # The stage moved by 198.


@pytest.mark.parametrize(("method", "speed"), [("sequential", 2), ("classify", 0.45)])
def test_shares_are_those_of_the_final_segments(method, speed):
    table = tracks_of(with_run(speed), 30).to_frame()
    table = table.query("not (track_id == 0 and frame > 1 or track_id == 2 and 279 < frame < 295)")
    result = trackswitch.analyze(table, method, correction="bh" if method == "classify" else None)
    time = result.segments.pivot_table("duration", "track_id", "motion", "sum", fill_value=0)
    time = time.reindex(columns=MOTIONS, fill_value=0)
    expected = time.div(time.sum(axis=1), axis=0).reindex(range(30))
    np.testing.assert_allclose(result.tracks[SHARES], expected)
    assert result.tracks["share_superdiffusive"].sum() > 0
