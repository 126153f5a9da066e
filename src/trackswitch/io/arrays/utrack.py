"""u-track: eight numbers a frame, which are x, y, z, amplitude and the error of each."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from trackswitch.io.points.ids import Labels, branch_id
from trackswitch.io.points.precision import Precision, lateral
from trackswitch.io.points.spots import Spots
from trackswitch.io.units import PIXEL
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

FIELD = "tracksCoordAmpCG"
_PER_FRAME = 8
_ROWS_JUDGED = 200


def is_matrix(array: Floats) -> bool:
    """Whether rows have a period of eight, unlike a track or signal that lies on its side."""
    if array.shape[1] % _PER_FRAME or array.shape[1] < 2 * _PER_FRAME:
        return False
    rows = array[:_ROWS_JUDGED]
    if (rows.reshape(-1, _PER_FRAME)[:, 4:] < 0).any():
        return False
    near, far = (np.abs(rows[:, lag:] - rows[:, :-lag]) for lag in (1, _PER_FRAME))
    near, far = near[np.isfinite(near)], far[np.isfinite(far)]
    return bool(len(near) and len(far) and far.mean() < 0.5 * near.mean())


def read_matrix(array: Floats) -> Spots:
    """Read a row for each track, numbering tracks and frames from 1."""
    return _spots("u-track matrix", [(index, 1, row) for index, row in enumerate(array, 1)])


def read_tracks_final(records: Sequence[Mapping[str, Any]]) -> Spots:
    """Read compound tracks: a row for each branch, from the frame of the first event on."""
    rows: list[tuple[object, float, Floats]] = []
    for number, record in enumerate(records, 1):
        matrix, events = (np.asarray(record.get(key, ()), float) for key in (FIELD, "seqOfEvents"))
        if not matrix.size:
            rows.append((number, 1, np.empty(0)))
            continue
        if matrix.ndim != 2 or matrix.shape[1] % _PER_FRAME or events.ndim != 2 or not events.size:
            raise InputError(
                f"track {number} lacks seqOfEvents, or eight numbers a frame in {FIELD}. Save "
                "tracksFinal as u-track made it."
            )
        for branch, row in enumerate(matrix, 1):
            name = branch_id(number, branch) if len(matrix) > 1 else number
            rows.append((name, events[:, 0].min(), row))
    return _spots("u-track tracksFinal", rows)


def _spots(name: str, rows: Sequence[tuple[object, float, Floats]]) -> Spots:
    """Each row has its id and first frame. An absent point is NaN, or 0 in a sparse matrix."""
    frames, points = [], []
    for _, first, row in rows:
        present = np.flatnonzero(np.nan_to_num(row.reshape(-1, _PER_FRAME)[:, :4]).any(axis=1))
        frames.append(present + float(first))
        points.append(row.reshape(-1, _PER_FRAME)[present])
    x, y, z, _, x_error, y_error, *_ = np.concatenate(points).T
    return Spots(
        name,
        Labels.of_runs([row[0] for row in rows], [len(own) for own in frames]),
        [x, y, z],
        np.concatenate(frames),
        precision=Precision(lateral([x_error, y_error]), "dx and dy"),
        first_frame=1,
        length_units=[PIXEL] * 3,
    )
