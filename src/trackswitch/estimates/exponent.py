"""The anomalous exponent: that of the fractional motion which best fits a segment's spectrum."""

import numpy as np

from trackswitch.estimates.scale import Estimate, widened
from trackswitch.estimates.shapes import Family, noise_shifts, profile, tempered
from trackswitch.optics.spectra import Spectra
from trackswitch.optics.variograms import power_law
from trackswitch.records.pieces import Pieces

# The limits 0 and 2 themselves have no spectrum. The ends of the family stand for them.
_MARGIN = 0.005


def fractional_family(pieces: Pieces) -> Family:
    """Return fractional motions, with the exponent 2 * place."""
    return Family(lambda places: power_law(np.clip(2 * places, _MARGIN, 2 - _MARGIN)), pieces)


def fit_exponent(spectra: Spectra, family: Family) -> Estimate:
    """Return each segment's exponent, from 0 to 2."""
    best, low, high, _ = profile(tempered(spectra), family)
    shift, _ = noise_shifts(spectra, family, best)
    return Estimate(*(2 * np.minimum(one, 1) for one in widened(Estimate(best, low, high), shift)))
