"""Repeated frames: points that copy the one before, exactly or to far within the usual step."""

import numpy as np
from scipy.special import xlogy

from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, ranges, true_runs

_LONGEST_RUN = 7
"""A particle that stays for longer on one spot has stopped."""
_HABITUAL = 0.1
"""Where this share of the frames are near copies, a run of them may be three times as long."""
_RADII = (0.001, 0.01, 0.03, 0.06, 0.1)
_REFERENCE_RADIUS = 0.4
"""As shares of the neighbouring steps. Within this, true steps fall about evenly."""
_CONVINCING_NATS = 12.0
_REACH = 3


def repeated_points(pieces: Pieces) -> Bools:
    """Return (points,) whether each point repeats the one before."""
    squares = pieces.squared_steps
    inner = np.ones(len(squares), bool)
    inner[pieces.offsets[1:] - 1] = False
    still = inner & (squares == 0)
    if still.any() and grid_spacing(pieces):
        return np.zeros(len(squares), bool)
    near = inner & _near_copies(pieces)
    starts, stops = true_runs(still | near)
    habitual = pieces.sum_by_piece(near.astype(np.int32)) > _HABITUAL * pieces.lengths
    brief = stops - starts <= _LONGEST_RUN * np.where(habitual[pieces.piece_of(starts)], 3, 1)
    repeats = np.zeros(len(squares), bool)
    repeats[1 + ranges(starts[brief], (stops - starts)[brief])] = True
    return repeats


def grid_spacing(pieces: Pieces) -> float:
    """Return the spacing to which positions were rounded, if steps are of its order; else 0."""
    sizes = np.abs(pieces.steps[:20_000, :2]).ravel()
    sizes = sizes[sizes > 1e-6 * sizes.max(initial=0)]
    if len(sizes) < 20:
        return 0.0
    spacing = float(np.quantile(sizes, 0.02))
    multiples = sizes / spacing
    on_grid = np.abs(multiples - np.round(multiples)) < 0.05
    return spacing if on_grid.mean() > 0.95 and np.median(multiples) < 30 else 0.0


def _near_copies(pieces: Pieces) -> Bools:
    """Mark tiny steps in pieces that have far too many, and mostly one at a time."""
    squares = pieces.squared_steps.astype(np.float32)
    padded = np.pad(squares, _REACH)
    before, after = (
        np.maximum.reduce([padded[start + k :][: len(squares)] for k in range(_REACH)])
        for start in (0, _REACH + 1)
    )
    level = np.minimum(before, after)
    rows = np.flatnonzero((squares < _REFERENCE_RADIUS**2 * level) & (squares > 0))
    piece, size = pieces.piece_of(rows), np.sqrt(squares[rows] / level[rows])
    alone = np.minimum(padded[rows + _REACH - 1], padded[rows + _REACH + 1]) > 25 * squares[rows]

    def count(chosen: Bools) -> Floats:
        return np.bincount(piece[chosen], minlength=len(pieces)).astype(float)

    total = np.maximum(count(size >= 0), 1)
    best, radius = np.full(len(pieces), _CONVINCING_NATS), np.zeros(len(pieces))
    for limit in _RADII:
        # The chance is that of steps along a line, which have the most near 0.
        inside, chance = count(size < limit), limit / _REFERENCE_RADIUS
        share = inside / total
        gain = xlogy(inside, share / chance) + xlogy(total - inside, (1 - share) / (1 - chance))
        better = (gain > best) & (share > chance) & (count(alone & (size < limit)) > inside / 3)
        best[better], radius[better] = gain[better], limit
    # Within a run of copies the neighbours are tiny too, so there the piece's usual level counts.
    found = size < radius[piece]
    logs = np.bincount(piece[found], np.log(level[rows[found]]), len(pieces))
    usual = np.exp(logs / np.maximum(count(found), 1))
    if not radius.any():
        return np.zeros(len(squares), bool)
    return squares < pieces.per_point(radius**2) * np.maximum(level, pieces.per_point(usual))
