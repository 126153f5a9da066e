"""Closed-form estimates against a numerical optimiser, and the search against every partition."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from trackswitch.methods.fic.family import TABLE_FAMILIES, Family
from trackswitch.methods.fic.likelihood import Model
from trackswitch.methods.fic.observations import Observations
from trackswitch.methods.fic.search import find_states
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.states import State, simulate_states


def observed(signals, with_time=False):
    return Observations(Pieces.split(Movie.from_array(np.array(signals)), 5), with_time)


def least_information(signal, change, family):
    """Minimise equation 7 as printed, over the steps that take one frame."""
    time, sizes = np.arange(len(signal))[:, None] - (len(signal) - 1) / 2, (1, 1, 2, 2)
    copies = [{"L": 2, "G": 1}.get(role, 0) for role in family]

    def information(free):
        parts = np.split(free, np.cumsum(np.multiply(copies, sizes))[:-1])
        total = 0
        for state, rows in enumerate((slice(0, change + 1), slice(change, None))):
            root, coupling, level, slope = (
                part.reshape(count, -1)[state % count] if count else role
                for part, count, role in zip(parts, copies, family, strict=True)
            )
            spread = np.exp(root) if copies[0] else root**-0.5
            away = signal[rows] - level - slope * time[rows]
            total -= np.nansum(norm.logpdf(away[1:] - coupling * away[:-1], scale=spread))
        return total

    return minimize(information, np.zeros(np.dot(copies, sizes))).fun


@pytest.mark.parametrize(
    "name",
    [*TABLE_FAMILIES, "LLLL", "LGLG", "LLGG", "L10L", "L10G", "G0LL", "2,0.5,L", "L,L,1,0.01"],
)
def test_closed_forms_reach_the_optimum(name):
    states = [
        State(steps=60, variance=0.5, coupling=0.3, level=(1, 0), slope=(0.02, 0)),
        State(steps=50, variance=2, coupling=0.6, level=(2, 1)),
    ]
    signal, family = simulate_states(states, 2, 0), Family.parse(name)
    signal[[20, 80, 81]] = np.nan
    observations = observed([signal], family.has_slope)
    first, stop = observations.runs(np.array([58]))  # The gap has cost two steps.
    model = Model.initial(observations, family)
    model = model.refitted(observations.moments(first, stop), observations.piece[first])
    units = 2 * observations.counts[0] * np.log(observations.scale[0])
    found = model.cost(first, stop).sum() + units
    assert found == pytest.approx(least_information(signal, 60, family), abs=1e-3)


def test_short_runs_stay_exact_far_along_a_directed_track():
    signal = simulate_states([State(steps=200_000, coupling=1, slope=3)], 1, 0)
    observations, first = observed([signal], True), np.array([199_980])
    moments = observations.moments(first, first + 10)
    points = signal[199_980:199_990, 0] / observations.scale[0]
    assert moments.start_start[0] == pytest.approx(10 * points.var(), rel=1e-5)
    assert moments.trend.time_time[0] == pytest.approx(82.5, rel=1e-5)


def test_search_nearly_always_finds_the_best_partition():
    states = [
        State(steps=25, level=level, variance=v) for level, v in [(0, 1), (3, 1), (3, 9), (0, 1)]
    ]
    observations = observed([simulate_states(states, 1, 0, i) for i in range(40)])
    price, fewest = 7.0, 5
    model, changes = find_states(observations, Family.parse("L0L"), np.full(40, price), fewest)
    first, stop = observations.runs(changes)
    found = model.pool(model.cost(first, stop) + price, observations.piece[first])
    assert (stop - first).min() >= fewest

    best, origin = np.full((101, 40), np.inf), observations.offsets[:-1]
    best[0] = 0
    for end in range(fewest, 101):
        for start in range(end - fewest + 1):
            last = model.cost(origin + start, origin + end) + price
            best[end] = np.minimum(best[end], best[start] + last)
    assert (found >= best[-1] - 1e-6).all()
    assert np.mean(found < best[-1] + 1e-6) >= 0.85
