"""Figures 5 and 6: organelle tracks and their leaves (section 4)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from trackswitch.methods.linear_walk.legs import describe_changes, legs_between
from trackswitch.methods.linear_walk.scan import both_sides
from trackswitch.plots.leaf import CHANGE_COLOURS, leaf_coordinates, mark_changes, trace_leaves
from trackswitch.plots.style import new_figure
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Finding, Item
from trackswitch.studies.example_tracks import example_tracks
from trackswitch.studies.linear_walk.drawing import MODEL_COLOURS, draw_found, draw_path, title
from trackswitch.studies.linear_walk.leaves import crowded_leaves, ideal_leaves
from trackswitch.studies.linear_walk.thresholds import ALPHA, MODELS, changes_at, published_bounds

_PAPER_IDS = {"plastids": (102, 434), "peroxisomes": (17, 23)}
_FEWEST_POINTS = 150
_REVERSAL_DEGREES = 135


class _Segmented:
    """One track, split by one model at the paper's threshold."""

    def __init__(self, context: Context, track: Pieces, model: str, window: int) -> None:
        self.track, self.model, self.window = track, model, window
        bounds = published_bounds(context, model, (window,), len(track.frames))
        self.rows, found_by = changes_at(track, model, bounds)
        self.legs = legs_between(track, self.rows, found_by)[model]
        columns = describe_changes(self.legs, np.arange(len(self.rows)) + 1, 1, ALPHA)
        self.changes = pd.DataFrame(dict(columns), index=track.frames[self.rows])

    def draw_leaves(self, axes: Axes, window: int, only: int | None = None) -> None:
        """Draw all leaves, or the one around the change with the index ``only``."""
        leaves, changes = leaf_coordinates(self.track, self.model, window), self.changes
        if only is not None:
            changes = changes.iloc[[only]]
            leaves = leaves[abs(leaves.index - changes.index[0]) <= self.window]
        trace_leaves(axes, leaves, color="0.55")
        tips = leaves.reindex(changes.index)[["speed_change", "turn"]].to_numpy()
        mark_changes(axes, changes, tips[:, 0], tips[:, 1], first_number=(only or 0) + 1)

    def fitted_walk(self) -> Walk:
        """Return the model with these legs, and the median of the windows' variances."""
        frames, (x, y) = self.track.frames - self.track.frames[0], self.legs.velocity.T
        walk = {
            "steps": int(frames[-1]),
            "directions": np.degrees(np.arctan2(y, x)).tolist(),
            "speeds": self.legs.speed.tolist(),
            "changes": frames[self.rows].tolist(),
            "sigma": np.median(both_sides(self.track, self.model, self.window).variance) ** 0.5,
        }
        return Walk.parse({**walk, "model": self.model})


def leaves_figure(
    context: Context, *, window: int, ideal: dict[str, dict[str, Any]], crowded: dict[str, Any]
) -> Item:
    """Figure 5. ``ideal`` has a walk for each kind of change, and ``crowded`` is that of R to T."""
    figure, grid = new_figure(5, 4, (3.4, 2.9))
    panels = dict(zip("ABCDEFGHIJKLMNOPQRST", grid.flat, strict=True))
    figure.suptitle(
        "; ".join(f"As {role}, {one.description}" for role, one in context.data.items())
    )
    shown: dict[str, list[_Segmented]] = {role: [] for role in _PAPER_IDS}
    for role, letters in zip(_PAPER_IDS, ("AB", "CD"), strict=True):
        for (name, track), path in zip(_tracks(context, role), letters, strict=False):
            leaf = "EFGH"["ABCD".index(path)]
            own = _Segmented(context, track, "LW", window)
            draw_path(panels[path], track.positions)
            mark_changes(panels[path], own.changes, *track.positions[own.rows].T)
            own.draw_leaves(panels[leaf], window)
            title(panels[path], f"{path}  Track {name}")
            title(panels[leaf], f"{leaf}  Leaves of {path}")
            shown[role].append(own)

    keys = [Line2D([], [], c=colour, marker="o", ls="") for colour in CHANGE_COLOURS.values()]
    figure.legend(keys, CHANGE_COLOURS, title="changed", loc="outside lower center", ncols=3)
    first = shown["plastids"][0]
    for index, letter in enumerate("IJKL"[: len(first.rows)]):
        first.draw_leaves(panels[letter], window, index)
        title(panels[letter], f"{letter}  Change {index + 1} of A")
    if len(first.rows):
        index = min(3, len(first.rows) - 1)
        for letter, narrower in zip("OPQ", (window, 2 * window // 3, window // 3), strict=True):
            first.draw_leaves(panels[letter], narrower, index)
            title(panels[letter], f"{letter}  Change {index + 1} of A, h = {narrower}")

    plastids, peroxisomes = (pd.concat([one.changes for one in shown[role]]) for role in shown)
    turns = plastids["turn"][plastids["changed"] != "speed"].abs()
    reversals, speeds = (turns > _REVERSAL_DEGREES).sum(), peroxisomes["changed"] != "direction"
    findings = [
        Finding(
            "reversals",
            2 * reversals > len(turns),
            f"{reversals} of {len(turns)} turns are over {_REVERSAL_DEGREES} degrees",
            "plastids",
        ),
        Finding(
            "changes of speed",
            speeds.any(),
            f"speed differs at {speeds.sum()} of {len(speeds)} changes",
            "peroxisomes",
        ),
        *ideal_leaves(panels["M"], panels["N"], context, ideal, window),
        crowded_leaves([panels[letter] for letter in "RST"], context, crowded, window),
    ]
    return Item(findings=findings, figure=figure)


def models_figure(context: Context, *, window: int) -> Item:
    """Figure 6."""
    tracks = _tracks(context, "plastids")
    figure, grid = new_figure(3, len(tracks), squeeze=False)
    figure.suptitle(f"Tracks from {context.data['plastids'].description}")
    found, distances = dict.fromkeys(MODELS, 0), dict.fromkeys(MODELS, 0.0)
    for column, letters, (name, track) in zip(grid.T, ("ACE", "BDF"), tracks, strict=False):
        draw_path(column[0], track.positions)
        title(column[0], f"{letters[0]}  Track {name}")
        for axes, letter, model in zip(column[1:], letters[1:], MODELS, strict=True):
            own, colour = _Segmented(context, track, model, window), MODEL_COLOURS[model]
            draw_found(column[0], track.positions[own.rows], model)
            walk = own.fitted_walk()
            again = walk.simulate(100, context.seed, f"{context.name} {name}")
            draw_path(axes, again[0], color=colour)
            title(axes, f"{letter}  The fitted {model}, simulated")
            found[model] += len(own.rows)
            distances[model] += np.linalg.norm(again - walk.expected_path(), axis=2).mean()
        column[0].legend(fontsize="small")
    ratio = distances["RW"] / distances["LW"]
    counted = f"{found['RW']} changes with the RW, {found['LW']} with the LW"
    strayed = f"the RW strays {ratio:.1f} times as far from its legs"
    findings = [
        Finding("RW finds fewer", found["RW"] < found["LW"], counted, "plastids"),
        Finding("LW is more linear", ratio > 1, strayed, "plastids"),
    ]
    return Item(findings=findings, figure=figure)


def _tracks(context: Context, role: str) -> list[tuple[str, Pieces]]:
    return list(example_tracks(context.data[role], 2, _FEWEST_POINTS, _PAPER_IDS[role]).items())
