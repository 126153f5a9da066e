"""From each step's probabilities to segments, and how sure each change point is."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from trackswitch.methods.auto.posterior import MoviePosterior
from trackswitch.support.ragged import Bools, Floats, Ints, first_argmax, offsets_of, ranges
from trackswitch.support.threads import in_threads

_LEAST_SUPPORT = 0.8
"""The steps that a segment must be expected to label better than its neighbour's state would."""
_FEWEST_STEPS = 3
_TURN_REACH = (4, 16, 40)
_TURN_CHANCE = (0.5, 0.65, 0.8)
"""A turn is reported if it is this likely within so many steps."""
_TAIL, _SUREST_TURN = 0.012, 1e-3
_LONGEST_DOUBT, _CHANGES_AT_ONCE = 200, 2000


class Segments(NamedTuple):
    """Runs of slots, in order, that cover the recording. A piece's last slot joins its last."""

    start: Ints
    state: Ints
    opens: Bools
    """Whether the segment is the first of its piece."""
    time: Floats
    """(states, segments) The frames expected in each state."""


def segments_of(
    posterior: MoviePosterior,
    offsets: Ints,
    usable: Bools,
    changing: Bools,
    runs: Bools,
    overlap: float,
) -> Segments:
    """Give each step its likeliest state, but each piece that is not ``changing`` only one.

    A change may fall only on a ``usable`` slot. ``runs`` marks the states that may turn.
    Neighbours are joined if their probabilities of the states have more than ``overlap`` in common.
    """
    occupancy, lengths = posterior.occupancy, np.diff(offsets)
    label, best = np.zeros(len(usable), np.int8), occupancy[0].copy()
    for state, chances in enumerate(occupancy[1:], 1):
        label[chances > best] = state
        np.maximum(best, chances, out=best)
    flips = np.flatnonzero((label[1:] != label[:-1]) & np.repeat(changing, lengths)[1:]) + 1
    places = np.flatnonzero(usable) if not usable.all() else None
    found = _at(_snapped(flips, places, offsets), occupancy, offsets)
    while len(weak := _weakest(found)):
        found = _without(found, weak)
    while len(alike := _most_alike(found, overlap)):
        found = _without(found, alike)
    turns = _turns(found, posterior.run_starts, runs[found.state], offsets, changing)
    if not len(turns := _snapped(turns, places, offsets)):
        return found
    split = _at(np.union1d(found.start, turns), occupancy, offsets)
    return split._replace(state=found.state[np.searchsorted(found.start, split.start, "right") - 1])


def _snapped(slots: Ints, places: Ints | None, offsets: Ints) -> Ints:
    """Move each change back to a usable slot, and drop those on a piece's first or last."""
    if places is not None:
        slots = places[np.searchsorted(places, slots, side="right") - 1]
    piece = np.searchsorted(offsets, slots, side="right") - 1
    return slots[(slots > offsets[piece]) & (slots < offsets[piece + 1] - 1)]


def _at(changes: Ints, occupancy: np.ndarray, offsets: Ints) -> Segments:
    start = np.union1d(offsets[:-1], changes)
    time = np.add.reduceat(occupancy, start, axis=1).astype(float)
    return Segments(start, time.argmax(axis=0), np.isin(start, offsets), time)


def _weakest(found: Segments) -> Ints:
    """Return the segments to join to the one before, for changes that too little supports."""
    every, steps = np.arange(len(found.start)), found.time.sum(axis=0)
    own = found.time[found.state, every]
    closes = np.roll(found.opens, -1)
    left = np.where(found.opens, np.inf, own - found.time[np.roll(found.state, 1), every])
    right = np.where(closes, np.inf, own - found.time[np.roll(found.state, -1), every])
    support = np.minimum(left, right)
    weak = (support < _LEAST_SUPPORT) | ((steps < _FEWEST_STEPS - 0.01) & np.isfinite(support))
    rank = np.where(weak, support, np.inf)
    # Of neighbours that are both weak, only the weaker goes in this round.
    lowest = (found.opens | (rank < np.roll(rank, 1))) & (closes | (rank <= np.roll(rank, -1)))
    return np.unique((every + (right < left))[weak & lowest])


def _most_alike(found: Segments, limit: float) -> Ints:
    """Return the segments to join to the one before, as nearly the same mixture of states."""
    shares = found.time / found.time.sum(axis=0)
    common = np.minimum(shares, np.roll(shares, 1, axis=1)).sum(axis=0) * ~found.opens
    common[~found.opens & (found.state == np.roll(found.state, 1))] = 1
    return np.flatnonzero(
        (common > limit) & (common > np.roll(common, 1)) & (common >= np.roll(common, -1))
    )


def _without(found: Segments, joined: Ints) -> Segments:
    kept = np.delete(np.arange(len(found.start)), joined)
    time = np.add.reduceat(found.time, kept, axis=1)
    return Segments(found.start[kept], time.argmax(axis=0), found.opens[kept], time)


