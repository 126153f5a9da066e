"""What a movie shows of its microscope, for ``trackswitch inspect``."""

from typing import Any

from trackswitch.optics.checks import apparent_optics, step_correlation
from trackswitch.optics.common_motion import mean_velocity, moves_together
from trackswitch.records.pieces import Pieces

_FEWEST_PAIRS = 8
"""Of successive steps, which are what tells error from motion."""


def describe(pieces: Pieces) -> dict[str, Any]:
    """Return plain values, in the units of ``pieces.positions``; None where tracks are too short.

    step_correlation: of successive one-frame steps, 0 for ideal Brownian motion.
    localization_error: a standard deviation for each axis.
    exposure: the share of the frame for which the shutter is open. This and the error are what
        would explain that correlation in free particles; an analysis fits them with the motion.
    drift_per_frame: the mean velocity of all tracks, for each axis.
    drift_significant: whether the tracks move together, steadily or not, beyond chance.
    """
    moves = bool((pieces.lengths > 1).any())
    enough = (pieces.lengths[pieces.step_scale > 0] - 2).clip(0).sum() >= _FEWEST_PAIRS
    error, exposure = apparent_optics(pieces) if enough else (None, None)
    return {
        "step_correlation": step_correlation(pieces) if moves else None,
        "localization_error": error,
        "exposure": exposure,
        "drift_per_frame": mean_velocity(pieces).tolist() if moves else None,
        "drift_significant": moves and moves_together(pieces),
    }
