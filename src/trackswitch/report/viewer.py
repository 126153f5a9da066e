"""What the report's map and track browser are given: a sample of tracks that fits a budget."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.plots.colouring import colourings, segment_of_points
from trackswitch.plots.style import MOTION_COLOURS
from trackswitch.records.motion import MOTIONS
from trackswitch.report.gallery import PROBABILITIES, gallery_orders
from trackswitch.report.pages import text_table
from trackswitch.summaries.msd import LAGS
from trackswitch.summaries.rows import (
    KEYS,
    axes_of,
    is_fault,
    points_to_draw,
    sample_within,
    track_of,
)
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of
from trackswitch.support.ragged import Bools, Ints, offsets_of, owners

_BUDGET = 8_000_000
"""Bytes of the page."""
_MOST_TRACKS = 3000
_MOST_ROWS = 300
"""Of one track's segments, and of its changes."""
_THINNED_POINTS = 5000
_MOST_TRACES = 2
_BYTES_PER_VALUE = 6
_BYTES_PER_CELL = 11
# A point's flags, as in data.js.
_FAULT, _CHANGE, _BEFORE_GAP = 4, 8, 16
_NOT_TRACES = ("track_id", "frame", "x", "y", "z", "segment", "drift_x", "drift_y", "drift_z")
_HIDDEN = [*KEYS, "condition", "replicate"]


