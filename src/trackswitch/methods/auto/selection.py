"""Which candidate change points to keep: the partition of highest penalised exact likelihood."""

from typing import NamedTuple

import numpy as np

from trackswitch.kernels.partition import FEWEST_STEPS
from trackswitch.methods.auto.bank import ALL_LEVELS, FAMILY
from trackswitch.methods.auto.likelihood import Fits, Likelihood
from trackswitch.methods.auto.prices import Tariff
from trackswitch.methods.auto.series import Series
from trackswitch.support.ragged import Floats, Ints

LEVELS = len(ALL_LEVELS)
# One round weighs dropping up to this many neighbouring candidates, less one, at once.
_WIDEST_SPAN = 3
# In nats: what sets a segment apart from diffusion, and from another's scale.
_DOUBT, _SAME_SCALE = 2.0, 5.0


class Baseline(NamedTuple):
    """Each piece's usual Brownian motion, which a segment may share for free; each (pieces,)."""

    level: Ints
    """Index in ALL_LEVELS."""
    log_scale: Floats
    price_factor: Floats
    """What multiplies every price: 1 in a calm piece, less in one that often changes."""


def segments_of(series: Series, changes: Ints) -> tuple[Ints, Ints]:
    """Return the first and last slot of every segment."""
    first, last = series.ends
    return np.sort(np.append(first, changes)), np.sort(np.append(changes, last))


def baseline_of(likelihood: Likelihood, changes: Ints, factor: Floats, tariff: Tariff) -> Baseline:
    """Return the noise and scale that the longest segments share, with or without a velocity."""
    series = likelihood.series
    first, last = segments_of(series, changes)
    fits, piece = likelihood(first, last), series.piece_of(first)
    starts, index = np.searchsorted(first, series.offsets[:-1]), np.arange(len(first))
    priced = fits.best() - np.take(tariff.undivided, FAMILY)
    diffusing = priced[:, : 3 * LEVELS].reshape(-1, 3, LEVELS)
    # A segment of another family has no say.
    votes = np.maximum(diffusing.max(axis=1), priced.max(axis=1)[:, None] - _DOUBT)
    level = np.add.reduceat(votes, starts).argmax(axis=1)
    regime = diffusing[index, :, level[piece]].argmax(axis=1) * LEVELS + level[piece]
    log_scale = fits.log_scale[index, regime].astype(float)
    weight = fits.size * np.where(priced[index, regime] > priced.max(axis=1) - _DOUBT, 1, 0.01)
    longest = np.lexsort((-weight, piece))[starts]
    apart = log_scale - log_scale[longest][piece]
    weight *= apart**2 * fits.size / 4 < _SAME_SCALE * (1 + fits.size / fits.size[longest][piece])
    pooled = np.add.reduceat(weight * np.exp(apart), starts) / np.add.reduceat(weight, starts)
    return Baseline(level, log_scale[longest] + np.log(pooled), factor)


def regime_scores(fits: Fits, baseline: Baseline, piece: Ints, tariff: Tariff) -> Floats:
    """Return the (stretches, regimes) score that each would add to a partition as one segment."""
    return _scores(fits, baseline, piece, tariff)[0]


def _scores(fits: Fits, baseline: Baseline, piece: Ints, tariff: Tariff) -> tuple[Floats, Floats]:
    """Return ``regime_scores``, and the (stretches,) score of the usual regime at its own scale."""
    factor, rows = baseline.price_factor[piece], np.arange(len(piece))[:, None]
    novelty = tariff.of_novelty(fits.steps, factor)[:, None]
    scores = fits.best() - tariff.of_regimes(fits.steps, factor)
    scores -= novelty + tariff.of_length(fits.steps, factor)[:, None]
    usual = baseline.level[piece, None] + LEVELS * np.arange(3)
    own = scores[rows, usual]
    apart = np.minimum(fits.log_scale[rows, usual] - baseline.log_scale[piece, None], 30)
    misfit = fits.size[:, None] / 2 * (np.expm1(apart) - apart)
    misfit[:, 0] += tariff.of_usual(fits.steps, factor)
    scores[rows, usual] = own + np.maximum(novelty - misfit, 0)
    return scores, own[:, 0]


