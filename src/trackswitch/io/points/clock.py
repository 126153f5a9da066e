"""Each row's frame, and the seconds per frame, from whatever the file says of time."""

import numpy as np

from trackswitch.io.limits import MAX_FRAME
from trackswitch.io.points.numbers import Place, shown
from trackswitch.io.points.spots import Clock, Rows, Spots
from trackswitch.io.points.timing import frames_from_times, interval_of
from trackswitch.io.remedies import option
from trackswitch.io.units import FRAME, PIXEL, SECONDS
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, Floats, Ints
from trackswitch.support.threads import rowwise

_ROWS_FOR_INTERVAL = 2**20
_MOST_TIES = 0.1
_IMAGEJ = ("TrackMate", "MTrackJ")


def clock_of(spots: Spots) -> Clock:
    """Return what orders the rows of a track: frames where they are known, or else times."""
    if spots.frames is None and spots.times is not None:
        if spots.time_unit != FRAME:
            return spots.times
        spots.frames, spots.times = spots.times, None
    if spots.frames is None:
        codes = spots.tracks.codes
        order = np.argsort(codes, kind="stable")
        spots.frames = np.empty(len(codes))
        spots.frames[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order])
    frames = spots.frames
    if frames.dtype == np.int64:
        if frames.min(initial=0) > -MAX_FRAME and frames.max(initial=0) < MAX_FRAME:
            return frames
        frames = frames.astype(float)
    wrong = rowwise(_is_no_frame, frames)
    if wrong.any():
        # Frames that were computed as time / interval are whole but for the last digits.
        wrong &= (np.abs(frames - np.rint(frames)) > 1e-6) | (np.abs(frames) >= MAX_FRAME)
        frames = np.rint(frames)
    if wrong.any():
        row, name = int(wrong.argmax()), spots.columns.get("frame", "frame")
        raise InputError(
            f"{spots.place(row)}, column {shown(name)}: {spots.frames[row]:.10g} is not a frame "
            f"number, which is whole and under {MAX_FRAME:.0e}. Correct it or, if the column "
            f"holds times, say so with {option(frame='none', time=name.removeprefix('column '))}."
        )
    return frames


def _is_no_frame(values: Floats) -> Bools:
    return np.isfinite(values) & ((values != np.rint(values)) | (np.abs(values) >= MAX_FRAME))


def frames_of(
    spots: Spots, clock: Clock, rows: Rows, linked: Bools, place: Place, settings: ReadSettings
) -> tuple[Ints, float | None]:
    """Return each row's frame, and the seconds per frame if the file tells."""
    interval = None
    if spots.frames is None:
        frames, interval, warnings = frames_from_times(clock, linked, place)
        spots.warnings += warnings
    else:
        frames, most = rowwise(lambda values: values.astype(np.int64), clock), _ROWS_FOR_INTERVAL
        if spots.times is not None:
            times = spots.times[:most] if isinstance(rows, slice) else spots.times[rows[:most]]
            interval = interval_of(times, frames[:most], linked[: most - 1], place)
            moving = linked[: most - 1] & (np.diff(frames[:most]) > 0)
            if interval and not settings.dt and (np.diff(times)[moving] == 0).mean() > _MOST_TIES:
                spots.warnings.append(
                    "The times are rounded to more than a frame, so the frame interval is only "
                    "approximate. State it with --dt."
                )
    if spots.time_unit in SECONDS and (spots.dt or interval):
        dt = spots.dt or float(f"{(interval or 0) * SECONDS[spots.time_unit]:.9g}")
        return frames, _unless_default(spots, settings) if dt == 1 else dt
    if spots.dt or interval is None:
        return frames, spots.dt
    if interval == 1 or spots.time_unit == FRAME:
        return frames, None
    if settings.dt:
        # The times contradict a stated interval only if no unit makes the two agree.
        agree = np.isclose(interval * np.array([*SECONDS.values()]), settings.dt, 0.01, 0).any()
        return frames, None if agree or not spots.may_be_seconds else interval
    told = f"The times advance by {interval:g} a frame, in no known unit"
    outcome = "seconds are assumed" if spots.may_be_seconds else "results are per frame"
    spots.warnings.append(f"{told}, so {outcome}. State the seconds per frame with --dt.")
    return frames, interval if spots.may_be_seconds else None


def _unless_default(spots: Spots, settings: ReadSettings) -> float | None:
    """Return an interval of one second, which ImageJ and Imaris also give a movie that has none."""
    is_imaris, is_imagej = spots.format.startswith("Imaris"), spots.format.startswith(_IMAGEJ)
    if is_imagej and set(spots.length_units) <= {PIXEL, None}:
        return None
    if (is_imaris or is_imagej) and not settings.dt:
        outcome = "Results are per frame" if is_imaris else "It is taken as true"
        spots.warnings.append(
            "The frame interval is exactly 1 s, which may mean that the movie has no time "
            f"calibration. {outcome}: state the seconds per frame with --dt, even if that is 1."
        )
    return None if is_imaris else 1.0
