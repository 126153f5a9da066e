"""Finding the tracks among the named variables of a MATLAB or NumPy file.

A variable is an array, a list of variables (a cell array), or a ``Structs``.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from trackswitch.io.arrays import diatrack, utrack
from trackswitch.io.arrays.bare import read_array, read_cells, read_stack
from trackswitch.io.limits import check_array_bytes
from trackswitch.io.points.fixed import with_choice
from trackswitch.io.points.ids import Labels
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.remedies import chosen_part, given, option
from trackswitch.io.tables.columns import listed
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.table import Table
from trackswitch.io.tables.tabular import spots_of
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import owners

Reader = Callable[[Choice], Spots]
_KNOWN, _MATRIX, _VECTOR, _WITHIN_A_STRUCT = range(4)
_WIDEST_TABLE = 12


class Structs(list[dict[str, Any]]):
    """A struct array: the fields of each of its elements."""


def dense(height: int, starts: np.ndarray, rows: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Fill a sparse matrix from where each column starts among its values, and their rows."""
    counts, rows = np.asarray(np.diff(starts.astype(np.int64)), np.int64), rows.astype(np.int64)
    used = counts.sum()
    fits = ((counts >= 0) & (counts <= height)).all() and used <= min(len(rows), len(values))
    if not fits or ((rows[:used] < 0) | (rows[:used] >= height)).any():
        raise InputError("a sparse matrix in it is damaged. Copy or save the file again.")
    check_array_bytes(8 * height * len(counts))
    matrix = np.zeros((height, len(counts)))
    matrix[rows[:used], owners(counts)] = values[:used]
    return matrix


def read_variables(variables: Mapping[str, Any], program: str, choice: Choice) -> Spots:
    """Read the one variable that holds tracks, or the one that is named."""
    found = _candidates(variables, program, choice)
    name, choice = chosen_part(choice, [] if "" in found else list(found))
    part = name
    if name is None:
        name = _only_candidate(found, variables, choice)
    rank, reader = found[name]
    with given(choice, part):
        spots = reader(choice)
    if name:
        spots.columns = {"variable": name} | spots.columns
    if rank != _KNOWN and len(found) > 1:
        others = listed(other for other in found if other != name)
        spots.warnings.append(f"Only the variable {listed([name])} was read, and not {others}.")
    _calibrate_as_hmm_bayes(spots, variables)
    return spots


def _only_candidate(
    found: dict[str, tuple[int, Reader]], variables: Mapping[str, Any], choice: Choice
) -> str:
    """Return the variable that most plainly holds tracks. Among equals, offer the likeliest."""
    best = min((rank for rank, _ in found.values()), default=None)
    names = [name for name, (rank, _) in found.items() if rank == best]
    if not names:
        raise InputError(
            f"none of its variables ({listed(variables) or 'there are none'}) holds tracks. "
            "Save them as a matrix of points by coordinates or a cell array of such, or write "
            "a CSV file. MATLAB tables and objects cannot be read."
        )
    if len(names) == 1:
        return names[0]
    name = max(names, key=lambda name: _likely_points(variables.get(name)))
    doubt = f"several variables may hold tracks: {listed(names)}."
    with given(choice, name):
        try:
            found[name][1](choice)
        except InputError as error:
            raise InputError(f"{doubt} The likeliest is {listed([name])}, but {error}") from None
        raise InputError(f"{doubt} Choose one, as in {option()}.")


def _likely_points(value: Any) -> int:
    """Count the rows of narrow matrices that are more than a ramp, as a colour map is."""
    if isinstance(value, list):
        return sum(max(np.shape(cell), default=0) for cell in value)
    if not _is_numeric(value) or sorted(value.shape)[0] > _WIDEST_TABLE:
        return 0
    is_ramp = (np.diff(value, axis=int(np.argmax(value.shape))) >= 0).all()
    return 0 if is_ramp else max(value.shape)


def _candidates(
    variables: Mapping[str, Any], program: str, choice: Choice, prefix: str = ""
) -> dict[str, tuple[int, Reader]]:
    """Return how plainly each variable holds tracks, and its reader. '' is all of them at once."""
    found: dict[str, tuple[int, Reader]] = {}
    if _has_axes(variables, choice):
        found[prefix[:-1]] = _KNOWN, partial(_read_fields, Structs([dict(variables)]), program)
    for own, value in variables.items():
        name = prefix + own
        if isinstance(value, Structs):
            if value and utrack.FIELD in value[0]:
                found[name] = _KNOWN, partial(_read_fixed, utrack.read_tracks_final, value)
            elif value and "xy" in value[0]:
                found[name] = _KNOWN, partial(_read_fixed, _read_spot_on, value)
            elif len(value) > 1 and _has_axes(value[0], choice, smallest=0):
                found[name] = _KNOWN, partial(_read_fields, value, program)
            elif len(value) == 1:
                inner = _candidates(value[0], program, choice, f"{name}.")
                for path, (rank, reader) in inner.items():
                    if rank != _VECTOR or path in choice.values():
                        found[path] = (rank if rank == _KNOWN else _WITHIN_A_STRUCT), reader
        elif isinstance(value, list):
            frames = [cell[0] if isinstance(cell, Structs) and cell else {} for cell in value]
            if any({diatrack.FIELD, "RefinedCooX"} <= frame.keys() for frame in frames):
                found[name] = _KNOWN, partial(_read_fixed, diatrack.read_session, Structs(frames))
            elif all(map(_is_numeric, value)) and any(cell.size > len(AXES) for cell in value):
                found[name] = _MATRIX, partial(read_cells, value, f"{program} cell array")
        elif _is_numeric(value) and value.size > len(AXES):
            rank = _VECTOR if value.size in value.shape else _MATRIX
            found[name] = rank, partial(read_array, value, f"{program} array")
    return found


