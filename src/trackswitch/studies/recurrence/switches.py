"""Fractional motion that switches its Hurst exponent once (section 5): table 1 and figure 4."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from trackswitch.methods.recurrence.counts import BLOCK, block_starts, block_sums, circle_counts
from trackswitch.plots.style import PALETTE, new_figure
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate_in_batches
from trackswitch.studies.contract import Cell, Context, Finding, Item
from trackswitch.support.ragged import Floats, Ints

REGIME_POINTS = 100


def intermittent(hursts: Sequence[float]) -> Scenario:
    """Return a track with 100 points of each exponent, every part drawn on the unit interval."""
    parts = [
        {
            "motion": "fractional",
            "hurst": hurst,
            "steps": REGIME_POINTS - (index == 0),
            "sigma": REGIME_POINTS**-hurst,
        }
        for index, hurst in enumerate(hursts)
    ]
    return Scenario.build(parts)


def counted_batches(context: Context, hursts: Sequence[float]) -> Iterator[tuple[Pieces, Ints]]:
    """Yield batches of ``intermittent`` tracks with their circle counts."""
    name = f"{context.name} {list(hursts)}"
    for tracks in simulate_in_batches(intermittent(hursts), context.replicates, context.seed, name):
        pieces = Pieces.split(Movie.from_array(tracks))
        yield pieces, circle_counts(pieces)


def first_switch(sums: Ints, percents: Sequence[float]) -> Ints:
    """Return the (percents, tracks) switch of the paper's rule, from (tracks, blocks) counts.

    It is the first step, counted from 1, of the first block at or below that quantile.
    """
    thresholds = np.percentile(sums, percents, axis=1)
    return BLOCK * (sums <= thresholds[..., None]).argmax(axis=-1) + 1


def locate(
    context: Context, *, first: list[float], second: list[float], percents: list[float]
) -> pd.DataFrame:
    """Count the tracks by their estimated switch, for each pair of exponents and each quantile."""
    rows = []
    for hursts in product(first, second):
        found = [
            first_switch(
                block_sums(counts, block_starts(pieces)[0]).reshape(len(pieces), -1), percents
            )
            for pieces, counts in counted_batches(context, hursts)
        ]
        for percent, switches in zip(percents, np.hstack(found), strict=True):
            tallies = zip(*np.unique(switches, return_counts=True), strict=True)
            rows += [(*hursts, percent, *tally) for tally in tallies]
    return pd.DataFrame(rows, columns=["H1", "H2", "percent", "switch", "tracks"])


def median_table(context: Context, *, percent: float) -> Item:
    """Table 1."""
    (found,) = context.inputs.values()
    cells = []
    for (first, second), group in found[found["percent"] == percent].groupby(["H1", "H2"]):
        sample = _sample(group)
        # The ranks within two standard errors of the middle span four of the median's.
        reach = min(len(sample) ** -0.5, 0.5)
        error = np.ptp(np.quantile(sample, [0.5 - reach, 0.5 + reach])) / 4
        median = float(np.median(sample))
        cells.append(Cell({"H1": first}, f"H2={second:g}", median, error, len(sample)))
    return Item(cells)


def threshold_figure(context: Context, *, second: float) -> Item:
    """Figure 4."""
    (found,) = context.inputs.values()
    panels = found[found["H2"] == second].groupby("H1")
    figure, grid = new_figure(-(-len(panels) // 3), 3, (3.6, 2.6), sharey=True, squeeze=False)
    misses = {}
    for axes, (first, group) in zip(grid.flat, panels, strict=False):
        samples = {percent: _sample(rows) for percent, rows in group.groupby("percent")}
        axes.boxplot(
            list(samples.values()),
            tick_labels=[f"{percent:g}" for percent in samples],
            flierprops={"markersize": 2},
            medianprops={"color": PALETTE[1]},
        )
        axes.axhline(REGIME_POINTS, color=PALETTE[0], linewidth=0.8)
        axes.set_title(f"H1 = {first:g}")
        misses[first] = {q: np.abs(one - REGIME_POINTS).mean() for q, one in samples.items()}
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
            lowest.iloc[-1] > REGIME_POINTS / 2 > lowest.iloc[0],
            ", ".join(f"mean error {e:.1f} at H1={h:g}" for h, e in lowest.iloc[[0, -1]].items()),
        ),
    ]
    return Item(findings=findings, figure=figure)


def _sample(tallies: pd.DataFrame) -> Floats:
    return np.repeat(tallies["switch"].to_numpy(float), tallies["tracks"])
