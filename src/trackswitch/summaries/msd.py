"""The mean squared displacement (MSD) against the lag, of whole tracks and within each class.

A stretch, which is a track or a segment, has a time-averaged MSD at each lag: the mean over all its
pairs of points that lie so many frames apart. Stretches are averaged with the weights of
``independent_pairs``, as in trackpy's ``emsd``.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from trackswitch.records.motion import MOTIONS, Motion
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.rows import positions_at, segment_ends, track_of, track_offsets
from trackswitch.support.ragged import Bools, Floats, Ints, owners

LAGS = np.array([*range(1, 21), 25, 30, 40, 50, 60, 80, 100])
ALL = "all"
CURVES = (ALL, *MOTIONS[: Motion.UNDETERMINED])
_COLUMNS = [
    *("motion", "lag", "lag_time", "msd", "msd_low", "msd_high", "n_tracks", "n_pairs"),
    *("interval_from", "dt", "dimension"),
]
_BLOCK_FRAMES = 2**16
_SAME_INTERVAL = 1.02
"""Files whose frame intervals are within this factor share a curve."""


class TrackMsds(NamedTuple):
    """A row for each track as a whole, and one for each class that it visits."""

    track: Ints
    curve: Ints
    """An index of CURVES."""
    weights: Floats
    """(rows, lags) The sum over the row's stretches; 0 where there is no pair of points."""
    totals: Floats
    """(rows, lags) The sum of weight times MSD."""
    pairs: Floats


def independent_pairs(frames: Any, lag: Any) -> Floats:
    """Return how many independent displacements a time-averaged MSD is worth, in free diffusion.

    A stretch of ``frames`` has n = frames - lag overlapping displacements. With m = min(n, lag),
    summing their squared correlations (1 - k / lag)^2 gives (Qian, Sheetz and Elson 1991)
    n^2 / (n + 2 sum_{k < m} (n - k) (1 - k / lag)^2).
    """
    pairs = np.maximum(frames - lag, 1).astype(float)
    last = np.minimum(pairs, lag) - 1
    linear = last * (last + 1) / 2
    squares, cubes = linear * (2 * last + 1) / 3, linear**2
    overlap = pairs * last - (1 + 2 * pairs / lag) * linear
    overlap += (pairs / lag + 2) * squares / lag - cubes / lag**2
    return pairs**2 / (pairs + 2 * overlap)


