"""A family's best model of some pieces, with its criterion and the evidence for its states."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from trackswitch.calibration.complexity import nesting_complexity, regular_complexity
from trackswitch.methods.fic.clusters import cluster_states
from trackswitch.methods.fic.family import GLOBAL, LOCAL, Family
from trackswitch.methods.fic.likelihood import Model
from trackswitch.methods.fic.observations import Observations
from trackswitch.methods.fic.search import find_states, merging_loss, neighbours
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints


@dataclass(frozen=True)
class Segmentation:
    """The states of some pieces under one family."""

    model: Model
    changes: Ints
    """(changes,) The first observation of each state but a piece's first."""
    nesting: Floats
    """(pieces,) The complexity that each change pays."""
    criterion: str

    @classmethod
    def search(
        cls, observations: Observations, family: Family, fewest: int, settings: Settings
    ) -> Self:
        """Minimise the criterion over states of at least ``fewest`` observations."""
        local = family.parameters(LOCAL, observations.dimension)
        nesting = nesting_complexity(settings.criterion, observations.counts, local, settings.seed)
        return cls(*find_states(observations, family, nesting, fewest), nesting, settings.criterion)

    def change_evidence(self) -> Floats:
        """Return the (changes,) rise of the criterion, in nats, without each change."""
        observations = self.model.observations
        first, stop = neighbours(observations, self.changes)
        loss = merging_loss(self.model, first, self.changes, stop)
        return loss - self.nesting[observations.piece[first]]

    def evidence_ratios(self) -> Floats:
        """Return exp(criterion with each state - criterion without it); NaN for a lone state.

        Without it, the state joins the one before, the one after, or both: whichever costs least.
        """
        observations = self.model.observations
        first, stop = observations.runs(self.changes)
        after = np.searchsorted(first, self.changes)
        rise = np.full((3, len(first)), np.nan)
        rise[0, after] = rise[1, after - 1] = self.change_evidence()
        inner, cost = np.intersect1d(after, after - 1), self.model.cost(first, stop)
        apart = cost[inner - 1] + cost[inner] + cost[inner + 1]
        apart += 2 * self.nesting[observations.piece[first[inner]]]
        rise[2, inner] = self.model.cost(first[inner - 1], stop[inner + 1]) - apart
        return np.exp(-np.fmin.reduce(rise, axis=0))

    def scores(self) -> tuple[dict[str, np.ndarray], Ints]:
        """Return the (pieces,) columns that compare families, and each state's cluster."""
        model, observations = self.model, self.model.observations
        counts, dimension = observations.counts, observations.dimension
        first, stop = observations.runs(self.changes)
        piece = observations.piece[first]
        cluster, clustered = cluster_states(model, first, stop, self.nesting)
        states = np.bincount(piece)
        clusters = np.maximum.reduceat(cluster, np.cumsum(states) - states) + 1

        local, shared = (model.family.parameters(role, dimension) for role in (LOCAL, GLOBAL))
        complexity = regular_complexity(self.criterion, counts, local + shared)
        complexity += (states - 1) * self.nesting
        # A state that joins a cluster gives up its parameters, but its place is still searched for.
        saved = (states - clusters) * regular_complexity(self.criterion, counts, local)
        overhead = complexity + counts * dimension * np.log(observations.scale)
        return {
            "parameters_per_state": np.full(len(counts), local),
            "n_states": states,
            "information_criterion": model.pool(model.cost(first, stop), piece) + overhead,
            "n_clusters": clusters,
            "clustered_criterion": clustered + overhead - saved,
        }, cluster
