"""What the legs' residuals say: a class of motion for each, and whether the model fits at all."""

import numpy as np

from trackswitch.kernels.moving_fits import RESOLUTION
from trackswitch.methods.linear_walk.legs import LegFits
from trackswitch.methods.three_decision import label_segments
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Bools, Ints

# A random walk of n points has a roughness of over this / n in about 1% of cases.
_ROUGHEST_RANDOM_WALK = 50
_MISFIT_SHARE = 0.2
_HARMLESS_CORRELATION = 0.04


def label_legs(
    pieces: Pieces, first: Ints, last: Ints, legs: dict[str, LegFits], settings: Settings
) -> np.ndarray:
    """Return each leg's Motion code, whichever model found the changes.

    Under the LW nearly any stretch of Brownian motion has a significant velocity, so that alone
    is no sign of transport. Only a leg that does scatter independently about its line is judged by
    its slope, as superdiffusive or immobile. The others get the three-decision test.
    """
    ideal = np.zeros((len(pieces), pieces.dimension))
    motion, _ = label_segments(pieces, ideal, first, last, settings)
    by_slope = np.where(
        legs["LW"].p_standing() < settings.alpha, Motion.SUPERDIFFUSIVE, Motion.IMMOBILE
    )
    linear = _stays_near_line(legs, pieces.dimension) & ~_wanders(legs)
    return np.where(linear, by_slope, motion)


def misfit_warnings(pieces: Pieces, model: str, legs: dict[str, LegFits]) -> list[str]:
    """Warn if many legs contradict the model's kind of noise."""
    freedom = legs["RW"].freedom
    correlation = np.average(legs["RW"].correlation, weights=freedom)
    if model == "RW" and correlation > max(_HARMLESS_CORRELATION, 3 / np.sqrt(freedom.sum())):
        return [
            f"Successive steps correlate at {correlation:+.2f}, as with motion blur, but the model "
            "RW takes them to be independent. There will be more false changes than alpha says: "
            "choose the method auto."
        ]
    if model == "LW":
        misfit = _wanders(legs)
        text = (
            "wander about their line instead of scattering independently, as the model LW assumes. "
            "Many changes may then be false: choose the model RW, or the method auto."
        )
    else:
        misfit = _stays_near_line(legs, pieces.dimension) & ~_wanders(legs)
        text = (
            "scatter independently about their line instead of diffusing, as the model RW assumes. "
            "Changes are then easily missed: choose the model LW."
        )
    noisy = legs["RW"].variance > (10 * RESOLUTION * pieces.step_scale.min()) ** 2
    share = np.average(misfit & noisy, weights=freedom)
    return [f"Segments with {share:.0%} of the points {text}"] if share > _MISFIT_SHARE else []


def _roughness(legs: dict[str, LegFits]) -> np.ndarray:
    """Return von Neumann's ratio, the variance of steps over that about the line: 2 in the LW."""
    return legs["RW"].variance / legs["LW"].variance


def _wanders(legs: dict[str, LegFits]) -> Bools:
    """Return whether each leg is smoother than the LW by three standard errors."""
    return _roughness(legs) < 2 - 6 / np.sqrt(legs["LW"].freedom)


def _stays_near_line(legs: dict[str, LegFits], dimension: int) -> Bools:
    """Return whether each leg is too rough for a random walk."""
    return _roughness(legs) * (legs["LW"].freedom / dimension + 2) > _ROUGHEST_RANDOM_WALK
