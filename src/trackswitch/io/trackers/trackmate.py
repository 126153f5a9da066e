"""TrackMate's own XML, in which a track is a graph of edges between spots and may branch."""

from array import array
from collections.abc import Iterable

import numpy as np

from trackswitch.io.points.branches import Edges, cut_into_branches
from trackswitch.io.points.ids import NO_TRACK, Labels
from trackswitch.io.points.spots import Spots
from trackswitch.io.trackers.xml_files import Element
from trackswitch.io.units import PIXEL, SECONDS, unit_named
from trackswitch.support.errors import InputError

_COLUMNS = {
    "track": "TRACK_ID",
    "frame": "FRAME",
    "x": "POSITION_X",
    "y": "POSITION_Y",
    "z": "POSITION_Z",
}


def read_model(stream: Iterable[Element]) -> Spots:
    """Read the tracks that pass TrackMate's filters, with a track for each branch."""
    row_of: dict[str, int] = {}
    values, lines = array("d"), array("q")
    edges: Edges = {}
    own_edges: list[tuple[int, int]] = []
    shown: set[str] | None = None
    length_unit = time_unit = None
    interval = 0.0
    for element in stream:
        if element.tag == "Spot":
            if row_of.setdefault(element.text("ID"), len(lines)) != len(lines):
                raise _damaged(element, "two spots have this ID")
            values.extend(map(element.number, ("FRAME", "POSITION_X", "POSITION_Y")))
            values.extend((element.number("POSITION_Z", 0), element.number("POSITION_T", np.nan)))
            lines.append(element.line)
        elif element.tag == "Edge" and element.parent == "Track":
            ends = element.text("SPOT_SOURCE_ID"), element.text("SPOT_TARGET_ID")
            if not all(end in row_of for end in ends):
                raise _damaged(element, "an edge leads to a spot that is not in the file")
            own_edges.append((row_of[ends[0]], row_of[ends[1]]))
        elif element.tag == "Track":
            own_edges = edges.setdefault(element.text("TRACK_ID"), [])
        elif element.tag == "FilteredTracks":
            shown = set()
        elif element.tag == "TrackID" and shown is not None:
            shown.add(element.text("TRACK_ID"))
        elif element.tag == "Model":
            length_unit, time_unit = map(element.attributes.get, ("spatialunits", "timeunits"))
        elif element.tag == "ImageData":
            interval = element.number("timeinterval", 0)

    table = np.array(values).reshape(-1, 5)
    kept = {name: own for name, own in edges.items() if shown is None or name in shown}
    hidden = {row for name in edges.keys() - kept.keys() for edge in edges[name] for row in edge}
    tracks, warnings = cut_into_branches(kept, table[:, 0])
    rows = np.flatnonzero((tracks.codes != NO_TRACK) | ~np.isin(range(len(table)), list(hidden)))
    frames, x, y, z, times = table[rows].T
    spots = Spots(
        "TrackMate XML",
        Labels(tracks.ids, tracks.codes[rows]),
        [x, y, z],
        frames,
        None if interval else times,
        columns=dict(_COLUMNS),
        may_be_seconds=False,
        place=lambda row: f"line {lines[rows[row]]}",
    )
    spots.leave_out("the track is hidden by TrackMate's filters", len(table) - len(rows))
    spots.warnings += warnings
    calibrate(spots, length_unit, time_unit, interval)
    return spots


def calibrate(spots: Spots, length_unit: str | None, time_unit: str | None, dt: float) -> None:
    """Note TrackMate's units. An image with no calibration has steps of 1 pixel and 1 second."""
    length_unit = (length_unit or "").strip()
    spots.length_units = [unit_named(length_unit) or length_unit or None] * len(spots.axes)
    spots.time_unit = unit_named(time_unit)
    is_unset = dt == 1 and spots.time_unit == "s" and spots.length_units[0] in (PIXEL, None)
    if spots.time_unit in SECONDS and 0 < dt < np.inf and not is_unset:
        spots.dt = float(f"{dt * SECONDS[spots.time_unit]:.12g}")


def _damaged(element: Element, cause: str) -> InputError:
    return InputError(f"line {element.line}: {cause}. Save the file again in TrackMate.")
