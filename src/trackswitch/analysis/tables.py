"""From a method's findings to the tables of a result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.analysis.track_measures import path_measures, with_class_shares
from trackswitch.methods.contract import Columns, Findings, segment_rows
from trackswitch.records.motion import MIXED, MOTIONS, Motion
from trackswitch.records.movie import AXES, Movie
from trackswitch.records.pieces import Pieces
from trackswitch.records.tables import ResultTables
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges
from trackswitch.support.threads import meanwhile


@dataclass(frozen=True)
class Outcome:
    """All that is known of a movie once the method has run."""

    movie: Movie
    """In output length units."""
    pieces: Pieces
    """Every piece of the movie, so that its rows are the movie's."""
    sound: Bools
    """(pieces,) Whether the piece's track has no problem."""
    given: Ints
    """The pieces that the method was given."""
    findings: Findings
    reasons: dict[int, str]
    """By track: why it was skipped, wholly or in part."""
    drift: Floats | None
    """(points of sound pieces, dimension) What was subtracted."""


class _Layout:
    """The movie's segments: the method's own, and an undetermined one for each other piece."""

    def __init__(self, outcome: Outcome) -> None:
        pieces, given, findings = outcome.pieces, outcome.given, outcome.findings
        given_offsets = offsets_of(pieces.lengths[given])
        owner = np.searchsorted(given_offsets, findings.changes, side="right") - 1
        self.changes = findings.changes - given_offsets[owner] + pieces.offsets[given[owner]]
        self.first, self.last = segment_rows(pieces, self.changes)
        piece = pieces.piece_of(self.first)
        self.track = pieces.track[piece]

        self.piece_done = np.zeros(len(pieces), bool)
        self.piece_done[np.delete(given, list(findings.skipped))] = True
        self.analysed = np.bincount(pieces.track, self.piece_done, len(outcome.movie.ids)) > 0
        # Each segment's row in the findings, or -1.
        self.finding = np.where(self.piece_done[piece], np.isin(piece, given).cumsum() - 1, -1)
        self.motion = np.append(findings.motion, Motion.UNDETERMINED)[self.finding].astype(np.int8)
        self.number = np.arange(len(piece)) - np.searchsorted(self.track, self.track)
        self.after = np.searchsorted(self.first, self.changes)


def build_result(outcome: Outcome) -> ResultTables:
    """Return the movie's tables, with an empty ``run``. Its points share the movie's arrays."""
    layout, movie = _Layout(outcome), outcome.movie
    extras = {}
    for name, table in outcome.findings.extras.items():
        tracks = outcome.pieces.track[outcome.given[table["piece"]]] if "piece" in table else None
        keys = {"source": movie.source.name} if tracks is None else _keys(movie, tracks)
        rest = table.drop(columns="piece", errors="ignore").reset_index(drop=True)
        extras[name] = pd.DataFrame({**keys, **rest}, index=rest.index)

    def small_tables() -> ResultTables:
        result = ResultTables(
            _tracks(outcome, layout),
            _segments(outcome, layout),
            _changepoints(outcome, layout),
            points=pd.DataFrame(),
            run={},
            extras=extras,
        )
        return with_class_shares(result)

    others, points = meanwhile(small_tables), _points(outcome, layout)
    return replace(others(), points=points)


def track_motions(track: Ints, motion: np.ndarray, count: int) -> pd.api.extensions.ExtensionArray:
    """Return the class of each of ``count`` tracks from its segments' tracks and Motion codes."""
    seen = np.zeros((count, len(MOTIONS)), bool)
    seen[track, motion] = True
    seen[:, Motion.UNDETERMINED] = False
    classes = seen.sum(axis=1)
    codes = np.select([classes == 0, classes > 1], [Motion.UNDETERMINED, -1], seen.argmax(axis=1))
    return _text([*MOTIONS, MIXED], codes % (len(MOTIONS) + 1))


def _tracks(outcome: Outcome, layout: _Layout) -> pd.DataFrame:
    movie, pieces, count = outcome.movie, outcome.pieces, len(outcome.movie.ids)
    reasons = np.zeros(count, np.int64)
    reasons[list(outcome.reasons)] = np.arange(1, len(outcome.reasons) + 1)
    longest = np.full(count, -1)
    done = np.flatnonzero(layout.piece_done[outcome.given])
    by_length = done[np.argsort(-pieces.lengths[outcome.given[done]], kind="stable")]
    tracks, firsts = np.unique(pieces.track[outcome.given[by_length]], return_index=True)
    longest[tracks] = by_length[firsts]
    return pd.DataFrame(
        {
            **_keys(movie, np.arange(count)),
            "n_points": movie.lengths,
            "status": _text(["skipped", "analysed"], layout.analysed.astype(int)),
            "reason": _text(["", *outcome.reasons.values()], reasons),
            "motion": track_motions(layout.track, layout.motion, count),
            "n_changepoints": np.bincount(layout.track[layout.after], minlength=count),
            **_path_measures(outcome),
            **_take(outcome.findings.piece_columns, longest),
        }
    )


