"""The columns of tracks.csv that sum up a whole track, whatever the method."""

from dataclasses import replace

import numpy as np

from trackswitch.records.motion import MOTIONS
from trackswitch.records.pieces import Pieces
from trackswitch.records.tables import ResultTables
from trackswitch.support.ragged import Bools, Floats


def path_measures(pieces: Pieces, sound: Bools) -> dict[str, Floats]:
    """Return each track's duration, net displacement, path length and straightness, as (tracks,).

    The path crosses a gap in a straight line, so straightness = net displacement / path length is
    at most 1; it is NaN for a particle that never moves. All four are NaN for a track that is not
    ``sound``.
    """
    positions, starts = pieces.positions, pieces.offsets[:-1]
    is_first = np.diff(pieces.track, prepend=-1) > 0
    first, resumed = starts[is_first], starts[~is_first]
    last = np.append(first, len(positions))[1:] - 1
    lengths = pieces.path_lengths.copy()
    lengths[~is_first] += np.linalg.norm(positions[resumed] - positions[resumed - 1], axis=1)
    measures = np.full((3, len(sound)), np.nan)
    measures[:, pieces.track[is_first]] = (
        (pieces.frames[last] - pieces.frames[first]) * pieces.dt,
        np.linalg.norm(positions[last] - positions[first], axis=1),
        np.add.reduceat(lengths, np.flatnonzero(is_first)),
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
