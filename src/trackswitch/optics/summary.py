"""What a movie shows of its microscope, for ``trackswitch inspect``. Needs no JAX."""

import math
from typing import Any

from trackswitch.optics.checks import step_correlation
from trackswitch.optics.common_motion import mean_velocity, moves_together
from trackswitch.optics.estimate import EstimatedNoise, estimate_noise
from trackswitch.records.pieces import Pieces


def describe(pieces: Pieces) -> dict[str, Any]:
    """Return plain values, in the units of ``pieces.positions``; None where tracks are too short.

    step_correlation: of successive one-frame steps, 0 for ideal Brownian motion.
    localization_error: a standard deviation for each axis.
    exposure: the share of the frame for which the shutter is open.
    drift_per_frame: the mean velocity of all tracks, for each axis.
    drift_significant: whether the tracks move together, steadily or not, beyond chance.
    """
    moves = bool((pieces.lengths > 1).any())
    noise = estimate_noise(pieces) if moves else None
    fitted = noise if isinstance(noise, EstimatedNoise) else None
    return {
        "step_correlation": step_correlation(pieces) if moves else None,
        "localization_error": fitted and [math.sqrt(one) for one in fitted.error_variance],
        "exposure": fitted and 6 * fitted.blur,
        "drift_per_frame": mean_velocity(pieces).tolist() if moves else None,
        "drift_significant": moves and moves_together(pieces),
    }
