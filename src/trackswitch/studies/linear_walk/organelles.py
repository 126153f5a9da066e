"""Figures 1, 5 and 6: organelle tracks and their leaves (sections 1.1 and 4)."""

from itertools import pairwise
from typing import Annotated, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from pydantic import Field

from trackswitch.plots.leaf import CHANGE_COLOURS
from trackswitch.plots.style import PALETTE
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.figures import legend_below, letter, panels, print_figure, title
from trackswitch.studies.linear_walk.drawing import MODEL_COLOURS, draw_arrow, draw_found, draw_path
from trackswitch.studies.linear_walk.leaves import LeafRule, crowded_leaves, ideal_leaves
from trackswitch.studies.linear_walk.segmented import PaperIds, Segmented, shown_tracks
from trackswitch.studies.linear_walk.thresholds import MODELS
from trackswitch.studies.parameters import Count, Length, Level, Named, Some, Window

Positive = Annotated[float, Field(gt=0)]


def tracks_figure(
    context: Context,
    *,
    window: Window,
    alpha: Level = 0.05,
    paper_ids: PaperIds | None = None,
    fewest_points: Length = 150,
) -> Item:
    """Figure 1, without its micrograph: tracks coloured by time, with an arrow along each leg."""
    tracks = shown_tracks(context, "plastids", paper_ids, fewest_points)
    figure, row = panels(len(tracks), 2, 3)
    for index, (axes, (name, track)) in enumerate(zip(row, tracks.items(), strict=True)):
        places = track.positions
        lines = LineCollection(list(pairwise(places)), array=track.frames[:-1], linewidth=0.7)
        draw_path(axes, places, linewidth=0)
        figure.colorbar(axes.add_collection(lines), ax=axes, label="frame", aspect=35)
        own = Segmented(context, track, "LW", window, alpha)
        ends = pairwise([0, *own.rows, len(places) - 1])
        for (first, last), velocity in zip(ends, own.legs.velocity, strict=True):
            middle = places[first : last + 1].mean(axis=0)
            half = velocity * (track.frames[last] - track.frames[first]) / 4
            draw_arrow(axes, middle - half, middle + half, PALETTE[1])
        axes.plot(*places[own.rows].T, "o", color=PALETTE[1], mfc="none", markersize=7)
        title(axes, f"{letter(index)}  {_track_name(name)}")
    return Item(figure=figure)


