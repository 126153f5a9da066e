"""From a file's rows to a movie: leave out what is in no track, sort, and calibrate."""

from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackswitch.io.points.cautions import cautions_about
from trackswitch.io.points.clock import clock_of, frames_of
from trackswitch.io.points.ids import NO_TRACK, SortedLabels
from trackswitch.io.points.numbers import is_missing
from trackswitch.io.points.precision import in_unit_of_x
from trackswitch.io.points.spots import NOT_IN_A_TRACK, Clock, Rows, Spots
from trackswitch.io.remedies import option
from trackswitch.io.units import FRAME, MICROMETRES, PIXEL, apply_calibration
from trackswitch.records.movie import AXES, Movie, Source
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, Floats, Ints
from trackswitch.support.threads import in_threads, rowwise

_LARGEST_POSITION = 1e100


def assemble(spots: Spots, source: Source, settings: ReadSettings) -> Movie:
    """Return the movie, adding to ``source`` what was learned. It uses ``spots`` up."""
    if len(spots.axes) == 3 and _is_flat(spots.axes[2]):
        spots.axes.pop()
    is_numbered = spots.frames is not None or spots.time_unit == FRAME
    clock = clock_of(spots)
    ids, rows, offsets = _tracks(spots, clock)
    linked = np.ones(offsets[-1] + 1, bool)
    linked[offsets] = False
    linked = linked[1:-1]

    def place(row: int) -> str:
        return spots.place(row if isinstance(rows, slice) else int(rows[row]))

    frames, dt = frames_of(spots, clock[rows], rows, linked, place, settings)
    # The positions can then reuse the memory of these columns.
    del clock, spots.tracks, spots.frames, spots.times
    positions, unit, pixel_size = _positions(spots, rows, linked, settings)
    repeats = np.flatnonzero(rowwise(_is_repeat, linked, frames[:-1], frames[1:]))
    precision = None
    if spots.precision:
        size = pixel_size if unit in MICROMETRES else settings.pixel_size or pixel_size
        precision, warnings = in_unit_of_x(spots.precision.take(rows), unit, size)
        spots.warnings += warnings
    columns = {r: n for r, n in spots.columns.items() if r not in AXES[positions.shape[1] :]}
    if spots.precision and precision is not None:
        columns["precision"] = spots.precision.name
    _order_repeats(positions, precision, repeats)
    first = int(frames[offsets[:-1][np.diff(offsets) > 0]].min())
    if spots.first_frame is not None:
        first = max(min(first, spots.first_frame), 0)
    movie = Movie(source, ids, offsets, frames, positions, precision=precision)
    movie = replace(movie, problems=_problems(movie, repeats)).with_source(
        format=spots.format,
        columns=columns,
        first_frame=first if is_numbered else 0,
        length_unit=unit,
        pixel_size=pixel_size,
        dt=dt,
        left_out=dict(spots.left_out),
    )
    movie = movie.with_source(warnings=(*spots.warnings, *cautions_about(movie)))
    return apply_calibration(movie, settings)


def _is_repeat(linked: Bools, frames: Ints, next_frames: Ints) -> Bools:
    return linked & (frames == next_frames)


def _is_flat(z: Floats) -> bool:
    """Whether z has at most one value, so that its absence from a row does not matter."""
    return not np.fmin.reduce(z, initial=np.inf) < np.fmax.reduce(z, initial=-np.inf)


def _tracks(spots: Spots, clock: Clock) -> tuple[NDArray[Any], Rows, Ints]:
    """Return the tracks' ids, the rows of their points in order, and their offsets in those."""
    tracks, placeholders = spots.tracks, _placeholders(spots, clock)
    if isinstance(tracks, SortedLabels) and not placeholders and spots.interpolated is None:
        # Only a track's last row may be followed by an earlier one.
        falls = np.flatnonzero(rowwise(np.greater, clock[:-1], clock[1:])) + 1
        if np.isin(falls, tracks.offsets).all() and rowwise(_is_point, clock, *spots.axes).all():
            return tracks.ids, slice(None), tracks.offsets
    is_track, rows = _usable(spots, clock, placeholders)
    rows = _in_order(tracks.codes, clock, rows)
    codes = tracks.codes[rows]
    offsets = np.append(np.searchsorted(codes, np.flatnonzero(is_track)), len(codes))
    return tracks.ids[is_track], rows, offsets


def _usable(spots: Spots, clock: Clock, placeholders: list[int]) -> tuple[Bools, Rows]:
    """Return which ids are tracks and which rows are their points, counting all the others."""
    codes = spots.tracks.codes
    if not len(codes):
        raise InputError("it holds no positions. Check that tracks were found, and export again.")
    is_track = np.ones(len(spots.tracks.ids), bool)
    placed, unlinked = rowwise(_is_placed, *spots.axes), codes == NO_TRACK
    for index in placeholders:
        is_track[index] = False
        unlinked |= codes == index
    timed = np.isfinite(clock)
    faults = {
        "the row has no track, frame or position": unlinked & ~timed & ~placed,
        NOT_IN_A_TRACK: unlinked,
        "the position is missing or not finite": ~placed,
        "the frame or time is missing": ~timed,
        "the point is interpolated, not measured": spots.interpolated,
    }
    keep = np.ones(len(codes), bool)
    for reason, fault in faults.items():
        if fault is not None and fault.any():
            spots.leave_out(reason, int((fault & keep).sum()))
            keep &= ~fault
    if not keep.any():
        counts = "; ".join(f"{rows} rows: {why}" for why, rows in spots.left_out.items())
        raise InputError(
            f"no row is a point of a track ({counts}). Export the spots after linking them, or "
            "choose other columns with --columns."
        )
    return is_track, slice(None) if keep.all() else np.flatnonzero(keep)


