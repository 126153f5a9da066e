"""Theorems 1 and 2 against the counts of simulated fractional motion."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from trackswitch.methods.recurrence.counts import circle_counts
from trackswitch.methods.recurrence.means import conditional_mean, unconditional_mean
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import fractional_covariance, simulate_in_batches
from trackswitch.studies.contract import Cell, Context, Finding, Item, Row, mean

_GROUPS = 4


def sample(context: Context, *, hursts: list[float], length: int, step: int) -> pd.DataFrame:
    """Return a row per track: the count of circle ``step`` (from 1), and both theorems' means."""
    tables = []
    for hurst in hursts:
        scenario = Scenario.build([{"motion": "fractional", "hurst": hurst, "steps": length}])
        covariance = toeplitz(fractional_covariance(hurst, np.arange(length))).cumsum(0).cumsum(1)
        name = f"{context.name} {hurst}"
        for from_origin in simulate_in_batches(scenario, context.replicates, context.seed, name):
            tracks = from_origin[:, 1:]
            counts = circle_counts(Pieces.split(Movie.from_array(tracks)))
            columns = {
                "H": hurst,
                "count": counts[step - 1 :: length],
                "theorem1": conditional_mean(covariance, step - 1, tracks[:, step - 1 : step + 1]),
                "theorem2": unconditional_mean(covariance, step - 1, scenario.dimension),
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def conditional_table(context: Context) -> Item:
    """Theorem 1: circles in quarters by their predicted count, against what they hold."""
    (circles,) = context.inputs.values()
    ranks = circles.groupby("H")["theorem1"].rank(method="first", pct=True)
    groups = circles.groupby(["H", np.ceil(_GROUPS * ranks).astype(int)])
    return _compare(
        [({"H": hurst, "quarter": quarter}, rows) for (hurst, quarter), rows in groups],
        "theorem1",
        ["count"],
    )


def unconditional_table(context: Context) -> Item:
    """Theorem 2: its closed form against the counts, and against its integral by Monte Carlo."""
    (circles,) = context.inputs.values()
    groups = [({"H": hurst}, rows) for hurst, rows in circles.groupby("H")]
    return _compare(groups, "theorem2", ["count", "theorem1"])


def _compare(groups: Sequence[tuple[Row, pd.DataFrame]], theory: str, samples: list[str]) -> Item:
    names = {"count": "simulated", "theorem1": "integral of theorem 1"}
    cells, distances = [], []
    for row, circles in groups:
        cells.append(Cell(row, "theorem", circles[theory].mean()))
        for column in samples:
            cells.append(mean(row, names[column], circles[column]))
            excess = circles[column] - circles[theory]
            distances.append(abs(excess.mean()) / excess.sem())
    measured = f"at most {max(distances):.1f} standard errors apart in {len(distances)} comparisons"
    return Item(cells, [Finding("agrees with simulation", max(distances) < 3, measured)])
