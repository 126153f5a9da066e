"""What a method's module provides, and what it returns.

A module in this package, named in ``settings.registry``, defines

``min_points(settings) -> int``
    The shortest piece that it can analyse. It may raise InputError for unusable settings.
``detect(pieces, settings) -> Findings``
    Called once per movie, with at least one piece. Every piece is long enough, and moves.
``finish(result, settings) -> Result`` (optional)
    A step that needs the whole data set, such as control of the false discovery rate.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.records.pieces import Noise, Pieces
from trackswitch.support.ragged import Ints

Columns = Mapping[str, Any]
"""NumPy arrays, or pandas' own for text and for integers that may be missing."""


@dataclass(frozen=True)
class Findings:
    """The segments of one movie's pieces. All estimates are in output units."""

    changes: Ints
    """(changes,) Increasing rows of ``pieces.positions``, never a piece's first or last.
    A change's row is the last point of one segment and the first of the next."""
    motion: np.ndarray
    """(pieces + changes,) Each segment's Motion code, in the order of ``segment_rows``."""
    segment_columns: Columns = field(default_factory=dict)
    """Further columns of segments.csv, each (segments,)."""
    change_columns: Columns = field(default_factory=dict)
    """Further columns of changepoints.csv, each (changes,). ``evidence`` is larger for a surer
    change. ``kind`` defaults to "motion" where the class changes, else "state"."""
    piece_columns: Columns = field(default_factory=dict)
    """Further columns of tracks.csv, each (pieces,). A track shows its longest piece's."""
    point_columns: Columns = field(default_factory=dict)
    """Further columns of points.csv, each (points,)."""
    skipped: Mapping[int, str] = field(default_factory=dict)
    """Why a piece was not analysed after all, by its index. It has no changes, and its one
    segment's values are ignored."""
    extras: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Further tables by file stem. A ``piece`` column becomes ``source`` and ``track_id``."""
    cutoffs: Mapping[str, Any] = field(default_factory=dict)
    """For run.json, in plain Python types: the thresholds and resolved defaults in use."""
    warnings: Sequence[str] = ()
    noise: Noise | None = None
    """For run.json, from a method that fits the noise itself."""


def segment_rows(pieces: Pieces, changes: Ints) -> tuple[Ints, Ints]:
    """Return the first and the last row of every segment, in order."""
    first = np.sort(np.concatenate([pieces.offsets[:-1], changes]), kind="stable")  # Merges.
    last = np.sort(np.concatenate([changes, pieces.offsets[1:] - 1]), kind="stable")
    return first, last
