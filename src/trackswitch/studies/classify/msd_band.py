"""Figure 5: the slope rule's bounds against the spread of a Brownian track's MSD."""

import numpy as np

from trackswitch.methods.msd import BROWNIAN_SLOPES, fitted_curves
from trackswitch.plots.style import PALETTE
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.studies.classify.processes import BROWNIAN, draw
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.figures import COLUMN, print_figure
from trackswitch.studies.parameters import Length, Share


def figure(context: Context, *, n_points: Length, coverage: Share = 0.95) -> Item:
    """Draw MSD over its expected value at lag 1, so that the rule's bounds are powers of lag."""
    positions = np.concatenate(list(draw(context, "", BROWNIAN, n_points, context.replicates)))
    msd = fitted_curves(Pieces.split(Movie.from_array(positions)), lag_share=1)[2]
    curves, lags = msd.reshape(len(positions), -1) / positions.shape[2], np.arange(1, n_points)
    low, high = np.quantile(curves, [(1 - coverage) / 2, (1 + coverage) / 2], axis=0)
    slow, fast = (lags**slope for slope in BROWNIAN_SLOPES)

    drawing, axes = print_figure(1, 1, 2.6, COLUMN)
    axes.fill_between(lags, low, high, color=PALETTE[0], alpha=0.12, linewidth=0)
    axes.plot(lags, lags, color="black", label="Brownian MSD")
    for bounds, style, colour, label in (
        ((low, high), "--", PALETTE[0], f"{coverage:.0%} of Brownian tracks of {n_points} points"),
        ((slow, fast), "-.", PALETTE[1], "Slopes {} and {}".format(*BROWNIAN_SLOPES)),
    ):
        axes.plot(lags, np.transpose(bounds), style, color=colour, label=[label, "_"])
    axes.set(xlabel="Lag (frames)", ylabel="MSD / (4 D Δt)")
    axes.legend(loc="upper left")

    wider, growth = (low < slow) & (high > fast), (high - low) / lags
    findings = [
        Finding(
            "the rule's bounds are too narrow",
            wider.all(),
            f"The band encloses them at {wider.sum()} of {len(lags)} lags",
        ),
        Finding(
            "the spread grows with the lag",
            growth[-1] > growth[len(lags) // 2] > growth[0],
            f"The band widens from {growth[0]:.1f} to {growth[-1]:.1f} times the expected MSD",
        ),
    ]
    return Item(findings=findings, figure=drawing)
