"""Candidate change points: more than will be kept, from a fast approximate partition."""

import numpy as np

from trackswitch.kernels.partition import first_progress, propose_block
from trackswitch.methods.auto.likelihood import axis_groups
from trackswitch.methods.auto.series import BLOCK, Series, in_lanes
from trackswitch.support.ragged import Floats, Ints

_LANES = 64


def propose(series: Series, nugget: Floats, scale: Floats, prices: Floats, which: Ints) -> Ints:
    """Return increasing slots in the pieces ``which``.

    ``nugget`` and ``scale`` describe each piece as one Brownian motion, and ``prices``
    is (fields of Prices, pieces).
    """
    first, last = series.ends
    nuggets = np.tile(np.asarray(nugget, np.float32), (series.dimension, 1))
    for axes, excess in axis_groups(series, first, last):
        if excess is not None:
            nuggets[axes] += excess * (1 + 2 * nugget)
    floor = np.asarray(series.floor / (scale * (1 + 2 * nugget)), np.float32)
    deviation, frames = np.asarray(np.sqrt(scale), np.float32), last - first

    # For the best partition of the steps before each slot, where its last segment's first arrives.
    start = np.zeros(len(series.seen) + 1, np.int64)
    for lanes in in_lanes(which[np.argsort(-frames[which], kind="stable")], _LANES):
        fixed = (nuggets[:, lanes], deviation[lanes], floor[lanes])
        progress = first_progress(fixed[0])
        found: list[np.ndarray] = []
        own = prices[:, lanes].astype(np.float32)
        for steps, seen, counts in series.blocks(first[lanes], frames[lanes] + 1):
            time = 1 + BLOCK * len(found)
            times = (np.int32(time), np.int32(time + counts.max()))
            progress, starts = propose_block(progress, steps, seen, times, fixed, own)
            found.append(starts)
        for piece, column in zip(lanes, np.concatenate(found, axis=1), strict=True):
            start[first[piece] + 1 : last[piece] + 2] = column[: frames[piece] + 1]

    changes, origin, end = [which[:0]], first[which], last[which] + 1
    while len(end):
        inner = start[end] > 0
        origin, end = origin[inner], (origin + start[end])[inner]
        changes.append(end)
    return series.seen_slots[series.rank[np.sort(np.concatenate(changes))] - 2]
