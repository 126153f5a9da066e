"""The linear-walk paper's own thresholds, which only its figures use."""

from collections.abc import Iterator

import numpy as np

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.moving_chunks import contrasts, window_fits
from trackswitch.kernels.processes import brownian_steps
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats

_POINTS_PER_BATCH = 2**17


@disk_cached
def known_variance_threshold(
    model: str, windows: tuple[int, ...], n_points: int, alpha: float, paths: int, seed: int
) -> Arrays:
    """Return the ``threshold`` Q of the largest |Gamma| over all windows (sections 3.2 and 3.4).

    Gamma takes the variance as known. The statistic estimates it, so Q is too low in small windows.
    """
    largest = []
    for noise in _null_batches(model, n_points, paths, seed):
        times = np.arange(noise.shape[1])
        by_window = [
            contrasts(times, noise, model, window, True).reshape(-1, n_points)[:, window:-window]
            for window in windows
        ]
        largest.append(np.hstack(by_window).max(axis=1))
    return {"threshold": np.sqrt(np.quantile(np.concatenate(largest), 1 - alpha))}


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


def _null_batches(model: str, n_points: int, paths: int, seed: int) -> Iterator[Floats]:
    """Yield planar tracks of unit noise and no velocity, end to end as (2, points)."""
    size = _POINTS_PER_BATCH * -(-n_points // _POINTS_PER_BATCH)
    batch = size // n_points
    for done in with_progress(range(0, paths, batch), "Calibrating"):
        draws = brownian_steps(key_for(seed, "linear-walk published null", done), (2, size, 1))
        noise = np.asarray(draws, np.float64)[:, : min(batch, paths - done) * n_points, 0]
        yield noise if model == "LW" else noise.cumsum(axis=1)
