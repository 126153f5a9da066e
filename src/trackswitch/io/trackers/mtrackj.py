"""MTrackJ's mdf files: a line for each Cluster, Track and Point."""

from array import array

import numpy as np

from trackswitch.io.content import Content
from trackswitch.io.decoding import decode
from trackswitch.io.points.fixed import with_choice
from trackswitch.io.points.ids import Labels
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.units import PIXEL
from trackswitch.support.errors import InputError


def is_mdf(head: bytes) -> bool:
    first_line = (decode(head[:200]).lstrip().splitlines() or [""])[0]
    return first_line.startswith("MTrackJ") and "Data File" in first_line


def read_mdf(content: Content, choice: Choice) -> Spots:
    """Read 'Point id x y z t c' lines. Track numbers that restart get their cluster in front."""
    names: list[tuple[str, str]] = []
    lengths: list[int] = []
    values, lines = array("d"), array("q")
    cluster, has_end = "1", False
    for number, line in enumerate(content.lines(), 1):
        kind, *words = line.split() or [""]
        try:
            if kind == "Point":
                x, y, z, t = (float(word.replace(",", ".")) for word in words[1:5])
                values.extend((x, y, z, t))
                lines.append(number)
                lengths[-1] += 1
            elif kind == "Track":
                names.append((cluster, words[0]))
                lengths.append(0)
            elif kind == "Cluster":
                cluster = words[0]
        except (ValueError, IndexError):
            raise InputError(
                f"line {number} is not a complete {kind} line of MTrackJ, or comes before any "
                "Track. Save the file again in MTrackJ."
            ) from None
        has_end |= kind == "End"
    restarts = len({track for _, track in names}) < len(set(names))
    x_values, y_values, z_values, frames = np.array(values).reshape(-1, 4).T
    spots = Spots(
        "MTrackJ mdf",
        Labels.of_runs(["/".join(name) if restarts else name[1] for name in names], lengths),
        [x_values, y_values, z_values],
        frames,
        columns={"track": "Track", "frame": "t", "x": "x", "y": "y", "z": "z"},
        first_frame=1,
        length_units=[PIXEL] * 3,
        place=lambda row: f"line {lines[row]}",
    )
    if not has_end:
        spots.warnings.append("The file lacks MTrackJ's last line, so it may have been cut short.")
    return with_choice(spots, choice)