def _is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu"


def _has_axes(fields: Mapping[str, Any], choice: Choice, smallest: int = 2) -> bool:
    """Whether one variable is x, and another beside it is y, a frame, a time or a track."""
    arrays = {n: v for n, v in fields.items() if _is_numeric(v) and v.size >= smallest}
    roles = {parse_name(name).role or "": array for name, array in arrays.items()}
    roles |= {role: arrays[str(name)] for role, name in choice.items() if name in arrays}
    if "x" not in roles:
        return False
    sized = [role for role, array in roles.items() if role and array.size == roles["x"].size]
    return len(sized) > 1 or choice.get("x") in arrays


def _read_fixed(reader: Callable[[Structs], Spots], records: Structs, choice: Choice) -> Spots:
    return with_choice(reader(records), choice)


def _read_fields(records: Structs, program: str, choice: Choice) -> Spots:
    """Read variables or fields as columns. Each element of a struct array is a track."""
    x = next(
        (name for name in records[0] if name == choice.get("x")),
        next((name for name in records[0] if parse_name(name).role == "x"), ""),
    )
    names = [
        name
        for name in records[0]
        if all(_is_numeric(one[name]) and one[name].size == np.size(one[x]) for one in records)
    ]
    if x not in names:
        raise InputError(f"the field {x} is not numeric in every track. Save numbers in it.")
    first = records[0]
    if len(records) == 1 and first[x].size not in first[x].shape:
        axes = [first[n] for axis in AXES for n in names if parse_name(n).role == axis]
        if len({axis.shape for axis in axes}) != 1 or first[x].ndim != 2:
            raise InputError("its coordinates are matrices of unlike shapes. Save them alike.")
        return with_choice(read_stack(np.stack(axes, -1, dtype=float), f"{program} array"), choice)
    columns = [np.concatenate([one[name].ravel() for one in records]) for name in names]
    lengths = [one[x].size for one in records]
    if len(records) > 1 and max(lengths) > 1:
        names.append("element")
        columns.append(np.repeat(np.arange(1, len(records) + 1), lengths))
        choice = {"track": "element", "x": x, **choice}
    return spots_of(Table.of_arrays(f"{program} variables", names, columns), choice)


def _read_spot_on(records: Structs) -> Spots:
    """Read trackedPar: xy in micrometres, Frame, and TimeStamp in seconds."""
    fields = [name for name in ("Frame", "TimeStamp") if name in records[0]]
    points = []
    for number, record in enumerate(records, 1):
        xy, clocks = record["xy"], [np.ravel(record[name]) for name in fields]
        fits = _is_numeric(xy) and xy.ndim == 2 and (not xy.size or 2 in xy.shape)
        if not fits or any(not _is_numeric(own) or 2 * len(own) != xy.size for own in clocks):
            raise InputError(
                f"in track {number}, xy is not two columns with a Frame and TimeStamp for each "
                "row. Correct it, or save the tracks again."
            )
        points.append(np.vstack([(xy.T if xy.shape[1] == 2 else xy).reshape(2, -1), *clocks]))
    x, y, *rest = np.hstack(points, dtype=float)
    named = dict(zip(fields, rest, strict=True))
    roles = {"Frame": "frame", "TimeStamp": "time"}
    return Spots(
        "Spot-On mat",
        Labels.of_runs(range(1, len(records) + 1), [own.shape[1] for own in points]),
        [x, y],
        named.get("Frame"),
        named.get("TimeStamp"),
        columns={roles[name]: name for name in fields} | {"x": "xy", "y": "xy"},
        first_frame=1,
        length_units=["µm"] * 2,
        time_unit="s",
    )


def _calibrate_as_hmm_bayes(spots: Spots, variables: Mapping[str, Any]) -> None:
    """HMM-Bayes keeps frames per second and micrometres per pixel in a struct beside the track."""
    records = [
        one for value in variables.values() if isinstance(value, Structs) for one in value[:1]
    ]
    found = [(one["fs"], one["umperpx"]) for one in records if {"fs", "umperpx"} <= one.keys()]
    if len(found) == 1 and all(_is_numeric(one) and one.size == 1 for one in found[0]):
        rate, size = (float(one.item()) for one in found[0])
        if 0 < rate < np.inf and 0 < size < np.inf:
            spots.dt, spots.pixel_size = 1 / rate, size
