"""The search for the change points of least information plus complexity.

It splits greedily at half the complexity and merges at the full one, as the paper does. Then it
takes any local move that lowers the criterion, until there is none. Every move is made in all
pieces at once. A change is the index of its new state's first observation.
"""

import numpy as np

from trackswitch.methods.fic.family import GLOBAL, Family
from trackswitch.methods.fic.likelihood import Model
from trackswitch.methods.fic.observations import Observations
from trackswitch.support.ragged import Floats, Ints, first_argmax, offsets_of, owners, ranges

# Greedy splitting peels recurring states off one at a time, in quadratic time. Starting from blocks
# keeps it linear; merging removes the blocks' edges again.
_BLOCK = 2048
_CANDIDATES_AT_ONCE = 4096
_MOST_ROUNDS = 50
_ROUNDS_TO_SETTLE_GLOBALS = 3
_NEGLIGIBLE = 1e-6
"""Nats."""


def find_states(
    observations: Observations, family: Family, complexity: Floats, fewest: int
) -> tuple[Model, Ints]:
    """Return the fitted model and its changes; no state has under ``fewest`` observations."""
    initial = Model.initial(observations, family)

    def refit(changes: Ints) -> Model:
        first, stop = observations.runs(changes)
        return initial.refitted(observations.moments(first, stop), observations.piece[first])

    if not complexity.any():  # Nothing is local, so states cannot differ.
        return refit(np.empty(0, np.int64)), np.empty(0, np.int64)
    changes = _block_edges(observations, max(_BLOCK, fewest))
    if GLOBAL in family:  # Global values from one state would absorb the changes, and hide them.
        relaxed = Model.initial(observations, family.relaxed())
        changes = _Search(relaxed, complexity, fewest).split(changes, 1)
    search = _Search(refit(changes), complexity, fewest)
    changes = search.split(changes, 0.5)
    for done in range(_MOST_ROUNDS):
        before = changes
        if GLOBAL in family:
            search.model = refit(changes)
            if done < _ROUNDS_TO_SETTLE_GLOBALS:
                search.forget()
        changes = search.merge(search.relocate(search.merge(changes)))
        changes = search.split(search.drop_states(changes), 1)
        if np.array_equal(changes, before):
            return search.model, changes
    return refit(changes), changes


def merging_loss(model: Model, first: Ints, change: Ints, stop: Ints) -> Floats:
    """Return the information lost by joining the states either side of each change."""
    return model.cost(first, stop) - model.cost(first, change) - model.cost(change, stop)


def neighbours(observations: Observations, changes: Ints) -> tuple[Ints, Ints]:
    """Return the first of the state before each change, and the stop of the state after it."""
    first, stop = observations.runs(changes)
    after = np.searchsorted(first, changes)
    return first[after - 1], stop[after]


