"""Figures by class of motion: time, dwell, transitions, and the spread of D and speed."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from trackswitch.plots.panels import PANEL, class_layers, compared, condition_styles, label_layers
from trackswitch.plots.style import MOTION_COLOURS, NothingToDrawError, log_axis, panels, plain
from trackswitch.summaries.catalogue import summary_table
from trackswitch.summaries.dwell import survival
from trackswitch.summaries.episodes import UNDETERMINED
from trackswitch.summaries.summary import Summary, by_motion
from trackswitch.summaries.words import number, percent, units_of

_MOST_CENSOR_MARKS = 200
_HATCHES = {"-": "", "--": "///", ":": "...", "-.": "xxx"}


def time_in_class(summary: Summary, ax: Axes | None = None) -> Axes:
    """The share of the analysed time in each class."""
    table = summary.time_in_class
    if table.empty:
        raise NothingToDrawError("No track was analysed, so no time was spent in any class.")
    if compared(summary):
        table = summary_table(summary, "time_in_class", "condition")
        shares = table["time_share"]
        bars = table.assign(name=table["motion"], length=100 * shares, text=shares.map(percent))
        axes = _condition_bars(summary, bars, ax)
    else:
        (axes,) = panels(1, 1, (PANEL[0], 0.9 + 0.42 * len(table)), ax)
        colours = [MOTION_COLOURS[motion] for motion in table["motion"]]
        drawn = axes.barh(table["motion"], 100 * table["time_share"], 0.65, color=colours)
        axes.bar_label(drawn, [percent(share) for share in table["time_share"]], padding=4)
        axes.invert_yaxis()
    axes.set(xlim=(0, 100), xlabel="share of the analysed time (%)")
    return axes


def dwell_times(summary: Summary, ax: Axes | None = None, motion: str | None = None) -> Axes:
    """Kaplan-Meier curves, with a tick where an episode was censored."""
    motions = list(by_motion(summary.episodes[summary.episodes["start_seen"]]))
    if not motions:
        raise NothingToDrawError("No track switched class, so there are no dwell times.")
    layers = class_layers(summary, motions, ax, motion)
    for axes, part, own, label, style in layers:
        episodes = part.episodes[part.episodes["start_seen"] & (part.episodes["motion"] == own)]
        times, outlasting = survival(episodes)
        label = f"{label} ({len(episodes):,})"
        axes.step([0, *times], [100, *100 * outlasting], where="post", label=label, **style)
        cut = np.unique(episodes["duration"][~episodes["end_seen"]].to_numpy(np.float32))
        if len(cut) <= _MOST_CENSOR_MARKS:
            axes.plot(cut, 100 * outlasting[np.searchsorted(times, cut)], "|", color=style["color"])
    for layer in layers:
        layer.axes.set(xlim=(0, None), ylim=(0, 104))
    xlabel = f"time since the episode began ({units_of(summary.result)['time']})"
    label_layers(layers, xlabel, "episodes still going (%)", inside=ax is not None)
    return layers[0].axes


def transitions(summary: Summary, ax: Axes | None = None) -> Axes:
    """The number of changes from each class to each; with conditions, the rates in each."""
    table = summary.transitions
    if table.empty:
        raise NothingToDrawError("No change point was found, so there are no transitions.")
    if compared(summary):
        table = summary_table(summary, "transitions", "condition")
        names = table["before"] + " → " + table["after"]
        bars = table.assign(name=names, length=table["rate"], text=table["count"].map(number))
        axes = _condition_bars(summary, bars, ax)
        axes.set_xlabel(f"rate ({units_of(summary.result)['rate']})")
        axes.locator_params("x", nbins=4)
        axes.margins(x=0.15)
        return axes
    motions = [m for m in MOTION_COLOURS if m in {*table["before"], *table["after"]}]
    counts = table.pivot(index="before", columns="after", values="count")
    counts = counts.reindex(index=motions, columns=motions).fillna(0).to_numpy(int)
    (axes,) = panels(1, 1, PANEL, ax)
    axes.pcolormesh(counts, cmap="Greys", vmin=0, vmax=1.3 * counts.max(), edgecolors="0.9", lw=0.5)
    for (row, column), count in np.ndenumerate(counts):
        colour = "white" if count > 0.7 * counts.max() else "black" if count else "0.6"
        axes.text(column + 0.5, row + 0.5, f"{count:,}", ha="center", va="center", color=colour)
    middles = np.arange(len(motions)) + 0.5
    slanted = {"rotation": 25, "ha": "right"} if len(motions) > 3 else {}
    axes.set_xticks(middles, motions, **slanted)  # type: ignore[arg-type]
    axes.set_yticks(middles, motions)
    axes.set(xlabel="to", ylabel="from")
    axes.invert_yaxis()
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize="small")
    return axes


def diffusion(summary: Summary, ax: Axes | None = None, motion: str | None = None) -> Axes:
    """The segments' diffusion coefficients."""
    unit = units_of(summary.result)["diffusion"]
    return _distribution(summary, "diffusion_coefficient", unit, ax, motion)


