"""The motion common to all tracks of a movie.

Between two successive frames it is a weighted mean of the steps taken there. Each particle is
corrected by the mean of the others, so the correction is independent of its own motion.
"""

import numpy as np
import pandas as pd

from trackswitch.optics.step_weights import step_weights
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints

_ROUNDS = 3
_FEW_OTHERS = 10
_TINY = 1e-300


def ensemble_drift(pieces: Pieces) -> tuple[Floats, list[str]]:
    """Return the (points, dimension) drift to subtract from each position, and warnings."""
    slot, frames = pd.factorize(pieces.frames, sort=True)
    # A step across a frame that others saw is corrected, but says nothing of any one frame.
    votes = np.diff(slot, append=0) == 1
    votes[pieces.offsets[1:] - 1] = False
    present = np.bincount(slot, votes)
    if not (present > 1).any():
        return np.zeros_like(pieces.positions), [
            "No drift was removed: --drift ensemble needs several tracks in the same frames. "
            "Leave it out, or keep all tracks of a movie in one file."
        ]
    shared = votes & (present > 1)[slot]
    typical = np.median(present[slot[shared]]) - 1
    known = present > np.clip(typical / 4, 1, 4)
    weights, common = _robust_means(pieces, slot, shared)

    # Where too few tracks are seen, only the others' steady velocity over the movie is known.
    elapsed = pieces.sum_by_piece(weights * pieces.durations)
    moved = np.array([pieces.sum_by_piece(weights * axis) for axis in pieces.steps.T])
    total = moved.sum(axis=1, keepdims=True)
    alone = np.flatnonzero(votes & ~known[slot])
    steady = (total - moved) / np.maximum(elapsed.sum() - elapsed, _TINY)
    common[:, alone] = steady[:, pieces.piece_of(alone)] * pieces.durations[alone]

    spans = np.append(np.diff(frames), 0)
    spans[spans > pieces.durations.max()] = 0  # No piece crosses these.
    means = np.array([np.bincount(slot, weights * axis) for axis in pieces.steps.T], float)
    means /= np.maximum(np.bincount(slot, weights), _TINY)
    means = np.where(known, means, spans * total / elapsed.sum())
    for drift, mean in zip(common, means, strict=True):
        # Each piece starts on the path of the mean of all, and then follows that of the others.
        own = (drift - mean[slot]) * votes
        own = np.cumsum(own) - own
        drift[:] = (np.cumsum(mean) - mean)[slot] + own - pieces.per_point(own[pieces.offsets[:-1]])
    return common.T, _warnings(typical, len(alone) / votes.sum())


def _robust_means(pieces: Pieces, slot: Ints, used: Bools) -> tuple[Floats, Floats]:
    """Return (points,) weights, and the (dimension, points) mean of each frame's other steps."""
    steps, weights = pieces.steps.T, used.astype(float)
    common = np.empty(steps.shape)
    for done in range(_ROUNDS + 1):
        if done:
            np.subtract(steps, common, out=common)
            weights = step_weights(pieces, np.multiply(common, used, out=common), used)
        rest = np.maximum(np.bincount(slot, weights)[slot] - weights, _TINY)
        for mean, axis in zip(common, steps, strict=True):
            np.multiply(axis, weights, out=mean)
            np.subtract(np.bincount(slot, mean)[slot], mean, out=mean)
            mean /= rest
    return weights, common


def _warnings(typical_others: float, share_alone: float) -> list[str]:
    warnings = []
    if typical_others < _FEW_OTHERS:
        warnings.append(
            "--drift ensemble had few tracks per frame. Each track takes on some of the others' "
            "motion, which raises D by about one part in their number. Leave it out unless the "
            "drift is plain to see."
        )
    if share_alone > 0.05:
        warnings.append(
            "Some frames hold too few tracks for --drift ensemble. There, only the movie's steady "
            "drift was removed."
        )
    return warnings
