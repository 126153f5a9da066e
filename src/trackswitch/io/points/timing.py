"""Frames and the frame interval from a column of times, which may be rounded or jittered.

Every function takes the rows in order of track and time. ``linked`` (rows - 1,) says whether a
row and the next are in one track.
"""

from collections.abc import Callable

import numpy as np

from trackswitch.io.limits import MAX_FRAME
from trackswitch.io.remedies import option
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, Floats, Ints

# Errors are in frames. Those of arbitrary times have a root mean square of 0.29.
_MAX_RMS_ERROR = 0.2
_MAX_RMS_SCATTER = 0.24
_FAR_OFF = 0.35
_MAX_FAR_OFF_SHARE = 0.05
_MAX_LASTING_ERROR = 0.05
_SHORT_STEP = 5
_MIN_SINGLE_STEP_SHARE = 0.15


def frames_from_times(
    times: Floats, linked: Bools, place: Callable[[int], str]
) -> tuple[Ints, float | None, list[str]]:
    """Return each row's frame, the time per frame if there is a step, and warnings."""
    steps = np.diff(times)
    moving = linked & (steps > 0)
    if not moving.any():
        return np.unique(times, return_inverse=True)[1], None, []
    guesses = np.quantile(steps[moving], [0.5, 0.1], method="lower")
    fits = [_refine(steps[moving], guess) for guess in guesses]
    regular = [fit for fit in fits if _is_regular(steps[moving] / fit)]
    if not regular or np.abs(times).max() / regular[0] > MAX_FRAME:
        raise _irregular(
            steps,
            moving,
            place,
            "Export evenly spaced frames. Only if the rows are in fact successive frames, ignore "
            f"the times with {option(frame='none', time='none')}.",
        )
    interval = regular[0]
    frames = _on_shared_clock(times, interval)
    counts = np.rint(steps / interval)
    if frames is None or (np.abs(np.diff(frames) - steps / interval)[linked] > 0.75).any():
        frames = _track_by_track(times, np.where(linked, counts, 0), linked, interval)
    far_off = moving & (counts <= _SHORT_STEP) & (np.abs(steps / interval - counts) > _FAR_OFF)
    warnings = []
    if far_off.any():
        warnings.append(
            f"{far_off.sum()} time steps are far from a whole number of frames and were rounded, "
            f"the first at {place(int(far_off.argmax()) + 1)}."
        )
    return frames, _slope(times, frames, linked) or interval, warnings


def interval_of(
    times: Floats, frames: Ints, linked: Bools, place: Callable[[int], str]
) -> float | None:
    """Return the time per frame of rows that have both, or None if the times do not advance."""
    steps, counts = np.diff(times), np.diff(frames)
    moving = linked & (counts > 0) & np.isfinite(steps)
    if not moving.any() or steps[moving].sum() <= 0:
        return None
    interval = steps[moving].sum() / counts[moving].sum()
    errors = steps[moving] / interval - counts[moving]
    if not (_is_jitter(errors) or _is_rounding(errors, steps[moving] / interval)):
        raise _irregular(
            steps / np.maximum(counts, 1),
            moving,
            place,
            "Analyse each frame rate from a file of its own or, if the frames are in fact evenly "
            f"spaced, ignore the times with {option(time='none')}.",
        )
    return _slope(times, frames, moving) or float(interval)


def _refine(steps: Floats, guess: float) -> float:
    """Return the mean time per frame, starting from the steps near ``guess``."""
    interval = steps[np.abs(steps - guess) < 0.55 * guess].mean()
    for _ in range(2):
        counts = np.rint(steps / interval)
        short = (counts >= 1) & (counts <= _SHORT_STEP)
        interval = steps[short].sum() / counts[short].sum()
    return float(interval)


def _is_regular(steps: Floats) -> bool:
    """Whether steps, in frames, are whole numbers but for jitter."""
    counts = np.rint(steps)
    if (counts == 0).mean() > 0.01 or (counts == 1).mean() < _MIN_SINGLE_STEP_SHARE:
        return False
    # Two rates that take turns would pass for one rate with many gaps, were it not for this bias.
    single = steps[counts == 1]
    if abs(single.mean() - 1) > _MAX_LASTING_ERROR + 3 * single.std() / np.sqrt(len(single)):
        return False
    return _is_jitter((steps - counts)[counts <= _SHORT_STEP])