def _usual_or_not(
    fits: Fits, baseline: Baseline, piece: Ints, tariff: Tariff
) -> tuple[Floats, Floats]:
    """Return the (stretches,) score as the piece's usual motion, and the best as any other."""
    scores, own = _scores(fits, baseline, piece, tariff)
    usual = np.arange(len(piece)), baseline.level[piece]
    shared, scores[usual] = scores[usual], own
    return shared, scores.max(axis=1)


def select(
    likelihood: Likelihood, baseline: Baseline, changes: Ints, tariff: Tariff
) -> tuple[Ints, Floats]:
    """Return the changes kept, and the (pieces,) score of the partition that they make.

    A piece with candidates keeps at least one: whether it changes at all is tested apart. A piece
    without any scores minus infinity.
    """
    series = likelihood.series
    scores, settled = np.full(len(series), -np.inf), []
    while len(changes):
        piece = series.piece_of(changes)
        pieces, offered = np.unique(piece, return_counts=True)
        kept, scores[pieces] = _best_subset(likelihood, baseline, changes, pieces, tariff)
        left = np.bincount(piece[kept], minlength=len(series))
        unsettled = np.zeros(len(series), bool)
        unsettled[pieces] = (left[pieces] < offered) & (offered >= _WIDEST_SPAN)
        settled.append(changes[kept & ~unsettled[piece]])
        changes = changes[kept & unsettled[piece]]
    return np.sort(np.concatenate([changes, *settled])), scores


def _best_subset(
    likelihood: Likelihood, baseline: Baseline, changes: Ints, pieces: Ints, tariff: Tariff
) -> tuple[np.ndarray, Floats]:
    """Run the dynamic programme over the candidates of ``pieces``, all pieces in step."""
    first, last = (ends[pieces] for ends in likelihood.series.ends)
    nodes = np.sort(np.concatenate([first, changes, last]))
    head, tail = np.searchsorted(nodes, first), np.searchsorted(nodes, last)
    rank = np.arange(len(nodes)) - np.repeat(head, tail - head + 1)
    widths = np.arange(1, _WIDEST_SPAN + 1)
    allowed = widths <= rank[:, None]
    allowed[tail] &= widths < rank[tail, None]
    counted = likelihood.series.rank[nodes]
    earlier = np.maximum(np.arange(len(nodes))[:, None] - widths, 0)
    allowed &= counted[:, None] - counted[earlier] >= FEWEST_STEPS
    end, back = np.nonzero(allowed)
    gain = np.full((2, *allowed.shape), -np.inf)
    fits = likelihood(nodes[end - back - 1], nodes[end])
    usual, unusual = _usual_or_not(fits, baseline, likelihood.series.piece_of(nodes[end]), tariff)
    gain[:, allowed] = usual, unusual

    # Row 0 is for partitions that may end in the usual motion, row 1 for those that may not. Two
    # usual segments never touch: under heavy error, that would buy a shift of place for nothing.
    best, width = np.zeros((2, len(nodes))), np.zeros((2, len(nodes)), np.int64)
    ends_as_usual = np.zeros(len(nodes), bool)
    by_rank = np.argsort(rank, kind="stable")
    for here in np.split(by_rank, np.cumsum(np.bincount(rank))[:-1])[1:]:
        options = best[::-1, earlier[here]] + gain[:, here]
        scores, width[:, here] = options.max(axis=2), options.argmax(axis=2) + 1
        best[:, here], ends_as_usual[here] = (scores.max(axis=0), scores[1]), scores[0] > scores[1]
    used, here, as_usual = np.zeros(len(nodes), bool), tail, ends_as_usual[tail]
    while len(here):
        here = here - np.where(as_usual, width[0, here], width[1, here])
        here, as_usual = here[rank[here] > 0], (ends_as_usual[here] & ~as_usual)[rank[here] > 0]
        used[here] = True
    return used[np.searchsorted(nodes, changes)], best[0, tail]
