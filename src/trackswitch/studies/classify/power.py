"""The power of the single test: table 4 and figure 2."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.methods.discoveries import decide
from trackswitch.plots.style import new_figure
from trackswitch.records.motion import Motion
from trackswitch.studies.classify.processes import Process, draw, one_sided_p_values
from trackswitch.studies.contract import Context, Finding, Item, share

_AXIS_LABELS = {
    "speed": "Speed ‖v‖",
    "rate": "Restoring rate λ",
    "hurst": "Hurst index",
}


def at_points(
    context: Context, *, processes: dict[str, Any], n_points: int, alpha: float = 0.05
) -> pd.DataFrame:
    """Count the tracks of each named process that the single test rejects."""
    rows = [
        (name, _detected(context, name, process, [n_points], alpha)[n_points], context.replicates)
        for name, process in processes.items()
    ]
    return pd.DataFrame(rows, columns=["process", "detected", "tracks"])


def curves(
    context: Context, *, families: dict[str, Any], lengths: list[int], alpha: float = 0.05
) -> pd.DataFrame:
    """Count the same along curves: in each family, one parameter has a list of values."""
    rows = []
    for family, fields in families.items():
        (parameter,) = (name for name, value in fields.items() if isinstance(value, list))
        for value in fields[parameter]:
            process = fields | {parameter: value}
            counts = _detected(context, f"{family} {value}", process, lengths, alpha)
            rows += [(family, parameter, value, n, counts[n], context.replicates) for n in lengths]
    return pd.DataFrame(rows, columns=["family", "parameter", "value", "n", "detected", "tracks"])


def _detected(
    context: Context, name: str, process: Process, lengths: list[int], alpha: float
) -> Counter[int]:
    """Count by length the tracks that the single test rejects."""
    counts: Counter[int] = Counter()
    for positions in draw(context, name, process, max(lengths), context.replicates):
        for length in lengths:
            below, above = one_sided_p_values(positions[:, :length], context.seed)
            motion, _ = decide(below, above, "none", alpha)
            counts[length] += int((motion != Motion.BROWNIAN).sum())
    return counts


def table(context: Context) -> Item:
    """Table 4: the power at its parameters."""
    (counts,) = context.inputs.values()
    rows = counts.itertuples()
    return Item([share({"process": r.process}, "power", r.detected, r.tracks) for r in rows])


def figure(context: Context) -> Item:
    """Figure 2."""
    (counts,) = context.inputs.values()
    counts = counts.assign(power=100 * counts["detected"] / counts["tracks"])
    families = counts.groupby("family", sort=False)
    drawing, panels = new_figure(1, len(families), sharey=True, squeeze=False)
    findings, gains = [], []
    for axes, (family, rows) in zip(panels[0], families, strict=True):
        parameter = rows["parameter"].iloc[0]
        power = rows.pivot(index="value", columns="n", values="power")
        for length, curve in power.items():
            axes.plot(curve, marker="o", markersize=3, label=f"n = {length}")
        axes.set(title=family, xlabel=_AXIS_LABELS.get(parameter, parameter), ylim=(0, 102))

        # Three standard errors of a difference between two shares, at their widest.
        slack = 300 * np.sqrt(0.5 / rows["tracks"].min())
        departure = power.index.to_numpy() - 0.5 * (parameter == "hurst")
        outward = np.diff(power, axis=0) * np.where(departure[1:] > 0, 1, -1)[:, None]
        longest = power.iloc[:, -1]
        measured = f"From {longest.min():.0f}% to {longest.max():.0f}% at n = {longest.name}"
        grows = outward.min() > -slack and np.ptp(longest) > slack
        findings.append(Finding(f"power grows with {parameter}", grows, measured))
        gains.append(np.diff(power[departure != 0], axis=1))
    panels[0, 0].set_ylabel("Power (%)")
    panels[0, 0].legend(frameon=False, loc="lower right")
    gain = np.concatenate(gains)
    measured = f"The next length gains {gain.mean():.0f} points on average, and {gain.min():.1f}"
    grows = gain.min() > -slack and gain.mean() > 0
    findings.append(Finding("power grows with length", grows, measured + " at least"))
    cells = [
        share({"family": r.family, "value": r.value, "n": r.n}, "power", r.detected, r.tracks)
        for r in counts.itertuples()
    ]
    return Item(cells, findings, drawing)
