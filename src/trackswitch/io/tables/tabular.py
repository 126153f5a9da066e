"""From a table with a row per position to spots. Every kind of table goes through here."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa

from trackswitch.io.points.ids import Labels
from trackswitch.io.points.numbers import (
    Column,
    as_clock,
    is_number,
    matches,
    shown,
    to_floats,
    to_frames,
)
from trackswitch.io.points.precision import Precision, lateral
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.columns import choose_columns, listed
from trackswitch.io.tables.groups import GROUPS, keep_apart, name_movies
from trackswitch.io.tables.lineages import link_cellprofiler, link_mastodon
from trackswitch.io.tables.mistakes import check_one_track
from trackswitch.io.tables.names import (
    COUNT_FROM_ONE,
    UNLINKED_IDS,
    error_columns,
    parse_name,
    program_of,
)
from trackswitch.io.tables.table import Table
from trackswitch.io.tables.wide import stacked
from trackswitch.io.units import FRAME, PIXEL, SECONDS, unit_named
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, Floats

_INTERPOLATED = r"(?:is)?(?:virtual|interpolated|interp|dummy|gapfilled)"
_LABELS = {"track", "movie"}
_IN_PIXELS = r"(?:ep|lp)[xy]?"
_UNIT = r"units?"
_LONG_ID = 10**8
_SHORTENED = r"[1-9](?:[.,][0-9]{1,5})?(?-i:E)\+[0-9]+"


def spots_of(table: Table, choice: Choice) -> Spots:
    """Choose the table's columns, load them, and note their units."""
    table = stacked(table, choice)
    roles = choose_columns(table, choice)
    program = table.program or program_of(table.names)
    keys = {i: parse_name(n).key for i, n in enumerate(table.names) if i not in roles.values()}

    def named(pattern: str) -> list[int]:
        return [index for index, key in keys.items() if re.fullmatch(pattern, key)]

    groups, flags, unit_columns = named(GROUPS), named(_INTERPOLATED), named(_UNIT)
    errors = [roles.pop("precision")] if "precision" in roles else []
    if "precision" not in choice:
        errors = error_columns(keys)
    numeric = {role: index for role, index in roles.items() if role not in _LABELS}
    texts = [*groups, *flags, *unit_columns, *(roles[role] for role in _LABELS & roles.keys())]
    table.rows_are_frames = not roles.keys() & {"frame", "time"}
    loaded = table.load([*numeric.values(), *errors], texts)
    if not len(loaded[roles["x"]]):
        raise InputError("it has a header but no rows. Check that tracks were found, and export.")
    if "time" in roles:
        loaded[roles["time"]] = as_clock(loaded[roles["time"]])
    units = {role: _unit(table, index, loaded[index]) for role, index in numeric.items()}
    values = _numbers(table, numeric, loaded, may_drop_time="time" not in choice)
    count = len(values["x"])
    if "track" in roles:
        tracks = _track_ids(table, loaded.pop(roles["track"]))
    else:
        tracks = Labels.of_runs([0], [count])
    if program == "Imaris" and "frame" not in values and not units.get("time"):
        units["time"] = FRAME

    counts_frames = "time" in roles and parse_name(table.names[roles["time"]]).role == "frame"
    common = _common_unit([Labels.of_column(loaded[index]) for index in unit_columns[:1]])
    spots = Spots(
        f"{program or ('tidy' if table.has_header else 'bare')} {table.container}",
        tracks,
        [values[axis] for axis in AXES if axis in values],
        values.get("frame"),
        values.get("time"),
        _flagged([Labels.of_column(loaded[index]) for index in flags]),
        columns={role: table.names[i] for role, i in roles.items() if role in {*values, *_LABELS}},
        length_units=[units[axis] or common for axis in AXES if axis in values],
        time_unit=units.get("time"),
        may_be_seconds=program != "TrackMate" and not units.get("time") and not counts_frames,
        has_ids="track" in roles,
        unlinked_id=UNLINKED_IDS.get(program or ""),
        first_frame=None if program == "CellProfiler" else int(program in COUNT_FROM_ONE),
        left_out=dict(table.left_out),
        warnings=table.warnings,
        place=table.place,
    )
    if errors:
        columns = {index: loaded.pop(index) for index in errors}
        spots.precision = _precision(table, columns, spots.length_units[0], "precision" in choice)
    if "movie" in roles:
        name_movies(spots, Labels.of_column(loaded.pop(roles["movie"]), table.guarded))
    labels = {index: Labels.of_column(loaded.pop(index), table.guarded) for index in groups}
    if program == "Mastodon" and "track" not in choice and not labels and not spots.movies:
        link_mastodon(spots, table)
    keep_apart(spots, table, labels, choice)
    if program == "CellProfiler" and spots.has_ids and "movie" not in roles:
        link_cellprofiler(spots, table)
    if not spots.has_ids and "track" not in choice:
        check_one_track(spots, table, roles)
    _calibrate_from_preamble(spots, table)
    return spots


