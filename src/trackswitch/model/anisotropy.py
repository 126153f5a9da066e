"""How motion and error differ between directions, for each piece.

Differences of successive steps are blind to a steady velocity. On an axis their variance is
2 s + 6 e, and the covariance of neighbours is -s - 4 e. So the first shows whether the axes differ,
and the second, over the whole movie, whether that is down to the motion or to the error.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import expit

from trackswitch.support.ragged import Bools, Floats, Ints

_LARGEST_SHARE = 6.0
"""Of a piece's mean square, at which one difference is capped."""
_DEPENDENCE = 1.8
"""Neighbouring differences share a step, so their squares are worth fewer."""
_SLAB_VARIANCE = 0.15
_ROUNDS = 20
_FEWEST_STEPS_FOR_A_LINE = 80
"""A shorter walk may keep to a line by chance."""


class Axes(NamedTuple):
    """Each piece's principal axes in the x-y plane, and z."""

    angle: Floats
    """(pieces,) Of the first axis."""
    roughness: Floats
    """(pieces,) The variance of differences of steps on the quietest axis; 0 if there are none."""
    extra_motion: Floats
    extra_error: Floats
    """(dimension, pieces) What each axis has beyond the quietest in s, and in e."""
    width: Floats
    """(pieces,) The variance of the positions across a straight line that holds them; else inf."""


class Lines(NamedTuple):
    """The straight line that best holds each piece's positions in the plane, each (pieces,)."""

    doubled: np.ndarray
    """exp(2 i angle)"""
    length: Floats
    width: Floats
    """The variances of the positions along it, and across it."""

    @classmethod
    def of(cls, steps: np.ndarray, offsets: Ints) -> Self:
        """Fit (2, slots) steps."""
        lengths, path = np.diff(offsets), np.cumsum(steps[0] + 1j * steps[1], dtype=complex)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values, offsets[:-1]) / lengths

        path -= np.repeat(mean(path), lengths)
        tensor, total = mean(path**2), mean(np.abs(path) ** 2)
        excess = np.abs(tensor)
        return cls(np.exp(1j * np.angle(tensor)), (total + excess) / 2, (total - excess) / 2)


def principal_axes(
    differences: np.ndarray, valid: Bools, offsets: Ints, lines: Lines | None = None
) -> Axes:
    """Fit (dimension, slots) differences, which are 0 where not ``valid``.

    A piece that keeps to its line, as on a filament, takes that line's angle, which is far better
    than the steps give. Such pieces also show together what each alone is too noisy to show.
    """
    dimension, lengths = len(differences), np.diff(offsets)

    def total(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, offsets[:-1])

    count, squares = np.maximum(total(valid.astype(np.int32)), 1), (differences**2).sum(axis=0)
    limit = np.full_like(squares, np.inf)
    for _ in range(2):
        limit = np.repeat(
            np.float32(_LARGEST_SHARE * total(np.minimum(squares, limit)) / count), lengths
        )
    capped = differences * np.sqrt(np.minimum(limit / (squares + np.float32(1e-30)), 1))
    mean = total(np.minimum(squares, limit)).astype(float) / (count * dimension)
    variances = np.tile(mean, (dimension, 1))
    angle, from_error = np.zeros(len(mean)), np.zeros((dimension, 1))
    width = np.full(len(mean), np.inf)
    scale = 1 / np.maximum(mean * count, 1e-30)
    lagged = np.roll(capped, 1, axis=1)

    def contrast(now: np.ndarray) -> tuple[np.ndarray, Floats]:
        """Return a contrast between axes over the mean variance, and its own variance."""
        return total(now) * scale, _DEPENDENCE * total(np.abs(now) ** 2) * scale**2 + 1e-12

    def due_to_error(shrunk: np.ndarray, value: np.ndarray, before: np.ndarray) -> float:
        slope = np.vdot(count * shrunk, total(before) * scale).real
        slope /= np.vdot(count * shrunk, value).real or 1
        return float(np.clip(2 * (-6 * slope - 3) - 0.5, 0, 1))

    if dimension > 1:
        plane, earlier = (one[0] + 1j * one[1] for one in (capped, lagged))
        value, doubt = contrast(plane**2 / 2)
        tensor = _shrunk(value, doubt, 0 * count)
        if lines is not None:
            narrow = lines.width < mean * np.maximum(1 - np.abs(tensor), 0.01) / 2
            narrow &= (count >= _FEWEST_STEPS_FOR_A_LINE) | (np.abs(tensor) > 1 / 3)
            narrow &= lines.length > mean  # Else the error itself would have chosen the line.
            along = np.zeros(len(mean))
            projected = (value / lines.doubled).real[narrow]
            along[narrow] = _shrunk(projected, doubt[narrow] / 2, count[narrow])
            tensor = np.where(along > 0, along * lines.doubled, tensor)
            width = np.where(along > 0, lines.width, width)
        from_error[:2] = due_to_error(tensor, value, plane * earlier / 2)
        angle, difference = np.angle(tensor) / 2, np.abs(tensor) * mean
        variances[:2] += [difference, -difference]
    if dimension > 2:
        sums = (capped**2, capped * lagged)
        now, before = (one[2] - one[:2].mean(axis=0) for one in sums)
        value, doubt = contrast(now)
        axial = _shrunk(value, doubt, count)
        from_error[2] = due_to_error(axial, value, before)
        variances += np.outer([-1 / 3, -1 / 3, 2 / 3], axial * mean)
    variances = np.maximum(variances, 1e-4 * mean)
    quietest = variances.min(axis=0)
    extra = variances - quietest
    if dimension > 2:  # Where z is the quietest, the plane's excess is explained as z's is.
        from_error = np.where(extra[2] > 0, from_error, from_error[2])
    motion = (1 - from_error) * extra / 2
    width[motion[0] <= 0] = np.inf
    return Axes(angle, quietest, motion, from_error * extra / 6, width)


def _shrunk(value: np.ndarray, doubt: Floats, weights: np.ndarray) -> np.ndarray:
    """Return posterior means, if a learned share of the pieces departs from a common value.

    That value is their mean by ``weights`` where it is clear, and else 0.
    """
    centre = 0.0
    if weights.any():
        mean = np.average(value, weights=weights)
        centre = mean * (mean**2 > 9 * (weights**2 @ doubt) / weights.sum() ** 2)
    components = 2 if np.iscomplexobj(value) else 1
    kept = _SLAB_VARIANCE / (_SLAB_VARIANCE + doubt / components)
    log_ratio = (
        components / 2 * (np.abs(value - centre) ** 2 / doubt * kept + np.log1p(-kept + 1e-15))
    )
    share = 0.1
    for _ in range(_ROUNDS):
        departs = expit(log_ratio + np.log(share / (1 - share)))
        share = (departs.sum() + 0.1) / (len(value) + 2)
    return centre + (value - centre) * np.where(departs > 0.5, departs * np.sqrt(kept), 0)
