"""What it is that changes at each change point."""

import numpy as np

from trackswitch.methods.auto.bank import ALL_LEVELS
from trackswitch.methods.auto.likelihood import Fits
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Ints

_CONVINCING_NATS = 3.0


def kinds_of(
    pieces: Pieces, first: Ints, last: Ints, fits: Fits, motion: Ints, after: Ints
) -> np.ndarray:
    """Return the kind of the change before each of the segments ``after``.

    Within one class, a difference of scale is weighed against one of velocity, each by the log
    likelihood that it gains.
    """
    before, rows = after - 1, np.arange(len(first))
    level = (fits.log_scale + fits.log_gain)[rows, fits.best().argmax(axis=1)].astype(float)
    variance, size = np.exp(level), fits.size
    pooled = (size * variance)[before] + (size * variance)[after]
    pooled /= size[before] + size[after]
    by_scale = sum(size[side] / 2 * (np.log(pooled) - level[side]) for side in (before, after))

    frames = pieces.frames[last] - pieces.frames[first]
    unit = pieces.step_scale[pieces.piece_of(first)]
    velocity = (pieces.positions[last] - pieces.positions[first]) / (frames * unit)[:, None]
    levels = len(ALL_LEVELS)
    directed = levels + fits.best()[:, levels : 3 * levels].argmax(axis=1)
    doubt = np.exp(fits.log_scale[rows, directed]) / frames + 2 * variance / frames**2
    turn = ((velocity[after] - velocity[before]) ** 2).sum(axis=1)
    by_velocity = turn / (doubt[before] + doubt[after]) / 2
    running = (motion[after] == Motion.SUPERDIFFUSIVE) & (by_velocity > _CONVINCING_NATS)
    return np.select(
        [
            motion[before] != motion[after],
            running & (by_velocity > np.minimum(by_scale, 3 * _CONVINCING_NATS)),
            (by_scale > _CONVINCING_NATS) | (motion[after] == Motion.BROWNIAN),
        ],
        ["motion", "velocity", "diffusivity"],
        "state",
    )
