"""What a partition pays for its complexity, in nats: minus the logarithm of its prior.

Prices share out the false alarms among kinds of change, and keep a track that changes from
gaining further changes by chance. Whether a track changes at all is decided by the calibrated
threshold, not here. docs/accuracy.md says how the prices were chosen.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trackswitch.kernels.partition import Prices
from trackswitch.methods.auto.bank import FAMILY, Family
from trackswitch.support.ragged import Floats

# Steps in which a class other than Brownian shows itself well.
_AMPLE_STEPS = 60.0
# Beyond this many steps, a segment pays for the places at which it could have ended.
_LONG_STEPS = 300.0


def _shortfall(steps: Floats, factor: Floats) -> Floats:
    """Return how far short of ample a segment is. In a restless piece, that is no surprise."""
    return factor**1.5 * np.log(np.maximum(_AMPLE_STEPS / steps, 1))


@dataclass(frozen=True)
class Tariff:
    segment: float = 1.8
    length: float = 1.1
    """Times the logarithm of a long segment's steps."""
    variance: float = 11.0
    """For a scale, or a level of noise, other than the piece's usual one."""
    families: tuple[float, ...] = (0.0, 6.0, 0.3, 0.7, 2.5)
    """By Family. A velocity also pays through its prior, within the likelihood."""
    brevity: float = 3.2
    """Times the logarithm of how far short of ample a segment is, unless it is Brownian."""
    usual_brevity: float = 3.0
    """The same for the piece's usual motion, which a few steps may resemble by chance."""
    undivided: tuple[float, ...] = (0.0, 0.5, 3.5, 3.5, 1.2)
    """By Family, for a piece that keeps one regime throughout."""

    def at_level(self, alpha: float) -> Self:
        """Return the tariff under which further false changes grow rare along with first ones."""
        return replace(self, segment=self.segment + 0.7 * math.log(0.05 / alpha))

    def of_length(self, steps: Floats, factor: Floats) -> Floats:
        """Return the (stretches,) price of any segment. ``factor`` is below 1 if restless."""
        return factor * (self.segment + self.length * np.log(np.maximum(steps / _LONG_STEPS, 1)))

    def of_novelty(self, steps: Floats, factor: Floats) -> Floats:
        """Return the price of a scale of its own. No restlessness excuses what fits by chance."""
        return factor * self.variance + (1 - factor) * (0.5 + 5 / steps)

    def of_usual(self, steps: Floats, factor: Floats) -> Floats:
        return self.usual_brevity * _shortfall(steps, factor)

    def of_regimes(self, steps: Floats, factor: Floats) -> np.ndarray:
        """Return the (stretches, regimes) price of each regime's family."""
        prices = np.stack([factor, self.brevity * _shortfall(steps, factor)], axis=1)
        return np.asarray(prices, np.float32) @ np.asarray(
            [np.take(self.families, FAMILY), FAMILY != Family.FREE], np.float32
        )

    def for_proposals(self, steps: Floats, factor: Floats) -> Floats:
        """Return lower (fields of Prices, pieces) prices, for models fitted by least squares.

        A short piece offers few places, so its prices are lower still.
        """
        segment = self.segment + 0.3 - 0.6 * np.log(np.maximum(_LONG_STEPS / steps, 1))
        prices = Prices(segment, length=0.1, variance=5.5, velocity=2.5, correlation=2, centre=0)
        return factor * np.array(np.broadcast_arrays(*prices))
