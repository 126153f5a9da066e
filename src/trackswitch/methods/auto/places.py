"""The place of each change point, from its exact likelihood between the regimes on either side."""

from typing import NamedTuple

import numpy as np

from trackswitch.kernels.partition import FEWEST_STEPS
from trackswitch.methods.auto.innovations import LANES, innovations
from trackswitch.methods.auto.likelihood import Likelihood
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.selection import Baseline, regime_scores, segments_of, select
from trackswitch.methods.auto.series import Series, in_lanes
from trackswitch.support.ragged import Bools, Floats, Ints

_REACH = 2048
_CLOSE_STEPS = 5
_TAIL = 0.025
# The regimes were fitted at the present place, and so favour it.
_TEMPER = 0.8


class Places(NamedTuple):
    """Slots, each (changes,): the posterior median, and a 95% interval."""

    median: Ints
    low: Ints
    high: Ints


class _Side(NamedTuple):
    """The segments on one side of some changes."""

    regime: Ints
    scale: Floats
    first: Ints
    last: Ints


def locate(
    likelihood: Likelihood,
    baseline: Baseline,
    changes: Ints,
    tariff: Tariff,
    wanted: Ints | None = None,
) -> Places:
    """Return the posterior place of each change, or each ``wanted``, with the rest held still."""
    series = likelihood.series
    first, last = segments_of(series, changes)
    fits = likelihood(first, last)
    regime = regime_scores(fits, baseline, series.piece_of(first), tariff).argmax(axis=1)
    segments = _Side(regime, np.exp(fits.log_scale[np.arange(len(first)), regime]), first, last)
    changes = changes if wanted is None else changes[wanted]
    after = np.searchsorted(first, changes)
    seen = series.seen_slots
    start = np.maximum(first[after - 1], seen.take(series.rank[changes] - _REACH, mode="clip"))
    stop = np.minimum(last[after], seen.take(series.rank[changes] + _REACH, mode="clip"))

    weight = np.asarray(_TEMPER / likelihood.dispersion[series.piece_of(changes)], np.float32)
    places = np.empty((3, len(changes)), np.int64)
    for lanes in in_lanes(np.argsort(start - stop, kind="stable"), LANES):
        origin, frames = start[lanes], (stop - start)[lanes]
        left, right = (_Side._make(part[after[lanes] - k] for part in segments) for k in (1, 0))
        ahead = np.arange(1, frames.max())
        forward, seen_ahead = _running_score(series, left, origin, frames, backward=False)
        backward, _ = _running_score(series, right, stop[lanes], frames, backward=True)
        behind = np.maximum(frames[:, None] - ahead - 1, 0)
        score = forward[:, : len(ahead)] + np.take_along_axis(backward, behind, axis=1)
        earliest = seen[series.rank[origin] - 1 + FEWEST_STEPS] - origin
        latest = seen[series.rank[stop[lanes]] - 1 - FEWEST_STEPS] - origin
        possible = (earliest[:, None] <= ahead) & (ahead <= latest[:, None])
        score[~(possible & seen_ahead[:, : len(ahead)])] = -np.inf
        score = np.asarray(score - score.max(axis=1, keepdims=True), np.float32)
        mass = np.exp(np.maximum(weight[lanes, None] * score, -50)).cumsum(axis=1)
        for row, share in enumerate((0.5, _TAIL, 1 - _TAIL)):
            places[row, lanes] = origin + 1 + (mass >= share * mass[:, -1:]).argmax(axis=1)
    return Places(*places)


def sharpen(likelihood: Likelihood, baseline: Baseline, changes: Ints, tariff: Tariff) -> Ints:
    """Replace two close changes by one, where they only flank a sharp one."""
    series = likelihood.series
    piece = series.piece_of(changes)
    close = np.flatnonzero((np.diff(piece) == 0) & (np.diff(series.rank[changes]) <= _CLOSE_STEPS))
    close = close[np.diff(close, prepend=-2) > 1]
    if not len(close):
        return changes
    thinned = np.delete(changes, close + 1)
    between = locate(
        likelihood, baseline, thinned, tariff, np.searchsorted(thinned, changes[close])
    )
    concerned = np.isin(piece, piece[close])
    kept, _ = select(likelihood, baseline, np.union1d(changes[concerned], between.median), tariff)
    return np.union1d(changes[~concerned], kept)


def move(series: Series, changes: Ints, wanted: Ints) -> Ints:
    """Return the wanted places, except for neighbours that would come too close together."""
    moved, together = wanted.copy(), np.diff(series.piece_of(changes)) == 0
    while (clash := np.flatnonzero(together & (np.diff(series.rank[moved]) < FEWEST_STEPS))).size:
        moved[clash], moved[clash + 1] = changes[clash], changes[clash + 1]
    return moved


def _running_score(
    series: Series, side: _Side, origin: Ints, frames: Ints, backward: bool
) -> tuple[Floats, Bools]:
    """Return the (lanes, time) log likelihood of the first 1, 2, ... frames, and which are seen."""
    energy, logs, seen = innovations(series, side.regime, side[2:], origin, frames, backward)
    scale = side.scale[:, None]
    terms = energy * (-0.5 / scale) - (logs + seen * (series.dimension * np.log(scale))) / 2
    return terms.astype(np.float64).cumsum(axis=1), seen
