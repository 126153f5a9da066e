"""Segmentation by recurrence counts (Sikora, Wyłomańska and Krapf, sections 4 and 6)."""

import numpy as np

from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.recurrence.counts import BLOCK, block_starts, block_sums, circle_counts
from trackswitch.methods.recurrence.exponent import anomalous_exponents
from trackswitch.methods.recurrence.means import brownian_mean
from trackswitch.methods.three_decision import label_segments, sum_over_steps
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of

DEFAULT_MIN_SEGMENT = 20
BROWNIAN_MULTIPLE = 3
_FEWEST_POINTS = 10
_NO_CONTROL = (
    "The method recurrence has no false-alarm control: free diffusion also revisits places, and "
    "long tracks often show confinement by chance. For a calibrated answer use the method auto."
)


def min_points(settings: Settings) -> int:
    return _FEWEST_POINTS


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Split pieces where their block counts cross the threshold, and describe each segment."""
    counts = circle_counts(pieces)
    thresholds = (
        np.full(len(pieces), settings.threshold)
        if settings.threshold
        else default_thresholds(pieces.lengths, pieces.dimension)
    )
    min_segment = settings.min_segment or DEFAULT_MIN_SEGMENT
    changes, recurrent = split_by_threshold(pieces, counts, thresholds, min_segment)
    first, last = segment_rows(pieces, changes)
    level = BLOCK * sum_over_steps(counts_per_frame(pieces, counts), first, last) / (last - first)

    # Few recurrences mean only "not confined"; the three-decision test says what else.
    ideal = np.zeros((len(pieces), pieces.dimension))
    motion, _ = label_segments(pieces, ideal, first, last, Settings(seed=settings.seed))
    motion[recurrent & (motion != Motion.IMMOBILE)] = Motion.SUBDIFFUSIVE
    after, shown = (
        np.searchsorted(first, changes),
        (pieces.lengths.argmin(), pieces.lengths.argmax()),
    )
    return Findings(
        changes=changes,
        motion=motion,
        segment_columns={
            "recurrent": recurrent,
            "statistic": level,
            "anomalous_exponent": anomalous_exponents(pieces, first, last),
        },
        change_columns={"evidence": np.abs(level[after] - level[after - 1])},
        point_columns={"recurrences": counts},
        cutoffs={
            "min_segment": min_segment,
            "examples": [
                {"n_points": int(pieces.lengths[piece]), "upper": float(thresholds[piece])}
                for piece in dict.fromkeys(shown)
            ],
        },
        warnings=[_NO_CONTROL],
    )


def default_thresholds(lengths: Ints, dimension: int) -> Floats:
    """Return a multiple of the block count that Brownian tracks of these lengths average."""
    return BROWNIAN_MULTIPLE * BLOCK * brownian_mean(lengths, dimension)


def split_by_threshold(
    pieces: Pieces, counts: Ints, thresholds: Floats, min_segment: int
) -> tuple[Ints, Bools]:
    """Return the change points, and whether each segment is above its piece's threshold.

    A step of no length has no circle, but is a recurrence if anything is: a block of those counts
    as above. Steps left over after the last whole block join it.
    """
    starts, blocks = block_starts(pieces)
    above = block_sums(counts_per_frame(pieces, counts), starts) > np.repeat(thresholds, blocks)
    above |= block_sums(pieces.squared_steps, starts) == 0
    opens_piece = np.zeros(len(starts), bool)
    opens_piece[offsets_of(blocks)[:-1]] = True
    runs, recurrent = _long_runs(above, opens_piece, -(-(min_segment - 1) // BLOCK))
    return starts[runs[~opens_piece[runs]]], recurrent


def counts_per_frame(pieces: Pieces, counts: Ints) -> Floats:
    """Return the counts, discounting a step across a gap: its circle's area grows with its time."""
    mean_duration = (pieces.sum_by_piece(pieces.durations) - 1) / (pieces.lengths - 1)
    return counts * pieces.per_point(mean_duration) / pieces.durations


def _long_runs(above: Bools, opens_piece: Bools, fewest: int) -> tuple[Ints, Bools]:
    """Return the first block and the state of each run, once short runs have joined neighbours.

    The shortest go first. Of equal ones those below go first, because a confined particle often
    takes a few small steps, whose circles are empty.
    """
    runs, state = np.arange(len(above)), above.copy()
    while True:
        fresh = opens_piece[runs] | np.append(True, state[1:] != state[:-1])
        runs, state = runs[fresh], state[fresh]
        lengths = np.diff(runs, append=len(above))
        whole_piece = opens_piece[runs] & np.append(opens_piece[runs[1:]], True)
        short = (lengths < fewest) & ~whole_piece
        if not short.any():
            return runs, state
        turn = 2 * lengths + state
        state[short & (turn == turn[short].min())] ^= True
