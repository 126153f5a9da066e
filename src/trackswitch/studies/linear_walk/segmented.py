"""The organelle tracks that the paper shows, split at its threshold."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.calibration.linear_walk_published import known_variance_threshold
from trackswitch.methods.linear_walk.legs import legs_between
from trackswitch.methods.linear_walk.scan import both_sides
from trackswitch.plots.leaf import CHANGE_COLOURS
from trackswitch.records.pieces import Pieces
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context
from trackswitch.studies.example_tracks import example_tracks
from trackswitch.studies.figures import PointLabels
from trackswitch.studies.linear_walk.leaves import LeafRule, draw_leaves, leaves_of
from trackswitch.studies.linear_walk.thresholds import changes_at
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

PaperIds = dict[str, list[int | str]]
"""By role, the tracks to show of the paper's own data. As many are shown of any other."""
_UNNAMED_TRACKS = 2


def shown_tracks(
    context: Context, role: str, paper_ids: PaperIds | None, fewest_points: int
) -> dict[str, Pieces]:
    if role not in context.data:
        raise InputError(f"data: the role '{role}' is required. Add it there.")
    ids = (paper_ids or {}).get(role, [])
    return example_tracks(context.data[role], len(ids) or _UNNAMED_TRACKS, fewest_points, ids)


class Segmented:
    """One track, split by one model. The threshold is simulated with the step's replicates."""

    def __init__(
        self, context: Context, track: Pieces, model: str, window: int, alpha: float
    ) -> None:
        self.track, self.model, self.window = track, model, window
        self.leaves = leaves_of(track, model, window)
        design = model, (window,), len(track.frames), alpha, context.replicates, context.seed
        self.rows, found_by = changes_at(track, model, {window: known_variance_threshold(*design)})
        self.legs = legs_between(track, self.rows, found_by)[model]
        self.tips: pd.DataFrame = self.leaves.loc[track.frames[self.rows]]

    def mark(self, axes: Axes, places: Floats, rule: LeafRule, only: int | None = None) -> None:
        """Number the changes at their (changes, 2) places, in the colour of what changed."""
        labels = PointLabels(axes)
        for index, (place, kind) in enumerate(zip(places, rule.kinds(self.tips), strict=True)):
            if only in (None, index) and np.isfinite(place).all():
                axes.plot(*place, "o", color=CHANGE_COLOURS[kind], markersize=3, zorder=3)
                labels.add(str(index + 1), *place)

    def draw_leaves(self, axes: Axes, rule: LeafRule, window: int, only: int | None = None) -> None:
        """Draw all leaves at this window, or the one around the change with the index ``only``."""
        leaves = leaves_of(self.track, self.model, window)
        tips = leaves.reindex(self.tips.index)[["speed_change", "turn"]].to_numpy()
        if only is not None:
            leaves = leaves[abs(leaves.index - self.tips.index[only]) <= self.window]
        draw_leaves(
            axes, leaves, max(self.leaves["faster"].max(), leaves["speed_change"].abs().max())
        )
        self.mark(axes, tips, rule, only)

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
