"""Which columns behave as ids, a clock and coordinates. A guess is only ever offered, not used."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import product

import numpy as np

from trackswitch.io.points.ids import Labels
from trackswitch.io.points.numbers import as_clock, to_floats
from trackswitch.io.tables.names import is_no_position
from trackswitch.io.tables.table import Table
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints

_ROWS = 20_000
_COLUMNS = 40
_ENOUGH_ROWS = 5
_MOST_REPEATS = 0.1
_ROUGH = 0.8
"""Steps this long, for the spread of the positions, join points that have nothing in common."""
_ALIKE = 5
"""The steps of two axes differ by at most this factor."""


def looks_counted(values: Floats, fewest: int = _ENOUGH_ROWS) -> bool:
    """Whether a column varies as frames, times or ids do: in whole numbers or even steps."""
    values = values[np.isfinite(values)]
    if len(values) < fewest or values.min() == values.max():
        return False
    steps = np.diff(values)
    usual = np.median(steps)
    even = usual > 0 and np.mean(np.abs(steps - usual) <= 0.35 * usual) > 0.8
    return bool(even or _is_whole(values))


def likely_roles(
    table: Table,
    known: Mapping[str, int],
    settled: Collection[str] = (),
    among: Collection[int] = (),
) -> dict[str, int]:
    """Return columns for the roles that are neither ``known`` nor ``settled``, where some fit.

    The track is sought ``among`` certain columns, if they are given.
    """
    free = [index for index in range(len(table.names)) if index not in known.values()][:_COLUMNS]
    numbers, labels = _sample(table, [*free, *known.values()])
    if not labels:
        return {}
    count = len(next(iter(labels.values())))
    tracks = [None, *(index for index in free if _may_name_tracks(labels[index], numbers, index))]
    if among:
        tracks = [index for index in tracks if index in among]
    if "track" in {*known, *settled}:
        tracks = [known.get("track")]
    clocks = [None, *(index for index in free if index in numbers)]
    if {"frame", "time"} & {*known, *settled}:
        clock = known.get("frame", known.get("time"))
        clocks = [clock if clock in numbers else None]
    axes = [known[axis] for axis in AXES if known.get(axis) in numbers]
    named = (index for index in free if index in numbers and not is_no_position(table.names[index]))
    measured = axes or [index for index in named if not looks_counted(numbers[index])]

    best, found = -np.inf, {}
    for track, clock in product(tracks, clocks):
        if track is not None and track == clock:
            continue
        codes = np.zeros(count, np.int64) if track is None else labels[track]
        times = np.arange(count, dtype=float) if clock is None else numbers[clock]
        earlier, later = _links(codes, times)
        steps = times[later] - times[earlier] if clock is not None else np.ones(len(later))
        if not len(later) or not _is_clock(steps):
            continue
        if track is not None and any(_has_jumps(numbers[i], earlier, later) for i in axes):
            continue
        own = {i: _steps(numbers[i], earlier, later) for i in measured if i not in (track, clock)}
        if track is not None and axes and max(share for _, share in own.values()) > _ROUGH:
            continue
        # The right ids and clock make the shortest steps, and the most of them.
        roughness = np.mean(sorted(share for _, share in own.values())[:2] or [1])
        merit = len(later) / count - 0.3 * np.log(roughness + 1e-9) + 0.2 * (clock is not None)
        merit += 0.01 * (clock is not None and np.mean(steps == 1) > 0.5)
        merit += 0.005 * np.mean(later > earlier)
        merit -= 0.001 * (track is not None) + 0.02 * (len(np.unique(times)) == count)
        if merit > best + 1e-9:
            is_frame = clock is not None and _is_whole(times) and np.median(steps) == 1
            roles = {"track": track, "frame" if is_frame else "time": clock}
            roles |= {} if axes else dict(zip(AXES, _axes(own, table.has_header), strict=False))
            best, found = merit, {r: i for r, i in roles.items() if i is not None and i in free}
    if len(clocks) > 1 and not found.keys() & {"frame", "time"}:
        unused = (numbers[i] for i in free if i in numbers and i not in found.values())
        if any(_is_clock(np.diff(own), repeats=0.4) for own in unused):
            return {}  # Time starts again, but nothing tells the tracks apart.
    return {role: index for role, index in found.items() if role not in settled}


def spelled(table: Table, roles: Mapping[str, int]) -> dict[str, str | int]:
    """Return roles as ``--columns`` takes them."""
    return {role: table.spelled(index) for role, index in roles.items()}


def _sample(table: Table, indices: list[int]) -> tuple[dict[int, Floats], dict[int, Ints]]:
    """Return the first rows of each column as numbers, where they are, and as codes of ids."""
    numbers, labels = {}, {}
    for index, whole in table.load([], indices).items():
        column = whole.slice(0, _ROWS)
        if not len(column) or column.type.num_fields:
            labels[index] = np.full(len(column), -1)
            continue
        labels[index] = Labels.of_column(column).codes
        with suppress(InputError):
            values = to_floats(as_clock(column), "", str)
            if np.isfinite(values).any():
                numbers[index] = values
    return numbers, labels if any(map(len, labels.values())) else {}


def _is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values))[np.isfinite(values)].all())


def _may_name_tracks(codes: Ints, numbers: dict[int, Floats], index: int) -> bool:
    is_measured = index in numbers and not _is_whole(numbers[index])
    return not is_measured and codes.max() + 1 < 0.9 * (codes >= 0).sum()


def _links(codes: Ints, times: Floats) -> tuple[Ints, Ints]:
    """Return the rows before and after each step."""
    order = np.lexsort((times, codes))
    order = order[(codes[order] >= 0) & np.isfinite(times[order])]
    linked = np.diff(codes[order]) == 0
    return order[:-1][linked], order[1:][linked]


def _is_clock(steps: Floats, repeats: float = _MOST_REPEATS) -> bool:
    """Whether time moves on at nearly every step, and mostly by the same amount."""
    usual = np.median(steps)
    if usual <= 0 or np.mean(steps < 0.01 * usual) > repeats:
        return False
    return bool(np.mean(np.abs(steps - usual) <= 0.35 * usual) > 0.6)


def _has_jumps(values: Floats, earlier: Ints, later: Ints) -> bool:
    """Whether many steps are far too long, as when an id only counts the spots of each frame."""
    sizes = np.abs(values[later] - values[earlier])
    usual = np.nanquantile(sizes, 0.25)
    return bool(usual > 0 and np.mean(sizes > 100 * usual) > 0.1)


def _steps(values: Floats, earlier: Ints, later: Ints) -> tuple[float, float]:
    """Return the root mean square step, and its ratio to the spread of all the values."""
    step = float(np.sqrt(np.nanmean((values[later] - values[earlier]) ** 2)))
    return step, float(step / np.nanstd(values)) if step > 0 else np.inf


def _axes(steps: dict[int, tuple[float, float]], must_be_smooth: bool) -> list[int]:
    """Return three or two neighbouring columns whose steps are alike, and short for their range."""
    moving = [index for index in sorted(steps) if steps[index][0] > 0]
    for count in (3, 2):
        runs = [moving[start : start + count] for start in range(len(moving) - count + 1)]
        sizes = [[steps[index][0] for index in run] for run in runs]
        alike = [run for run, own in zip(runs, sizes, strict=True) if max(own) <= _ALIKE * min(own)]
        ranked = sorted((max(steps[index][1] for index in run), run) for run in alike)
        if ranked and (ranked[0][0] < 1 or (len(moving) == 2 and not must_be_smooth)):
            return ranked[0][1]
    return moving if len(moving) == 1 and not must_be_smooth else []
