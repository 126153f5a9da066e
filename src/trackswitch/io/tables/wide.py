"""Tables with columns of x and y for each track, side by side, as DeepLabCut writes them."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np
import pyarrow as pa

from trackswitch.io.points.numbers import Column, as_clock, shown, to_floats
from trackswitch.io.points.spots import Choice
from trackswitch.io.tables.names import is_no_position, parse_name
from trackswitch.io.tables.table import Table
from trackswitch.records.movie import AXES
from trackswitch.support.errors import counted

_WORD = r"(?P<word>[xyzt]|time|frame|likelihood|score)"
_UNIT = r"(?P<unit> ?[(\[][^()\[\]]*[)\]])?"
_LABELLED = (
    re.compile(rf"{_WORD}(?:[ _.]+|(?=\d))(?P<label>[^(\[]+?){_UNIT}", re.IGNORECASE),
    re.compile(rf"(?P<label>.+?)(?:[ _.]+|(?<=\d)){_WORD}{_UNIT}", re.IGNORECASE),
)
_CONFIDENCE = "confidence"
_DOUBTFUL = 0.6
"""DeepLabCut's own default cutoff."""

Tracks = dict[str, dict[str, int]]
"""The column for each role, by the track's name."""


def stacked(table: Table, choice: Choice) -> Table:
    """Return a wide table with a row for each position, and any other table as it is."""
    roles = [parse_name(name).role for name in table.names]
    if not table.has_header or "x" in choice or "track" in {*roles, *choice}:
        return table
    tracks = _by_repeats(table) or _by_labels(table)
    if not tracks:
        return table
    used = {index for own in tracks.values() for index in own.values()}
    shared = [index for index in range(len(table.names)) if index not in used]
    first = next(iter(tracks.values()))
    names = [table.names[index] for index in shared]
    if lone := [name for name in names if re.fullmatch(r"[xy]\d+", parse_name(name).key)]:
        table.warnings.append(f"{shown(lone[0])} lacks its other coordinate, and is not read.")
    is_deeplabcut = names[:1] == ["coords"]
    if is_deeplabcut:
        names[0] = "frame"

    table.rows_are_frames = not any(parse_name(n).role in ("frame", "time") for n in names)
    loaded = table.load(used, shared)
    count = len(loaded[first["x"]])
    values = {}
    for role in first:
        columns = ((own[role], loaded.pop(own[role])) for own in tracks.values())
        parts = [to_floats(as_clock(own), table.names[i], table.place) for i, own in columns]
        values[role] = np.concatenate(parts)
    present = np.flatnonzero(~np.isnan(values["x"]) | ~np.isnan(values["y"]))
    rows = present % count
    if _CONFIDENCE in values and (low := (values[_CONFIDENCE][present] < _DOUBTFUL).sum()):
        table.warnings.append(
            f"The tracker's confidence is under {_DOUBTFUL} at {counted(int(low), 'point')}. They "
            "are kept: to leave them out, empty their cells."
        )
    added = {"track": pa.array(list(tracks)).take(present // count)}
    if table.rows_are_frames and not first.keys() & {"frame", "time"}:
        added["frame"] = pa.array(rows)
    units = {}
    for role in (role for role in first if role != _CONFIDENCE):
        if unit := parse_name(table.names[first[role]]).unit or table.units.get(first[role]):
            units[len(shared) + len(added)] = unit
        added[role] = pa.array(values[role][present])
    units |= {new: table.units[old] for new, old in enumerate(shared) if old in table.units}
    result = [*(loaded[index].take(rows) for index in shared), *added.values()]

    def load(numbers: Collection[int], texts: Collection[int]) -> dict[int, Column]:
        return {index: result[index] for index in {*numbers, *texts}}

    if _CONFIDENCE not in first:
        table.warnings.append(f"The columns are read as {len(tracks)} tracks, side by side.")
    return Table(
        table.container,
        [*names, *added],
        load,
        lambda row: table.place(int(rows[row])),
        program="DeepLabCut" if is_deeplabcut else "wide",
        units=units,
        left_out=table.left_out,
        warnings=table.warnings,
    )


def labelled_columns(names: list[str]) -> Tracks:
    """Group such names as X1 and Y1, or head_x and head_y, by what they have beside the axis."""
    tracks: Tracks = {}
    for index, name in enumerate(names):
        found = next(filter(None, (pattern.fullmatch(name) for pattern in _LABELLED)), None)
        if found and not parse_name(name).role and not is_no_position(name):
            tracks.setdefault(found["label"], {})[_role(found["word"]) or ""] = index
    return {label: own for label, own in tracks.items() if {"x", "y"} <= own.keys()}


def _by_labels(table: Table) -> Tracks:
    """Numbers or confidences mark tracks; x_raw beside x_smooth may be one track twice."""
    tracks = labelled_columns(table.names)
    roles = (_role(name) or "" for name in table.names)
    plain = {role: index for index, role in enumerate(roles) if role in AXES}
    if plain:
        # pandas tells equal names apart as X, X.1, X.2.
        repeated = all(re.search(r"\.\d+$", table.names[own["x"]]) for own in tracks.values())
        return _alike({"0": plain} | tracks) if tracks and repeated and "y" in plain else {}
    is_numbered = len(tracks) > 1 and all(re.search(r"\d", label) for label in tracks)
    is_rated = all(_CONFIDENCE in own for own in tracks.values())
    return _alike(tracks) if tracks and (is_numbered or is_rated) else {}


def _by_repeats(table: Table) -> Tracks:
    """The same names come again for each track, and the rows above may name the tracks."""
    counts = Counter(table.names)
    tracks: list[dict[str, int]] = []
    for index, name in enumerate(table.names):
        role = _role(name)
        if role and (counts[name] > 1 or table.names[0] == "coords"):
            if not tracks or role in tracks[-1]:
                tracks.append({})
            tracks[-1][role] = index
    if not tracks or not all({"x", "y"} <= own.keys() for own in tracks):
        return {}
    above = [row for row in table.preamble if row and row[0] != "scorer"]
    firsts = [min(own.values()) for own in tracks]
    labels = ["/".join(row[i] for row in above if i < len(row) and row[i]) for i in firsts]
    if len(set(labels) - {""}) < len(tracks):
        labels = [str(number) for number in range(1, len(tracks) + 1)]
    return _alike(dict(zip(labels, tracks, strict=True)))


def _alike(tracks: Tracks) -> Tracks:
    """Keep the roles that every track has."""
    first = next(iter(tracks.values()))
    common = [role for role in first if all(role in own for own in tracks.values())]
    return {label: {role: own[role] for role in common} for label, own in tracks.items()}


def _role(name: str) -> str | None:
    return _CONFIDENCE if name.lower() in ("likelihood", "score") else parse_name(name).role