def _turns(
    found: Segments, starts: np.ndarray, running: Bools, offsets: Ints, changing: Bools
) -> Ints:
    """Return slots within runs at which another run probably begins."""
    piece = np.searchsorted(offsets, found.start, side="right") - 1
    chosen = running & changing[piece]
    first, stop = found.start[chosen], np.append(found.start[1:], len(starts))[chosen]
    turns = [np.empty(0, np.int64)]
    for reach, chance in zip(_TURN_REACH, _TURN_CHANCE, strict=True):
        settled = np.zeros((2, 0), np.int64)
        while len(first):
            # The mass near a segment's ends belongs to the changes there.
            margin = max(reach // 2, _FEWEST_STEPS)
            inner = stop - first - 2 * margin
            wide = inner > 0
            settled = np.append(settled, [first[~wide], stop[~wide]], axis=1)
            first, stop, inner = first[wide], stop[wide], inner[wide]
            slots, edges = ranges(first + margin, inner), offsets_of(inner)
            mass, index = np.append(0, starts[slots].cumsum(dtype=float)), np.arange(len(slots))
            low = mass[np.maximum(index - reach, np.repeat(edges[:-1], inner))]
            high = mass[np.minimum(index + reach + 1, np.repeat(edges[1:], inner))]
            peak = first_argmax(high - low, edges[:-1], inner)
            likely = (high - low)[peak] > chance
            place = slots[np.searchsorted(mass, (low + high)[peak[likely]] / 2) - 1]
            turns.append(place)
            settled = np.append(settled, [first[~likely], stop[~likely]], axis=1)
            first, stop = np.append(first[likely], place), np.append(place, stop[likely])
        first, stop = settled
    return np.concatenate(turns)


def change_intervals(found: Segments, posterior: MoviePosterior) -> tuple[Ints, Ints]:
    """Return the first and last slot of a 95% interval for each change."""
    after = np.flatnonzero(~found.opens)
    parts = np.array_split(after, 1 + len(after) // _CHANGES_AT_ONCE)
    low, high = np.concatenate(list(in_threads(partial(_intervals, found, posterior), parts)), 1)
    return low, high


def _intervals(found: Segments, posterior: MoviePosterior, after: Ints) -> Ints:
    """Return the (2, changes) limits for the changes that these segments follow."""
    edges = np.append(found.start, len(posterior.fault))
    change, old, new = found.start[after], found.state[after - 1], found.state[after]
    ends = []
    for side, room in ((-1, change - edges[after - 1]), (1, edges[after + 1] - change - 1)):
        room = np.clip(room, 1, _LONGEST_DOUBT)
        distance, limits = ranges(0 * room, room), offsets_of(room)
        slots = np.repeat(change - (side < 0), room) + side * distance
        before, later = (posterior.occupancy[np.repeat(one, room), slots] for one in (old, new))
        # The chance that the change lies further out still: the other side's state holds here.
        beyond = (later if side < 0 else before) / (before + later + 1e-30)
        mass = posterior.run_starts[slots].cumsum(dtype=float)
        mass -= np.repeat(mass[limits[:-1]] - posterior.run_starts[slots[limits[:-1]]], room)
        near = mass[limits[:-1] + np.minimum(room * 3 // 4, room - 1)]
        beyond = np.where(np.repeat(old == new, room), np.repeat(near, room) - mass, beyond)
        floor = np.repeat(np.minimum.reduceat(beyond, limits[:-1]), room) if len(room) else 0
        outside = np.flatnonzero(beyond <= _TAIL + np.maximum(floor, 0))
        # One more, since blur spreads a change over a frame and runs begin only in some.
        reach = np.minimum(distance[outside[np.searchsorted(outside, limits[:-1])]] + 1, room - 1)
        ends.append(change + side * reach)
    return np.array(ends)


def change_evidence(found: Segments, posterior: MoviePosterior) -> Floats:
    """Return minus the log probability of no change between the middles of each one's segments."""
    after = np.flatnonzero(~found.opens)
    if not len(after):
        return np.empty(0)
    edges = np.append(found.start, len(posterior.fault))
    middle = (edges[:-1] + edges[1:] - 1) // 2
    starts = np.minimum(middle + 1, edges[-1] - 1)
    staying = np.array(
        [np.add.reduceat(one, starts, dtype=np.float32) for one in posterior.log_staying]
    )
    begun = np.log(posterior.occupancy[:, middle[after - 1]] + 1e-35)
    evidence = np.maximum(-logsumexp(begun + staying[:, after - 1], axis=0), 0).astype(float)
    # A turn keeps the state, so its chances in different frames exclude one another and add up.
    turns = np.add.reduceat(posterior.run_starts, starts)[after - 1].astype(float)
    of_turn = -np.log(np.maximum(1 - turns, _SUREST_TURN))
    return np.where(found.state[after] == found.state[after - 1], of_turn, evidence)
