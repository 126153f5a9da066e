"""The experimental tracks of section 6: figures 5 and 6, and table 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from trackswitch.methods.contract import segment_rows
from trackswitch.methods.recurrence import (
    DEFAULT_MIN_SEGMENT,
    counts_per_frame,
    default_thresholds,
    split_by_threshold,
)
from trackswitch.methods.recurrence.counts import BLOCK, block_starts, block_sums, circle_counts
from trackswitch.methods.recurrence.exponent import anomalous_exponents
from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.records.pieces import Pieces
from trackswitch.studies.contract import Cell, Context, Finding, Item
from trackswitch.studies.example_tracks import example_tracks
from trackswitch.support.ragged import Bools, Ints

_TRACKS, _FEWEST_POINTS = 5, 100
_PERCENT = 10


@dataclass(frozen=True)
class _Regimes:
    """One track's segments."""

    first: Ints
    last: Ints
    recurrent: Bools
    """True in the paper's regime R2."""


class _Track:
    def __init__(self, name: str, pieces: Pieces) -> None:
        self.name, self.pieces, self.counts = name, pieces, circle_counts(pieces)
        self.starts = block_starts(pieces)[0]
        self.sums = block_sums(counts_per_frame(pieces, self.counts), self.starts)
        self.threshold = float(np.percentile(self.sums, _PERCENT))

    def regimes(self, published: bool = True) -> _Regimes:
        """Segment by the paper's rule, which keeps single blocks, or by the method's defaults."""
        default = default_thresholds(self.pieces.lengths, 2), DEFAULT_MIN_SEGMENT
        rule = (np.array([self.threshold]), BLOCK) if published else default
        changes, recurrent = split_by_threshold(self.pieces, self.counts, *rule)
        return _Regimes(*segment_rows(self.pieces, changes), recurrent)

    def exponents(self, published: bool = True) -> list[float]:
        """Return beta in the longest segment of R1 and of R2; NaN if there is none."""
        parts = self.regimes(published)
        exponents = anomalous_exponents(self.pieces, parts.first, parts.last)
        lengths = [(parts.last - parts.first) * (parts.recurrent == state) for state in (0, 1)]
        return [exponents[one.argmax()] if one.any() else np.nan for one in lengths]


def counts_figure(context: Context) -> Item:
    """Figure 5."""
    role, tracks = _tracks(context)
    figure, rows = _panels(context, tracks)
    ratios = []
    for (path_axes, count_axes), track in zip(rows, tracks, strict=True):
        path_axes.plot(*track.pieces.positions.T, linewidth=0.6)
        count_axes.plot(track.pieces.frames[track.starts], track.sums, linewidth=0.7)
        local = np.convolve(track.sums, np.ones(10) / 10, "valid")
        ratios.append(local.min() / max(local.max(), 1))
    measured = "least over greatest mean of ten blocks: " + ", ".join(f"{r:.2f}" for r in ratios)
    return Item(
        findings=[Finding("quiet intervals", max(ratios) < 0.5, measured, role)], figure=figure
    )


def regimes_figure(context: Context) -> Item:
    """Figure 6."""
    role, tracks = _tracks(context)
    figure, rows = _panels(context, tracks)
    segments = []
    for (path_axes, count_axes), track in zip(rows, tracks, strict=True):
        parts = track.regimes()
        for first, last, recurrent in zip(parts.first, parts.last, parts.recurrent, strict=True):
            style = {"color": PALETTE[not recurrent], "linewidth": 0.8, "zorder": 3 - recurrent}
            path_axes.plot(*track.pieces.positions[first : last + 1].T, **style)
        above = parts.recurrent[np.searchsorted(parts.first, track.starts, side="right") - 1]
        for chosen, name in ((above, "R2"), (~above, "R1")):
            frames = track.pieces.frames[track.starts[chosen]]
            count_axes.plot(frames, track.sums[chosen], ".", markersize=4, label=name)
        count_axes.axhline(track.threshold, color="0.4", linewidth=0.7, label="threshold")
        segments.append(len(parts.first))
    rows[0, 1].legend(ncols=3, fontsize="small", loc="lower center", bbox_to_anchor=(0.5, 1))
    measured = "segments: " + ", ".join(map(str, segments))
    return Item(findings=[Finding("two regimes", min(segments) > 1, measured, role)], figure=figure)


def exponent_table(context: Context) -> Item:
    """Table 2, with the exponents under the method's defaults beside it."""
    role, tracks = _tracks(context)
    return Item(
        [
            Cell({"trajectory": number}, f"beta {regime}{suffix}", exponent, data=role)
            for number, track in enumerate(tracks, 1)
            for published, suffix in ((True, ""), (False, ", default settings"))
            for regime, exponent in zip(("R1", "R2"), track.exponents(published), strict=True)
        ]
    )


def _tracks(context: Context) -> tuple[str, list[_Track]]:
    ((role, data),) = context.data.items()
    chosen = example_tracks(data, _TRACKS, _FEWEST_POINTS, range(1, _TRACKS + 1))
    return role, [_Track(name, pieces) for name, pieces in chosen.items()]


def _panels(context: Context, tracks: list[_Track]) -> tuple[Figure, Any]:
    figure, rows = new_figure(len(tracks), 2, (4.4, 2.3), squeeze=False, width_ratios=(2, 3))
    (data,) = context.data.values()
    figure.suptitle(f"Tracks from {data.description}")
    for (path_axes, count_axes), track in zip(rows, tracks, strict=True):
        path_axes.set_title(f"Track {track.name}", fontsize="medium", parse_math=False)
        path_axes.set(xlabel="x", ylabel="y")
        path_axes.set_aspect("equal", adjustable="datalim")
        count_axes.set(xlabel="frame", ylabel="block count")
    return figure, rows
