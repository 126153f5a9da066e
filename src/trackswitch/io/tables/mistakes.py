"""Tables that are easily exported in place of the one with a row for each position."""

from collections.abc import Collection

import numpy as np

from trackswitch.io.points.numbers import shown
from trackswitch.io.points.spots import Spots
from trackswitch.io.remedies import option
from trackswitch.io.tables.guesses import likely_roles, spelled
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
    if "x" not in roles and program_of(table.names) == "CellProfiler":
        raise InputError(
            "this table of CellProfiler's holds no positions. In ExportToSpreadsheet, also select "
            "Location > Center of the tracked objects."
        )
    if "x" not in roles and any(key.endswith(("sourcespotid", "linktargetids")) for key in keys):
        raise InputError(
            "this is Mastodon's table of links, which holds no positions. Name its table of spots."
        )


def check_one_track(spots: Spots, table: Table, roles: dict[str, int]) -> None:
    """With no column known as the track, refuse rows that cannot be one, and else warn."""
    others = [i for i, name in enumerate(table.names) if name and i not in roles.values()]
    unlinked = "If none names the tracks, link the spots in your tracker first."
    if program_of(table.names) == "CellProfiler":
        # ObjectNumber only counts the objects of each image.
        likely, unlinked = {}, "Add the module TrackObjects to CellProfiler's pipeline."
    else:
        likely = likely_roles(table, roles, ["frame", "time"]) if others else {}
    remedy = likely and (
        f"{shown(table.names[likely['track']])} seems to name the tracks: give "
        f"{option(**spelled(table, likely))}."
    )
    if (row := _first_repeat(spots)) is not None:
        raise InputError(
            f"{spots.place(row)} repeats a {'time' if spots.frames is None else 'frame'}, and no "
            f"column is known as the track. {remedy or unlinked}"
        )
    if others:
        spots.warnings.append(
            "No column is known as the track, so all rows are read as one track. "
            + (remedy or "If there are several, give --columns track=NAME.")
        )


def _first_repeat(spots: Spots) -> int | None:
    """Return a row whose time, but for its last digits, is that of another with the same id."""
    if spots.clock is None:
        return None
    movies = np.zeros(len(spots.clock)) if spots.movies is None else spots.movies.codes
    order = np.lexsort((spots.clock, spots.tracks.codes, movies))
    order = order[np.isfinite(spots.clock[order]) & np.isfinite(spots.axes[0][order])]
    if not len(order):
        return None
    same = (np.diff(spots.tracks.codes[order]) == 0) & (np.diff(movies[order]) == 0)
    same &= np.diff(spots.clock[order]) <= 1e-6 * np.ptp(spots.clock[order]) / len(order)
    return int(np.maximum(order[:-1], order[1:])[same].min()) if same.any() else None
