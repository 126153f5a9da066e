"""The columns of tracks.csv that sum up a whole track, whatever the method."""

from dataclasses import replace

import numpy as np

from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import ResultTables
from trackswitch.support.ragged import Bools, Floats, Ints
from trackswitch.support.threads import for_blocks


def path_measures(
    positions: Floats, frames: Ints, offsets: Ints, sound: Bools, dt: float
) -> dict[str, Floats]:
    """Return each track's duration, net displacement, path length and straightness, as (tracks,).

    ``positions`` is (points, dimension), and ``offsets`` divides it into tracks. The path crosses a
    gap in a straight line, so straightness = net displacement / path length is at most 1; it is
    NaN for a particle that never moves. All four are NaN for a track that is not ``sound``.
    """
    filled = np.diff(offsets) > 0
    first, last = offsets[:-1][filled], offsets[1:][filled] - 1
    lengths = np.empty(len(first))

    def add_steps(tracks: slice, rows: slice) -> None:
        steps = np.zeros(rows.stop - rows.start)
        moves = np.empty(len(steps) - 1)
        for axis in positions[rows].T:
            steps[:-1] += np.square(np.subtract(axis[1:], axis[:-1], out=moves), out=moves)
        steps[last[tracks] - rows.start] = 0
        lengths[tracks] = np.add.reduceat(np.sqrt(steps, out=steps), first[tracks] - rows.start)

    for_blocks(add_steps, np.append(first, len(frames)))
    measures = np.full((3, len(filled)), np.nan)
    measures[:, filled] = (
        (frames[last] - frames[first]) * dt,
        np.linalg.norm(positions[last] - positions[first], axis=1),
        lengths,
    )
    duration, displacement, length = np.where(sound, measures, np.nan)
    return {
        "duration": duration,
        "net_displacement": displacement,
        "path_length": length,
        "straightness": np.minimum(displacement / np.where(length > 0, length, np.nan), 1),
    }


def with_class_shares(result: ResultTables) -> ResultTables:
    """Set ``share_<class>``: the share of the time in a track's segments that has that class.

    A track's shares add up to 1, and are NaN if it was skipped. Long gaps are in no segment.
    """
    tracks, segments = result.tracks, result.segments
    # The tables list tracks in one order, and only an analysed track has segments.
    analysed = np.flatnonzero(tracks["status"] == "analysed")
    owner = analysed[(segments["segment"] == 0).to_numpy(bool).cumsum() - 1]
    frames = (segments["end_frame"] - segments["start_frame"]).to_numpy(float)
    total = np.bincount(owner, frames, len(tracks))
    shares = {
        f"share_{motion}": np.bincount(
            owner, frames * (segments["motion"] == motion).to_numpy(bool), len(tracks)
        )
        / np.where(total > 0, total, np.nan)
        for motion in MOTIONS
    }
    return replace(
        result, tracks=tracks.drop(columns=list(shares), errors="ignore").assign(**shares)
    )
