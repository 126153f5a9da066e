"""The steps of the detector, on a chunk of pieces that fits in memory."""

from typing import NamedTuple

import numpy as np

from trackswitch.methods.auto.kinds import kinds_of
from trackswitch.methods.auto.labels import Optics, label
from trackswitch.methods.auto.likelihood import Likelihood
from trackswitch.methods.auto.places import locate, move, sharpen
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.search import revise, search
from trackswitch.methods.auto.selection import segments_of
from trackswitch.methods.auto.series import series_of
from trackswitch.methods.auto.threshold import thresholds
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of

_STUCK_SHARE = 0.05


class Detection(NamedTuple):
    changes: Ints
    """(changes,) Rows."""
    low: Ints
    high: Ints
    evidence: Floats
    kind: np.ndarray
    motion: Ints
    """(segments,)"""
    threshold: Floats
    """(pieces,)"""


def detect_chunk(pieces: Pieces, levels: Floats, settings: Settings) -> Detection:
    """Analyse pieces, each with its own (pieces,) probability of a false alarm."""
    series, tariff = series_of(pieces), Tariff().at_level(settings.alpha)
    likelihood = Likelihood(series)
    found = search(likelihood, tariff)
    threshold = thresholds(
        pieces.lengths, found.nugget, levels, pieces.dimension, settings.alpha, settings.seed
    )
    changes, baseline = revise(likelihood, found, found.statistic > threshold, tariff)
    changes = sharpen(likelihood, baseline, changes, tariff)
    evidence = _evidence(likelihood, changes)
    places = locate(likelihood, baseline, changes, tariff)
    changes = move(series, changes, places.median)

    first, last = segments_of(series, changes)
    fits, piece = likelihood(first, last), series.piece_of(first)
    optics = _known_optics(pieces, settings)
    motion = label(fits, series.unit[piece], pieces.track[piece], optics, settings.alpha)
    after = np.searchsorted(first, changes)
    first_rows, last_rows = np.searchsorted(series.slot, [first, last])
    motion[_stuck(pieces, first_rows, last_rows)] = Motion.IMMOBILE
    return Detection(
        first_rows[after],
        np.searchsorted(series.slot, np.minimum(places.low, changes)),
        np.searchsorted(series.slot, np.maximum(places.high, changes)),
        evidence,
        kinds_of(pieces, first_rows, last_rows, fits, motion, after),
        motion,
        threshold,
    )


def _evidence(likelihood: Likelihood, changes: Ints) -> Floats:
    """Return the log likelihood that each change gains over the best regime for both its sides."""
    first, last = segments_of(likelihood.series, changes)
    after = np.searchsorted(first, changes)
    start, stop = first[after - 1], last[after]
    left, right, both = (
        likelihood(*ends).best().max(axis=1)
        for ends in ((start, changes), (changes, stop), (start, stop))
    )
    return np.maximum(left + right - both, 0)


def _stuck(pieces: Pieces, first_rows: Ints, last_rows: Ints) -> Bools:
    """Return whether each segment repeats its coordinates exactly, at nearly every step."""
    moves = offsets_of(pieces.squared_steps > 0)
    return moves[last_rows] - moves[first_rows] < _STUCK_SHARE * (last_rows - first_rows)


def _known_optics(pieces: Pieces, settings: Settings) -> Optics:
    if pieces.noise is None:
        return Optics(0.0, 0.0)
    error = float(np.mean(pieces.noise.error_variance[:2]))
    return Optics(
        None if settings.localization_error is None else error,
        None if settings.exposure is None else pieces.noise.blur,
    )