def _is_point(clock: Clock, *axes: Floats) -> Bools:
    return np.isfinite(clock) & _is_placed(*axes)


def _is_placed(*axes: Floats) -> Bools:
    return reduce(np.logical_and, (np.abs(axis) < _LARGEST_POSITION for axis in axes))


def _placeholders(spots: Spots, clock: Clock) -> list[int]:
    """Return the ids, such as -1 or None, that gather unlinked spots and so repeat frames."""
    ids = spots.tracks.ids
    if ids.dtype == object:
        doubtful = [index for index, name in enumerate(ids) if is_missing(name)]
    else:
        if len(ids) > 1 and ids[0] == spots.unlinked_id:
            return [0]
        doubtful = [0] if len(ids) > 1 and ids[0] == -1 else []
    frames = {index: clock[spots.tracks.codes == index] for index in doubtful}
    return [index for index, own in frames.items() if len(np.unique(own)) < len(own)]


def _in_order(codes: Ints, clock: Clock, rows: Rows) -> Rows:
    """Return ``rows`` in order of track, then of clock."""
    codes, clock = codes[rows], clock[rows]
    if rowwise(_is_in_order, codes[:-1], codes[1:], clock[:-1], clock[1:]).all():
        return rows
    row_bits, first = len(codes).bit_length(), clock.min()
    span = float(clock.max() - first + 1)
    if span * (codes.max() + 1) < 2.0 ** (62 - row_bits) and (clock == np.rint(clock)).all():
        # Sorting one packed integer is many times faster than sorting by two keys.
        order = codes * int(span)
        order += (clock - first).astype(np.int64)
        order <<= row_bits
        order += np.arange(len(order))
        order.sort()
        order &= (1 << row_bits) - 1
    else:
        order = np.lexsort((clock, codes))
    return order if isinstance(rows, slice) else rows[order]


def _is_in_order(code: Ints, next_code: Ints, clock: Clock, next_clock: Clock) -> Bools:
    return (next_code > code) | ((next_code == code) & (next_clock >= clock))


def _positions(
    spots: Spots, rows: Rows, linked: Bools, settings: ReadSettings
) -> tuple[Floats, str | None, float | None]:
    """Return the positions in the unit of x, that unit, and its size in micrometres."""
    axes = spots.axes
    if len(axes) == 3:
        z = axes[2][rows]
        if not ((z[1:] != z[:-1]) & (linked if linked.any() else True)).any():
            axes = axes[:2]
    positions = np.empty((len(linked) + 1, len(axes)), order="F")
    list(in_threads(lambda axis: np.copyto(positions[:, axis], axes[axis][rows]), range(len(axes))))
    units = spots.length_units[: len(axes)] or [None]
    if len(units) == 3 and units[2] == units[0] == PIXEL:
        spots.warnings.append(
            "z is in pixels or slices, and is taken to have the scale of x and y."
        )
    sizes = {**MICROMETRES, PIXEL: settings.pixel_size or spots.pixel_size}
    for name, column, unit in zip(AXES, positions.T, units, strict=False):
        if unit and not units[0]:
            spots.warnings.append(
                f"{name} is in {unit} and x in no stated unit; both are taken as they are."
            )
        if unit is None or units[0] in (None, unit):
            continue
        own, target = sizes.get(unit), sizes.get(units[0] or "")
        if not own or not target:
            raise InputError(
                f"x is in {units[0]} but {name} is in {unit}. Give the size of a pixel with "
                f"--pixel-size, or leave {name} out with {option(**{name: 'none'})}."
            )
        column *= own / target
        spots.warnings.append(f"{name} was converted from {unit} to {units[0]}, the unit of x.")
    return positions, units[0], MICROMETRES.get(units[0] or "", spots.pixel_size)


def _order_repeats(positions: Floats, precision: Floats | None, repeats: Ints) -> None:
    """Sort the rows that share a frame by position, so that the file's order leaves no trace."""
    rows = np.union1d(repeats, repeats + 1)
    group = np.cumsum(~np.isin(rows - 1, repeats))
    order = rows[np.lexsort((*positions[rows].T[::-1], group))]
    positions[rows] = positions[order]
    if precision is not None:
        precision[rows] = precision[order]


def _problems(movie: Movie, repeats: Ints) -> dict[int, str]:
    owners = np.searchsorted(movie.offsets, repeats, side="right") - 1
    tracks, firsts = np.unique(owners, return_index=True)
    problems = {
        track: f"frame {frame} is repeated, as when a track splits or merges or two share an id"
        for track, frame in zip(tracks.tolist(), movie.frames[repeats[firsts]], strict=True)
    }
    empty = np.flatnonzero(movie.lengths == 0).tolist()
    return problems | dict.fromkeys(empty, "none of its rows has a usable frame and position")
