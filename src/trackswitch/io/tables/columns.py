"""Choosing the column for each role: as the user says, or by name, and never by a guess."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress

import numpy as np

from trackswitch.io.points.numbers import shown, to_floats
from trackswitch.io.points.spots import Choice
from trackswitch.io.remedies import option
from trackswitch.io.tables.guesses import likely_roles, looks_counted, spelled
from trackswitch.io.tables.headerless import roles_by_content
from trackswitch.io.tables.mistakes import check_kind
from trackswitch.io.tables.names import SIGNALS, mentions_y, parse_name, program_of, resembles_z
from trackswitch.io.tables.table import Table
from trackswitch.io.tables.wide import labelled_columns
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
        positions = " or ".join(option(**{role: index + 1}) for index in found[:_MOST_LISTED])
        raise InputError(f"several columns are called {shown(text)}. Give {positions}.")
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
    program = program_of(table.names)
    if not found and role == "track" and program == "Imaris":
        found = [i for i, name in free.items() if name.key == "parent"]
    if program == "DoM":
        # Particle_ID counts the points of a track, and only nanometres are corrected for drift.
        found = [i for i in found if free[i].key == "trackid" or free[i].unit == "nm"] or found
    if not found and role in AXES:
        found = [index for index in _numbered_axes(table.names).get(role, ()) if index in free]
    if not found:
        found = [i for i, name in free.items() if name.role == role]
        if role == "track":
            return _unusual_track(table, found, taken)
        has_time = any(name.role == "time" for name in free.values()) or "time" in taken
        if role == "frame" and has_time and not program:
            return {}
        if role == "time" and "frame" in taken:
            return {}
        if role == "x" and sum(map(bool, table.names)) > _SIGNAL_COLUMNS:
            found = [index for index in found if free[index].key not in SIGNALS]
    if len(found) > 1:
        found = _without_copies(table, role, found)
    if len(found) > 1 and not (role == "time" and "frame" in taken):
        raise _ambiguous(table, role, found, taken)
    return {role: found[0]} if len(found) == 1 else {}


def _numbered_axes(names: list[str]) -> dict[str, list[int]]:
    """scikit-image numbers a centroid's axes from 0 with x last; MATLAB from 1 with x first."""
    for stem in ("centroid", "weightedcentroid|centroidweighted"):
        matches = (re.fullmatch(rf"(?:{stem})(\d)", parse_name(name).key) for name in names)
        numbered = {int(found[1]): index for index, found in enumerate(matches) if found}
        if 1 < len(numbered) <= len(AXES):
            order = sorted(numbered, reverse=0 in numbered)
            return {axis: [numbered[number]] for axis, number in zip(AXES, order, strict=False)}
    return {}


def _unusual_track(table: Table, found: list[int], taken: dict[str, int]) -> dict[str, int]:
    """A column such as ID or label names tracks only if its values repeat; else it names spots."""
    labels = {index: table.labels(index) for index in found}
    found = [i for i, own in labels.items() if 0 < len(own.ids) < (own.codes >= 0).sum()]
    found = [index for index in found if len(labels[index].ids) > 1] or found[:1]
    if len(found) > 1:
        raise _ambiguous(table, "track", found, taken)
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


def _ambiguous(
    table: Table, role: str, found: list[int], taken: dict[str, int], otherwise: str = ""
) -> InputError:
    """Offer the likeliest of the columns; for x, with the y and z that are named like it."""
    names = ", ".join(f"{shown(table.names[i])} (column {i + 1})" for i in found[:_MOST_LISTED])
    offer = {role: found[0]}
    if role == "track":
        clocks = {own: _by_name(table, own, taken).get(own) for own in ("frame", "time")}
        known = taken | {own: index for own, index in clocks.items() if index is not None}
        offer[role] = likely_roles(table, known, ["frame", "time"], found).get(role, found[0])
    if role == "x":
        offer |= _named_alike(table, found[0])
    more = f", or {otherwise} with {option(**{role: 'none'})}" if otherwise else ""
    return InputError(
        f"it is not clear which column is {role}: {names}. Choose by name or position, as in "
        f"{option(**spelled(table, offer))}{more}."
    )


def _named_alike(table: Table, x: int) -> dict[str, int]:
    """Return the columns whose names are that of ``x`` with y or z in place of one x."""
    name, lowered = table.names[x].lower(), [name.lower() for name in table.names]
    spots = [place for place, letter in enumerate(name) if letter == "x"]
    others = ((axis, name[:at] + axis + name[at + 1 :]) for axis in "yz" for at in spots)
    return {axis: lowered.index(other) for axis, other in others if lowered.count(other) == 1}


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
            f"no column is known as {absent[0]}; the columns are {listed(names)}. "
            + _coordinates_remedy(table, roles, stated)
        )
    if "y" not in {*roles, *stated} and (near := [i for i in others if mentions_y(names[i])]):
        raise _ambiguous(table, "y", near, roles, "read one dimension")
    if "y" in roles and "z" not in {*roles, *stated}:
        candidates = [index for index in others if resembles_z(names[index])]
        if candidates and "y" not in stated:
            raise _ambiguous(table, "z", candidates, roles, "read two dimensions")
        if candidates:
            table.warnings.append("No z column was named, so the tracks are read in 2D.")
    is_timeless = not {"frame", "time"} & {*roles, *stated}
    if is_timeless and not names[0] and 0 not in roles.values() and _skips(table):
        raise _ambiguous(table, "frame", [0], roles, "count the rows")
    others += [i for i, name in enumerate(names) if i and not name and i not in roles.values()]
    if is_timeless and (others or "track" in roles):
        if "x" not in stated and ("track" in roles or _may_order_rows(table, others)):
            likely = spelled(table, likely_roles(table, roles, stated))
            remedy = "If each track's rows are successive frames, give {}."
            if likely.keys() & {"frame", "time"}:
                remedy = "Judging by the numbers, give {}."
            else:
                likely["frame"] = "none"
            raise InputError(
                f"no column is known as the frame or the time; the columns are {listed(names)}. "
                + remedy.format(option(**likely))
            )
        if "track" in roles or any(names[index] for index in others):
            table.warnings.append("No column gives frames or times, so rows count as frames.")


def _coordinates_remedy(table: Table, roles: dict[str, int], stated: Collection[str]) -> str:
    known = {role: index for role, index in roles.items() if role not in AXES}
    likely = likely_roles(table, known, set(stated) - set(AXES))
    pairs = list(labelled_columns(table.names).values())
    named = next((own for own in pairs if likely.get("x") in own.values()), None)
    if named := named or next(iter(pairs), None):
        likely = {role: index for role, index in likely.items() if role not in AXES}
        likely |= {axis: named[axis] for axis in AXES if axis in named}
    if "x" not in likely:
        return "Name the positions with --columns, or export a table that has them."
    if not {"frame", "time"} & {*known, *likely, *stated}:
        return f"If the rows are successive frames, give {option(**spelled(table, likely))}."
    return f"Judging by the numbers, give {option(**spelled(table, likely))}."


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