def _is_rounding(errors: Floats, steps: Floats) -> bool:
    """Whether all steps are multiples of one tick of the clock, and none is off by a whole tick."""
    sizes = np.unique(steps.round(6))
    if len(sizes) < 2:
        return False
    tick = np.diff(sizes).min()
    on_ticks = np.abs(sizes / tick - np.rint(sizes / tick)).max() < 0.01
    return bool(on_ticks and np.abs(errors).max() < tick and _lasting(errors) <= 0)


def _is_jitter(errors: Floats) -> bool:
    # Times that scatter about a fixed grid give steps that correlate at -1/2, and may be worse.
    scatter = len(errors) >= 100 and abs(_lasting(errors) / np.mean(errors**2) + 0.5) < 0.15
    if scatter and np.abs(errors).max() < 0.5 and np.mean(errors**2) <= _MAX_RMS_SCATTER**2:
        return True
    return bool(
        np.mean(errors**2) <= _MAX_RMS_ERROR**2
        and np.mean(np.abs(errors) > _FAR_OFF) <= _MAX_FAR_OFF_SHARE
        and _lasting(errors) <= max(_MAX_LASTING_ERROR**2, 0.6 * np.mean(errors**2))
    )


def _lasting(errors: Floats) -> float:
    """The mean product of neighbours: positive if the rate changes, negative under jitter."""
    return float(errors[1:] @ errors[:-1]) / len(errors)


def _on_shared_clock(times: Floats, interval: float) -> Ints | None:
    """Number the moments at which the movie's frames were taken, if the times fall into such."""
    distinct = np.unique(times)
    starts = np.flatnonzero(np.diff(distinct, prepend=-np.inf) > interval / 2)
    first, last = distinct[starts], distinct[np.append(starts[1:], len(distinct)) - 1]
    if len(starts) < 2 or (last - first).max() > 0.7 * interval:
        return None
    moments = (first + last) / 2
    steps = np.diff(moments)
    for longest in (_SHORT_STEP, np.inf):
        counts = np.maximum(np.rint(steps / interval), 1)
        if (used := counts <= longest).any():
            interval = steps[used].sum() / counts[used].sum()
    numbers = np.rint(moments[0] / interval) + np.append(0, counts.cumsum())
    return numbers.astype(np.int64)[np.searchsorted(first, times, side="right") - 1]


def _track_by_track(times: Floats, counts: Floats, linked: Bools, interval: float) -> Ints:
    starts = np.append(True, ~linked)
    elapsed = np.append(0, counts.astype(np.int64).cumsum())
    offsets = np.rint(times[starts] / interval).astype(np.int64) - elapsed[starts]
    return elapsed + offsets[starts.cumsum() - 1]


def _slope(times: Floats, frames: Ints, linked: Bools) -> float | None:
    """The least-squares time per frame, with an origin for each run of linked rows."""
    run = np.append(0, (~linked).cumsum())
    centred = []
    for values in (frames.astype(float), np.nan_to_num(times, posinf=0, neginf=0)):
        centred.append(values - (np.bincount(run, values) / np.bincount(run))[run])
    spread = centred[0] @ centred[0]
    slope = centred[0] @ centred[1] / spread if spread else 0
    return float(f"{slope:.9g}") if slope > 0 else None


def _irregular(
    steps: Floats, moving: Bools, place: Callable[[int], str], remedy: str
) -> InputError:
    usual = np.median(steps[moving])
    odd = int(np.where(moving, np.abs(steps - usual), -1).argmax())
    return InputError(
        f"the sampling is irregular: time steps run from {steps[moving].min():.4g} to "
        f"{steps[moving].max():.4g} ({place(odd + 1)} is furthest from the usual {usual:.4g}), "
        f"and the methods need one frame interval. {remedy}"
    )
