"""The full report of MOSAIC's Particle Tracker: a block of rows under each '%% Trajectory'."""

import re
from collections.abc import Iterator
from dataclasses import replace

from trackswitch.io.content import Content
from trackswitch.io.decoding import decode
from trackswitch.io.points.numbers import shown
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.layout import Layout
from trackswitch.io.tables.rows import Numbered, table_of_rows
from trackswitch.io.tables.tabular import spots_of
from trackswitch.io.units import PIXEL, unit_named
from trackswitch.support.errors import InputError

_START = re.compile(r"\s*(?:%% Trajector(?:ies:|y \d)|% Configuration:\s+%\s+(?:Kernel|Displ))")
_HEADING = re.compile(r"%% Trajectory (\d+)")
_AXIS = re.compile(r"\b([xyz]) (?:coordinate[^(]*|(?=\())(?:\(([^()]*)\))?")


def is_report(head: bytes) -> bool:
    return bool(_START.match(decode(head[:4096])))


def read_report(content: Content, choice: Choice) -> Spots:
    """Rows are frame, x, y, then z if the legend names one; old versions have a moment there."""
    units = {"x": "", "y": ""}
    for line in content.lines():
        if line.startswith("%%"):
            for axis, unit in _AXIS.findall(line[:200]):
                units[axis] = unit.strip()
        elif line[:1].isdecimal():
            break
    axes = list(units)

    def rows() -> Iterator[Numbered]:
        track = None
        for number, line in enumerate(content.lines(), 1):
            if heading := _HEADING.match(line):
                track = heading[1]
            elif track and line.strip() and not line.startswith("%"):
                yield number, [track, *line.split()[: 1 + len(axes)]]

    if next(rows(), None) is None:
        raise InputError("this MOSAIC report lists no trajectory. Check that tracks were found.")
    layout = Layout(["Trajectory", "Frame", *axes], True, 0, ())
    spots = spots_of(table_of_rows("report", layout, rows, "line", spaced=True), choice)
    if units["x"] and unit_named(units["x"]) != PIXEL:
        spots.warnings.append(
            f"The report gives the unit as {shown(units['x'])}, but MOSAIC writes pixels there "
            "whatever it calls them. State the micrometres per pixel with --pixel-size."
        )
    return replace(spots, format="MOSAIC report", length_units=[PIXEL] * len(spots.axes))
