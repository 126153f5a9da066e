"""The kernels of ``moving_fits`` on NumPy arrays of any length, with one compiled shape a window.

``times`` is (points,) and ``positions`` (dimension, points). Tracks may lie end to end: a value
whose windows reach into a neighbour is meaningless, but spoils no other.
"""

from collections.abc import Iterator

import jax
import numpy as np

from trackswitch.kernels.moving_fits import moving_fits, squared_contrast
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, padded_slice

_CHUNK = 2**13


def contrasts(
    times: np.ndarray, positions: Floats, model: str, window: int, known_variance: bool = False
) -> Floats:
    """Return (points,) |G|^2 at every point; 0 within a window of the first."""
    squares = np.zeros(len(times))
    with jax.enable_x64():
        for start, chunk in _chunks(times, positions, window):
            part = np.asarray(squared_contrast(*chunk, model, window, known_variance))
            place = squares[start + window :][: len(part)]
            place[:] = part[: len(place)]
    return squares


def window_fits(
    times: np.ndarray, positions: Floats, model: str, window: int
) -> tuple[Floats, Floats]:
    """Return the (dimension, points) velocity and (points,) residual after each point."""
    with jax.enable_x64():
        fits = [
            moving_fits(*chunk, model, window) for _, chunk in _chunks(times, positions, window)
        ]
    velocity = np.hstack([np.asarray(fit.velocity)[:, :-window] for fit in fits])
    residual = np.hstack([np.asarray(fit.residual)[:-window] for fit in fits])
    return velocity[:, : len(times)], residual[: len(times)]


def _chunks(
    times: np.ndarray, positions: Floats, window: int
) -> Iterator[tuple[int, tuple[Floats, Floats]]]:
    """Yield the first row and the values of chunks that overlap by two windows."""
    size = window * max(_CHUNK // window, 16)
    for start in with_progress(range(0, len(times), size - 2 * window), "Scanning"):
        clock = padded_slice(times, start, size).astype(np.float64, copy=False)
        yield start, (clock, padded_slice(positions.T, start, size).T)
