"""The experimental tracks of section 6: figures 5 and 6, and table 2."""

import textwrap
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
from trackswitch.plots.style import PALETTE
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.studies.contract import Cell, Context, Finding, Item
from trackswitch.studies.example_tracks import example_tracks
from trackswitch.studies.figures import legend_below, print_figure, title
from trackswitch.studies.parameters import Count, Length, Percent, method_settings
from trackswitch.support.ragged import Bools, Ints


@dataclass(frozen=True)
class _Regimes:
    """One track's segments."""

    first: Ints
    last: Ints
    recurrent: Bools
    """True in the paper's regime R2."""


class _Track:
    def __init__(self, name: str, pieces: Pieces, percent: float) -> None:
        self.name, self.pieces, self.counts = name, pieces, circle_counts(pieces)
        self.starts = block_starts(pieces)[0]
        self.sums = block_sums(counts_per_frame(pieces, self.counts), self.starts)
        self.threshold = float(np.percentile(self.sums, percent))

    def regimes(self, settings: Settings | None = None) -> _Regimes:
        """Segment by the paper's rule, which keeps single blocks, or by the method's settings."""
        rule = np.array([self.threshold]), BLOCK
        if settings:
            threshold = settings.threshold or default_thresholds(self.pieces.lengths, 2)[0]
            rule = np.array([threshold]), settings.min_segment or DEFAULT_MIN_SEGMENT
        changes, recurrent = split_by_threshold(self.pieces, self.counts, *rule)
        return _Regimes(*segment_rows(self.pieces, changes), recurrent)

    def exponents(self, settings: Settings | None) -> list[float]:
        """Return beta in the longest segment of R1 and of R2; NaN if there is none."""
        parts = self.regimes(settings)
        exponents = anomalous_exponents(self.pieces, parts.first, parts.last)
        lengths = [(parts.last - parts.first) * (parts.recurrent == state) for state in (0, 1)]
        return [exponents[one.argmax()] if one.any() else np.nan for one in lengths]


def counts_figure(
    context: Context, *, count: Count = 5, fewest_points: Length = 100, interval_blocks: Count = 10
) -> Item:
    """Figure 5. Its finding compares the mean counts of intervals of ``interval_blocks``."""
    role, tracks = _tracks(context, count, fewest_points, 0)
    figure, rows = _panels(tracks)
    ratios = []
    for (path_axes, count_axes), track in zip(rows, tracks, strict=True):
        path_axes.plot(*track.pieces.positions.T, linewidth=0.4)
        count_axes.plot(track.pieces.frames[track.starts], track.sums, linewidth=0.7)
        local = np.convolve(track.sums, np.ones(interval_blocks) / interval_blocks, "valid")
        ratios.append(local.min() / max(local.max(), 1))
    listed = ", ".join(f"{ratio:.2f}" for ratio in ratios)
    measured = f"least over greatest mean of {interval_blocks} blocks: {listed}"
    return Item(
        findings=[Finding("quiet intervals", max(ratios) < 0.5, measured, role)], figure=figure
    )


def regimes_figure(
    context: Context, *, count: Count = 5, fewest_points: Length = 100, percent: Percent = 10
) -> Item:
    """Figure 6."""
    role, tracks = _tracks(context, count, fewest_points, percent)
    figure, rows = _panels(tracks)
    segments = []
    for (path_axes, count_axes), track in zip(rows, tracks, strict=True):
        parts = track.regimes()
        for first, last, recurrent in zip(parts.first, parts.last, parts.recurrent, strict=True):
            style = {"color": PALETTE[not recurrent], "linewidth": 0.5, "zorder": 3 - recurrent}
            path_axes.plot(*track.pieces.positions[first : last + 1].T, **style)
        above = parts.recurrent[np.searchsorted(parts.first, track.starts, side="right") - 1]
        for chosen, name in ((above, "R2, above"), (~above, "R1, at or below")):
            frames = track.pieces.frames[track.starts[chosen]]
            count_axes.plot(frames, track.sums[chosen], ".", markersize=2.5, label=name)
        count_axes.axhline(track.threshold, color="0.4", linewidth=0.7, label="threshold")
        count_axes.set_yscale("symlog", linthresh=10)
        count_axes.yaxis.set_major_formatter("{x:g}")
        count_axes.set_ylim(-1, 1.5 * max(track.sums.max(), 100))
        segments.append(len(parts.first))
    legend_below(figure)
    measured = "segments: " + ", ".join(map(str, segments))
    return Item(findings=[Finding("two regimes", min(segments) > 1, measured, role)], figure=figure)


def exponent_table(
    context: Context,
    *,
    count: Count = 5,
    fewest_points: Length = 100,
    percent: Percent = 10,
    **options: Any,
) -> Item:
    """Table 2, with the exponents under the method's own settings beside it."""
    role, tracks = _tracks(context, count, fewest_points, percent)
    rules = {
        "": None,
        f", {'given' if options else 'default'} settings": method_settings("recurrence", options),
    }
    return Item(
        [
            Cell({"trajectory": number}, f"beta {regime}{suffix}", exponent, data=role)
            for number, track in enumerate(tracks, 1)
            for suffix, settings in rules.items()
            for regime, exponent in zip(("R1", "R2"), track.exponents(settings), strict=True)
        ]
    )


def _tracks(
    context: Context, count: int, fewest_points: int, percent: float
) -> tuple[str, list[_Track]]:
    (role,) = context.roles(1)
    chosen = example_tracks(context.data[role], count, fewest_points, range(1, count + 1))
    return role, [_Track(name, pieces, percent) for name, pieces in chosen.items()]


def _panels(tracks: list[_Track]) -> tuple[Figure, Any]:
    height = 0.5 + 1.4 * len(tracks)
    figure, rows = print_figure(len(tracks), 2, height, squeeze=False, width_ratios=(2, 3))
    for number, ((path_axes, count_axes), track) in enumerate(zip(rows, tracks, strict=True), 1):
        title(path_axes, f"Trajectory {number}, id {textwrap.shorten(track.name, 30)}")
        path_axes.set(xlabel="x", ylabel="y")
        path_axes.set_aspect("equal", adjustable="datalim")
        path_axes.locator_params(nbins=5)
        count_axes.set(xlabel="frame", ylabel="block count")
    return figure, rows
