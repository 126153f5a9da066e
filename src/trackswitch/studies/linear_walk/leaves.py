"""The simulated panels of figure 5: ideal leaves, and leaves that a wide window merges."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.plots.leaf import CHANGE_COLOURS, leaf_coordinates, trace_leaves
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Finding
from trackswitch.studies.linear_walk.drawing import draw_path, title
from trackswitch.studies.linear_walk.thresholds import pieces_of
from trackswitch.support.ragged import Floats, true_runs

# A leaf has left the origin along an axis beyond this turn, or this share of the mean speed.
_TURN_DEGREES, _SPEED_SHARE = 20, 0.3


def ideal_leaves(
    path_axes: Axes, leaf_axes: Axes, context: Context, walks: dict[str, Any], window: int
) -> list[Finding]:
    """Draw a walk for each kind of change, and check where its leaf's tip lies."""
    findings = []
    for kind, description in walks.items():
        walk, colour = Walk.parse(description), CHANGE_COLOURS[kind]
        track, leaves = _simulate(context, walk, window, kind)
        draw_path(path_axes, track, color=colour)
        path_axes.plot(*track[list(walk.changes)].T, "k.")
        trace_leaves(leaf_axes, leaves, color=colour, label=kind)
        gain, turn = leaves.loc[walk.changes[0], ["speed_change", "turn"]]
        moved = abs(turn) > _TURN_DEGREES, abs(gain) > _SPEED_SHARE * np.mean(walk.speeds)
        measured = f"tip at {turn:.0f} degrees and a change of speed of {gain:.3f}"
        holds = moved == (kind != "speed", kind != "direction")
        findings.append(Finding(f"leaf of {kind}", holds, measured))
    leaf_axes.legend(fontsize="x-small")
    title(path_axes, "M  Simulated changes")
    title(leaf_axes, "N  Leaves of M")
    return findings


def crowded_leaves(
    panels: list[Axes], context: Context, description: dict[str, Any], window: int
) -> Finding:
    """Draw one walk with close changes at 1.5, 1 and 0.5 windows, and count separate leaves."""
    walk, counts = Walk.parse(description), {}
    for axes, letter, halves in zip(panels, "RST", (3, 2, 1), strict=True):
        width = halves * window // 2
        _, leaves = _simulate(context, walk, width, "crowded")
        trace_leaves(axes, leaves, color="0.55")
        axes.plot(*leaves.loc[list(walk.changes), ["speed_change", "turn"]].to_numpy().T, "ko")
        title(axes, f"{letter}  Three close changes, h = {width}")
        away = (leaves["turn"].abs() > _TURN_DEGREES) | (
            leaves["speed_change"].abs() > _SPEED_SHARE * np.mean(walk.speeds)
        )
        counts[width] = len(true_runs(away.to_numpy())[0])
    widest, _, narrowest = counts.values()
    measured = "separate leaves: " + ", ".join(f"{n} at h={h}" for h, n in counts.items())
    return Finding("leaves merge", widest < narrowest == len(walk.changes), measured)


def _simulate(context: Context, walk: Walk, window: int, name: str) -> tuple[Floats, pd.DataFrame]:
    tracks = walk.simulate(1, context.seed, f"{context.name} {name}")
    return tracks[0], leaf_coordinates(pieces_of(tracks), walk.model, window)
