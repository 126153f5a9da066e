"""The anomalous exponent beta of segments, from their time-averaged MSD (equations 2 and 3)."""

import numpy as np

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, owners

_MOST_LAGS = 10


def anomalous_exponents(pieces: Pieces, first: Ints, last: Ints) -> Floats:
    """Return the slope of log MSD against log lag for the rows ``first`` to ``last``.

    Lags count frames, in units of the segment's shortest step, and reach a quarter of its steps:
    at least 2 and at most 10. The slope is NaN unless two of them have a positive MSD.
    """
    segments = pieces.cut(first, last)
    owner, count = owners(segments.lengths), len(segments)
    durations = segments.durations.copy()
    durations[segments.offsets[1:] - 1] = durations.max()
    unit = np.minimum.reduceat(durations, segments.offsets[:-1])[owner]
    longest = np.clip((segments.lengths - 1) // 4, 2, _MOST_LAGS)[owner] * unit

    sums, pairs = np.zeros((2, count * _MOST_LAGS))
    for apart in range(1, min(_MOST_LAGS + 1, len(owner))):
        lag = segments.frames[apart:] - segments.frames[:-apart]
        used = (owner[apart:] == owner[:-apart]) & (lag <= longest[apart:])
        used &= lag % unit[apart:] == 0
        squares = sum((axis[apart:] - axis[:-apart]) ** 2 for axis in segments.positions.T)
        cell = (owner[apart:] * _MOST_LAGS + lag // unit[apart:] - 1)[used]
        sums += np.bincount(cell, np.asarray(squares)[used], len(sums))
        pairs += np.bincount(cell, minlength=len(sums))

    fitted = sums.reshape(count, -1) > 0
    log_msd = np.log(np.where(sums > 0, sums / np.maximum(pairs, 1), 1)).reshape(count, -1)
    log_lag = np.where(fitted, np.log(np.arange(1, _MOST_LAGS + 1)), 0.0)
    log_lag -= fitted * (log_lag.sum(axis=1) / np.maximum(fitted.sum(axis=1), 1))[:, None]
    spread = np.where(fitted.sum(axis=1) > 1, (log_lag**2).sum(axis=1), np.nan)
    return (log_lag * log_msd).sum(axis=1) / spread
