"""Figure 7: what the univariate test of direction can and cannot do."""

from itertools import cycle
from typing import Annotated, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from pydantic import Field

from trackswitch.calibration.linear_walk_published import turn_thresholds
from trackswitch.methods.linear_walk.legs import fit_legs
from trackswitch.plots.style import PALETTE
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Cell, Context, Finding, Item, share
from trackswitch.studies.figures import legend_above_data, print_figure, title
from trackswitch.studies.linear_walk.direction import (
    design_of,
    moving_estimates,
    rejects,
    threshold_at,
)
from trackswitch.studies.linear_walk.drawing import (
    draw_arrow,
    draw_path,
    draw_rates,
    model_keys,
    spread_small_changes,
)
from trackswitch.studies.linear_walk.figure4 import higher_power
from trackswitch.studies.linear_walk.thresholds import MODELS, pieces_of
from trackswitch.studies.parameters import Some


def figure(
    context: Context,
    *,
    one_turn: dict[str, Any],
    speeds: Some[Annotated[float, Field(ge=0)]],
    two_changes: dict[str, Any],
) -> Item:
    """``one_turn`` is the walk of C to E, ``speeds`` are those of F, ``two_changes`` is G."""
    layout, grid = print_figure(3, 3, 6.8)
    *panels, spare = grid.flat
    spare.remove()
    panels[7].set_subplotspec(panels[7].get_gridspec()[2, 1:])
    counts, alpha = (
        dict(list(context.table("turn_rejections").groupby("panel"))),
        design_of(context)[2],
    )
    cells, findings = [], []
    if "level" in counts:
        draw_rates(panels[0], counts["level"], "variance", "r", "rejected", alpha)
        panels[0].set(xlabel="noise variance", ylabel="false alarms (%)", title="A  No change")
        cells = _levels(counts["level"])
    if "turn" in counts:
        draw_rates(panels[1], counts["turn"], "turn", "r", "rejected", alpha)
        spread_small_changes(panels[1], counts["turn"]["turn"])
        panels[1].set(xlabel="turn (degrees)", ylabel="power (%)", title="B  One turn")
        findings += _rising_power(counts["turn"])
        findings += higher_power("LW has more power", counts["turn"], "turn", "rejected")
    for axes in (one for one in panels[:2] if not one.lines):
        axes.remove()
    findings += [
        *_global_bias(panels[2:5], context, Walk.parse(one_turn, "one_turn")),
        _slow_bias(panels[5], context, sorted(speeds)),
        *_changing_speed(panels[6:], context, Walk.parse(two_changes, "two_changes")),
    ]
    layout.legend(handles=model_keys(), loc="outside lower center", ncols=2)
    return Item(cells, findings, layout)


def _levels(counts: pd.DataFrame) -> list[Cell]:
    """Return each model's highest rate, since the level is said to hold in every case; then all."""
    highest = counts.loc[counts.groupby("model")["rejected"].idxmax()]
    cells = [
        share({"model": r.model}, "false alarms", r.rejected, r.tracks)
        for r in highest.itertuples()
    ]
    names = {"rejected": "with r estimated", "rejected_known": "with r known"}
    return cells + [
        share(
            {key: case[key] for key in ("model", "r", "variance")},
            name,
            case[column],
            case["tracks"],
        )
        for case in counts.to_dict("records")
        for column, name in names.items()
        if column in case
    ]


def _rising_power(counts: pd.DataFrame) -> list[Finding]:
    if (turning := counts[counts["turn"] != 0]).empty:
        return []
    power = 100 * turning["rejected"] / turning["tracks"]
    by_turn, by_speed = (power.groupby(turning[name]).mean() for name in ("turn", "r"))
    measured = (
        f"mean power {by_turn.iloc[0]:.0f} to {by_turn.iloc[-1]:.0f}% by turn, "
        f"{by_speed.iloc[0]:.0f} to {by_speed.iloc[-1]:.0f}% by step length"
    )
    rises = by_turn.is_monotonic_increasing and by_speed.is_monotonic_increasing
    return [Finding("power rises", rises, measured)]