def viewer_data(summary: Summary) -> dict[str, Any]:
    """Return the sampled tracks. Arrays are base64, relative to each track's first point."""
    result, points, colours = summary.result, summary.result.points, colourings(summary)
    chances = {motion: name for motion, name in PROBABILITIES.items() if name in points}
    numeric = [name for name in points if points[name].dtype.kind in "fi"]
    traces = [n for n in numeric if n not in (*_NOT_TRACES, *chances.values())][:_MOST_TRACES]
    series = ["frame", *axes_of(points), *traces]
    tables = {"segments": result.segments, "changes": result.changepoints}
    owner = {name: track_of(result, table) for name, table in tables.items()}

    lengths = result.tracks["n_points"].to_numpy()
    point_bytes = _BYTES_PER_VALUE * len(series) + 4 * (len(colours) + len(chances)) // 3
    fair_share = _BUDGET // (2 * point_bytes * max((lengths > _THINNED_POINTS).sum(), 1))
    strides = np.maximum(-(-lengths // max(fair_share, _THINNED_POINTS)), 1)
    landmarks = 2 * np.bincount(owner["segments"], minlength=len(lengths)) * (strides > 1)
    kept = lengths // strides + np.minimum(landmarks, lengths // strides)
    costs = point_bytes * kept + _text_bytes(result.tracks)
    for name, table in tables.items():
        rows = np.minimum(np.bincount(owner[name], minlength=len(lengths)), _MOST_ROWS)
        costs += rows * table.shape[1] * _BYTES_PER_CELL
    chosen = _choose(result.tracks, np.maximum(costs, _BUDGET // _MOST_TRACKS))

    units = units_of(result)
    inputs = result.run["inputs"]
    source_rows = {one["name"]: row for row, one in enumerate(inputs)}
    tracks = result.tracks.iloc[chosen]
    drawn = points_to_draw(result, chosen)
    keep, arrays = _point_arrays(drawn, lengths[chosen], strides[chosen], series)
    segment = segment_of_points(summary, chosen)[keep]
    conditions = {name: one for one, part in summary.conditions.items() for name in part.sources}
    return {
        "motions": MOTIONS,
        "colours": MOTION_COLOURS,
        "units": units,
        "traces": traces,
        "sources": [
            {name: one[name] for name in ("name", "tracks", "dimension", "dt")}
            | {"condition": conditions.get(one["name"])}
            for one in inputs
        ],
        "tracks": {
            "source": tracks["source"].map(source_rows).tolist(),
            "id": tracks["track_id"].astype("str").tolist(),
            "stride": strides[chosen].tolist(),
            **{name: tracks[name].tolist() for name in ("n_points", "motion", "n_changepoints")},
            "reason": tracks["reason"].fillna("").tolist(),
        },
        "details": text_table(_details(tracks), _headings(tracks, units))._asdict(),
        **arrays,
        "colourings": [
            {"label": own.label, "palette": list(own.palette.items()), "limits": own.limits}
            | {"codes": _encoded(own.codes[segment], "u1")}
            for own in colours.values()
        ],
        "probabilities": [
            [motion, _encoded(np.rint(255 * drawn[name].fillna(0).to_numpy(float)[keep]), "u1")]
            for motion, name in chances.items()
        ],
        "orders": gallery_orders(result, chosen),
        "lags": LAGS.tolist(),
        **{name: _rows(table, owner[name], chosen, units) for name, table in tables.items()},
    }


def _details(tracks: pd.DataFrame) -> pd.DataFrame:
    """Return the tracks' measures and the method's own columns. The colours show the shares."""
    details = tracks.loc[:, "n_changepoints":].iloc[:, 1:]
    return details.drop(columns=[f"share_{motion}" for motion in MOTIONS], errors="ignore")


def _text_bytes(tracks: pd.DataFrame) -> Ints:
    """JSON may spend twelve bytes on a character of an id."""
    letters = tracks["track_id"].astype("str").str.len().to_numpy(np.int64)
    return 12 * letters + 200 + _BYTES_PER_CELL * tracks.shape[1]


def _choose(tracks: pd.DataFrame, costs: Ints) -> Ints:
    """Sample the analysed tracks at random, then skipped ones while there is room."""
    analysed = (tracks["status"] == "analysed").to_numpy()
    chosen = np.flatnonzero(analysed)[sample_within(costs[analysed], _BUDGET)]
    if len(chosen) == analysed.sum():
        room = _BUDGET - costs[chosen].sum()
        chosen = np.append(chosen, np.flatnonzero(~analysed)[sample_within(costs[~analysed], room)])
    return np.sort(chosen)


def _point_arrays(
    points: pd.DataFrame, lengths: Ints, strides: Ints, series: list[str]
) -> tuple[Bools, dict[str, Any]]:
    """Return which of the ``points_to_draw`` remain after thinning, and their arrays."""
    track = owners(lengths)
    place = np.arange(len(track)) - offsets_of(lengths)[track]
    before_gap = points["before_gap"].to_numpy() | (place == lengths[track] - 1)
    after_gap = np.roll(before_gap, 1)
    change = (np.diff(points["segment"].to_numpy(np.int64, na_value=0), prepend=0) > 0) & ~after_gap
    flags = _FAULT * is_fault(points) + _CHANGE * change + _BEFORE_GAP * before_gap
    keep = place % strides[track] == 0
    landmarks = change | before_gap | after_gap
    few = np.bincount(track, landmarks, len(lengths)) <= lengths // strides
    keep |= landmarks & few[track]

    arrays, origins = {}, {}
    for name in series:
        values = points[name].to_numpy(np.float64, na_value=np.nan)
        origin = np.zeros(len(lengths))
        if name in _NOT_TRACES:
            origin[lengths > 0] = np.nan_to_num(values[place == 0])
        arrays[name], origins[name] = (
            _encoded((values - origin[track])[keep], "<f4"),
            origin.tolist(),
        )
    return keep, {
        "offsets": offsets_of(np.bincount(track[keep], minlength=len(lengths))).tolist(),
        "flags": _encoded(flags[keep], "u1"),
        "series": arrays,
        "origins": origins,
    }


def _rows(table: pd.DataFrame, owner: Ints, chosen: Ints, units: dict[str, str]) -> dict[str, Any]:
    """Return the chosen tracks' rows as text, and where each track's begin."""
    early = np.arange(len(owner)) - np.searchsorted(owner, owner) < _MOST_ROWS
    keep = np.isin(owner, chosen) & early
    shown = table[keep].drop(columns=_HIDDEN, errors="ignore").dropna(axis=1, how="all")
    return text_table(shown, _headings(shown, units))._asdict() | {
        "columns": list(shown.columns),
        "offsets": np.append(np.searchsorted(owner[keep], chosen), keep.sum()).tolist(),
        "totals": (np.searchsorted(owner, chosen + 1) - np.searchsorted(owner, chosen)).tolist(),
    }


def _headings(table: pd.DataFrame, units: dict[str, str]) -> dict[str, str]:
    known = {
        "n_points": "points",
        "time": f"time ({units['time']})",
        "duration": f"duration ({units['time']})",
        "diffusion_coefficient": f"D ({units['diffusion']})",
        "speed": f"speed ({units['speed']})",
        "confinement_radius": f"confinement radius ({units['length']})",
        "net_displacement": f"net displacement ({units['length']})",
        "path_length": f"path length ({units['length']})",
        "localization_error": f"localisation error ({units['length']})",
        "direction": "direction (°)",
        "elevation": "elevation (°)",
        "turn": "turn (°)",
    }
    return {name: known[name] for name in table if name in known}


def _encoded(values: np.ndarray, dtype: str) -> str:
    with np.errstate(over="ignore"):
        return base64.b64encode(values.astype(dtype).tobytes()).decode()
