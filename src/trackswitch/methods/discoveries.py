"""Control of the false discovery rate (Benjamini and Hochberg 1995, 2000), with direction.

This is procedure 1 of the classify paper. Every function works along the last axis, so that many
collections can be treated at once.
"""

import numpy as np

from trackswitch.records.motion import Motion
from trackswitch.support.ragged import Floats, Ints


def p_value(below: Floats, above: Floats, alternative: str = "two-sided") -> Floats:
    """Return the test's p-value from those against subdiffusion and superdiffusion (3.12)."""
    if alternative == "two-sided":
        return np.minimum(2 * np.minimum(below, above), 1)
    return below if alternative == "subdiffusive" else above


def decide(
    below: Floats, above: Floats, correction: str, alpha: float, alternative: str = "two-sided"
) -> tuple[Ints, Floats]:
    """Return the Motion code and the adjusted p-value of each test of a collection."""
    adjusted = adjust(p_value(below, above, alternative), correction, alpha)
    slow = below < above if alternative == "two-sided" else alternative == "subdiffusive"
    direction = np.where(slow, Motion.SUBDIFFUSIVE, Motion.SUPERDIFFUSIVE)
    return np.where(adjusted <= alpha, direction, Motion.BROWNIAN), adjusted


def adjust(p_values: Floats, correction: str, alpha: float) -> Floats:
    """Return adjusted p-values: the procedure rejects exactly those that are at most ``alpha``.

    The adaptive procedure stops if the standard one rejects nothing. Otherwise it puts the
    estimated number of true null hypotheses in place of the number of tests.
    """
    count = p_values.shape[-1]
    if correction == "none" or not count:
        return p_values
    order = np.argsort(p_values, axis=-1)
    ordered = np.take_along_axis(p_values, order, axis=-1)
    scaled = ordered * (count / np.arange(1, count + 1))
    scaled = np.minimum.accumulate(scaled[..., ::-1], axis=-1)[..., ::-1]
    if correction == "adaptive-bh":
        share = estimate_true_nulls(ordered)[..., None] / count
        scaled = scaled * np.where(scaled[..., :1] <= alpha, share, 1)
    adjusted = np.empty_like(scaled)
    np.put_along_axis(adjusted, order, scaled, axis=-1)
    return adjusted


def estimate_true_nulls(ordered: Floats) -> Floats:
    """Return the lowest-slope estimate of the number of true nulls, from increasing p-values.

    With S_i = (1 - p_i) / (m + 1 - i), it is min(floor(1 / S + 1), m) at the first S that falls, or
    at the last if none does.
    """
    count = ordered.shape[-1]
    slopes = (1 - ordered) / np.arange(count, 0, -1)
    stops = np.diff(slopes, axis=-1, prepend=0) < 0
    stops[..., -1] = True
    slope = np.take_along_axis(slopes, stops.argmax(axis=-1)[..., None], axis=-1)[..., 0]
    return np.minimum(np.floor(1 / np.maximum(slope, 1 / count) + 1), count)
