"""Tables and arrays with no column names: the two layouts that can be told from their numbers."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from trackswitch.io.tables.table import Table
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

TRC_COLUMNS = 6
_ENOUGH_ROWS = 5


def roles_by_content(table: Table, stated: Mapping[str, int | None]) -> dict[str, int]:
    """Take bare coordinates or a trc table, beside the columns that the user has named."""
    roles = {role: index for role, index in stated.items() if index is not None}
    free = [index for index in range(len(table.names)) if index not in roles.values()]
    if len(free) == TRC_COLUMNS and not roles and _is_trc(table.floats(0), table.floats(1)):
        return {"track": 0, "frame": 1, "x": 2, "y": 3}
    if not 1 <= len(free) <= len(AXES) or roles.keys() & AXES:
        raise InputError(
            f"its {len(table.names)} columns have no names. Give their positions, as in --columns "
            f"{_likely_columns(table)}."
        )
    axes = dict(zip(AXES, free, strict=False))
    if len(free) > 1:
        odd = [index for index in free if looks_counted(table.floats(index))]
        if 0 < len(odd) < len(free):
            rest = zip(AXES, (index for index in free if index != odd[0]), strict=False)
            as_clock = ",".join(f"{axis}={index + 1}" for axis, index in rest)
            as_axes = ",".join(f"{axis}={index + 1}" for axis, index in axes.items())
            raise InputError(
                f"its columns have no names, and column {odd[0] + 1} looks more like times or ids "
                f"than a coordinate. Say which, as in --columns time={odd[0] + 1},{as_clock} or "
                f"--columns {as_axes}."
            )
    return roles | {axis: index for axis, index in axes.items() if axis not in stated}


def _likely_columns(table: Table) -> str:
    """Return an example that fits the numbers, as people copy it."""
    with suppress(InputError):
        if len(table.names) in (4, 5):
            counted = [looks_counted(table.floats(index)) for index in range(len(table.names))]
            if counted[-1] and not any(counted[1:3]):
                return "track=1,x=2,y=3," + ("time=4" if len(counted) == 4 else "z=4,time=5")
            if not any(counted[2:]):
                napari = "y=3,x=4" if len(counted) == 4 else "z=3,y=4,x=5"
                return f"track=1,frame=2,x=3,y=4 or, in napari's order, track=1,frame=2,{napari}"
    return "track=1,frame=2,x=3,y=4"


def _is_trc(track: Floats, frame: Floats) -> bool:
    """Whole numbers, with each track's rows together and its frames mostly successive."""
    same = np.diff(track) == 0
    whole = (track == np.rint(track)).all() and (frame == np.rint(frame)).all()
    together = same.any() and (same.mean() > 0.3 or (np.diff(track) >= 0).all())
    return bool(whole and together and np.median(np.diff(frame)[same]) == 1)


def looks_counted(values: Floats, fewest: int = _ENOUGH_ROWS) -> bool:
    """Whether a column varies as frames, times or ids do: in whole numbers or even steps."""
    values = values[np.isfinite(values)]
    if len(values) < fewest or values.min() == values.max():
        return False
    steps = np.diff(values)
    usual = np.median(steps)
    even = usual > 0 and np.mean(np.abs(steps - usual) <= 0.35 * usual) > 0.8
    return bool(even or (values == np.rint(values)).all())
