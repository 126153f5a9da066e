"""The paper's thresholds as a calibration step, and the users' detector run against them."""

from collections.abc import Sequence
from itertools import product
from typing import Literal, get_args

import numpy as np
import pandas as pd
from pydantic import Field

from trackswitch.calibration.linear_walk import NullLaw, squares_at
from trackswitch.calibration.linear_walk_published import known_variance_threshold
from trackswitch.methods.linear_walk.scan import find_changes, scan
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.studies.contract import Context
from trackswitch.studies.parameters import Count, Level, Some, Window
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints
from trackswitch.support.validation import Record

MODELS = ("LW", "RW")
Model = Literal["LW", "RW"]
Bounds = dict[int, float]
"""The threshold of |G| by window."""


class _Design(Record):
    """A track's ``steps``, and the sets of ``windows`` to calibrate together."""

    steps: Count
    windows: Some[Some[Window]]
    models: Some[Model] = Field(default_factory=lambda: list(get_args(Model)))


def calibrate(context: Context, *, designs: Some[dict], alpha: Level = 0.05) -> pd.DataFrame:
    """Return the paper's threshold of |G| and the method's own, for each model and window."""
    tables = [
        _thresholds(model, windows, design.steps, alpha, context.replicates, context.seed)
        for design in (_Design.parse(one, "designs") for one in designs)
        for model, windows in product(design.models, design.windows)
    ]
    return pd.concat(tables, ignore_index=True)


def _thresholds(
    model: str, sizes: Sequence[int], steps: int, alpha: float, paths: int, seed: int
) -> pd.DataFrame:
    windows = tuple(sorted(sizes))
    check_room(windows[-1], steps)
    law = NullLaw.of(np.array([steps + 1]), np.array([0]), model, windows, 2, seed)
    default = [squares_at(law.thresholds(alpha), model, one, 2)[0] ** 0.5 for one in windows]
    published = known_variance_threshold(model, windows, steps + 1, alpha, paths, seed)
    design = {"model": model, "steps": steps, "set": label(windows), "window": windows}
    values = {"published": published, "default": default, "alpha": alpha, "paths": paths}
    return pd.DataFrame(design | values)


def check_room(window: int, steps: int) -> None:
    """Raise InputError if a track of so many steps has no room for the double window."""
    if steps < 2 * window:
        raise InputError(
            f"window {window} needs {2 * window} steps, not {steps}. Lengthen the track, or "
            "choose a smaller window."
        )


def label(windows: Sequence[int]) -> str:
    return "h=" + "+".join(map(str, sorted(windows)))


def calibrated_bounds(
    context: Context, model: str, windows: Sequence[int], steps: int, rule: str = "published"
) -> Bounds:
    """Look up a design in the input ``thresholds``; ``rule`` is published or default.

    One that is not there is simulated now, at that calibration's level and number of paths.
    """
    table = context.table("thresholds")
    rows = table[(table[["model", "steps", "set"]] == [model, steps, label(windows)]).all(axis=1)]
    if rows.empty:
        alpha, paths = float(table["alpha"].iloc[0]), int(table["paths"].iloc[0])
        rows = _thresholds(model, windows, steps, alpha, paths, context.seed)
    return dict(zip(rows["window"].tolist(), rows[rule].tolist(), strict=True))


def pieces_of(tracks: Floats) -> Pieces:
    return Pieces.split(Movie.from_array(tracks))


def changes_at(pieces: Pieces, model: str, bounds: Bounds) -> tuple[Ints, Ints]:
    """Return the row of each change point, and the window that found it."""
    squares = {window: scan(pieces, model, window) for window in bounds}
    squared = {window: np.full(len(pieces), bound**2) for window, bound in bounds.items()}
    return find_changes(pieces, squares, squared)[:2]


def recovered(pieces: Pieces, rows: Ints, truth: Sequence[int], within: int) -> np.ndarray:
    """Return (true changes, pieces): whether a change was found within so many frames of each."""
    owner = pieces.piece_of(rows)
    near = (np.abs(pieces.frames[rows] - frame) <= within for frame in truth)
    found = [np.bincount(owner[one], minlength=len(pieces)) > 0 for one in near]
    return np.array(found, bool).reshape(len(truth), len(pieces))
