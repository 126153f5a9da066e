"""Choosing the column for each role: as the user says, or by name, and never by a guess."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from trackswitch.io.points.numbers import shown, to_floats
from trackswitch.io.points.spots import Choice
from trackswitch.io.tables.headerless import looks_counted, roles_by_content
from trackswitch.io.tables.mistakes import check_kind
from trackswitch.io.tables.names import SIGNALS, mentions_y, parse_name, program_of, resembles_z
from trackswitch.io.tables.table import Table
from trackswitch.io.units import MICROMETRES
from trackswitch.records.movie import AXES
from trackswitch.settings.options import COLUMN_ROLES
from trackswitch.support.errors import InputError

_MOST_LISTED = 30
_SIGNAL_COLUMNS = 3
"""A column called value is x only in a table this narrow."""


def choose_columns(table: Table, choice: Choice) -> dict[str, int]:
    """Return the index of the column for each role that the table has."""
    stated = {role: _find(table.names, role, wanted) for role, wanted in choice.items()}
    roles = {role: index for role, index in stated.items() if index is not None}
    if len(set(roles.values())) < len(roles):
        raise InputError("--columns gives one column two roles. Name a different one for each.")
    if not table.has_header and "x" not in roles:
        return roles_by_content(table, stated)
    for role in COLUMN_ROLES:
        if role not in stated:
            roles |= _by_name(table, role, roles)
    if len(table.names) == 1 and not roles:
        roles["x"] = 0
    _check_complete(table, roles, stated)
    return {role: roles[role] for role in COLUMN_ROLES if role in roles}


def listed(names: Iterable[str]) -> str:
    """Return names for a message."""
    quoted = [shown(name) for name in names]
    return ", ".join(quoted[:_MOST_LISTED]) + ", …" * (len(quoted) > _MOST_LISTED)


def _find(names: list[str], role: str, wanted: str | int) -> int | None:
    text = str(wanted).strip()
    key = parse_name(text).key if isinstance(wanted, str) else ""
    exact = [i for i, name in enumerate(names) if name == wanted]
    if not exact and text.removeprefix("-").isdecimal():
        if 1 <= int(text) <= len(names):
            return int(text) - 1
        raise InputError(
            f"--columns {role}={text}: there is no such column. Give a position from 1 to "
            f"{len(names)}, or a name."
        )
    found = (
        exact
        or [i for i, name in enumerate(names) if name.casefold() == text.casefold()]
        or [i for i, name in enumerate(names) if key and _same(name, text)]
    )
    if len(found) == 1:
        return found[0]
    if found:
        positions = " or ".join(f"{role}={index + 1}" for index in found[:_MOST_LISTED])
        raise InputError(f"several columns are called {shown(text)}. Give --columns {positions}.")
    if text.lower() == "none":
        return None
    raise InputError(
        f"--columns {role}={text}: there is no such column. Give a position from 1, or one of "
        f"{listed(names)}."
    )


def _same(name: str, wanted: str) -> bool:
    ours, theirs = parse_name(name), parse_name(wanted)
    return ours.key == theirs.key and theirs.unit in (None, ours.unit)


def _by_name(table: Table, role: str, taken: dict[str, int]) -> dict[str, int]:
    free = {i: parse_name(name) for i, name in enumerate(table.names) if i not in taken.values()}
    found = [i for i, name in free.items() if name.role == role and not name.last_resort]
    if not found and role == "track" and program_of(table.names) == "Imaris":
        found = [i for i, name in free.items() if name.key == "parent"]
    if not found:
        found = [i for i, name in free.items() if name.role == role]
        if role == "track":
            return _unusual_track(table, found)
        has_time = any(name.role == "time" for name in free.values()) or "time" in taken
        if role == "frame" and has_time and not program_of(table.names):
            return {}
        if role == "time" and "frame" in taken:
            return {}
        if role == "x" and sum(map(bool, table.names)) > _SIGNAL_COLUMNS:
            found = [index for index in found if free[index].key not in SIGNALS]
    if len(found) > 1:
        found = _without_copies(table, role, found)
    if len(found) > 1 and not (role == "time" and "frame" in taken):
        raise _ambiguous(table, role, found)
    return {role: found[0]} if len(found) == 1 else {}


def _unusual_track(table: Table, found: list[int]) -> dict[str, int]:
    """A column such as ID or label names tracks only if its values repeat; else it names spots."""
    labels = {index: table.labels(index) for index in found}
    found = [i for i, own in labels.items() if 0 < len(own.ids) < (own.codes >= 0).sum()]
    found = [index for index in found if len(labels[index].ids) > 1] or found[:1]
    if len(found) > 1:
        raise _ambiguous(table, "track", found)
    if found:
        table.warnings.append(
            f"The column {shown(table.names[found[0]])} is taken to name the tracks. If another "
            "does, give --columns track=NAME."
        )
    return {"track": found[0]} if found else {}


def _without_copies(table: Table, role: str, found: list[int]) -> list[int]:
    """Keep one of several columns that say the same, if need be in different units."""
    if role == "track":
        found = sorted(found, key=lambda i: parse_name(table.names[i]).key != "trackid")
        codes = [table.labels(index).codes for index in found]
        groups = np.unique(codes, axis=1).shape[1]
        return found[:1] if all(len(np.unique(own)) == groups for own in codes) else found
    units = {index: parse_name(table.names[index]).unit for index in found}
    # Times with a unit tell more; coordinates stay as the tracker gave them, unless there is a z,
    # whose slices are seldom as deep as a pixel is wide.
    found = sorted(found, key=lambda i: ((units[i] is None) == (role == "time"), units[i] or ""))
    if any(name.role == "z" and name.unit in MICROMETRES for name in map(parse_name, table.names)):
        found.sort(key=lambda index: role in AXES and units[index] not in MICROMETRES)
    try:
        first, *others = (table.floats(index) for index in found)
    except InputError:
        return found
    for index, other in zip(found[1:], others, strict=True):
        both = np.isfinite(first) & np.isfinite(other)
        ours, theirs = first[both], other[both]
        scalable = units[index] != units[found[0]] and theirs.any()
        scale = (ours @ theirs) / (theirs @ theirs) if scalable else 1
        slack = 1e-3 * np.ptp(ours) if scalable else 0
        if not both.any() or (np.abs(ours - scale * theirs) > slack).any():
            return found
    return found[:1]


def _ambiguous(table: Table, role: str, found: list[int], more: str = "") -> InputError:
    names = ", ".join(f"{shown(table.names[i])} (column {i + 1})" for i in found[:_MOST_LISTED])
    return InputError(
        f"it is not clear which column is {role}: {names}. Choose by name or position, as in "
        f"--columns {role}={found[0] + 1}{more}."
    )


def _check_complete(table: Table, roles: dict[str, int], stated: dict[str, int | None]) -> None:
    names = table.names
    others = [i for i, name in enumerate(names) if name and i not in roles.values()]
    if "y" in stated and "y" not in roles and "z" not in stated:
        roles.pop("z", None)
    if "x" not in stated:
        check_kind(table, {*roles, *stated})
    needed = AXES[: max((AXES.index(role) for role in roles if role in AXES), default=0) + 1]
    if absent := [axis for axis in needed if axis not in roles]:
        raise InputError(
            f"no column is known as {absent[0]}; the columns are {listed(names)}. Name them, as "
            "in --columns track=NAME,frame=NAME,x=NAME,y=NAME."
        )
    if "y" not in {*roles, *stated} and (near := [i for i in others if mentions_y(names[i])]):
        raise _ambiguous(table, "y", near, ", or read one dimension with y=none")
    if "y" in roles and "z" not in {*roles, *stated}:
        candidates = [index for index in others if resembles_z(names[index])]
        if candidates and "y" not in stated:
            raise _ambiguous(table, "z", candidates, ", or read two dimensions with z=none")
        if candidates:
            table.warnings.append("No z column was named, so the tracks are read in 2D.")
    is_timeless = not {"frame", "time"} & {*roles, *stated}
    if is_timeless and not names[0] and 0 not in roles.values() and _skips(table):
        raise _ambiguous(table, "frame", [0], ", or count the rows with frame=none")
    if is_timeless and (others or "track" in roles):
        if "x" not in stated and ("track" in roles or _may_order_rows(table, others)):
            raise InputError(
                f"no column is known as the frame or the time; the columns are {listed(names)}. "
                "Name it with --columns frame=NAME or time=NAME or, if each track's rows are "
                "successive frames, give frame=none."
            )
        table.warnings.append("No column gives frames or times, so rows count as frames.")
    if others and "track" not in {*roles, *stated}:
        table.warnings.append(
            "No column is known as the track, so all rows are read as one track. If there are "
            "several, give --columns track=NAME."
        )


def _may_order_rows(table: Table, others: list[int]) -> bool:
    """Whether a column of unknown name could be the frame, the time or the track."""
    if len(others) > _MOST_LISTED:
        return True
    for index, column in table.load([], others).items():
        with suppress(InputError):
            if looks_counted(to_floats(column, table.names[index], str), fewest=2):
                return True
    return False


def _skips(table: Table) -> bool:
    """Whether the unnamed first column, an index of rows, leaves numbers out as frames would."""
    numbers = table.labels(0).ids
    return bool(numbers.dtype != object and (np.diff(numbers) > 1).any())
