"""The linear-walk paper's own thresholds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.moving_chunks import contrasts, window_fits
from trackswitch.kernels.processes import brownian_steps
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints

_POINTS_PER_BATCH = 2**17
_SIMULATED_POINTS, _PATHS = 1024, 20_000
_FEWEST_EXCEEDANCES, _TAIL_NATS = 50, 600


@dataclass(frozen=True)
class KnownVarianceLaw:
    """The law of the largest |Gamma|^2 over all windows and points (sections 3.2 and 3.4).

    Gamma takes the variance as known. The statistic estimates it, so the threshold is too low in
    small windows. A track counts as ``stretches`` independent copies of the nearest length that
    was simulated, and past the simulated values the tail falls as a chi-squared one, exp(-x / 2).
    """

    samples: list[Floats]
    """Increasing simulated maxima, for each length in use."""
    sample: Ints
    """(tracks,) Index in ``samples``."""
    stretches: Floats

    @classmethod
    def of(
        cls,
        lengths: Ints,
        track: Ints,
        model: str,
        windows: tuple[int, ...],
        dimension: int,
        seed: int,
    ) -> "KnownVarianceLaw":
        """Take each piece's length, over twice the least window, and its track's index from 0."""
        margin = 2 * windows[0]
        centres = np.bincount(track, lengths - margin)
        longest = max(_SIMULATED_POINTS, 8 * windows[-1])
        table = known_variance_maxima(model, windows, dimension, longest, _PATHS, seed)
        known = table["lengths"] - margin
        nearest = np.abs(np.log(centres[:, None] / known)).argmin(axis=1)
        used, sample = np.unique(nearest, return_inverse=True)
        return cls(list(table["squares"][used].astype(float)), sample, centres / known[nearest])

    def p_values(self, squares: Floats) -> Floats:
        """Return the chance that each track's largest |Gamma|^2 reaches its ``squares``."""
        log_tail = np.zeros(len(squares))
        for index, values in enumerate(self.samples):
            own = self.sample == index
            log_tail[own] = np.interp(squares[own], *_log_survival(values))
        return -np.expm1(self.stretches * np.log1p(-np.exp(log_tail)))

    def squared_thresholds(self, alpha: float) -> Floats:
        """Return the Q^2 that each track passes with the chance ``alpha``."""
        log_tail = np.log(-np.expm1(np.log1p(-alpha) / self.stretches))
        squares = np.zeros(len(log_tail))
        for index, values in enumerate(self.samples):
            own, (places, known) = self.sample == index, _log_survival(values)
            squares[own] = np.interp(-log_tail[own], -known, places)
        return squares


def _log_survival(increasing: Floats) -> tuple[Floats, Floats]:
    """Return places and the log chance of passing each, with one more place far out in the tail."""
    count, places = len(increasing), increasing[:-_FEWEST_EXCEEDANCES]
    logs = np.log((count - np.arange(len(places))) / (count + 1))
    return np.append(places, places[-1] + 2 * _TAIL_NATS), np.append(logs, logs[-1] - _TAIL_NATS)


@disk_cached
def known_variance_maxima(
    model: str, windows: tuple[int, ...], dimension: int, n_points: int, paths: int, seed: int
) -> Arrays:
    """Return ``lengths`` up to ``n_points``, and the (lengths, paths) maxima, ``squares``."""
    grids = [
        2 * one + np.geomspace(1, n_points - 2 * one, 30) for one in windows if n_points > 2 * one
    ]
    lengths, largest = np.unique(np.rint(np.concatenate(grids)).astype(np.int64)), []
    for noise in _null_batches(model, n_points, paths, seed, dimension):
        times = np.arange(noise.shape[1])
        peaks = np.zeros((noise.shape[1] // n_points, len(lengths)), np.float32)
        for window in (one for one in windows if n_points > 2 * one):
            squares = contrasts(times, noise, model, window, True).reshape(-1, n_points)
            running = np.maximum.accumulate(squares[:, window:-window], axis=1)
            fits = lengths > 2 * window
            peaks[:, fits] = np.maximum(peaks[:, fits], running[:, lengths[fits] - 2 * window - 1])
        largest.append(peaks)
    return {"lengths": lengths, "squares": np.sort(np.concatenate(largest).T)}


def known_variance_threshold(
    model: str, windows: tuple[int, ...], n_points: int, alpha: float, paths: int, seed: int
) -> float:
    """Return the threshold Q of |G| for planar tracks of exactly this length."""
    squares = known_variance_maxima(model, windows, 2, n_points, paths, seed)["squares"][-1]
    return float(np.quantile(squares, 1 - alpha)) ** 0.5


def turn_thresholds(
    model: str, window: int, speeds: Floats, alpha: float, paths: int, seed: int
) -> Floats:
    """Return thresholds of the largest |turn| in radians, for straight tracks (supplement 1).

    ``speeds`` (cases, steps) is each case's expected step length, in units of sigma. Velocities
    are linear in the track, so all cases share the fits of the same noise.
    """
    n_points = speeds.shape[1] + 1

    def velocities(tracks: Floats) -> np.ndarray:
        x, y = window_fits(np.arange(tracks.shape[1]), tracks, model, window)[0]
        return (x + 1j * y).astype(np.complex64).reshape(-1, n_points)[:, :-window]

    lines = np.pad(speeds.cumsum(axis=1), ((0, 0), (1, 0))).ravel()
    signals, largest = velocities(np.stack([lines, 0 * lines])), []
    for noise in map(velocities, _null_batches(model, n_points, paths, seed)):
        sums = (noise + signal for signal in signals)
        turns = (np.angle(one[:, window:] * one[:, :-window].conj()) for one in sums)
        largest.append([np.abs(one).max(axis=1) for one in turns])
    return np.quantile(np.hstack(largest).astype(float), 1 - alpha, axis=1)


def _null_batches(
    model: str, n_points: int, paths: int, seed: int, dimension: int = 2
) -> Iterator[Floats]:
    """Yield tracks of unit noise and no velocity, end to end as (dimension, points)."""
    size = _POINTS_PER_BATCH * -(-n_points // _POINTS_PER_BATCH)
    batch = size // n_points
    for done in with_progress(range(0, paths, batch), "Calibrating"):
        draws = brownian_steps(
            key_for(seed, "linear-walk published null", done), (dimension, size, 1)
        )
        noise = np.asarray(draws, np.float64)[:, : min(batch, paths - done) * n_points, 0]
        yield noise if model == "LW" else noise.cumsum(axis=1)
