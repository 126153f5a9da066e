"""Fractional motion that switches its Hurst exponent once (section 5): table 1 and figure 4."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from trackswitch.methods.recurrence.counts import BLOCK, block_starts, block_sums, circle_counts
from trackswitch.plots.style import PALETTE
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Context, Finding, Item, median
from trackswitch.studies.figures import panels
from trackswitch.studies.parameters import Hurst, Length, Percent, Some
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints


def intermittent(hursts: Sequence[float], regime_points: int) -> Scenario:
    """Return a track with so many points of each exponent, each part drawn on the unit interval."""
    parts = [
        {
            "motion": "fractional",
            "hurst": hurst,
            "steps": regime_points - (index == 0),
            "sigma": regime_points**-hurst,
        }
        for index, hurst in enumerate(hursts)
    ]
    return Scenario.build(parts)


def counted_batches(
    context: Context, hursts: Sequence[float], regime_points: int
) -> Iterator[tuple[Pieces, Ints]]:
    """Yield batches of ``intermittent`` tracks with their circle counts."""
    name, scenario = f"{context.name} {list(hursts)}", intermittent(hursts, regime_points)
    for tracks in simulate_in_batches(scenario, context.replicates, context.seed, name):
        pieces = Pieces.split(Movie.from_array(tracks))
        yield pieces, circle_counts(pieces)


def first_switch(sums: Ints, percents: Sequence[float]) -> Ints:
    """Return the (percents, tracks) switch of the paper's rule, from (tracks, blocks) counts.

    It is the first step, counted from 1, of the first block at or below that quantile.
    """
    thresholds = np.percentile(sums, percents, axis=1)
    return BLOCK * (sums <= thresholds[..., None]).argmax(axis=-1) + 1


def locate(
    context: Context,
    *,
    first: Some[Hurst],
    second: Some[Hurst],
    percents: Some[Percent],
    regime_points: Length = 100,
) -> pd.DataFrame:
    """Count the tracks by their estimated switch, for each pair of exponents and each quantile."""
    rows = []
    for hursts in product(first, second):
        found = []
        for pieces, counts in counted_batches(context, hursts, regime_points):
            sums = block_sums(counts, block_starts(pieces)[0]).reshape(len(pieces), -1)
            found.append(first_switch(sums, percents))
        for percent, switches in zip(percents, np.hstack(found), strict=True):
            tallies = zip(*np.unique(switches, return_counts=True), strict=True)
            rows += [(*hursts, percent, *tally) for tally in tallies]
    table = pd.DataFrame(rows, columns=["H1", "H2", "percent", "switch", "tracks"])
    return table.assign(truth=regime_points)


def median_table(context: Context, *, percent: Percent) -> Item:
    """Table 1."""
    groups = _with_value(context.table(), "percent", percent, "percent").groupby(["H1", "H2"])
    return Item([median({"H1": h1}, f"H2={h2:g}", _sample(rows)) for (h1, h2), rows in groups])


def threshold_figure(context: Context, *, second: Hurst) -> Item:
    """Figure 4."""
    found = _with_value(context.table(), "H2", second, "second")
    by_first, truth = found.groupby("H1"), found["truth"].iloc[0]
    figure, grid = panels(len(by_first), 3, 1.8, sharey=True)
    misses = {}
    for axes, (first, group) in zip(grid, by_first, strict=True):
        samples = {percent: _sample(rows) for percent, rows in group.groupby("percent")}
        axes.boxplot(
            list(samples.values()),
            tick_labels=[f"{percent:g}" for percent in samples],
            flierprops={"markersize": 1.5, "markeredgewidth": 0.3},
            medianprops={"color": PALETTE[1]},
        )
        axes.axhline(truth, color=PALETTE[0], linewidth=0.8)
        axes.set_title(f"H1 = {first:g}")
        misses[first] = {q: np.abs(one - truth).mean() for q, one in samples.items()}
    figure.supxlabel("threshold (percentile of the track's block counts)")
    figure.supylabel("estimated switch")

    errors = pd.DataFrame(misses)
    overall = errors.mean(axis=1).sort_values()
    lowest = errors.iloc[0]
    findings = [
        Finding(
            "best threshold",
            overall.index[0] == errors.index[0],
            ", ".join(f"mean error {e:.1f} at {q:g}%" for q, e in overall.iloc[:2].items()),
        ),
        Finding(
            "close exponents",
            lowest.iloc[-1] > truth / 2 > lowest.iloc[0],
            ", ".join(f"mean error {e:.1f} at H1={h:g}" for h, e in lowest.iloc[[0, -1]].items()),
        ),
    ]
    return Item(findings=findings, figure=figure)


def _with_value(found: pd.DataFrame, column: str, value: float, parameter: str) -> pd.DataFrame:
    if not (chosen := found[column] == value).any():
        listed = ", ".join(f"{one:g}" for one in found[column].unique())
        raise InputError(
            f"{parameter}: the experiment has no {value:g}. List it there, or choose from {listed}."
        )
    return found[chosen]


def _sample(tallies: pd.DataFrame) -> Floats:
    return np.repeat(tallies["switch"].to_numpy(float), tallies["tracks"])
