"""Theorems 1 and 2 against the counts of simulated fractional motion."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.linalg import toeplitz

from trackswitch.methods.recurrence.counts import circle_counts
from trackswitch.methods.recurrence.means import (
    approximate_chance,
    chi_squared_terms,
    conditional_mean,
    unconditional_mean,
)
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import fractional_covariance, simulate_in_batches
from trackswitch.studies.contract import Cell, Context, Finding, Item, Row, mean
from trackswitch.studies.parameters import Count, Hurst, Length, Share, Some
from trackswitch.support.errors import InputError


def sample(context: Context, *, hursts: Some[Hurst], length: Length, step: Count) -> pd.DataFrame:
    """Return a row per track: the count of circle ``step`` (from 1), and the formulas' means."""
    if step >= length:
        raise InputError(f"step: {length} points have {length - 1} steps. Choose one of them.")
    tables = []
    for hurst in hursts:
        scenario = Scenario.build([{"motion": "fractional", "hurst": hurst, "steps": length}])
        covariance = toeplitz(fractional_covariance(hurst, np.arange(length))).cumsum(0).cumsum(1)
        name = f"{context.name} {hurst}"
        for from_origin in simulate_in_batches(scenario, context.replicates, context.seed, name):
            tracks = from_origin[:, 1:]
            counts = circle_counts(Pieces.split(Movie.from_array(tracks)))
            circle = covariance, step - 1, tracks[:, step - 1 : step + 1]
            bound, noncentrality = chi_squared_terms(*circle)
            columns = {
                "H": hurst,
                "count": counts[step - 1 :: length],
                "theorem1": conditional_mean(*circle),
                "equation14": approximate_chance(bound, noncentrality).sum(axis=1),
                "no_radius": approximate_chance(0 * bound, noncentrality).sum(axis=1),
                "as_printed": approximate_chance(np.sqrt(bound), noncentrality).sum(axis=1),
                "theorem2": unconditional_mean(covariance, step - 1, scenario.dimension),
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def conditional_table(context: Context, *, groups: Count = 4) -> Item:
    """Theorem 1: circles in equal groups by their predicted count, against what they hold."""
    circles = context.table()
    ranks = circles.groupby("H")["theorem1"].rank(method="first", pct=True)
    parts = circles.groupby(["H", np.ceil(groups * ranks).astype(int)])
    return _compare(
        [
            ({"H": hurst, "quarter" if groups == 4 else "group": part}, rows)
            for (hurst, part), rows in parts
        ],
        "theorem1",
        ["count"],
    )


def unconditional_table(context: Context) -> Item:
    """Theorem 2: its closed form against the counts, and against its integral by Monte Carlo."""
    circles = context.table()
    groups = [({"H": hurst}, rows) for hurst, rows in circles.groupby("H")]
    return _compare(groups, "theorem2", ["count", "theorem1"])


def approximation_table(context: Context, *, within: Share = 0.1) -> Item:
    """Equation 14 against theorem 1, as printed and with the radius over sigma squared."""
    means = (
        context.table().groupby("H")[["theorem1", "equation14", "as_printed", "no_radius"]].mean()
    )
    names = ["theorem 1", "equation 14, squared", "equation 14, as printed", "at radius 0"]
    cells = [
        Cell({"H": hurst}, name, value)
        for hurst, row in means.iterrows()
        for name, value in zip(names, row, strict=True)
    ]
    findings = []
    for name, column in (("as printed", "as_printed"), ("with the square", "equation14")):
        ratio = means[column] / means["theorem1"]
        measured = f"{ratio.min():.2f} to {ratio.max():.2f} times the exact mean"
        findings.append(Finding(name, bool((abs(ratio - 1) <= within).all()), measured))
    return Item(cells, findings)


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
