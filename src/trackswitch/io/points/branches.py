"""Cutting tracks that split or merge into branches, in which no frame repeats."""

import numpy as np

from trackswitch.io.points.ids import NO_TRACK, Labels, branch_id
from trackswitch.support.ragged import Floats, Ints

Edges = dict[str, list[tuple[int, int]]]
"""The links of each track, as pairs of rows."""


def cut_into_branches(edges: Edges, frames: Floats) -> tuple[Labels, list[str]]:
    """Label each spot, cutting at every split and merge. Warn if any track was cut."""
    names: list[str] = []
    branch = np.full(len(frames), NO_TRACK)
    branching, times = 0, np.nan_to_num(frames).tolist()
    for name, own in edges.items():
        chains = _chains(own, times) or [[]]
        branching += len(chains) > 1
        for number, chain in enumerate(chains, 1):
            branch[chain] = len(names)
            names.append(branch_id(name, number) if len(chains) > 1 else name)
    labels = Labels.of_runs(names, [1] * len(names))
    codes: Ints = np.append(labels.codes, NO_TRACK)[branch]
    warning = (
        f"{branching} of {len(edges)} tracks split or merge, and were cut there into branches "
        f"with ids such as {branch_id(0, 1)}."
    )
    return Labels(labels.ids, codes), [warning] * bool(branching)


def _chains(edges: list[tuple[int, int]], frames: list[float]) -> list[list[int]]:
    """Return the runs of spots that neither split nor merge, by their first frames."""
    later: dict[int, set[int]] = {spot: set() for edge in edges for spot in edge}
    earlier: dict[int, set[int]] = {spot: set() for spot in later}

    def when(spot: int) -> tuple[float, int]:
        return frames[spot], spot

    for edge in edges:
        # An edge drawn by hand may point back in time.
        first, second = sorted(edge, key=when)
        if first != second:
            later[first].add(second)
            earlier[second].add(first)
    chain_of: dict[int, list[int]] = {}
    chains: list[list[int]] = []
    for spot in sorted(later, key=when):
        before = list(earlier[spot])
        if len(before) == 1 and len(later[before[0]]) == 1:
            chain_of[spot] = chain_of[before[0]]
        else:
            chains.append(chain_of.setdefault(spot, []))
        chain_of[spot].append(spot)
    return chains
