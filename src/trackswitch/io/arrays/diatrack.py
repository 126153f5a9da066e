"""Diatrack's session: a struct for each frame, in which each spot names its successor."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from trackswitch.io.points.ids import Labels
from trackswitch.io.points.spots import Spots
from trackswitch.io.units import PIXEL
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError

FIELD = "Successor"


def read_session(frames: Sequence[Mapping[str, Any]]) -> Spots:
    """A successor counts from 1 among the next frame's spots, and is 0 at the end of a track."""
    names = {axis: f"RefinedCoo{axis.upper()}" for axis in AXES}
    names = {axis: name for axis, name in names.items() if any(name in one for one in frames)}
    tracks, points, count = [], [], 0
    previous, successors = np.empty(0, np.int64), np.empty(0, np.int64)
    for number, frame in enumerate(frames, 1):
        axes = [np.ravel(frame.get(name, ())) for name in names.values()]
        size, goes_on = len(axes[0]), successors > 0
        if any(len(axis) != size for axis in axes) or successors.max(initial=0) > size:
            raise InputError(f"frame {number} of this Diatrack session is damaged. Save it again.")
        own = np.full(size, -1)
        own[successors[goes_on] - 1] = previous[goes_on]
        new = np.flatnonzero(own < 0)
        own[new], count = np.arange(count, count + len(new)), count + len(new)
        tracks.append(own)
        points.append(np.vstack([np.full(size, number), *axes], dtype=float))
        stated = np.ravel(frame.get(FIELD, ()))[:size].astype(np.int64)
        previous, successors = own, np.pad(stated, (0, size - len(stated)))
    numbers, *axes = np.hstack(points)
    return Spots(
        "Diatrack session",
        Labels(np.arange(1, count + 1), np.concatenate(tracks)),
        axes,
        numbers,
        first_frame=1,
        columns=names,
        length_units=[PIXEL] * len(axes),
    )