def track_msds(result: ResultTables) -> TrackMsds:
    """Measure every track whose frames rise, analysed or not, and every determined segment."""
    offsets, frames = track_offsets(result), result.points["frame"].to_numpy(np.int64)
    lengths = np.diff(offsets)
    steps = np.diff(frames, prepend=0)
    steps[offsets[:-1][lengths > 0]] = 1
    disordered = np.bincount(owners(lengths)[steps < 1], minlength=len(lengths)) > 0
    whole = np.flatnonzero((lengths > 1) & ~disordered)

    segment_track = track_of(result, result.segments)
    segment_curve = pd.Index(CURVES).get_indexer(result.segments["motion"])
    known = segment_curve > 0
    segment_first, segment_last = segment_ends(result, segment_track)
    track = np.concatenate([whole, segment_track[known]])
    curve = np.concatenate([np.zeros_like(whole), segment_curve[known]])
    first = np.concatenate([offsets[whole], segment_first[known]])
    last = np.concatenate([offsets[whole + 1] - 1, segment_last[known]])

    keys, row = np.unique(track * len(CURVES) + curve, return_inverse=True)
    sums = np.zeros((3, len(keys), len(LAGS)))
    # A gap beyond the longest lag is crossed by no pair, so it need not be laid out in full.
    slot = np.clip(steps, 1, LAGS[-1] + 1).cumsum()
    block = slot[offsets[track]] // _BLOCK_FRAMES
    for own in (np.flatnonzero(block == number) for number in np.unique(block)):
        squares, pairs = _squared_displacements(result, slot, first[own], last[own])
        spans = (frames[last[own]] - frames[first[own]] + 1)[:, None]
        present = (last[own] - first[own] + 1)[:, None] / spans
        weights = independent_pairs(spans, LAGS) * present * (pairs > 0)
        totals = weights * squares / np.maximum(pairs, 1)
        for total, values in zip(sums, (weights, totals, pairs), strict=True):
            np.add.at(total, row[own], values)
    return TrackMsds(keys // len(CURVES), keys % len(CURVES), *sums)


def msd_table(result: ResultTables, msds: TrackMsds, chosen: Bools) -> pd.DataFrame:
    """Return the curves of the (tracks,) ``chosen``. Files recorded differently are kept apart."""
    tracks, curves = result.tracks, []
    # Replicates are the unit only within a condition, whose difference is not their scatter.
    by_replicate = "replicate" in tracks and tracks["condition"][chosen].nunique() == 1
    replicate = pd.factorize(tracks["replicate"])[0] if by_replicate else np.zeros(len(tracks), int)
    for (dt, dimension), sources in _recorded_alike(result, set(tracks["source"][chosen])).items():
        alike = (chosen & tracks["source"].isin(sources).to_numpy())[msds.track]
        for curve, motion in enumerate(CURVES):
            if (rows := alike & (msds.curve == curve)).any():
                own = TrackMsds(*(values[rows] for values in msds))
                table = _curve(own, replicate[own.track], dimension)
                described = {"motion": motion, "dt": dt, "dimension": dimension}
                curves.append(table.assign(lag_time=table["lag"] * dt, **described)[_COLUMNS])
    return pd.concat(curves, ignore_index=True) if curves else pd.DataFrame(columns=_COLUMNS)


def _squared_displacements(
    result: ResultTables, slot: Ints, first: Ints, last: Ints
) -> tuple[Floats, Floats]:
    """Return the (stretches, lags) sums of squared displacements, and the numbers of pairs.

    ``slot`` places each point on a grid of frames; ``first`` and ``last`` are rows of the points.
    """
    rows = np.arange(first.min(), last.max() + 1)
    start, stop, places = (slot[own] - slot[rows[0]] for own in (first, last, rows))
    positions = positions_at(result, rows).T
    grid = np.zeros((len(positions), places[-1] + LAGS[-1] + 2))
    seen = np.zeros(grid.shape[1])
    grid[:, places], seen[places] = positions, 1
    squares, pairs = np.zeros((2, len(first), len(LAGS)))
    for column, lag in enumerate(LAGS[(stop - start).max() >= LAGS]):
        fits = stop - start >= lag
        bounds = np.column_stack([start[fits], stop[fits] - lag + 1]).ravel()
        both = seen[lag:] * seen[:-lag]
        moves = (grid[:, lag:] - grid[:, :-lag]) * both
        squares[fits, column] = np.add.reduceat(np.einsum("ij,ij->j", moves, moves), bounds)[::2]
        pairs[fits, column] = np.add.reduceat(both, bounds)[::2]
    return squares, pairs


def _recorded_alike(result: ResultTables, names: set[str]) -> dict[tuple[float, int], list[str]]:
    """Group files by frame interval and dimension. There is no group if their units differ."""
    if "mixed" in result.run["units"].values():
        return {}
    files = [(one["dimension"], one["dt"] or 1.0, one["name"]) for one in result.run["inputs"]]
    groups: list[list[tuple[int, float, str]]] = []
    for dimension, dt, name in sorted(file for file in files if file[2] in names):
        if not groups or groups[-1][0][0] != dimension or dt > _SAME_INTERVAL * groups[-1][0][1]:
            groups.append([])
        groups[-1].append((dimension, dt, name))
    return {(own[len(own) // 2][1], own[0][0]): [name for *_, name in own] for own in groups}


def _curve(msds: TrackMsds, replicate: Ints, dimension: int) -> pd.DataFrame:
    """Average the rows, with a 95% interval on the log scale.

    It comes from the scatter of replicates, or else of tracks. A lone track has none to go by,
    and gets the interval that holds for free diffusion.
    """
    measured = msds.weights.any(axis=0)
    weights, totals, pairs = (values[:, measured] for values in msds[2:])
    weight, n_tracks = weights.sum(axis=0), (weights > 0).sum(axis=0)
    msd = totals.sum(axis=0) / weight
    if len(weights) == 1:
        basis, margin = "free diffusion", ndtri(0.975) * np.sqrt(2 / (dimension * weight))
    elif len(set(replicate)) == 1:
        basis, margin = "tracks", _relative_margin(weights, totals)
    else:
        members = (np.unique(replicate)[:, None] == replicate).astype(float)
        basis, margin = "replicates", _relative_margin(members @ weights, members @ totals)
    return pd.DataFrame(
        {
            "lag": LAGS[measured],
            "msd": msd,
            "msd_low": msd * np.exp(-margin),
            "msd_high": msd * np.exp(margin),
            "n_tracks": n_tracks,
            "n_pairs": pairs.sum(axis=0).astype(np.int64),
            "interval_from": basis,
        }
    )


def _relative_margin(weights: Floats, totals: Floats) -> Floats:
    """Return the half-width of log(sum of totals / sum of weights), for independent rows.

    A row with the share h of the weight pulls the mean towards itself, so its squared residual is
    divided by 1 - h. The rows count as 1 / sum(h^2). NaN at a lag that only one row has.
    """
    shares = weights / weights.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        variance = ((totals / totals.sum(axis=0) - shares) ** 2 / (1 - shares)).sum(axis=0)
    freedom = np.maximum(1 / (shares**2).sum(axis=0) - 1, 1)
    several = (weights > 0).sum(axis=0) > 1
    return np.where(several, stdtrit(freedom, 0.975) * np.sqrt(variance), np.nan)