def speed(summary: Summary, ax: Axes | None = None, motion: str | None = None) -> Axes:
    """The segments' speeds."""
    return _distribution(summary, "speed", units_of(summary.result)["speed"], ax, motion)


def _condition_bars(summary: Summary, bars: pd.DataFrame, ax: Axes | None) -> Axes:
    """Draw ``bars``, each of a condition, name, length and text, in a group for each name."""
    styles, groups = condition_styles(summary), pd.Index(bars["name"].unique())
    size = (PANEL[0] + 0.6, 1.1 + (0.16 * len(styles) + 0.1) * len(groups) + 0.1 * len(styles))
    (axes,) = panels(1, 1, size, ax)
    height = 0.8 / len(styles)
    for place, (condition, style) in enumerate(styles.items()):
        own, label = bars[bars["condition"] == condition], plain(condition, 16)
        middles = groups.get_indexer(own["name"]) - 0.4 + (place + 0.5) * height
        drawn = axes.barh(
            middles,
            own["length"],
            height,
            color=style["color"],
            label=label,
            hatch=_HATCHES[style["linestyle"]],
            edgecolor="white",
            lw=0,
        )
        axes.bar_label(drawn, list(own["text"]), padding=3, fontsize="small")
    axes.set_yticks(range(len(groups)), groups, fontsize="small")
    axes.invert_yaxis()
    axes.legend(
        loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, fontsize="small"
    )
    return axes


def _distribution(
    summary: Summary, column: str, unit: str, ax: Axes | None, motion: str | None
) -> Axes:
    """A histogram for each class; the axis is logarithmic if values span a factor of 20."""
    name, segments = column.replace("_", " "), summary.segments
    positive = segments[np.isfinite(segments[column]) & (segments[column] > 0)]
    if positive.empty:
        raise NothingToDrawError(f"No segment of this result has a {name} above zero.")
    low, high = positive[column].min(), positive[column].max()
    bins = int(np.clip(2 * np.sqrt(len(positive) / max(len(compared(summary)), 1)), 12, 60))
    logarithmic, as_share = high > 20 * low, bool(compared(summary))
    # Estimates that are zero but for rounding would stretch a logarithmic axis without limit.
    edges = (
        np.geomspace(max(low, 1e-7 * high), high, bins + 1)
        if logarithmic
        else np.linspace(0, 1.05 * high, bins + 1)
    )
    layers = class_layers(summary, list(by_motion(positive)), ax, motion)
    for axes, part, own, label, style in layers:
        values = positive[column][
            (positive["motion"] == own) & positive["source"].isin(part.sources)
        ]
        counts, _ = np.histogram(values.clip(edges[0], edges[-1]), edges)
        heights = 100 * counts / max(len(values), 1) if as_share else counts
        axes.stairs(heights, edges, color=style["color"], fill=True, alpha=0.2)
        order = 1 if own == UNDETERMINED else 2
        axes.stairs(heights, edges, label=f"{label} ({len(values):,})", zorder=order, **style)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        if logarithmic:
            axes.set_xscale("log")
            log_axis(axes.xaxis)
        else:
            axes.locator_params("x", nbins=5)
    zeros = (segments[column] == 0).sum()
    xlabel = f"{name} ({plain(unit)})" + f"\n{zeros:,} at zero in all, not shown" * int(zeros > 0)
    label_layers(layers, xlabel, "segments" + " (%)" * as_share, inside=ax is not None)
    return layers[0].axes
