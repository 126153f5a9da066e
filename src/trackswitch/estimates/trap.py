"""Diffusion within a trap, and the trap's size, from an Ornstein-Uhlenbeck fit."""

import numpy as np

from trackswitch.estimates.scale import Z_95, Estimate, best_scale, scale_limits, widened
from trackswitch.estimates.shapes import Family, noise_shifts, profile, tempered
from trackswitch.optics.spectra import Spectra
from trackswitch.optics.variograms import trapped
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats

_SLOWEST, _FASTEST = 0.002, 8.0
_BEND = 0.03
"""Rates per frame are spread evenly below this, and geometrically above."""
_RANGE = np.log((_FASTEST + _BEND) / (_SLOWEST + _BEND))


def _rates(places: Floats) -> Floats:
    return (_SLOWEST + _BEND) * np.exp(_RANGE * places) - _BEND


def trap_family(pieces: Pieces) -> Family:
    """Return traps from one too weak to notice to one that forgets within a frame."""
    return Family(lambda places: trapped(_rates(places)), pieces)


def fit_trap(spectra: Spectra, family: Family) -> tuple[Estimate, Estimate]:
    """Return the variance per axis that a frame of free motion would add, and that of the position.

    The first has no upper limit if the trap may forget within a frame, and the second none if
    there may be no trap.
    """
    spectra = tempered(spectra)
    best, low, high, least = profile(spectra, family)
    # Where the data set no limit on one side, the best fit wanders far that way. Keep to the
    # middle between it and the limit that they do set.
    best = np.where(high == 1, (low + best) / 2, np.where(low == 0, (best + high) / 2, best))
    best = np.where((low == 0) & (high == 1), 0.5, best)
    places = np.stack([best, low, (best + 3 * low) / 4, (best + 3 * high) / 4, high])
    shapes = family.shapes(spectra, places)
    scales = best_scale(spectra, shapes, rounds=4)
    spare = np.sqrt(np.clip(least + Z_95**2 - spectra.deviance(shapes, scales), 0, Z_95**2))
    lower, upper = scale_limits(spectra, shapes, scales, spare)
    moved, rescaled = noise_shifts(spectra, family, best)
    rates = _rates(places)

    def extremes(factors: Floats, relative_shift: Floats, unlimited: np.ndarray) -> Estimate:
        value = (scales * factors)[0]
        found = Estimate(value, (lower * factors).min(axis=0), (upper * factors).max(axis=0))
        value, least, most = (spectra.unit * v for v in widened(found, value * relative_shift))
        return Estimate(value, least, np.where(unlimited, np.inf, most))

    slower = moved * _RANGE * (1 + _BEND / rates[0])
    return (
        extremes(np.ones_like(rates), rescaled, high == 1),
        extremes(1 / (2 * rates), rescaled - slower, low == 0),
    )
