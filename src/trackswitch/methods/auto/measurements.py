"""Each segment's estimates, from its sound points and the error that the model gives it."""

from dataclasses import replace

import numpy as np

from trackswitch.estimates.segments import segment_estimates
from trackswitch.model.fitting import MovieFit
from trackswitch.optics.noise import noise_of
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges, take_rows

FAULTS = ("", "stray", "jump", "repeat")
STRAY, JUMP, REPEAT = 1, 2, 3
_NEAR, _FEWEST_STEPS = 0.05, 1000
_POINTS_AT_ONCE = 2**20


def point_faults(fit: MovieFit, chances: np.ndarray) -> np.ndarray:
    """Return each point's index in ``FAULTS``, from the (slots,) chance of a fault on leaving it.

    A jump is marked on the point at which it arrives.
    """
    recording = fit.optics.recording
    slots = np.flatnonzero(chances > 0.5) + 1
    faults = recording.repeats * np.int8(REPEAT)
    faults[np.searchsorted(recording.slots, slots)] = np.where(
        recording.returns[slots], STRAY, JUMP
    )
    return faults


def sound_points(faults: np.ndarray) -> Bools:
    """Return the points whose positions count."""
    return (faults != STRAY) & (faults != REPEAT)


def measure(
    pieces: Pieces,
    rows: tuple[Ints, Ints],
    motion: np.ndarray,
    faults: np.ndarray,
    fit: MovieFit,
    error_factor: np.ndarray,
) -> tuple[dict[str, Floats], float]:
    """Return the columns of ``segment_estimates`` for segments with these first and last rows.

    Also return the share of the Brownian steps that lie in segments whose exponent is not near 1.
    """
    first, last = rows
    noise = noise_of(fit, rows, error_factor)
    assert noise.by_track is not None and noise.doubt is not None
    parts = []
    edges = np.unique(np.searchsorted(first, np.arange(0, first[-1] + 1, _POINTS_AT_ONCE)))
    for some in map(slice, edges, [*edges[1:], len(first)]):
        own = replace(noise, by_track=noise.by_track[some], doubt=noise.doubt[some])
        apart = _without_faults(pieces, first[some], last[some], faults).with_noise(own)
        ends = apart.offsets[:-1], apart.offsets[1:] - 1
        parts.append(segment_estimates(apart, *ends, motion[some]))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    steps = (last - first) * (motion == Motion.BROWNIAN)
    low, high = columns["anomalous_exponent_low"], columns["anomalous_exponent_high"]
    misfit = steps @ ((low > 1 + _NEAR) | (high < 1 - _NEAR)) / max(steps.sum(), _FEWEST_STEPS)
    _agree_with_class(columns, motion)
    return columns, float(misfit)


def _without_faults(pieces: Pieces, first: Ints, last: Ints, faults: np.ndarray) -> Pieces:
    """Return each segment as a track of its own, less its strays, repeats and jumps."""
    rows, offsets = ranges(first, last - first + 1), offsets_of(last - first + 1)
    positions, frames = take_rows(pieces.positions, rows), pieces.frames[rows]
    own = faults[rows]
    own[offsets[:-1]] = 0
    too_few = np.add.reduceat(own == 0, offsets[:-1], dtype=int) < 2
    own[offsets[1:][too_few] - 1] = 0
    if own.any():
        kept = np.flatnonzero(sound_points(own))
        jumps = own[kept] == JUMP
        # What follows a jump moves back onto the point before it.
        positions, frames = (
            values - np.cumsum((np.diff(values, axis=0, prepend=values[:1]).T * jumps).T, axis=0)
            for values in (positions[kept], frames[kept])
        )
        positions, frames = np.asfortranarray(positions[~jumps]), frames[~jumps]
        offsets = np.searchsorted(kept[~jumps], offsets)
    return replace(
        pieces,
        positions=positions,
        frames=frames,
        offsets=offsets,
        track=np.arange(len(first)),
        precision=None,
    )


def _agree_with_class(columns: dict[str, Floats], motion: np.ndarray) -> None:
    """State D and the exponent given the class, which is likelier than not.

    An immobile segment then has D = 0. An exponent lies on its class's side of 1, and the interval
    of a Brownian one holds 1, as every 95% posterior interval would.
    """
    for suffix in ("", "_low"):
        columns[f"diffusion_coefficient{suffix}"][motion == Motion.IMMOBILE] = 0
    value, low, high = (columns[f"anomalous_exponent{suffix}"] for suffix in ("", "_low", "_high"))
    slow, fast = motion == Motion.SUBDIFFUSIVE, motion == Motion.SUPERDIFFUSIVE
    free = motion == Motion.BROWNIAN
    for column, lowered, raised in (
        (value, slow, fast),
        (low, slow | free, fast),
        (high, slow, fast | free),
    ):
        np.minimum(column, 1, out=column, where=lowered)
        np.maximum(column, 1, out=column, where=raised)
