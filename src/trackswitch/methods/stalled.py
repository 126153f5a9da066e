"""The filter for short and stalled tracks of the classify paper, section 5.3."""

import numpy as np

from trackswitch.records.pieces import Pieces

_FEWEST_DISTINCT_POSITIONS = 20
_POINTS_PER_STALL = 10


def stalled_pieces(pieces: Pieces) -> dict[int, str]:
    """Return, by piece, why its track fails the filter.

    A track of n points passes if it has 20 distinct positions or more, and fewer than
    floor(n / 10) steps of length zero.
    """
    track = pieces.per_point(pieces.track)
    order = np.lexsort((*pieces.positions.T, track))
    is_new = np.diff(track[order], prepend=-1) != 0
    is_new[1:] |= np.diff(pieces.positions[order], axis=0).any(axis=1)
    distinct = np.bincount(track[order], is_new)[pieces.track]
    own_stalls = pieces.sum_by_piece((pieces.squared_steps == 0).astype(np.int64)) - 1
    stalls = np.bincount(pieces.track, own_stalls)[pieces.track]

    often = np.flatnonzero(stalls >= pieces.track_lengths // _POINTS_PER_STALL).tolist()
    few = np.flatnonzero(distinct < _FEWEST_DISTINCT_POSITIONS).tolist()
    reasons = dict.fromkeys(often, "filtered: the particle stalls in a tenth of its steps or more")
    return reasons | dict.fromkeys(
        few, f"filtered: fewer than {_FEWEST_DISTINCT_POSITIONS} distinct positions"
    )
