"""Tables 5, 6 and 8 and figures 3 and 6, from the experiments of ``mixtures``."""

from typing import Any, Literal

import pandas as pd

from trackswitch.methods.discoveries import adjust
from trackswitch.plots.style import MOTION_COLOURS, PALETTE
from trackswitch.studies.classify.mixtures import PROCEDURES, one_collection
from trackswitch.studies.classify.processes import single_test
from trackswitch.studies.contract import Cell, Context, Finding, Item
from trackswitch.studies.figures import COLUMN, legend_below, panels, print_figure
from trackswitch.studies.parameters import Count, Length, Level, Named, Percent, Share

_DIRECTIONS = ("subdiffusive", "superdiffusive")
_LINE_STYLES = {"standard": "-", "adaptive": "--"}


def confusion_table(context: Context, *, method: Literal["classify", "msd"]) -> Item:
    """Tables 5 and 6.

    A cell's replicates are whole collections, so the spread between them gives the error of the
    paper's single one, with the dependence that the procedure creates among its labels.
    """
    table = context.table()
    cells = []
    for row in table[table["method"] == method].itertuples():
        lags = {} if pd.isna(row.lag_share) else {"lag_share": row.lag_share}
        cells.append(
            Cell({**lags, "truth": row.truth}, row.label, row.value, row.error, row.replicates)
        )
    return Item(cells)


def error_table(context: Context) -> Item:
    """Table 8."""
    rates = context.table()
    return Item(_cells(rates[rates["quantity"].str.endswith("FDR")]))


def _cells(rates: pd.DataFrame) -> list[Cell]:
    return [
        Cell(
            {"m": row.m, "m0/m": row.null_share},
            f"{row.procedure} {row.quantity}",
            row.value,
            row.error,
            row.replicates,
        )
        for row in rates.itertuples()
    ]


def power_figure(context: Context, *, small_change: Percent = 5) -> Item:
    """Figure 3. Size matters little if it moves the power by under ``small_change`` points."""
    rates = context.table()
    rates = rates[rates["quantity"].str.endswith("power")]
    power = rates.assign(motion=rates["quantity"].str.removesuffix(" power")).set_index(
        ["m", "procedure", "motion", "null_share"]
    )["value"]
    sizes = power.groupby("m")
    drawing, row = panels(len(sizes), 2, 2.7, sharey=True)
    for axes, (size, own) in zip(row, sizes, strict=True):
        for (procedure, motion), curve in own.groupby(["procedure", "motion"]):
            axes.plot(
                curve.index.get_level_values("null_share"),
                curve.to_numpy(),
                _LINE_STYLES[procedure],
                color=MOTION_COLOURS[motion],
                marker="o",
                markersize=3,
                label=f"{motion}, {procedure}",
            )
        axes.set(title=f"m = {size} tracks", xlabel="Share of Brownian tracks", ylim=(0, 102))
    row[0].set_ylabel("Average power (%)")
    legend_below(drawing, 2)

    by_size = power.unstack("m")
    change = (by_size.max(axis=1) - by_size.min(axis=1)).max()
    gain = power.xs("adaptive", level="procedure") - power.xs("standard", level="procedure")
    trend = gain.groupby("null_share").mean()
    by_class = power.unstack("motion").reindex(columns=_DIRECTIONS)
    lead = by_class["superdiffusive"] - by_class["subdiffusive"]
    findings = [
        Finding(
            "size matters little",
            change < small_change,
            f"At most {change:.1f} points between sizes",
        ),
        Finding("adaptive is stronger", gain.min() > 0, f"By {_span(gain)} points"),
        Finding(
            "its gain shrinks",
            trend.is_monotonic_decreasing,
            f"From {trend.iloc[0]:.1f} to {trend.iloc[-1]:.1f} points",
        ),
        Finding("superdiffusion is found more often", lead.min() > 0, f"By {_span(lead)} points"),
    ]
    return Item(_cells(rates), findings, drawing)


def _span(values: pd.Series) -> str:
    return f"{values.min():.1f} to {values.max():.1f}"


def p_value_figure(
    context: Context,
    *,
    alternatives: Named[dict],
    n_points: Length,
    size: Count,
    null_share: Share,
    alpha: Level = 0.05,
    **options: Any,
) -> Item:
    """Figure 6."""
    test = single_test(context, alpha, options)
    tracks = one_collection(context, alternatives, n_points, size, null_share, test)
    p_values = tracks["p_value"].to_numpy()
    groups = {motion: p_values[tracks["truth"] == motion] for motion in _DIRECTIONS}
    thresholds = {
        name: p_values[adjust(p_values, correction, alpha) <= alpha].max(initial=0)
        for name, correction in PROCEDURES.items()
    }
    drawing, axes = print_figure(1, 1, 2.9, COLUMN)
    axes.boxplot(
        list(groups.values()),
        tick_labels=list(groups),
        medianprops={"color": "black"},
        flierprops={"markersize": 3},
        widths=0.4,
    )
    axes.axhline(alpha, color="black", linewidth=1, label=f"level {alpha:g}")
    for (name, threshold), colour in zip(thresholds.items(), PALETTE[2:], strict=False):
        axes.axhline(threshold, color=colour, linestyle=_LINE_STYLES[name], label=f"{name} cut-off")
    axes.set(yscale="log", xlabel="True class", ylabel="p-value")
    legend_below(drawing)

    slow, fast = (pd.Series(values).median() for values in groups.values())
    findings = [
        Finding(
            "superdiffusion has smaller p-values",
            fast < slow,
            f"Medians of {fast:.2g} against {slow:.2g} for subdiffusion",
        ),
        Finding(
            "the adaptive cut-off is higher",
            thresholds["adaptive"] > thresholds["standard"],
            "{adaptive:.3f} against {standard:.3f}".format(**thresholds),
        ),
    ]
    return Item(findings=findings, figure=drawing)
