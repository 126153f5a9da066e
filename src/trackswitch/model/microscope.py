"""The observation model: what a microscope and a tracker add to the motion of a movie."""

import math
from dataclasses import dataclass

import numpy as np

from trackswitch.kernels.kalman import Camera

LIGHTEST_TAIL, HEAVIEST_TAIL = 0.005, 0.38
ERROR_MEMORY = 0.985
"""A wandering error forgets in about 70 frames."""


@dataclass(frozen=True)
class Microscope:
    """What all tracks share. Each track's own level of error is in ``model.error``."""

    exposure: float = 0.0
    """The share of the frame for which the shutter is open."""
    tail: float = 0.02
    """One over the degrees of freedom of the innovations."""
    error_factor: float = 1.0
    """Multiplies every track's error variance."""
    error_wander: float = 0.0
    """The variance of the log of the error variance along a track."""
    stray_rate: float = 0.002
    jump_rate: float = 0.002
    """The chances that a point is misplaced, and that a step is a wrong link."""

    def camera(self, dimension: int) -> Camera:
        """Return these values as the kernels take them."""
        freedom = 1 / self.tail
        peak = math.exp(math.lgamma((freedom + dimension) / 2) - math.lgamma(freedom / 2))
        peak *= (1 - self.stray_rate - self.jump_rate) / (math.pi * (freedom - 2)) ** (
            dimension / 2
        )
        memory = ERROR_MEMORY if self.error_wander else 1
        values = (self.exposure, self.tail, self.error_factor, memory, self.error_wander)
        return Camera(*np.float32([*values, self.stray_rate, self.jump_rate, peak, 1]))  # type: ignore[misc, arg-type]