def leaves_figure(
    context: Context,
    *,
    window: Window,
    ideal: Named[dict],
    crowded: dict[str, Any],
    alpha: Level = 0.05,
    paper_ids: PaperIds | None = None,
    fewest_points: Length = 150,
    single_leaves: Count = 4,
    narrower_windows: Some[Window] | None = None,
    crowded_windows: Some[Window] | None = None,
    leaf_turn: Positive = 20,
    leaf_speed_share: Positive = 0.3,
    reversal: Positive = 135,
) -> Item:
    """Figure 5. ``ideal`` has a walk for each kind of change, and ``crowded`` has close changes.

    The first track's first ``single_leaves`` changes get a panel each, and the last of them one at
    each of ``narrower_windows``. ``LeafRule`` explains ``leaf_turn`` and ``leaf_speed_share``.
    """
    rule = LeafRule(leaf_turn, leaf_speed_share)
    shown = [
        (role, name, Segmented(context, track, "LW", window, alpha))
        for role in ("plastids", "peroxisomes")
        for name, track in shown_tracks(context, role, paper_ids, fewest_points).items()
    ]
    first, wide = shown[0][2], crowded_windows or [window]
    singles = min(single_leaves, len(first.rows))
    narrow = (narrower_windows or []) if singles else []
    figure, grid = panels(2 * len(shown) + singles + 2 + len(narrow) + len(wide), 4, 1.72)
    free = iter(enumerate(grid))

    def panel(heading: str) -> Axes:
        index, axes = next(free)
        title(axes, f"{letter(index)}  {heading}")
        return axes

    for _, name, own in shown:
        axes = panel(_track_name(name))
        draw_path(axes, own.track.positions)
        axes.margins(0.15)
        own.mark(axes, own.track.positions[own.rows], rule)
    for index, (_, _, own) in enumerate(shown):
        own.draw_leaves(panel(f"Leaves of {letter(index)}"), rule, window)
    for index in range(singles):
        first.draw_leaves(panel(f"Change {index + 1} of A"), rule, window, index)
    pair = panel("Simulated changes"), panel("Their leaves")
    findings = ideal_leaves(*pair, context, ideal, window, rule)
    for size in narrow:
        first.draw_leaves(panel(f"Change {singles}, h = {size}"), rule, size, singles - 1)
    by_window = {size: panel(f"Crowded, h = {size}") for size in wide}
    findings.append(crowded_leaves(by_window, context, crowded, rule))
    keys = [
        Line2D([], [], c=colour, marker="o", label=f"change of {kind}")
        for kind, colour in CHANGE_COLOURS.items()
    ]
    legend_below(figure, keys=keys)

    plastids, peroxisomes = (
        pd.concat([own.tips for role, _, own in shown if role == wanted])
        for wanted in ("plastids", "peroxisomes")
    )
    turns = plastids["turn"][rule.kinds(plastids) != "speed"].abs()
    reversals, speeds = (turns > reversal).sum(), rule.kinds(peroxisomes) != "direction"
    reversed_text = f"{reversals} of {len(turns)} turns are over {reversal:g} degrees"
    speed_text = f"speed differs at {speeds.sum()} of {len(speeds)} changes"
    findings += [
        Finding("reversals", 2 * reversals > len(turns), reversed_text, "plastids"),
        Finding("changes of speed", bool(speeds.any()), speed_text, "peroxisomes"),
    ]
    return Item(findings=findings, figure=figure)


def models_figure(
    context: Context,
    *,
    window: Window,
    alpha: Level = 0.05,
    paper_ids: PaperIds | None = None,
    fewest_points: Length = 150,
    simulations: Count = 100,
) -> Item:
    """Figure 6. Its finding on the fitted models rests on so many ``simulations`` of each."""
    tracks = shown_tracks(context, "plastids", paper_ids, fewest_points)
    figure, grid = print_figure(len(tracks), 3, 0.5 + 2.1 * len(tracks), squeeze=False)
    found, distances = dict.fromkeys(MODELS, 0), dict.fromkeys(MODELS, 0.0)
    for index, (row, (name, track)) in enumerate(zip(grid, tracks.items(), strict=True)):
        draw_path(row[0], track.positions)
        title(row[0], f"{letter(3 * index)}  {_track_name(name)}")
        for place, (axes, model) in enumerate(zip(row[1:], MODELS, strict=True), 3 * index + 1):
            own = Segmented(context, track, model, window, alpha)
            draw_found(row[0], track.positions[own.rows], model)
            walk = own.fitted_walk()
            again = walk.simulate(simulations, context.seed, f"{context.name} {name}")
            draw_path(axes, again[0], color=MODEL_COLOURS[model])
            title(axes, f"{letter(place)}  Its fitted {model}, simulated")
            found[model] += len(own.rows)
            distances[model] += np.linalg.norm(again - walk.expected_path(), axis=2).mean()
    legend_below(figure)
    ratio = distances["RW"] / distances["LW"]
    counted = f"{found['RW']} changes with the RW, {found['LW']} with the LW"
    strayed = f"the RW strays {ratio:.1f} times as far from its legs"
    findings = [
        Finding("RW finds fewer", found["RW"] < found["LW"], counted, "plastids"),
        Finding("LW is more linear", ratio > 1, strayed, "plastids"),
    ]
    return Item(findings=findings, figure=figure)


def _track_name(name: str) -> str:
    return f"Track {name if len(name) <= 12 else name[:11] + '…'}"
