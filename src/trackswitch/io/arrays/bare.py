"""Tracks held as bare arrays of numbers, from MATLAB or NumPy."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackswitch.io.arrays.utrack import is_matrix, read_matrix
from trackswitch.io.points.fixed import with_choice
from trackswitch.io.points.ids import Labels
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.table import Table
from trackswitch.io.tables.tabular import spots_of
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats


def read_array(array: np.ndarray, container: str, choice: Choice) -> Spots:
    """Read a signal, one track, a table with no names, a u-track matrix or a stack of tracks."""
    array = np.asarray(array, np.float64)
    if array.ndim > 2:
        array = array.squeeze()
    if array.ndim == 3:
        return with_choice(read_stack(array, container), choice)
    if array.ndim > 3 or not array.size:
        raise InputError(
            f"an array of shape {array.shape} holds no tracks. Save one of points by coordinates."
        )
    array = array if array.ndim == 2 else array.reshape(-1, 1)
    if is_matrix(array):
        return with_choice(read_matrix(array), choice)
    is_wide = array.shape[1] > max(len(array), len(AXES))
    columns = array if is_wide else array.T
    table = Table.of_arrays(container, None, columns)
    table.place = lambda row: f"{'column' if is_wide else 'row'} {row + 1}"
    return spots_of(table, choice)


def read_stack(stack: Floats, container: str) -> Spots:
    """Read tracks by frames by coordinates in any order: positions change least over frames."""
    short = [axis for axis in range(3) if stack.shape[axis] <= len(AXES)]
    if short:
        stack = np.moveaxis(stack, short[-1], -1)
        across, along = (_mean_change(stack, axis) for axis in (0, 1))
    if not short or not (along < 0.7 * across or across < 0.7 * along):
        raise InputError(
            f"in its array of shape {stack.shape}, it is not clear which way tracks, frames and "
            "coordinates run. Save a table with the columns track_id, frame, x, y."
        )
    stack = stack if along < across else stack.swapaxes(0, 1)
    count, length, dimension = stack.shape
    tracks = Labels.of_runs(range(count), [length] * count)
    spots = Spots(f"{container} of tracks", tracks, list(stack.reshape(-1, dimension).T))
    spots.warnings.append(f"The array is read as {count} tracks of {length} frames.")
    return spots


def read_cells(cells: Sequence[np.ndarray], container: str, choice: Choice) -> Spots:
    """Read a matrix for each track, numbered from 1. A first column that only rises is time."""
    filled = [np.atleast_2d(cell) for cell in cells if cell.size]
    heights, widths = ({cell.shape[axis] for cell in filled} for axis in (0, 1))
    if any(cell.ndim > 2 for cell in filled) or 1 not in (len(heights), len(widths)):
        raise InputError(
            "its cells have different numbers of columns. Give every track the same ones."
        )
    is_wide = len(widths) > 1 or (len(heights) == 1 and max(widths) > max(*heights, len(AXES)))
    columns = np.hstack(filled) if is_wide else np.vstack(filled).T
    lengths = [cell.size // len(columns) for cell in cells]
    tracks = Labels.of_runs(range(1, len(cells) + 1), lengths)

    rises = (np.diff(columns) > 0)[:, np.diff(tracks.codes) == 0]
    warnings = []
    if not choice and 3 <= len(columns) <= 4 and rises[0].all() and not rises[1:].all():
        choice = dict(zip(("time", *AXES), range(1, len(columns) + 1), strict=False))
        warnings.append("The first column of every track only rises, so it is read as time.")
    table = Table.of_arrays(container, None, [*columns.astype(np.float64), tracks.codes])
    spots = spots_of(table, {**choice, "track": len(table.names)})
    return replace(
        spots,
        format=f"{container} of tracks",
        tracks=tracks,
        columns=spots.columns | {"track": "cell"},
        warnings=spots.warnings + warnings,
    )


def _mean_change(stack: Floats, axis: int) -> float:
    changes = np.abs(np.diff(stack, axis=axis))
    changes = changes[np.isfinite(changes)]
    return float(changes.mean()) if len(changes) else np.inf
