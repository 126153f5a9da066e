"""Where a result's tracks and segments lie in its ``points``, which hold them end to end."""

import numpy as np
import pandas as pd

from trackswitch.records.movie import AXES
from trackswitch.records.tables import ResultTables
from trackswitch.support.errors import InputError, suggest
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges

KEYS = ["source", "track_id"]


def track_of(result: ResultTables, table: pd.DataFrame) -> Ints:
    """Return the row of ``result.tracks`` that each row of ``table`` belongs to."""
    tracks = pd.MultiIndex.from_frame(result.tracks[KEYS])
    return tracks.get_indexer(pd.MultiIndex.from_frame(table[KEYS])).astype(np.int64)


def track_offsets(result: ResultTables) -> Ints:
    """Return (tracks + 1,) offsets: track t is rows offsets[t] to offsets[t + 1] of the points."""
    return offsets_of(result.tracks["n_points"].to_numpy())


def points_of(result: ResultTables, tracks: Ints) -> pd.DataFrame:
    """Return the points of these rows of ``result.tracks``."""
    offsets = track_offsets(result)
    return result.points.iloc[ranges(offsets[tracks], np.diff(offsets)[tracks])]


def tracks_in(result: ResultTables, source: str | None) -> Ints:
    """Return the rows of ``result.tracks`` that come from one file, or from any."""
    if source is None:
        return np.arange(len(result.tracks))
    names = [one["name"] for one in result.run["inputs"]]
    if source not in names:
        raise InputError(f"This result has no source '{source}'. {suggest(str(source), names)}")
    return np.flatnonzero(result.tracks["source"] == source)


def sample_within(costs: Ints, budget: int) -> Ints:
    """Return indices in a fixed random order, as many as the budget allows and at least one."""
    order = np.random.default_rng(0).permutation(len(costs))
    return order[: max(int(np.searchsorted(costs[order].cumsum(), budget, side="right")), 1)]


def joins_previous(segments: pd.DataFrame, track: Ints) -> Bools:
    """Return whether each segment starts at a change point, not at a track's start or a gap."""
    joined = np.zeros(len(segments), bool)
    meets = segments["start_frame"].to_numpy()[1:] == segments["end_frame"].to_numpy()[:-1]
    joined[1:] = meets & (np.diff(track) == 0)
    return joined


def segment_ends(result: ResultTables, track: Ints) -> tuple[Ints, Ints]:
    """Return each segment's first and last row of the points, given its ``track_of``."""
    sizes = result.segments["n_points"].to_numpy()
    covered = offsets_of(sizes - joins_previous(result.segments, track))
    last = track_offsets(result)[track] + covered[1:] - covered[np.searchsorted(track, track)] - 1
    return last - sizes + 1, last


def axes_of(points: pd.DataFrame) -> list[str]:
    """Return the coordinates that these points have. Files of one result may differ in that."""
    return [axis for axis in AXES if axis == "x" or (axis in points and points[axis].notna().any())]


def without_drift(points: pd.DataFrame) -> pd.DataFrame:
    """Return the points as the method saw them, less any drift that was removed."""
    drifting = [axis for axis in AXES if f"drift_{axis}" in points]
    return points.assign(**{a: points[a] - points[f"drift_{a}"].fillna(0) for a in drifting})


def positions_at(result: ResultTables, rows: Ints) -> Floats:
    """Return the (rows, dimension) positions less drift; 0 on an axis that a file lacks."""
    points = without_drift(result.points.iloc[rows])
    return points[[axis for axis in AXES if axis in points]].fillna(0).to_numpy(np.float64)


def is_fault(points: pd.DataFrame) -> Bools:
    """Return whether the method took each point for a fault of the tracking."""
    if "fault" not in points:
        return np.zeros(len(points), bool)
    return (points["fault"].notna() & (points["fault"] != "")).to_numpy(bool)


def points_to_draw(result: ResultTables, tracks: Ints) -> pd.DataFrame:
    """Return these tracks' points less drift, with ``time``, and ``before_gap`` at long gaps."""
    points = without_drift(points_of(result, tracks))
    frames = points["frame"].to_numpy()
    frame_times = {one["name"]: one["dt"] or 1.0 for one in result.run["inputs"]}
    return points.assign(
        time=frames * points["source"].map(frame_times).to_numpy(float),
        before_gap=np.diff(frames, append=frames[-1:]) > result.run["settings"]["max_gap"] + 1,
    )
