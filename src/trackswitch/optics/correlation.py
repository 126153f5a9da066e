"""What error, blur and gaps do to the steps of each piece, if it is Brownian."""

import numpy as np

from trackswitch.optics.diffusivities import motion_variances
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats


def step_correlations(pieces: Pieces) -> Floats:
    """Return the (pieces, dimension) correlation of successive one-frame steps under the null.

    The error and the diffusion coefficient are each piece's own."""
    if pieces.noise is None:
        return np.zeros((len(pieces), pieces.dimension))
    error, blur = pieces.error_variances(), pieces.noise.blur
    if not error.any():
        return np.full((len(pieces), pieces.dimension), blur / (1 - 2 * blur))
    motion = motion_variances(pieces)[:, None]
    variance = motion * (1 - 2 * blur) + 2 * error
    return (motion * blur - error) / variance


def step_variances(pieces: Pieces, correlations: Floats) -> Floats:
    """Return each step's (points,) null variance, relative to that of a one-frame step.

    A missing frame adds the motion's variance, but no more error or blur.
    """
    return 1 + (pieces.durations - 1) * pieces.per_point(long_run_ratio(correlations))


def long_run_ratio(correlations: Floats) -> Floats:
    """Return the (pieces,) variance that a frame of motion adds, over that of an observed step."""
    return 1 / np.mean(1 / (1 + 2 * correlations), axis=1)


def missing_frame_weight(correlations: Floats, steps: np.ndarray | int) -> Floats:
    """Return what a missing frame adds to the time of ``steps`` steps; 1 for the ideal null.

    Weighted so, the null variance of the whole displacement stays proportional to the time.
    """
    ratio = long_run_ratio(correlations)
    return steps * ratio / (steps * ratio + 1 - ratio)
