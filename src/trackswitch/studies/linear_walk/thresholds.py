"""The paper's thresholds as a calibration step, and the users' detector run against them."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from trackswitch.calibration.linear_walk import NullLaw, squares_at
from trackswitch.calibration.linear_walk_published import known_variance_threshold
from trackswitch.methods.linear_walk.scan import find_changes, scan
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.studies.contract import Context
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints

MODELS = ("LW", "RW")
ALPHA = 0.05
Bounds = dict[int, float]
"""The threshold of |G| by window."""


def calibrate(context: Context, *, designs: list[dict]) -> pd.DataFrame:
    """Return the paper's threshold of |G| and the method's own, for each model and window.

    A design gives ``steps``, sets of ``windows`` to calibrate together, and maybe ``models``.
    """
    rows = []
    for design in designs:
        steps = design["steps"]
        for model, windows in product(design.get("models", MODELS), design["windows"]):
            windows = tuple(sorted(windows))
            if steps < 2 * windows[-1]:
                raise InputError(
                    f"window {windows[-1]} needs {2 * windows[-1]} steps, not {steps}."
                )
            published = published_bounds(context, model, windows, steps + 1)
            law = NullLaw.of(np.array([steps + 1]), np.array([0]), model, windows, 2, context.seed)
            for window in windows:
                default = squares_at(law.thresholds(ALPHA), model, window, 2)[0] ** 0.5
                rows.append((model, steps, label(windows), window, published[window], default))
    return pd.DataFrame(rows, columns=["model", "steps", "set", "window", "published", "default"])


def label(windows: Sequence[int]) -> str:
    return "h=" + "+".join(map(str, sorted(windows)))


def published_bounds(
    context: Context, model: str, windows: tuple[int, ...], n_points: int
) -> Bounds:
    """Simulate the paper's threshold with the step's replicates."""
    threshold = known_variance_threshold(
        model, windows, n_points, ALPHA, context.replicates, context.seed
    )
    return dict.fromkeys(windows, threshold)


def calibrated_bounds(
    context: Context, model: str, windows: Sequence[int], steps: int, rule: str = "published"
) -> Bounds:
    """Look up a design in the input ``thresholds``; ``rule`` is published or default."""
    table = context.inputs["thresholds"]
    rows = table[(table[["model", "steps", "set"]] == [model, steps, label(windows)]).all(axis=1)]
    if rows.empty:
        raise InputError(
            f"{context.name}: no threshold for {model}, {label(windows)} and {steps} steps. "
            "Add it to the designs of the calibration 'thresholds'."
        )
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
    return np.array([np.bincount(owner[one], minlength=len(pieces)) > 0 for one in near])