def _path_measures(outcome: Outcome) -> dict[str, Floats]:
    """Measure the tracks as they were analysed: without the drift, if that was subtracted."""
    pieces = outcome.pieces
    if outcome.drift is not None:
        positions = pieces.positions.copy(order="F")
        positions[pieces.per_point(outcome.sound)] -= outcome.drift
        pieces = replace(pieces, positions=positions)
    sound = np.bincount(pieces.track, outcome.sound, len(outcome.movie.ids)) > 0
    return path_measures(pieces, sound)


def _segments(outcome: Outcome, layout: _Layout) -> pd.DataFrame:
    movie, shown = outcome.movie, layout.analysed[layout.track]
    first, last = layout.first[shown], layout.last[shown]
    return pd.DataFrame(
        {
            **_keys(movie, layout.track[shown]),
            "segment": layout.number[shown],
            "start_frame": movie.frames[first],
            "end_frame": movie.frames[last],
            "n_points": last - first + 1,
            "duration": (movie.frames[last] - movie.frames[first]) * outcome.pieces.dt,
            "motion": _text(MOTIONS, layout.motion[shown]),
            **_take(outcome.findings.segment_columns, layout.finding[shown]),
        }
    )


def _changepoints(outcome: Outcome, layout: _Layout) -> pd.DataFrame:
    frames = outcome.movie.frames[layout.changes]
    before, after = layout.motion[layout.after - 1], layout.motion[layout.after]
    return pd.DataFrame(
        {
            **_keys(outcome.movie, layout.track[layout.after]),
            "frame": frames,
            "time": frames * outcome.pieces.dt,
            "kind": _text(["state", "motion"], (before != after).astype(int)),
            "before": _text(MOTIONS, before),
            "after": _text(MOTIONS, after),
            **_take(outcome.findings.change_columns, np.arange(len(frames))),
        }
    )


def _points(outcome: Outcome, layout: _Layout) -> pd.DataFrame:
    """The large table, so its text is categorical. A shared point joins the new segment."""
    movie, pieces, total = outcome.movie, outcome.pieces, len(outcome.movie.frames)
    sizes = np.diff(layout.first, append=total)
    ids: Any = np.repeat(
        np.arange(len(movie.ids)) if movie.ids.dtype == object else movie.ids, movie.lengths
    )
    if movie.ids.dtype == object:
        ids = _categories(movie.ids, ids)
    columns = {
        "source": _categories([movie.source.name], np.zeros(total, np.int8)),
        "track_id": ids,
        "frame": movie.frames,
        **dict(zip(AXES, movie.positions.T, strict=False)),
        "segment": pd.arrays.IntegerArray(
            np.repeat(layout.number.astype(np.int32), sizes),
            np.repeat(~layout.analysed, movie.lengths),
        ),
        "motion": _categories(MOTIONS, np.repeat(layout.motion, sizes)),
    }

    def spread(values: Columns, chosen: np.ndarray) -> dict[str, Any]:
        if pieces.lengths[chosen].sum() == total:
            return _take(values, None)
        rows = np.full(total, -1)
        covered = ranges(pieces.offsets[:-1][chosen], pieces.lengths[chosen])
        rows[covered] = np.arange(len(covered))
        return _take(values, rows)

    if outcome.drift is not None:
        drift = {f"drift_{axis}": v for axis, v in zip(AXES, outcome.drift.T, strict=False)}
        columns |= spread(drift, outcome.sound)
    if outcome.findings.point_columns:
        columns |= spread(outcome.findings.point_columns, outcome.given)
    return pd.DataFrame(columns, copy=False)


def _keys(movie: Movie, tracks: Ints) -> dict[str, Any]:
    ids = _text(movie.ids, tracks) if movie.ids.dtype == object else movie.ids[tracks]
    return {"source": _text([movie.source.name], np.zeros_like(tracks)), "track_id": ids}


def _text(names: Any, codes: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return pd.array(names, dtype="str").take(codes)


def _categories(names: Any, codes: np.ndarray) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype="str"), validate=False)


def _take(columns: Columns, rows: Ints | None) -> dict[str, Any]:
    """Return these rows of each column, where -1 is missing, or else all. Types are the same."""
    taken = {}
    for name, values in columns.items():
        if values.dtype.kind == "f":
            whole = values.astype(np.float64)
            taken[name] = whole if rows is None else np.append(whole, np.nan)[rows]
        else:
            dtype = {"b": "boolean", "i": "Int64", "u": "Int64"}.get(values.dtype.kind, "str")
            missing = "" if dtype == "str" else None  # CSV cannot tell no text from empty text.
            taken[name] = array = pd.array(values, dtype=dtype, copy=False)
            if rows is not None:
                taken[name] = array.take(rows, allow_fill=True, fill_value=missing)
    return taken