def _track_ids(table: Table, column: Column) -> Labels:
    """Excel saves a long id as it shows it, such as 1E+09 for any of Imaris's."""
    tracks = Labels.of_column(column, table.guarded)
    is_long = tracks.ids.dtype != object and tracks.ids.max(initial=0) >= _LONG_ID
    if is_long and matches(column.unique().cast(pa.string()), _SHORTENED).any():
        table.warnings.append(
            "Some ids are written as 1E+09 is. If a spreadsheet has rounded them, different tracks "
            "now share an id: use the file as the tracker wrote it."
        )
    return tracks


def _numbers(
    table: Table, numeric: dict[str, int], loaded: dict[int, Column], may_drop_time: bool
) -> dict[str, Floats]:
    values = {}
    for role, index in numeric.items():
        try:
            convert = to_frames if role == "frame" else to_floats
            values[role] = convert(loaded.pop(index), table.names[index], table.place)
            pa.default_memory_pool().release_unused()
        except InputError:
            if not (role == "time" and "frame" in numeric and may_drop_time):
                raise
            table.warnings.append(f"{shown(table.names[index])} is not numeric and is ignored.")
    return values


def _precision(
    table: Table, columns: dict[int, Column], x_unit: str | None, is_named: bool
) -> Precision | None:
    name = " and ".join(table.names[index] for index in columns)
    try:
        errors = [to_floats(own, table.names[index], table.place) for index, own in columns.items()]
    except InputError:
        if is_named:
            raise
        table.warnings.append(f"{shown(name)} is not numeric and is ignored.")
        return None
    first = next(iter(columns))
    unit, key = _unit(table, first, columns[first]), parse_name(table.names[first]).key
    if not unit and not is_named and x_unit and re.fullmatch(_IN_PIXELS, key):
        unit = PIXEL
    return Precision(lateral(errors), name, unit, is_named)


def _unit(table: Table, index: int, column: Column) -> str | None:
    if str(column.type).startswith(("timestamp", "duration")):
        return "s"
    name = parse_name(table.names[index])
    return name.unit or table.units.get(index) or ("s" if name.key == "seconds" else None)


def _common_unit(columns: list[Labels]) -> str | None:
    """Return the length unit that a column such as Imaris's Unit gives to every row."""
    units = {unit_named(str(word)) for column in columns for word in column.ids} - {None, *SECONDS}
    if len(units) > 1:
        raise InputError(
            f"its rows have different units ({listed(sorted(map(str, units)))}). Convert them to "
            "one, or save each in a file of its own."
        )
    return units.pop() if units else None


def _flagged(columns: list[Labels]) -> Bools | None:
    if not columns:
        return None
    yes = ("1", "true", "t", "yes", "y", "virtual", "interpolated", "wahr", "vrai")
    marks = [
        np.array([*(str(word).lower() in yes for word in column.ids), False])[column.codes]
        for column in columns
    ]
    return np.logical_or.reduce(marks)


def _calibrate_from_preamble(spots: Spots, table: Table) -> None:
    """Read PALMTracer's two lines above the header: names, then their values."""
    for names, cells in pairwise(row for row in table.preamble if any(row)):
        for name, cell in zip(map(parse_name, names), cells, strict=False):
            value = float(pd.to_numeric(cell.replace(",", "."), "coerce")) if is_number(cell) else 0
            if not 0 < value < np.inf:
                continue
            if (name.key, name.unit) == ("pixelsize", "µm"):
                spots.pixel_size = value
            elif name.key == "frameduration" and name.unit in SECONDS:
                spots.dt = value * SECONDS[name.unit]