def _global_bias(panels: list[Axes], context: Context, walk: Walk) -> list[Finding]:
    window = design_of(context)[1]
    tracks = walk.simulate(context.replicates, context.seed, f"{context.name} turn")
    pieces = pieces_of(tracks)
    whole = fit_legs(pieces, pieces.offsets[:-1], pieces.offsets[1:] - 1)[walk.model]
    steps = np.diff(tracks[0], axis=0)
    for part, colour in zip(np.split(steps, walk.changes), cycle(PALETTE[::2]), strict=False):
        panels[0].plot(*part.T, ".", color=colour, markersize=1.5)
    draw_arrow(panels[0], np.zeros(2), steps.mean(axis=0), "black")
    panels[0].set(xlabel="step in x", ylabel="step in y")
    panels[0].set_aspect("equal", adjustable="datalim")
    title(panels[0], "C  Steps, and their mean")

    _, speeds, variances = moving_estimates(tracks, walk.model, window)
    findings = []
    for axes, letter, name, local, overall, truth, sign in (
        (panels[1], "D", "step length", speeds, whole.speed, walk.speeds[0], -1),
        (panels[2], "E", "variance", variances, whole.variance, walk.sigma**2, 1),
    ):
        medians = np.median(local, axis=1)
        axes.plot(window + np.arange(local.shape[1]), local[0], lw=0.7, label="moving")
        axes.axhline(medians[0], color=PALETTE[1], linestyle="--", label="its median")
        axes.axhline(overall[0], color=PALETTE[4], label="whole track")
        axes.set(xlabel="frame", ylabel=name)
        legend_above_data(axes, 0.2, 2)
        title(axes, f"{letter}  {name.capitalize()} (true: {truth:g})")
        measured = f"{overall.mean():.3f} overall, {medians.mean():.3f} by median, {truth:g} true"
        biased = sign * (overall.mean() - truth) > abs(medians.mean() - truth)
        findings.append(Finding(f"a turn biases the {name}", biased, measured))
    return findings


def _slow_bias(axes: Axes, context: Context, speeds: list[float]) -> Finding:
    window, excess = design_of(context)[1], {}
    for model, line in zip(MODELS, ("-", "--"), strict=True):
        means = []
        for speed in speeds:
            walk = Walk.parse(
                {"steps": 2 * window, "directions": [0], "speeds": [speed], "model": model}
            )
            tracks = walk.simulate(context.replicates, context.seed, f"{context.name} slow")
            means.append(moving_estimates(tracks, model, window)[1].mean())
        axes.plot(speeds, means, line, color="black", marker=".", lw=0.8)
        excess[model] = np.subtract(means, speeds)[[0, -1]]
    axes.plot(speeds, speeds, color=PALETTE[3], linewidth=0.9, label="true")
    axes.set(xlabel="step length", ylabel="mean estimate")
    axes.legend(loc="upper left")
    title(axes, "F  Estimates of short steps")
    measured = "; ".join(
        f"{model}: {slow:.3f} too high at r={speeds[0]:g}, {fast:.3f} at r={speeds[-1]:g}"
        for model, (slow, fast) in excess.items()
    )
    return Finding("short steps", all(slow > abs(fast) for slow, fast in excess.values()), measured)


def _changing_speed(panels: list[Axes], context: Context, walk: Walk) -> list[Finding]:
    (_, window, alpha), model = design_of(context), walk.model
    tracks = walk.simulate(1, context.seed, f"{context.name} two")
    draw_path(panels[0], tracks[0])
    panels[0].plot(*tracks[0, list(walk.changes)].T, "kx")
    title(panels[0], "G  Changes of direction and speed")

    (turns,), speeds, variances = moving_estimates(tracks, model, window)
    straight = walk.model_copy(update={"directions": (0,) * len(walk.speeds)})
    profile = np.diff(straight.expected_path()[None, :, 0]) / walk.sigma
    ratios = np.array([min(walk.speeds), max(walk.speeds), np.median(speeds)])
    slow, fast, overall = threshold_at(
        context, model, ratios.clip(1e-9) / np.median(variances) ** 0.5
    )
    (known,) = turn_thresholds(model, window, profile, alpha, context.replicates, context.seed)
    panels[1].plot(window + np.arange(len(turns)), np.degrees(turns), color="k", linewidth=0.6)
    for name, bound, colour, line in (
        ("slowest", slow, PALETTE[2], "-"),
        ("fastest", fast, PALETTE[2], "--"),
        ("median", overall, PALETTE[1], "-"),
        ("all known", known, PALETTE[0], "-"),
    ):
        panels[1].axhline(np.degrees(bound), color=colour, linestyle=line, lw=0.9, label=name)
    panels[1].set(xlabel="frame", ylabel="|D| (degrees)")
    legend_above_data(panels[1], 0.1, 4)
    title(panels[1], "H  Its turns, and thresholds for several speeds")

    null = straight.simulate(context.replicates, context.seed, f"{context.name} straight")
    alarms = share({}, "", rejects(context, null, model).sum(), len(null))
    by_speed = f"{np.degrees(slow):.1f} degrees when slow, {np.degrees(fast):.1f} when fast"
    return [
        Finding("threshold depends on speed", slow > fast, by_speed),
        Finding(
            "a change of speed breaks the level",
            abs(alarms.value - 100 * alpha) > 3 * alarms.standard_error,
            f"{alarms.value:.0f}% false alarms on straight tracks with the speeds of G",
        ),
    ]
