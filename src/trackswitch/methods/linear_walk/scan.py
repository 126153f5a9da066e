"""The moving double window: its contrast, its two velocities, and the change points."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trackswitch.kernels.moving_chunks import contrasts, window_fits
from trackswitch.kernels.moving_fits import residual_freedom
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints, ranges

DEFAULT_MODEL, DEFAULT_WINDOWS = "LW", (30,)


class Sides(NamedTuple):
    """The fits on either side of each point that has room for them, in length units and frames."""

    rows: Ints
    before: Floats
    """(rows, dimension) Velocity."""
    after: Floats
    variance: Floats
    """(rows,) The noise variance, estimated after the point."""

    @property
    def turns(self) -> Floats:
        """(rows,) The difference of directions in radians (equation 9)."""
        return turn_between(self.before, self.after)

    @property
    def speed_changes(self) -> Floats:
        return np.linalg.norm(self.after, axis=1) - np.linalg.norm(self.before, axis=1)


def model_and_windows(settings: Settings) -> tuple[str, tuple[int, ...]]:
    return settings.model or DEFAULT_MODEL, settings.window or DEFAULT_WINDOWS


def scan(pieces: Pieces, model: str, window: int) -> Floats:
    """Return (points,) |G|^2; 0 within a window of a piece's ends."""
    if pieces.lengths.max() <= 2 * window:
        return np.zeros(len(pieces.frames))
    squares = contrasts(pieces.frames, _unit_positions(pieces), model, window)
    margin = np.minimum(window, pieces.lengths)
    squares[ranges(pieces.offsets[:-1], margin)] = 0
    squares[ranges(pieces.offsets[1:] - margin, margin)] = 0
    return squares


def both_sides(pieces: Pieces, model: str, window: int) -> Sides:
    """Fit the windows before and after each point."""
    velocity, residual = window_fits(pieces.frames, _unit_positions(pieces), model, window)
    counts = np.maximum(pieces.lengths - 2 * window, 0)
    rows, scale = ranges(pieces.offsets[:-1] + window, counts), np.repeat(pieces.step_scale, counts)
    before, after = ((velocity.take(at, axis=1) * scale).T for at in (rows - window, rows))
    variance = residual[rows] * scale**2 / residual_freedom(model, window, pieces.dimension)
    return Sides(rows, before, after, variance)


def turn_between(before: Floats, after: Floats) -> Floats:
    """Return the angle in radians between (items, dimension) vectors; in 2D, positive leftwards."""
    if before.shape[1] == 2:
        across = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    else:
        across = np.linalg.norm(np.cross(before, after), axis=1)
    return np.arctan2(across, np.einsum("ij,ij->i", before, after))


def find_changes(
    pieces: Pieces, squares: Mapping[int, Floats], bounds: Mapping[int, Floats]
) -> tuple[Ints, Ints, Floats]:
    """Return the row, the window and |G| of each change point (sections 3.2 and 3.4).

    By window, ``squares`` comes from ``scan``, and ``bounds`` (pieces,) is the threshold of |G|^2.
    Each window takes its peaks from the highest down, clearing one window to either side. Smaller
    windows go first, and a larger one adds a peak only if no change lies in what that clears.
    """
    found_by, evidence = np.zeros(len(pieces.frames), np.int64), np.zeros(len(pieces.frames))
    for window in sorted(squares):
        values = squares[window]
        above = np.flatnonzero(values > pieces.per_point(bounds[window]))
        cleared, stretch = bytearray(len(values)), b"\x01" * (2 * window)
        for row in above[np.argsort(-values[above], kind="stable")].tolist():
            if not cleared[row]:
                near = slice(row - window + 1, row + window + 1)
                cleared[near] = stretch
                earlier = found_by[near]
                if not earlier[earlier != window].any():
                    found_by[row], evidence[row] = window, values[row]
    rows = np.flatnonzero(found_by)
    return rows, found_by[rows], np.sqrt(evidence[rows])


def corners(rows: Ints, found_by: Ints, squares: Mapping[int, Floats]) -> Ints:
    """Return the point at which each peak of the LW's contrast puts its change.

    The two windows meet between a row and the next, so the peak alone is half a frame early. The
    corner is the point that it shares with its higher neighbour.
    """
    later = np.zeros(len(rows), bool)
    for window, values in squares.items():
        own = found_by == window
        later[own] = values[rows[own] + 1] > values[rows[own] - 1]
    return rows + later


def _unit_positions(pieces: Pieces) -> Floats:
    """Return (dimension, points) positions in units of each piece's typical step."""
    scale = np.where(pieces.step_scale > 0, pieces.step_scale, 1)
    return pieces.positions.T / pieces.per_point(scale)
