"""The mean velocity of a run, as speed, direction and elevation."""

import numpy as np
from scipy.special import stdtrit

from trackswitch.estimates.scale import Estimate
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, offsets_of, ranges


def fit_velocity(pieces: Pieces, first: Ints, last: Ints, motion: Floats) -> dict[str, Estimate]:
    """Return each segment's speed per frame, and its angles in degrees.

    ``motion`` (segments,) is the variance per axis that diffusion adds in a frame. The interval of
    an angle is not wrapped, so that it always holds its value.
    """
    velocity, variance = _mean_velocity(pieces, first, last, motion)
    margin = stdtrit(np.maximum(pieces.dimension * (last - first - 1), 1), 0.975)
    speed, level = np.linalg.norm(velocity, axis=0), np.linalg.norm(velocity[:2], axis=0)
    safe = np.where(speed > 0, speed, 1)
    along = np.where(speed > 0, ((velocity / safe) ** 2 * variance).sum(axis=0), variance.max(0))
    reach = margin * np.sqrt(along)
    heading = np.arctan2(velocity[1] if pieces.dimension > 1 else 0.0, velocity[0])
    sideways = variance[0] * np.sin(heading) ** 2 + variance[:2][-1] * np.cos(heading) ** 2
    turn = _half_angle(margin * np.sqrt(sideways), level)
    if pieces.dimension == 1:
        turn[turn < 180] = 0
    direction = np.degrees(heading)
    found = {
        "speed": Estimate(speed, np.maximum(speed - reach, 0), speed + reach),
        "direction": Estimate(direction, direction - turn, direction + turn),
    }
    if pieces.dimension == 3:
        rise = np.arctan2(velocity[2], level)
        upwards = variance[:2].mean(axis=0) * np.sin(rise) ** 2 + variance[2] * np.cos(rise) ** 2
        elevation, tilt = np.degrees(rise), _half_angle(margin * np.sqrt(upwards), speed)
        low, high = np.clip([elevation - tilt, elevation + tilt], -90, 90)
        found["elevation"] = Estimate(elevation, low, high)
    return found


def _half_angle(reach: Floats, length: Floats) -> Floats:
    """Return by how many degrees ``reach`` can turn a vector: 180 if it can cancel it."""
    sine = np.divide(reach, length, out=np.ones_like(reach), where=reach < length)
    return np.where(sine < 1, np.degrees(np.arcsin(sine)), 180)


def _mean_velocity(
    pieces: Pieces, first: Ints, last: Ints, motion: Floats
) -> tuple[Floats, Floats]:
    """Return the (dimension, segments) velocity and its variance.

    The line through the two ends is best without error, and the least-squares line without
    diffusion. This is their best blend, with one weight for the x-y plane.
    """
    lengths = last - first + 1
    rows, edges = ranges(first, lengths), offsets_of(lengths)[:-1]

    def total(values: Floats) -> Floats:
        return np.add.reduceat(values, edges, axis=-1)

    times = (pieces.frames[rows] - np.repeat(pieces.frames[first], lengths)).astype(float)
    span = times[edges + lengths - 1]
    times -= np.repeat(total(times) / lengths, lengths)
    spread = total(times**2)
    # A step's weight in the least-squares slope is the sum of the later points' weights.
    later = -np.cumsum(times / np.repeat(spread, lengths))
    later -= np.repeat(later[edges] + times[edges] / spread, lengths)
    later[edges + lengths - 1] = 0
    slope = total(pieces.steps.T.take(rows, axis=1) * later)
    chord = (pieces.positions[last] - pieces.positions[first]).T / span

    blur = pieces.noise.blur if pieces.noise else 0.0
    white = pieces.error_variances(pieces.piece_of(first)).T - blur * motion
    shared = motion / span + white / spread
    chord_extra = white * (2 / span**2 - 1 / spread)
    slope_extra = motion * (total(later**2 * pieces.durations[rows]) - 1 / span)
    gain = np.maximum(chord_extra, 0)
    gain[:2] = gain[:2].mean(axis=0)
    weight = gain / np.where(gain > 0, gain + np.maximum(slope_extra, 0), 1)
    variance = shared + (1 - weight) ** 2 * chord_extra + weight**2 * slope_extra
    return chord + weight * (slope - chord), np.maximum(variance, 0)
