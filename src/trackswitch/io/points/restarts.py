"""Signs in the rows themselves that ids start anew, as when movies are joined in one table.

Each function returns every row's movie, numbered from 0, or None if it sees only one.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from trackswitch.io.points.ids import SortedLabels
from trackswitch.io.points.spots import Spots
from trackswitch.support.ragged import Bools, Floats, Ints

_ROWS_JUDGED = 100_000
_JUMP = 6
"""A link is broken if it is this many times as long as the steps around it."""
_NEIGHBOURS = (-2, -1, 1, 2)
_FEWEST_JUMPS = 3
_JUMPING_SHARE = 0.75
_LONGEST_LINK = 6
"""In frames. A particle may move far in a longer gap."""
_SMALLEST_MOVIE = 10
"""In rows."""


class Links(NamedTuple):
    """Successive points of the tracks with the lowest ids, which are the first to recur."""

    earlier: Ints
    later: Ints
    """(links,) Rows of the file."""
    steps: Floats
    """(links, dimension)"""
    sizes: Floats
    durations: Floats
    track: Ints


def by_parents(spots: Spots, is_new: Bools) -> Ints | None:
    """A movie starts at a frame in which every object ``is_new``, yet an id is an old one."""
    rows = pd.DataFrame({"frame": spots.clock, "track": spots.tracks.codes, "new": is_new})
    rows = rows[rows["track"] >= 0].sort_values("frame", kind="stable")
    rows["before"] = rows.groupby("track")["frame"].shift()
    frames = rows.groupby("frame").agg(new=("new", "all"), before=("before", "max"))
    starts = [-np.inf]
    for frame, before in frames["before"][frames["new"]].items():
        if before >= starts[-1]:
            starts.append(frame)
    return _from_frames(spots, starts[1:])


def by_order(spots: Spots) -> Ints | None:
    """Rows sorted by id, or by frame, start again, and old ids come back somewhere else."""
    if len(spots.tracks.ids) > 1 and isinstance(spots.tracks, SortedLabels):
        return None
    rows = np.flatnonzero(spots.tracks.codes >= 0)
    if spots.clock is None or len(rows) < 2 * _SMALLEST_MOVIE:
        return None
    track, clock = spots.tracks.codes[rows], spots.clock[rows]
    if spots.tracks.ids.dtype == object:
        track = pd.factorize(track)[0]
    if track[0] != track[-1] and (track[1:] >= track[:-1]).all():
        return None
    is_interleaved = (track[1:] != track[:-1]).mean() > 0.5 or len(spots.tracks.ids) == 1
    for key in (track, clock) if is_interleaved else (track,):
        starts = np.append(0, np.flatnonzero(key[1:] < key[:-1]) + 1)
        if len(starts) == 1 or np.diff(starts, append=len(rows)).min() < _SMALLEST_MOVIE:
            continue
        if not (np.fmin.reduceat(clock, starts) < np.fmax.reduceat(clock, starts)).all():
            continue
        movies = np.searchsorted(rows[starts[1:]], np.arange(len(spots.clock)), side="right")
        if ids_name_others(spots, movies):
            return movies
    return None


def by_jumps(spots: Spots, links: Links) -> Ints | None:
    """Frames run on, but at one of them most tracks jump, each its own way, and stay there."""
    if spots.clock is None or len(spots.tracks.ids) < _FEWEST_JUMPS:
        return None
    if not (links.durations > 0).any():
        return None
    times, sizes = spots.clock[links.later], links.sizes
    durations = links.durations / np.median(links.durations[links.durations > 0])
    around = [np.roll(sizes, n) * (np.roll(links.track, n) == links.track) for n in _NEIGHBOURS]
    limits = _JUMP * durations * reduce(np.maximum, around, np.median(sizes))
    judged = (durations > 0) & (durations <= _LONGEST_LINK) & (limits > 0)
    moments, counts = np.unique(times[judged & (sizes > limits)], return_counts=True)
    starts = [-np.inf]
    for moment in moments[counts >= _FEWEST_JUMPS]:
        now = judged & (times == moment) & (spots.clock[links.earlier] >= starts[-1])
        if (sizes > limits)[now].sum() < _FEWEST_JUMPS:
            continue
        # A jump that all tracks share is the stage's.
        own = np.linalg.norm(links.steps[now] - np.median(links.steps[now], axis=0), axis=1)
        if (sizes > limits)[now].mean() >= _JUMPING_SHARE and (own > limits[now]).mean() >= 0.5:
            starts.append(moment)
    return _from_frames(spots, starts[1:])


def repeated_rows(spots: Spots, *within: Ints) -> int:
    """Count the rows whose frame has come before in their track, and in the same groups."""
    if spots.clock is None:
        return 0
    rows = pd.DataFrame(dict(enumerate((spots.tracks.codes, spots.clock, *within))))
    return int(rows[(rows[0] >= 0) & rows[1].notna()].duplicated().sum())


def doubtful_shares(links: Links) -> tuple[float, float]:
    """Return the shares of ids that repeat a frame, and that resume far away after a long gap."""
    durations, sizes = links.durations, links.sizes
    count = np.count_nonzero(np.diff(links.track, prepend=-1))
    if not (durations > 0).any():
        return float(count > 0), 0
    frame = np.quantile(durations[durations > 0], 0.1)
    is_long = durations > _LONGEST_LINK * frame
    resumed = np.unique(links.track[is_long & (sizes > _JUMP * np.median(sizes[~is_long]))])
    repeating = np.unique(links.track[durations == 0])
    return len(repeating) / count, len(resumed) / count * (len(resumed) >= _FEWEST_JUMPS)


def _from_frames(spots: Spots, starts: list[float]) -> Ints | None:
    if not starts or spots.clock is None:
        return None
    return np.searchsorted(starts, spots.clock, side="right")


def ids_name_others(spots: Spots, movies: Ints) -> bool:
    """Whether most movies share ids, and most links between two movies are impossible."""
    links = links_of(spots)
    across = movies[links.earlier] != movies[links.later]
    sharing = np.union1d(movies[links.earlier[across]], movies[links.later[across]])
    if len(sharing) < 0.9 * (movies.max() + 1) or repeated_rows(spots, movies) > len(movies) / 10:
        return False
    # Two tracks that swap their ids are no sign of another movie.
    if len(np.unique(links.track[across])) < min(_FEWEST_JUMPS, len(spots.tracks.ids)):
        return False
    within = links_of(spots, movies)
    if not len(within.sizes):
        return False
    broken = links.sizes > np.where(links.durations == 0, 0, _JUMP * np.median(within.sizes))
    return bool(broken[across].mean() > 0.5)


def links_of(spots: Spots, movies: Ints | None = None) -> Links:
    """Link the rows of each id in order of time, within ``movies`` if they are given."""
    assert spots.clock is not None
    ids = max(_FEWEST_JUMPS, _ROWS_JUDGED * len(spots.tracks.ids) // len(spots.clock))
    (rows, track), axes = spots.tracks.lowest(ids), spots.axes[:2]
    known = np.logical_and.reduce([np.isfinite(one[rows]) for one in (*axes, spots.clock)])
    rows, track = rows[known], track[known]
    if movies is not None:
        track = track * (movies.max() + 1) + movies[rows]
    order = np.lexsort((spots.clock[rows], track))
    rows, track = rows[order], track[order]
    linked = track[1:] == track[:-1]
    earlier, later = rows[:-1][linked], rows[1:][linked]
    steps = np.array([axis[later] - axis[earlier] for axis in axes]).T
    durations = spots.clock[later] - spots.clock[earlier]
    return Links(earlier, later, steps, np.linalg.norm(steps, axis=1), durations, track[1:][linked])
