"""Tables and arrays with no column names: the layouts that can be told from their numbers."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from trackswitch.io.remedies import option
from trackswitch.io.tables.guesses import likely_roles, looks_counted, spelled
from trackswitch.io.tables.table import Table
from trackswitch.records.movie import AXES
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

LAYOUTS = {
    "trc": {"track": 0, "frame": 1, "x": 2, "y": 3},
    "trxyt": {"track": 0, "x": 1, "y": 2, "time": 3},
}
_TRC_COLUMNS = 6
_TRXYT_UNITS = {1: "µm", 2: "µm", 3: "s"}


def roles_by_content(table: Table, stated: Mapping[str, int | None]) -> dict[str, int]:
    """Take bare coordinates, trc or trxyt, beside the columns that the user has named."""
    roles = {role: index for role, index in stated.items() if index is not None}
    free = [index for index in range(len(table.names)) if index not in roles.values()]
    if not roles and (layout := _known_layout(table)):
        table.program = layout
        return {role: index for role, index in LAYOUTS[layout].items() if role not in stated}
    if not 1 <= len(free) <= len(AXES) or roles.keys() & AXES:
        raise InputError(
            f"{len(free)} of its columns have no name. {_remedy(table, roles, stated)}"
        )
    axes = dict(zip(AXES, free, strict=False))
    if len(free) > 1:
        odd = [index for index in free if looks_counted(table.floats(index))]
        if 0 < len(odd) < len(free):
            raise InputError(
                f"its columns have no names, and column {odd[0] + 1} looks more like times or ids "
                f"than a coordinate. {_remedy(table, roles, stated)} If all are coordinates, give "
                f"{option(**spelled(table, axes))}."
            )
    return roles | {axis: index for axis, index in axes.items() if axis not in stated}


def _remedy(table: Table, roles: dict[str, int], stated: Mapping[str, int | None]) -> str:
    likely = likely_roles(table, roles, stated)
    if "x" not in likely:
        return "Save a table with the header track_id, frame, x, y."
    text = f"Judging by the numbers, give {option(**spelled(table, likely))}"
    axes = [axis for axis in AXES if axis in likely]
    if len(axes) > 1 and (likely.get("track"), likely.get("frame"), likely["x"]) == (0, 1, 2):
        turned = likely | dict(zip(axes, [likely[axis] for axis in axes[::-1]], strict=True))
        text += f" or, in napari's order, {option(**spelled(table, turned))}"
    return f"{text}."


def _known_layout(table: Table) -> str | None:
    """trxyt is in micrometres and seconds, which only its ending and its times can confirm."""
    if len(table.names) == _TRC_COLUMNS and _is_trc(table.floats(0), table.floats(1)):
        return "trc"
    if len(table.names) != len(LAYOUTS["trxyt"]):
        return None
    with suppress(InputError):
        times = table.floats(3)
        counts_frames = (times == np.rint(times)).all()
        if table.path and ".trxyt" in map(str.lower, table.path.suffixes):
            table.units = {} if counts_frames else _TRXYT_UNITS
            return "trxyt"
        if not counts_frames and likely_roles(table, {}) == LAYOUTS["trxyt"]:
            table.warnings.append(
                "The columns have no names, and are read as trxyt: track, x, y, time. If x and y "
                "are in µm, as is usual there, state --pixel-size 1."
            )
            return "trxyt"
    return None


def _is_trc(track: Floats, frame: Floats) -> bool:
    """Whole numbers, with each track's rows together and its frames mostly successive."""
    same = np.diff(track) == 0
    whole = (track == np.rint(track)).all() and (frame == np.rint(frame)).all()
    together = same.any() and (same.mean() > 0.3 or (np.diff(track) >= 0).all())
    return bool(whole and together and np.median(np.diff(frame)[same]) == 1)
