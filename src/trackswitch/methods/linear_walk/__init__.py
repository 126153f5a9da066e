"""Changes of direction and speed, by the linear or the random walk (Plomer et al.)."""

import numpy as np

from trackswitch.calibration.linear_walk import NullLaw, score_of, squares_at
from trackswitch.calibration.linear_walk_published import KnownVarianceLaw
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.linear_walk.labels import label_legs, misfit_warnings
from trackswitch.methods.linear_walk.legs import describe_changes, describe_legs, legs_between
from trackswitch.methods.linear_walk.scan import corners, find_changes, model_and_windows, scan
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints

_TOO_LOW = (
    "The published threshold takes the variance as known, so false alarms exceed alpha and the "
    "p-values are too small, above all in small windows. Leave it out to hold the level."
)


def min_points(settings: Settings) -> int:
    return 2 * model_and_windows(settings)[1][0] + 1


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Test each track for a change of velocity, locate the changes, and describe the legs."""
    model, windows = model_and_windows(settings)
    _, track = np.unique(pieces.track, return_inverse=True)
    squares = {window: scan(pieces, model, window) for window in windows}
    starts = pieces.offsets[np.flatnonzero(np.diff(track, prepend=-1))]
    peaks = np.array([np.maximum.reduceat(squares[window], starts) for window in windows])
    test = _published_test if settings.published_threshold else _calibrated_test
    by_track, statistic, p_values = test(pieces, track, peaks, settings)
    bounds = {window: row[track] for window, row in zip(windows, by_track, strict=True)}
    changes, found_by, evidence = find_changes(pieces, squares, bounds)
    if model == "LW":
        changes = corners(changes, found_by, squares)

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
            "p_value": p_values[track],
        },
        cutoffs={"model": model, "windows": list(windows), "examples": _examples(pieces, bounds)},
        warnings=[
            *misfit_warnings(pieces, model, legs),
            *[_TOO_LOW] * settings.published_threshold,
        ],
    )


def _calibrated_test(
    pieces: Pieces, track: Ints, peaks: Floats, settings: Settings
) -> tuple[list[Floats], Floats, Floats]:
    """Return each window's (tracks,) threshold of |G|^2, and each track's |G| and p-value.

    ``peaks`` is the (windows, tracks) largest |G|^2.
    """
    (model, windows), dimension = model_and_windows(settings), pieces.dimension
    law = NullLaw.of(pieces.lengths, track, model, windows, dimension, settings.seed)
    thresholds = law.thresholds(settings.alpha)
    scores = np.array(
        [score_of(row, model, one, dimension) for row, one in zip(peaks, windows, strict=True)]
    )
    return (
        [squares_at(thresholds, model, window, dimension) for window in windows],
        np.sqrt(peaks[scores.argmax(axis=0), np.arange(peaks.shape[1])]),
        law.p_values(scores.max(axis=0)),
    )


def _published_test(
    pieces: Pieces, track: Ints, peaks: Floats, settings: Settings
) -> tuple[list[Floats], Floats, Floats]:
    """Return the same for the paper's one threshold, which all windows share."""
    (model, windows), largest = model_and_windows(settings), peaks.max(axis=0)
    law = KnownVarianceLaw.of(
        pieces.lengths, track, model, windows, pieces.dimension, settings.seed
    )
    bounds = [law.squared_thresholds(settings.alpha)] * len(windows)
    return bounds, np.sqrt(largest), law.p_values(largest)


def _examples(pieces: Pieces, bounds: dict[int, Floats]) -> list[dict[str, float]]:
    """Thresholds of |G| grow with the track, so record those of the shortest and the longest."""
    lengths = pieces.track_lengths
    return [
        {"n_points": int(lengths[piece]), "window": window, "upper": float(bound[piece] ** 0.5)}
        for piece in dict.fromkeys([lengths.argmin(), lengths.argmax()])
        for window, bound in bounds.items()
        if lengths[piece] > 2 * window
    ]
