"""Changes of direction and speed, by the linear or the random walk (Plomer et al.)."""

import numpy as np

from trackswitch.calibration.linear_walk import NullLaw, score_of, squares_at
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.linear_walk.labels import label_legs, misfit_warnings
from trackswitch.methods.linear_walk.legs import describe_changes, describe_legs, legs_between
from trackswitch.methods.linear_walk.scan import corners, find_changes, model_and_windows, scan
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats


def min_points(settings: Settings) -> int:
    return 2 * model_and_windows(settings)[1][0] + 1


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Test each track for a change of velocity, locate the changes, and describe the legs."""
    model, windows = model_and_windows(settings)
    dimension = pieces.dimension
    _, track = np.unique(pieces.track, return_inverse=True)
    law = NullLaw.of(pieces.lengths, track, model, windows, dimension, settings.seed)
    thresholds = law.thresholds(settings.alpha)
    bounds = {window: squares_at(thresholds, model, window, dimension)[track] for window in windows}
    squares = {window: scan(pieces, model, window) for window in windows}
    changes, found_by, evidence = find_changes(pieces, squares, bounds)
    if model == "LW":
        changes = corners(changes, found_by, squares)

    starts = pieces.offsets[np.flatnonzero(np.diff(track, prepend=-1))]
    peaks = np.array([np.maximum.reduceat(squares[window], starts) for window in windows])
    scores = np.array(
        [
            score_of(row, model, window, dimension)
            for row, window in zip(peaks, windows, strict=True)
        ]
    )
    statistic = np.sqrt(peaks[scores.argmax(axis=0), np.arange(len(starts))])

    first, last = segment_rows(pieces, changes)
    legs, after = legs_between(pieces, changes, found_by), np.searchsorted(first, changes)
    return Findings(
        changes=changes,
        motion=label_legs(pieces, first, last, legs, settings),
        segment_columns=describe_legs(legs, model, pieces.dt),
        change_columns={
            "kind": np.full(len(changes), "velocity"),
            **describe_changes(legs[model], after, pieces.dt, settings.alpha),
            "evidence": evidence,
            "window": found_by,
        },
        piece_columns={
            "statistic": statistic[track],
            "p_value": law.p_values(scores.max(axis=0))[track],
        },
        cutoffs={"model": model, "windows": list(windows), "examples": _examples(pieces, bounds)},
        warnings=misfit_warnings(pieces, model, legs),
    )


def _examples(pieces: Pieces, bounds: dict[int, Floats]) -> list[dict[str, float]]:
    """Thresholds of |G| grow with the track, so record those of the shortest and the longest."""
    lengths = pieces.track_lengths
    return [
        {"n_points": int(lengths[piece]), "window": window, "upper": float(bound[piece] ** 0.5)}
        for piece in dict.fromkeys([lengths.argmin(), lengths.argmax()])
        for window, bound in bounds.items()
        if lengths[piece] > 2 * window
    ]
