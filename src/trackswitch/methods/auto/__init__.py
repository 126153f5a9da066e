"""The default detector: no window and no penalty to choose. docs/methods/auto.md describes it."""

from itertools import pairwise

import numpy as np

from trackswitch.estimates.segments import segment_estimates
from trackswitch.methods.auto.detector import Detection, detect_chunk
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Ints
from trackswitch.support.threads import in_threads

_FEWEST_POINTS = 10
_CHUNK_FRAMES = 2**19
# The kernels work on this many pieces side by side, however long they are.
_FEWEST_PIECES_IN_CHUNK = 64
_ROW_FIELDS = ("changes", "low", "high")


def min_points(settings: Settings) -> int:
    return _FEWEST_POINTS


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Find and label the segments of every piece."""
    levels = settings.alpha * pieces.lengths / pieces.track_lengths

    def detect_range(start: int, stop: int) -> Detection:
        chunk = pieces.cut(pieces.offsets[start:stop], pieces.offsets[start + 1 : stop + 1] - 1)
        part = detect_chunk(chunk, levels[start:stop], settings)
        shifted = {name: getattr(part, name) + pieces.offsets[start] for name in _ROW_FIELDS}
        return part._replace(**shifted)

    chunks = with_progress(list(pairwise(_chunk_edges(pieces))), "Detecting")
    parts = in_threads(lambda edges: detect_range(*edges), chunks)
    found = Detection(*map(np.concatenate, zip(*parts, strict=True)))
    return Findings(
        changes=found.changes,
        motion=found.motion,
        segment_columns=segment_estimates(
            pieces, *segment_rows(pieces, found.changes), found.motion
        ),
        change_columns={
            "kind": found.kind,
            "evidence": found.evidence,
            "frame_low": pieces.frames[found.low],
            "frame_high": pieces.frames[found.high],
        },
        cutoffs={"threshold_range": [float(found.threshold.min()), float(found.threshold.max())]},
    )


def _chunk_edges(pieces: Pieces) -> Ints:
    """Return the pieces at which chunks of about equal size begin, then the number of pieces."""
    frames = np.cumsum(pieces.sum_by_piece(pieces.durations))
    count = max(min(-(-frames[-1] // _CHUNK_FRAMES), len(pieces) // _FEWEST_PIECES_IN_CHUNK), 1)
    inner = np.searchsorted(frames, frames[-1] * np.arange(1, count) / count)
    return np.unique([0, *inner, len(pieces)])
