"""The best partition of each piece, and how much better it is than one regime throughout."""

from typing import NamedTuple

import numpy as np

from trackswitch.methods.auto.bank import ALL_LEVELS, FAMILY
from trackswitch.methods.auto.likelihood import Fits, Likelihood
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.proposals import propose
from trackswitch.methods.auto.restlessness import Temperament, temperament
from trackswitch.methods.auto.selection import LEVELS, Baseline, baseline_of, select
from trackswitch.support.ragged import Bools, Floats, Ints

# In nats. A run raises the correlation of steps a little, and must not be whitened away for it.
_WORTH_MOVING = 2.0
_NOTABLE_SHIFT = 0.05
_IDEAL_BONUS = _WORTH_MOVING * np.tile(np.equal(ALL_LEVELS, 1), 3)


class Search(NamedTuple):
    changes: Ints
    """Increasing slots, before the test of whether a piece changes at all."""
    statistic: Floats
    """(pieces,) In nats; minus infinity if nothing was even proposed."""
    nugget: Floats
    """(pieces,) Of the one Brownian motion, perhaps drifting, that fits best."""
    scale: Floats
    baseline: Baseline
    temperament: Temperament


def search(likelihood: Likelihood, tariff: Tariff) -> Search:
    series = likelihood.series
    whole = likelihood(*series.ends)
    prices = np.take(tariff.undivided, FAMILY)
    nugget, scale = _brownian_fit(whole, whole.best() - prices)
    mood = temperament(series, (whole.best() - prices).argmax(axis=1))
    likelihood.dispersion, factor = mood.dispersion, mood.price_factor()
    whole = likelihood(*series.ends)
    offered = tariff.for_proposals(whole.steps, factor) * mood.dispersion
    candidates = propose(series, nugget, scale, offered, np.arange(len(series)))
    baseline = baseline_of(likelihood, candidates, factor, tariff)
    changes, divided = select(likelihood, baseline, candidates, tariff)
    undivided = (whole.best() - prices).max(axis=1) - tariff.of_length(whole.steps, factor)
    statistic = divided - undivided + mood.rate_scores.max(axis=1)
    return Search(changes, statistic, nugget, scale, baseline, mood)


def revise(
    likelihood: Likelihood, found: Search, changing: Bools, tariff: Tariff
) -> tuple[Ints, Baseline]:
    """Return the changes of the pieces known to be ``changing``, at the prices of their movie.

    Other tracks have a say only now, so that restless ones cannot raise a calm one's false alarms.
    """
    series, factor = likelihood.series, found.temperament.shared_price_factor()
    shift = factor - found.baseline.price_factor
    baseline = found.baseline._replace(price_factor=factor)
    offered = tariff.for_proposals(likelihood(*series.ends).steps, factor) * likelihood.dispersion
    cheaper = np.flatnonzero(changing & (shift < -_NOTABLE_SHIFT))
    more = propose(series, found.nugget, found.scale, offered, cheaper)
    piece = series.piece_of(found.changes)
    revised = np.abs(shift[piece]) > _NOTABLE_SHIFT
    candidates = np.union1d(found.changes[changing[piece] & revised], more)
    kept, _ = select(likelihood, baseline, candidates, tariff)
    return np.union1d(found.changes[changing[piece] & ~revised], kept), baseline


def _brownian_fit(whole: Fits, priced: Floats) -> tuple[Floats, Floats]:
    """Return each piece's nugget and scale, between the bank's levels by a parabola."""
    rows, best = np.arange(len(priced)), (priced[:, : 3 * LEVELS] + _IDEAL_BONUS).argmax(axis=1)
    middle = np.clip(best % LEVELS, 1, LEVELS - 2)
    left, centre, right = (priced[rows, best - best % LEVELS + middle + k] for k in (-1, 0, 1))
    shift = (right - left) / 2 / np.maximum(2 * centre - left - right, 1e-9)
    gain = shift * (right - left) / 4
    place = np.where(gain > _WORTH_MOVING, middle + np.clip(shift, -1, 1), best % LEVELS)
    root = np.interp(place, np.arange(LEVELS), np.power(ALL_LEVELS, -0.5))
    # An innovation's variance is the scale times ((1 + sqrt(roughness)) / 2) ** 2.
    innovation = np.exp(np.asarray(whole.log_scale + whole.log_gain, np.float64)[rows, best])
    return (root**-2 - 1) / 4, innovation * (2 / (1 + 1 / root)) ** 2
