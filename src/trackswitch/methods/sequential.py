"""The sequential detector of Briane, Kervrann and Vimond (procedure 1 and remark 6.1)."""

from typing import NamedTuple

import numpy as np

from trackswitch.calibration.sequential import RECOMMENDED, Cluster, ClusterRule, cutoffs_for
from trackswitch.kernels.windows import compare_sides, dense_spans, window_statistics
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.three_decision import label_segments, sum_over_steps
from trackswitch.optics.correlation import missing_frame_weight, step_correlations, step_variances
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import (
    Bools,
    Floats,
    Ints,
    first_argmax,
    offsets_of,
    padded_slice,
    true_runs,
)
from trackswitch.support.threads import for_blocks, share

DEFAULT_WINDOWS = (30,)
_CHUNK = 2**17
_CHUNKS_PER_TICK = 24


class Changes(NamedTuple):
    """Change points, each (changes,)."""

    rows: Ints
    evidence: Floats
    """|B - A| there."""
    window: Ints


def min_points(settings: Settings) -> int:
    return ClusterRule((settings.window or DEFAULT_WINDOWS)[0], cluster_of(settings)).min_points


def cluster_of(settings: Settings) -> Cluster:
    """Return c and c* as they were given, or raise InputError if no cluster can have them."""
    cluster = settings.cluster_size, settings.cluster_count
    rule = ClusterRule((settings.window or DEFAULT_WINDOWS)[0], cluster)
    if rule.needed > rule.span:
        raise InputError(
            f"cluster_count: {rule.needed} flagged points do not fit in a cluster of {rule.span}. "
            "Lower it, or raise cluster_size."
        )
    return cluster


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Find change points, label the segments between them, and merge equal neighbours."""
    correlations = step_correlations(pieces)
    windows, cutoffs = calibrated_windows(pieces, correlations, settings)
    cluster = cluster_of(settings)
    found = find_changes(pieces, correlations, windows, cutoffs, cluster)
    kept, motion, statistics = _label_and_merge(
        pieces, correlations, found.rows, found.evidence, settings
    )
    changes = found.rows[kept]
    return Findings(
        changes=changes,
        motion=motion,
        segment_columns={
            "statistic": statistics,
            "diffusion_coefficient": _diffusion(pieces, *segment_rows(pieces, changes)),
        },
        change_columns={"evidence": found.evidence[kept], "window": found.window[kept]},
        cutoffs=_describe_cutoffs(pieces, windows, cutoffs, cluster),
    )


def calibrated_windows(
    pieces: Pieces, correlations: Floats, settings: Settings
) -> tuple[tuple[int, ...], Floats]:
    """Return the windows in use and their (pieces, windows, 2) cut-offs."""
    windows, lengths = settings.window or DEFAULT_WINDOWS, pieces.track_lengths
    variant = settings.strict_cutoffs, cluster_of(settings)
    return windows, cutoffs_for(
        lengths, correlations, windows, settings.alpha, settings.seed, *variant
    )


def find_changes(
    pieces: Pieces,
    correlations: Floats,
    windows: tuple[int, ...],
    cutoffs: Floats,
    cluster: Cluster = RECOMMENDED,
) -> Changes:
    """Return the change points of procedure 1, before any merging.

    Smaller windows go first; a larger one adds a change point only where none has been accepted
    within its own width.
    """
    changes, evidence, found_by = np.empty(0, np.int64), np.empty(0), np.empty(0, np.int64)
    for index, window in enumerate(windows):
        rule = ClusterRule(window, cluster)
        if rule.min_points > pieces.lengths.max():
            break
        dense, contrast = scan(pieces, correlations, rule, cutoffs[:, index])
        rows = _peaks(contrast, *clusters(dense, rule.span))
        crowded = np.searchsorted(changes, rows + window) > np.searchsorted(
            changes, rows - window + 1
        )
        rows = rows[~crowded]
        places = np.searchsorted(changes, rows)
        changes = np.insert(changes, places, rows)
        evidence = np.insert(evidence, places, contrast[rows])
        found_by = np.insert(found_by, places, window)
    return Changes(changes, evidence, found_by)


def scan(
    pieces: Pieces, correlations: Floats, rule: ClusterRule, cutoffs: Floats
) -> tuple[Bools, np.ndarray]:
    """Return, for every point, whether a span that starts there is dense in flags, and |B - A|."""
    window, total = rule.window, len(pieces.frames)
    sides = cutoffs.T.astype(np.float32)
    gaps: list[np.ndarray] = []
    if pieces.has_gaps:
        weight = pieces.per_point(missing_frame_weight(correlations, window))
        durations = 1 + (pieces.durations - 1) * weight
        gaps = [np.float32(durations), np.float32(step_variances(pieces, correlations))]  # type: ignore

    dense, contrast = np.zeros(total + _CHUNK, bool), np.zeros(total + _CHUNK, np.float32)
    centres = _CHUNK - 2 * window + 1
    stride = centres - rule.span + 1
    unit_steps, offsets = pieces.unit_steps, pieces.offsets

    def scan_chunk(start: int) -> None:
        steps = [padded_slice(axis, start, _CHUNK) for axis in unit_steps]
        timing = [padded_slice(values, start, _CHUNK, 1) for values in gaps]
        first = start + window
        own = slice(pieces.piece_of(np.array(first)), np.searchsorted(offsets, first + centres))
        counts = np.diff(offsets[own.start : own.stop + 1].clip(first, first + centres))
        bounds = [padded_slice(np.repeat(side[own], counts), 0, centres) for side in sides]
        flagged, difference = compare_sides(*window_statistics(steps, window, *timing), *bounds)
        here = slice(first, first + stride)
        dense[here] = dense_spans(flagged, rule.span, rule.needed)
        contrast[here] = np.asarray(difference)[:stride]

    starts = range(0, total, stride)
    for done in with_progress(range(0, len(starts), _CHUNKS_PER_TICK), "Scanning"):
        share(scan_chunk, starts[done : done + _CHUNKS_PER_TICK])

    # Pieces lie end to end, so spans whose windows reach into a neighbour do not count.
    head = np.minimum(window, pieces.lengths)
    tail = np.minimum(window + rule.span - 1, pieces.lengths - head)
    counts = np.column_stack([head, pieces.lengths - head - tail, tail]).ravel()
    inside = np.repeat(np.tile([False, True, False], len(pieces)), counts)
    return np.logical_and(dense[:total], inside, out=inside), contrast[:total]


def clusters(dense: Bools, span: int) -> tuple[Ints, Ints]:
    """Return the first row and the length of each cluster (equation 4.4).

    A cluster is a run of dense span starts, extended to the end of its last span. The next one can
    start only after that end.
    """
    starts, stops = true_runs(dense)
    ends, kept = stops + span - 1, np.ones(len(stops), bool)
    # Only a run that stops within the reach of the one before can lie inside a cluster.
    free_from = 0
    for run in (np.flatnonzero(stops[1:] <= ends[:-1]) + 1).tolist():
        free_from = ends[run - 1] if kept[run - 1] else free_from
        kept[run] = stops[run] > free_from
    ends = ends[kept]
    starts = np.maximum(starts[kept], np.append(0, ends)[:-1])
    return starts, ends - starts


def _peaks(contrast: np.ndarray, starts: Ints, lengths: Ints) -> Ints:
    """Return the row of the largest |B - A| in each cluster."""
    rows = np.empty_like(starts)

    def fill(own: slice, _: slice) -> None:
        rows[own] = first_argmax(contrast, starts[own], lengths[own])

    for_blocks(fill, offsets_of(lengths))
    return rows


def _label_and_merge(
    pieces: Pieces, correlations: Floats, changes: Ints, evidence: Floats, settings: Settings
) -> tuple[Ints, np.ndarray, Floats]:
    """Drop change points between equal labels, testing each merged segment again, until none is.

    A segment too short to label first loses the weaker of its two change points. Returns the
    indices of the changes kept, and the label and statistic of each remaining segment.
    """
    kept = np.arange(len(changes))
    first, last = segment_rows(pieces, changes)
    motion, statistics = label_segments(pieces, correlations, first, last, settings)
    after = np.searchsorted(first, changes)
    while not settings.no_merge:
        drop = np.zeros(len(kept), bool)
        short = np.flatnonzero(motion[after[:-1]] == Motion.UNDETERMINED)
        drop[short + (evidence[kept[short]] >= evidence[kept[short + 1]])] = True
        if not drop.any():
            drop = motion[after - 1] == motion[after]
        if not drop.any():
            break
        kept = kept[~drop]
        old_last, motion, statistics = (
            np.delete(v, after[drop]) for v in (last, motion, statistics)
        )
        after = (after - np.cumsum(drop))[~drop]
        first, last = segment_rows(pieces, changes[kept])
        merged = last != old_last
        motion[merged], statistics[merged] = label_segments(
            pieces, correlations, first[merged], last[merged], settings
        )
    return kept, motion, statistics


def _diffusion(pieces: Pieces, first: Ints, last: Ints) -> Floats:
    """Return each segment's D from its mean squared step, less the noise if that is modelled."""
    steps = last - first
    energy = sum_over_steps(pieces.squared_steps, first, last) / pieces.dimension
    elapsed = (pieces.frames[last] - pieces.frames[first]).astype(float)
    if pieces.noise:
        error = pieces.error_variances(pieces.piece_of(first)).mean(axis=1)
        energy = np.maximum(energy - 2 * steps * error, 0)
        elapsed -= 2 * steps * pieces.noise.blur
    return energy / (2 * elapsed * pieces.dt)


def _describe_cutoffs(
    pieces: Pieces, windows: tuple[int, ...], cutoffs: Floats, cluster: Cluster
) -> dict:
    """Cut-offs vary with the track, so record those of the shortest, a middle and the longest."""
    order = np.argsort(pieces.track_lengths, kind="stable")
    shown = {int(pieces.track_lengths[i]): cutoffs[i] for i in order[[0, len(order) // 2, -1]]}
    examples = [
        {"n_points": length, "window": window, "lower": lower, "upper": upper}
        for length, table in shown.items()
        for window, (lower, upper) in zip(windows, table.tolist(), strict=True)
        if ClusterRule(window, cluster).min_points <= length
    ]
    return {"windows": list(windows), "examples": examples}
