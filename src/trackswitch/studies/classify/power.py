"""The power of the single test: table 4 and figure 2."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.methods.discoveries import decide
from trackswitch.records.motion import Motion
from trackswitch.settings.options import Settings
from trackswitch.studies.classify.processes import Process, draw, one_sided_p_values, single_test
from trackswitch.studies.contract import Context, Finding, Item, share
from trackswitch.studies.figures import legend_below, panels, title
from trackswitch.studies.parameters import Length, Level, Named, Some
from trackswitch.support.errors import InputError

_AXIS_LABELS = {
    "speed": "Speed ‖v‖",
    "rate": "Restoring rate λ",
    "hurst": "Hurst index",
}


def at_points(
    context: Context,
    *,
    processes: Named[dict],
    n_points: Length,
    alpha: Level = 0.05,
    **options: Any,
) -> pd.DataFrame:
    """Count the tracks of each named process that the single test rejects."""
    test = single_test(context, alpha, options)
    rows = [
        (name, _detected(context, name, process, [n_points], test)[n_points], context.replicates)
        for name, process in processes.items()
    ]
    return pd.DataFrame(rows, columns=["process", "detected", "tracks"])


def curves(
    context: Context,
    *,
    families: Named[dict],
    lengths: Some[Length],
    alpha: Level = 0.05,
    **options: Any,
) -> pd.DataFrame:
    """Count the same along curves: in each family, one parameter has a list of values."""
    rows, test = [], single_test(context, alpha, options)
    for family, fields in families.items():
        listed = [name for name, value in fields.items() if isinstance(value, list) and value]
        if len(listed) != 1:
            raise InputError(f"families: give exactly one parameter of {family} a list of values.")
        (parameter,) = listed
        for value in dict.fromkeys(fields[parameter]):
            process = fields | {parameter: value}
            counts = _detected(context, f"{family} {value}", process, lengths, test)
            rows += [(family, parameter, value, n, counts[n], context.replicates) for n in lengths]
    return pd.DataFrame(rows, columns=["family", "parameter", "value", "n", "detected", "tracks"])


def _detected(
    context: Context, name: str, process: Process, lengths: list[int], test: Settings
) -> Counter[int]:
    """Count by length the tracks that the single test rejects."""
    counts: Counter[int] = Counter()
    for positions in draw(context, name, process, max(lengths), context.replicates):
        for length in lengths:
            below, above = one_sided_p_values(positions[:, :length], test)
            motion, _ = decide(below, above, "none", test.alpha, test.alternative)
            counts[length] += int((motion != Motion.BROWNIAN).sum())
    return counts


def table(context: Context) -> Item:
    """Table 4: the power at its parameters."""
    counts = context.table()
    rows = counts.itertuples()
    return Item([share({"process": r.process}, "power", r.detected, r.tracks) for r in rows])


def figure(context: Context) -> Item:
    """Figure 2."""
    counts = context.table()
    counts = counts.assign(power=100 * counts["detected"] / counts["tracks"])
    families = counts.groupby("family", sort=False)
    drawing, row = panels(len(families), 3, 2.3, sharey=True)
    findings, gains = [], []
    for axes, (family, rows) in zip(row, families, strict=True):
        parameter = rows["parameter"].iloc[0]
        power = rows.pivot(index="value", columns="n", values="power")
        for length, curve in power.items():
            axes.plot(curve, marker="o", markersize=2.5, label=f"n = {length}")
        title(axes, family)
        axes.set(xlabel=_AXIS_LABELS.get(parameter, parameter), ylim=(0, 102))

        # Three standard errors of a difference between two shares, at their widest.
        slack = 300 * np.sqrt(0.5 / rows["tracks"].min())
        departure = power.index.to_numpy() - 0.5 * (parameter == "hurst")
        outward = np.diff(power, axis=0) * np.where(departure[1:] > 0, 1, -1)[:, None]
        longest = power.iloc[:, -1]
        measured = f"From {longest.min():.0f}% to {longest.max():.0f}% at n = {longest.name}"
        grows = outward.min(initial=0) > -slack and np.ptp(longest) > slack
        findings.append(Finding(f"power grows with {parameter}", grows, measured))
        gains.append(np.diff(power[departure != 0], axis=1).ravel())
    row[0].set_ylabel("Power (%)")
    legend_below(drawing)
    if len(gain := np.concatenate(gains)):
        measured = (
            f"The next length gains {gain.mean():.0f} points on average, and {gain.min():.1f}"
        )
        grows = gain.min() > -slack and gain.mean() > 0
        findings.append(Finding("power grows with length", grows, measured + " at least"))
    cells = [
        share({"family": r.family, "value": r.value, "n": r.n}, "power", r.detected, r.tracks)
        for r in counts.itertuples()
    ]
    return Item(cells, findings, drawing)
