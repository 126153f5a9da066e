"""Tables that are easily exported in place of the one with a row for each position."""

import re
from collections.abc import Collection

from trackswitch.io.tables.names import parse_name, program_of
from trackswitch.io.tables.table import Table
from trackswitch.support.errors import InputError

_TRACKMATE_SUMMARIES = {"trackxlocation", "edgexlocation", "spotsourceid", "numberspots"}


def check_kind(table: Table, roles: Collection[str]) -> None:
    """Say what to export instead, given the ``roles`` that have been settled."""
    keys = {parse_name(name).key for name in table.names}
    if "x" not in roles and keys & _TRACKMATE_SUMMARIES:
        raise InputError(
            "this is TrackMate's table of tracks or edges, which holds no positions. Export "
            "the Spots table, or name the saved XML file."
        )
    if "y" not in roles and "category" in keys and program_of(table.names) == "Imaris":
        raise InputError(
            "this is one of Imaris's statistics, but not the one with all coordinates. Export "
            "Position, whose file ends in _Position.csv, or name the columns with --columns."
        )
    pairs = [key for key in keys if re.fullmatch(r"x[1-9]\d*", key) and f"y{key[1:]}" in keys]
    if "track" not in roles and len(pairs) + ("x" in roles) > 1:
        raise InputError(
            "it seems to have columns of x and y for each track, side by side. Stack them into "
            "track_id, frame, x, y, or read one track with --columns x=NAME,y=NAME."
        )
