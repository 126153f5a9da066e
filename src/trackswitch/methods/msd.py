"""The slope rule of Feder et al. on the time-averaged mean squared displacement (MSD)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import fft

from trackswitch.methods.contract import Findings
from trackswitch.methods.stalled import stalled_pieces
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints, offsets_of, owners, ranges

IMMOBILE_BELOW = 0.1
BROWNIAN_SLOPES = (0.9, 1.1)
_FEWEST_POINTS = 5
_FRAMES_PER_BATCH = 2**17
# A sum of squared displacements under this share of the positions' sum of squares is rounding.
_ROUNDING = 1e-13


def min_points(settings: Settings) -> int:
    return _FEWEST_POINTS


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Fit log MSD against log lag for each track, and label the track by the slope."""
    _, first_piece, track = np.unique(pieces.track, return_index=True, return_inverse=True)
    owner, lag, msd, pairs = fitted_curves(pieces, settings.lag_share)
    slope = _log_slopes(owner[msd > 0], lag[msd > 0], msd[msd > 0])
    motion = np.select(
        [slope < IMMOBILE_BELOW, slope <= BROWNIAN_SLOPES[0], slope < BROWNIAN_SLOPES[1]],
        [Motion.IMMOBILE, Motion.SUBDIFFUSIVE, Motion.BROWNIAN],
        Motion.SUPERDIFFUSIVE,
    )
    time = lag * pieces.dt
    shortest = np.searchsorted(owner, np.arange(len(first_piece)))
    diffusion = msd[shortest] / (2 * pieces.dimension * time[shortest])
    columns = {"anomalous_exponent": slope[track], "diffusion_coefficient": diffusion[track]}

    skipped = stalled_pieces(pieces) if settings.filter_stalled else {}
    curves = pd.DataFrame(
        {"piece": first_piece[owner], "lag": lag, "lag_time": time, "msd": msd, "n_pairs": pairs}
    )
    return Findings(
        np.empty(0, np.int64),
        motion[track],
        segment_columns=columns,
        piece_columns=columns,
        skipped=skipped,
        extras={"msd": curves[~curves["piece"].isin(skipped)] if skipped else curves},
        cutoffs={"immobile_below": IMMOBILE_BELOW, "brownian_slopes": list(BROWNIAN_SLOPES)},
    )


def fitted_curves(pieces: Pieces, lag_share: float) -> tuple[Ints, Ints, Floats, Ints]:
    """Return the track (counted from 0), lag, MSD and number of pairs at every lag to fit.

    The MSD at a lag averages over all pairs of a piece's points that are so many frames apart, and
    over a track's pieces (equation 1.2). Lags go up to ``lag_share`` of the longest, or further if
    that is needed for two with a positive MSD. A lag without a pair is left out.
    """
    track = np.unique(pieces.track, return_inverse=True)[1]
    spans = pieces.frames[pieces.offsets[1:] - 1] - pieces.frames[pieces.offsets[:-1]]
    longest = np.maximum.reduceat(spans, np.flatnonzero(np.diff(track, prepend=-1)))
    starts = offsets_of(longest)
    sums, pairs = np.zeros(starts[-1]), np.zeros(starts[-1], np.int64)
    for batch, size in with_progress(list(_batches(spans)), "Averaging"):
        squares, counts = _displacement_sums(pieces, batch, size)
        wanted = np.arange(squares.shape[1]) < spans[batch, None]
        places = ranges(starts[track[batch]], spans[batch])
        np.add.at(sums, places, squares[wanted])
        np.add.at(pairs, places, counts[wanted])

    owner, positive = owners(longest), offsets_of(sums > 0)
    lag = np.arange(1, len(owner) + 1) - starts[owner]
    positive_before = positive[:-1] - positive[starts[owner]]
    kept = ((lag <= lag_share * longest[owner] + 1e-9) | (positive_before < 2)) & (pairs > 0)
    return owner[kept], lag[kept], sums[kept] / pairs[kept], pairs[kept]


def _batches(spans: Ints) -> Iterator[tuple[Ints, int]]:
    """Yield pieces that share a transform size, which is more than twice their span."""
    sizes = 2 ** np.ceil(np.log2(2 * spans + 1)).astype(np.int64)
    for size in np.unique(sizes).tolist():
        members, step = np.flatnonzero(sizes == size), max(1, _FRAMES_PER_BATCH // size)
        for start in range(0, len(members), step):
            yield members[start : start + step], size


def _displacement_sums(pieces: Pieces, batch: Ints, size: int) -> tuple[Floats, Ints]:
    """Return the sum of squared displacements and the number of pairs, (pieces, lags from 1).

    With w = 1 at the frames that are present and x = 0 at the others, the sum is that of
    w(t) |x(t + lag)|^2 + |x(t)|^2 w(t + lag) - 2 x(t) . x(t + lag): three correlations, by FFT.
    """
    first, lengths = pieces.offsets[batch], pieces.lengths[batch]
    rows, owner = ranges(first, lengths), owners(lengths)
    places = owner * size + pieces.frames[rows] - pieces.frames[first][owner]

    def spectrum(values: Floats | float) -> np.ndarray:
        grid = np.zeros(len(batch) * size)
        grid[places] = values
        return fft.rfft(grid.reshape(-1, size))

    axes = [axis[rows] - axis[first][owner] for axis in pieces.positions.T]
    axes = [axis - (np.bincount(owner, axis) / lengths)[owner] for axis in axes]
    present, squared = spectrum(1.0), spectrum(sum(axis**2 for axis in axes))
    power = (present.conj() * squared).real - sum(np.abs(spectrum(axis)) ** 2 for axis in axes)
    sums, counts = (fft.irfft(one)[:, 1 : size // 2] for one in (2 * power, np.abs(present) ** 2))
    sums[sums < _ROUNDING * squared[:, :1].real] = 0
    return sums, np.rint(counts).astype(np.int64)


def _log_slopes(owner: Ints, lag: Ints, msd: Floats) -> Floats:
    """Return each track's least-squares slope of log MSD against log lag."""
    log_lag = np.log(lag)
    log_lag -= (np.bincount(owner, log_lag) / np.bincount(owner))[owner]
    return np.bincount(owner, log_lag * np.log(msd)) / np.bincount(owner, log_lag**2)
