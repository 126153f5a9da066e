"""Episodes: unbroken stays in one class of motion.

Neighbouring segments of one class, parted by a change of D or direction, form one episode. An end
is seen only if another class lies beyond it. A track's end, a long gap or an undetermined
segment cuts the episode, which is then censored.
"""

import numpy as np
import pandas as pd

from trackswitch.records.tables import ResultTables
from trackswitch.summaries.quantities import WHOLE_TRACK_METHODS
from trackswitch.summaries.rows import KEYS, joins_previous, positions_at, segment_ends, track_of

RUN = "superdiffusive"
UNDETERMINED = "undetermined"


def seeks_changes(result: ResultTables) -> bool:
    """Return whether the method looks for change points, or only labels whole tracks."""
    return result.run["settings"]["method"] not in WHOLE_TRACK_METHODS


def measured_segments(result: ResultTables) -> pd.DataFrame:
    """Return the segments with ``track`` (its row), ``distance`` (end to end), speed and D.

    A superdiffusive segment for which the method gives no speed gets distance over duration.
    """
    segments = result.segments
    track = track_of(result, segments)
    first, last = segment_ends(result, track)
    distance = np.linalg.norm(positions_at(result, last) - positions_at(result, first), axis=1)
    estimates = segments.reindex(columns=["speed", "diffusion_coefficient"]).astype(float)
    duration = segments["duration"]
    net_speed = (distance / duration.where(duration > 0)).where(segments["motion"] == RUN)
    return segments.assign(
        track=track,
        distance=distance,
        speed=estimates["speed"].fillna(net_speed),
        diffusion_coefficient=estimates["diffusion_coefficient"],
    )


def episodes_of(segments: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each episode of these ``measured_segments``."""
    joined = joins_previous(segments, segments["track"].to_numpy())
    motion = segments["motion"].to_numpy()
    before, known = np.roll(motion, 1), motion != UNDETERMINED
    switched = joined & (motion != before) & known & np.roll(known, 1)
    starts = ~joined | (motion != before)
    first, last = np.flatnonzero(starts), np.flatnonzero(np.roll(starts, -1))
    number = np.cumsum(starts) - 1
    episodes = segments.iloc[first][[*KEYS, "track", "motion", "start_frame"]]
    return episodes.reset_index(drop=True).assign(
        end_frame=segments["end_frame"].to_numpy()[last],
        duration=np.bincount(number, segments["duration"]).astype(float),
        distance=np.bincount(number, segments["distance"]).astype(float),
        start_seen=switched[first],
        end_seen=np.roll(switched, -1)[last],
    )
