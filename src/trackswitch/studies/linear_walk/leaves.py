"""The leaves of figure 5, and its simulated panels: ideal leaves, and those that merge."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.methods.linear_walk.scan import both_sides
from trackswitch.plots.leaf import CHANGE_COLOURS, leaf_coordinates, trace_leaves
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Finding
from trackswitch.studies.linear_walk.drawing import draw_path
from trackswitch.studies.linear_walk.thresholds import check_room, pieces_of
from trackswitch.support.errors import InputError, suggest
from trackswitch.support.ragged import Floats, true_runs


@dataclass(frozen=True)
class LeafRule:
    """A leaf has left the origin beyond this turn in degrees, or this share of the faster speed."""

    turn: float
    speed_share: float

    def reach(self, leaves: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """Return how far each point lies along both axes, in units of the rule's limits."""
        gain = leaves["speed_change"].abs() / (self.speed_share * leaves["faster"])
        return leaves["turn"].abs() / self.turn, gain

    def kinds(self, tips: pd.DataFrame) -> np.ndarray:
        """Name what changed at each tip, so that its colour agrees with where it is drawn."""
        turn, gain = self.reach(tips)
        return np.select(
            [(turn > 1) & (gain > 1), (turn > 1) | (turn > gain)], ["both", "direction"], "speed"
        )


def leaves_of(track: Pieces, model: str, window: int) -> pd.DataFrame:
    """Return ``leaf_coordinates``, with the speed of the ``faster`` half of each window."""
    check_room(window, len(track.frames) - 1)
    sides = both_sides(track, model, window)
    faster = np.linalg.norm([sides.before, sides.after], axis=2).max(axis=0)
    return leaf_coordinates(track, model, window).assign(faster=faster)


def draw_leaves(axes: Axes, leaves: pd.DataFrame, top_speed: float, colour: str = "0.55") -> None:
    """Draw leaves between minus and plus the track's top speed, the most that it can change by."""
    trace_leaves(axes, leaves, color=colour)
    axes.lines[-1].set_linewidth(0.6)
    tick = float(f"{0.8 * top_speed:.1g}")
    axes.set(xlim=(-1.1 * top_speed, 1.1 * top_speed), ylim=(-215, 215), ylabel="turn (degrees)")
    axes.set_xticks([-tick, 0, tick], [f"\N{MINUS SIGN}{tick:g}", "0", f"{tick:g}"])


def ideal_leaves(
    path_axes: Axes,
    leaf_axes: Axes,
    context: Context,
    walks: dict[str, Any],
    window: int,
    rule: LeafRule,
) -> list[Finding]:
    """Draw a walk for each kind of change, and check where its leaf's tip lies."""
    findings, top_speed = [], 0.0
    for kind, description in walks.items():
        if kind not in CHANGE_COLOURS:
            raise InputError(f"ideal: unknown kind '{kind}'. {suggest(kind, CHANGE_COLOURS)}")
        walk, colour = Walk.parse(description, f"ideal: {kind}"), CHANGE_COLOURS[kind]
        track, leaves = _simulate(context, walk, window, kind)
        draw_path(path_axes, track, color=colour)
        path_axes.plot(*track[list(walk.changes)].T, "k.")
        draw_leaves(leaf_axes, leaves, top_speed := max(top_speed, leaves["faster"].max()), colour)
        tip = leaves.reindex(walk.changes[:1]).dropna()
        for gain, turn, found in zip(
            tip["speed_change"], tip["turn"], rule.kinds(tip), strict=True
        ):
            measured = f"tip at {turn:.0f} degrees and a change of speed of {gain:.3f}"
            findings.append(Finding(f"leaf of {kind}", found == kind, measured))
    return findings


def crowded_leaves(
    panels: dict[int, Axes], context: Context, description: dict[str, Any], rule: LeafRule
) -> Finding:
    """Draw one walk with close changes at each window that has a panel; count separate leaves."""
    walk, counts = Walk.parse(description, "crowded"), {}
    for window, axes in panels.items():
        _, leaves = _simulate(context, walk, window, "crowded")
        draw_leaves(axes, leaves, max(walk.speeds) or leaves["faster"].max())
        axes.plot(*leaves.reindex(walk.changes)[["speed_change", "turn"]].to_numpy().T, "k.")
        counts[window] = len(true_runs((np.maximum(*rule.reach(leaves)) > 1).to_numpy())[0])
    measured = "separate leaves: " + ", ".join(f"{n} at h={h}" for h, n in counts.items())
    merge = counts[max(counts)] < counts[min(counts)] == len(walk.changes)
    return Finding("leaves merge", merge, measured)


def _simulate(context: Context, walk: Walk, window: int, name: str) -> tuple[Floats, pd.DataFrame]:
    tracks = walk.simulate(1, context.seed, f"{context.name} {name}")
    return tracks[0], leaves_of(pieces_of(tracks), walk.model, window)
