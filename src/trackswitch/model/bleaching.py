"""The trend in the error that a movie's tracks share, as when the dye bleaches.

The log of the error variance is a quadratic in the frame, plus one in the age of the track.
"""

from dataclasses import replace

import numpy as np

from trackswitch.model.bank import regimes_of
from trackswitch.model.expectation import Model
from trackswitch.model.lanes import Errors, Lanes
from trackswitch.model.recording import Recording, Stretches
from trackswitch.support.ragged import Floats, Ints, ranges

_ROUNDS = 4
_LEAST_GAIN = 10.0
"""In nats."""
_RIDGE = 0.003
_WANDER = 0.5
_CHUNK = 2**18


def with_trend(
    recording: Recording, stretches: Stretches, errors: Errors, model: Model
) -> Recording | None:
    """Return the recording with the trend in its ``error_shape``, or None if it shows none.

    Filters follow the error as it wanders. What they follow in common is moved into the shape.
    """
    microscope = replace(model.microscope, error_wander=_WANDER)
    bank, camera = regimes_of(model.process).bank, microscope.camera(recording.dimension)
    slots = ranges(stretches.start + 1, stretches.steps)
    terms = _terms(recording, slots)
    centre = terms.mean(axis=0)
    terms -= centre
    normal = terms.T @ terms + _RIDGE * len(terms) * np.eye(terms.shape[1])
    given = recording.error_shape
    own = np.ones(len(recording.seen), np.float32) if given is None else given
    slopes, tried = np.zeros(terms.shape[1]), []
    for _ in range(_ROUNDS):
        shape = own.copy()
        shape[slots] *= np.exp(terms @ slopes)
        shape[stretches.start] = shape[stretches.start + 1]
        lanes = Lanes.of(
            replace(recording, error_shape=shape), stretches, errors, microscope.exposure
        )
        found = lanes.filter(bank, camera)
        tried.append((found.switching.sum(dtype=float), slopes.tolist()))
        if len(tried) == 2 and tried[1][0] < tried[0][0] + _LEAST_GAIN / 2:
            return None
        # The filters go only part of the way, since their error is drawn back to its mean.
        slopes = slopes + 1.5 * np.linalg.solve(normal, terms.T @ found.log_error)
    best, slopes = max(tried)[0], np.array(max(tried)[1])
    if best < tried[0][0] + _LEAST_GAIN:
        return None
    shape, limits = own.copy(), np.quantile(terms @ slopes, [0, 1])
    for start in range(0, len(shape), _CHUNK):
        some = np.arange(start, min(start + _CHUNK, len(shape)))
        shape[some] *= np.exp(np.clip((_terms(recording, some) - centre) @ slopes, *limits))
    return replace(recording, error_shape=shape)


def _terms(recording: Recording, slots: Ints) -> Floats:
    """Return the (slots, 4) frame and age, each from -1 to 1, and their squares."""
    piece = np.searchsorted(recording.offsets, slots, side="right") - 1
    age, first = (
        slots - recording.offsets[piece],
        recording.first_frames - recording.first_frames.min(),
    )
    frame = 2 * (first[piece] + age) / (first + recording.lengths).max() - 1
    age = 2 * age / recording.lengths.max() - 1
    return np.stack([frame, age, frame**2, age**2], axis=1)
