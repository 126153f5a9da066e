"""A simulated movie: tracks of several scenarios, scattered over a field of view."""

import math
from collections.abc import Sequence

import jax
import numpy as np

from trackswitch.kernels.keys import key_for
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate


def simulate_movie(groups: Sequence[tuple[Scenario, int]], seed: int, name: str) -> Movie:
    """Return so many tracks of each scenario, with ids counting from 0 in that order.

    Each track is turned in the plane and moved to a random place, so that a map looks like a cell.
    """
    total = sum(count for _, count in groups)
    longest = max(scenario.n_points for scenario, _ in groups)
    dimension = groups[0][0].dimension
    positions, done = np.full((total, longest, dimension), np.nan), 0
    for index, (scenario, count) in enumerate(groups):
        drawn = simulate(scenario, count, seed, f"{name} {index}")
        positions[done : done + count, : scenario.n_points] = drawn
        done += count
    if total > 1 and dimension > 1:
        x, y, turn = np.asarray(jax.random.uniform(key_for(seed, "scatter", name), (3, total, 1)))
        plane = positions[..., 0] + 1j * positions[..., 1]
        field = 1.5 * math.sqrt(total) * np.median(np.nanmax(np.abs(plane), axis=1))
        plane = plane * np.exp(2j * np.pi * turn) + field * (x + 1j * y)
        positions[..., 0], positions[..., 1] = plane.real, plane.imag
    return Movie.from_array(positions, name)