def _block_edges(observations: Observations, size: int) -> Ints:
    blocks = np.maximum(observations.counts // size, 1)
    piece, number = owners(blocks - 1), ranges(np.ones_like(blocks), blocks - 1)
    return observations.offsets[piece] + number * observations.counts[piece] // blocks[piece]


class _Search:
    """The moves. Each takes and returns the sorted changes."""

    def __init__(self, model: Model, complexity: Floats, fewest: int) -> None:
        self.model, self.observations, self.fewest = model, model.observations, fewest
        self.complexity = complexity
        self._best: dict[tuple[int, int], int] = {}

    def forget(self) -> None:
        """Scan every run afresh when it is next asked for."""
        self._best.clear()

    def split(self, changes: Ints, share: float) -> Ints:
        """Split states at their best place while that gains ``share`` of the complexity (box 1)."""
        found, (first, stop) = [changes], self.observations.runs(changes)
        while (room := stop - first >= 2 * self.fewest).any():
            first, stop = first[room], stop[room]
            place = self._best_place(first, stop)
            pays = merging_loss(self.model, first, place, stop) > share * self._price(first)
            found.append(place[pays])
            first, stop = np.append(first[pays], place[pays]), np.append(place[pays], stop[pays])
        return np.sort(np.concatenate(found))

    def merge(self, changes: Ints) -> Ints:
        """Remove changes that do not pay the complexity, each before its stronger neighbours."""
        while True:
            first, stop = neighbours(self.observations, changes)
            loss = merging_loss(self.model, first, changes, stop)
            weakest, adjacent = loss <= self._price(changes), stop[:-1] == changes[1:]
            if not weakest.any():
                return changes
            # Ties go to every other change, or a noiseless signal would lose only one a round.
            order = np.round(loss / _NEGLIGIBLE) + self._rank(changes) % 2 / 2
            weakest[:-1] &= ~adjacent | (order[:-1] < order[1:])
            weakest[1:] &= ~adjacent | (order[1:] < order[:-1])
            if not weakest.any():
                return changes
            changes = changes[~weakest]

    def relocate(self, changes: Ints) -> Ints:
        """Move each change to the best place between its neighbours."""
        changes = changes.copy()
        for turn in range(2):
            moving = np.flatnonzero(self._rank(changes) % 2 == turn)
            first, stop = (edge[moving] for edge in neighbours(self.observations, changes))
            place = self._best_place(first, stop)
            gain = self._both(first, changes[moving], stop) - self._both(first, place, stop)
            changes[moving] = np.where(gain > _NEGLIGIBLE, place, changes[moving])
        return changes

    def drop_states(self, changes: Ints) -> Ints:
        """Remove a state with both its changes, or put one change in place of a short state.

        Merging can do neither: it keeps a state that pays for one change but not for two, and one
        that straddles a sharp change and is too short to give way.
        """
        for turn in range(3):
            first, stop = neighbours(self.observations, changes)
            inner = (stop[:-1] == changes[1:]) & (self._rank(changes)[:-1] % 3 == turn)
            index = np.flatnonzero(inner)
            first, enter, leave, stop = first[index], changes[index], stop[index], stop[index + 1]
            price = self._price(enter)
            kept = self._both(first, enter, leave) + self.model.cost(leave, stop) + 2 * price
            place, short = enter.copy(), leave - enter < 2 * self.fewest
            place[short] = self._scan(first[short], stop[short], enter[short], leave[short])
            one = self._both(first, place, stop) + price
            choice = np.argmin([kept - _NEGLIGIBLE, one, self.model.cost(first, stop)], axis=0)
            gone = np.append(index[choice > 0], index[choice > 0] + 1)
            changes = np.sort(np.append(np.delete(changes, gone), place[choice == 1]))
        return changes

    def _best_place(self, first: Ints, stop: Ints) -> Ints:
        """Return where each run is best split. Most runs outlast a round, so this remembers."""
        runs = list(zip(first.tolist(), stop.tolist(), strict=True))
        place = np.array([self._best.get(run, -1) for run in runs], np.int64)
        first, stop = first[place < 0], stop[place < 0]
        place[place < 0] = self._scan(first, stop, first + self.fewest, stop - self.fewest)
        self._best.update(zip(runs, place.tolist(), strict=True))
        return place

    def _scan(self, first: Ints, stop: Ints, earliest: Ints, latest: Ints) -> Ints:
        """Return the best place to split each run, from ``earliest`` to ``latest``."""
        counts = latest - earliest + 1
        places, run = ranges(earliest, counts), owners(counts)
        cost = np.empty(len(places))
        for start in range(0, len(places), _CANDIDATES_AT_ONCE):
            here = slice(start, start + _CANDIDATES_AT_ONCE)
            cost[here] = self._both(first[run[here]], places[here], stop[run[here]])
        return places[first_argmax(-cost, offsets_of(counts)[:-1], counts)]

    def _both(self, first: Ints, place: Ints, stop: Ints) -> Floats:
        return self.model.cost(first, place) + self.model.cost(place, stop)

    def _price(self, places: Ints) -> Floats:
        return self.complexity[self.observations.piece[places]]

    def _rank(self, changes: Ints) -> Ints:
        """Number the changes within each piece, so that no piece depends on another."""
        piece = self.observations.piece[changes]
        return np.arange(len(changes)) - np.searchsorted(piece, piece)
