"""Grouping the states of a piece that one set of parameters describes."""

import numpy as np

from trackswitch.methods.fic.likelihood import Model
from trackswitch.support.ragged import Floats, Ints, owners, ranges

# A cluster is compared with this many later ones, which keeps the time linear in the states. As
# clusters join, the same number reaches further.
_REACH = 64
_PAIRS_AT_ONCE = 8192


def cluster_states(
    model: Model, first: Ints, stop: Ints, complexity: Floats
) -> tuple[Ints, Floats]:
    """Return each state's cluster, from 0 in each piece, and each piece's clustered information.

    Two clusters join if each is the other's closest, and sharing their parameters loses less
    information than a change between them would have to gain.
    """
    observations = model.observations
    sums, counts, piece = observations.sums(first, stop), stop - first, observations.piece[first]
    cluster, unsettled = np.arange(len(first)), np.ones(len(observations), bool)
    while True:
        own = model.information(observations.centred(sums, counts), piece)
        index = np.arange(len(piece))
        later = np.minimum(np.searchsorted(piece, piece, side="right") - index - 1, _REACH)
        later *= unsettled[piece]
        left, right = owners(later), ranges(index + 1, later)
        loss = -own[left] - own[right]
        for start in range(0, len(left), _PAIRS_AT_ONCE):
            here = slice(start, start + _PAIRS_AT_ONCE)
            one, other = left[here], right[here]
            both = observations.centred(sums[:, one] + sums[:, other], counts[one] + counts[other])
            loss[here] += model.information(both, piece[one])
        close = loss <= complexity[piece[left]]
        left, right = _mutual_closest(left[close], right[close], loss[close], len(piece))
        if not len(left):
            return cluster - np.searchsorted(piece, piece)[cluster], model.pool(own, piece)
        unsettled = np.bincount(piece[left], minlength=len(observations)) > 0
        sums[:, left] += sums[:, right]
        counts[left] += counts[right]
        index[right] = left
        kept, renumbered = np.unique(index, return_inverse=True)
        sums, counts, piece, cluster = sums[:, kept], counts[kept], piece[kept], renumbered[cluster]


def _mutual_closest(left: Ints, right: Ints, loss: Floats, clusters: int) -> tuple[Ints, Ints]:
    """Return the pairs that are the closest of both their members; no two share a member."""
    rank = np.argsort(np.argsort(loss, kind="stable"))
    best = np.full(clusters, len(loss))
    np.minimum.at(best, left, rank)
    np.minimum.at(best, right, rank)
    mutual = (best[left] == rank) & (best[right] == rank)
    return left[mutual], right[mutual]
