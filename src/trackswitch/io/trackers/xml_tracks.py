"""The four kinds of XML: TrackMate's own, and the lists of detections of three programs."""

import re
from array import array
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from trackswitch.io.content import Content
from trackswitch.io.decoding import decode
from trackswitch.io.points.fixed import with_choice
from trackswitch.io.points.ids import Labels
from trackswitch.io.points.numbers import shown
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.trackers.trackmate import calibrate, read_model
from trackswitch.io.trackers.xml_files import Element, elements
from trackswitch.support.errors import InputError

_LISTS = {
    "Tracks": "TrackMate tracks XML",
    "TrackContestISBI2012": "ISBI 2012 XML",
    "trackgroup": "Icy XML",
    "trackfile": "Icy XML",
}
_ICY_VIRTUAL = "2"
_TAGS_JUDGED = 100


def is_xml(head: bytes) -> bool:
    return bool(
        re.match(r"\s*<(\?xml|!|[A-Za-z][\w:.-]*(\s*/?>\s*<|\s+[\w:]+=))", decode(head[:4096]))
    )


def read_xml(content: Content, choice: Choice) -> Spots:
    """Tell the kind by the first tags, and read it."""
    stream = elements(content)
    first = list(islice(stream, _TAGS_JUDGED))
    if first[0].tag == "TrackMate":
        return with_choice(read_model(chain(first, stream)), choice)
    for element in first:
        if element.tag in _LISTS:
            return with_choice(_read_detections(element, chain(first, stream)), choice)
    raise InputError(
        f"this XML starts with the tag {shown(first[0].tag)}, and is not from TrackMate, Icy or "
        "the ISBI 2012 challenge. Export the tracks as a CSV file."
    )


def _read_detections(top: Element, stream: Iterable[Element]) -> Spots:
    """Tracks with no id are numbered from 0. Icy's get their group in front if ids recur."""
    names: list[tuple[int, str]] = []
    lengths: list[int] = []
    values, lines, group = array("d"), array("q"), 0
    for element in stream:
        if element.tag == "trackgroup":
            group += 1
        elif element.tag in ("particle", "track"):
            names.append((group, element.attributes.get("id", str(len(names)))))
            lengths.append(0)
        elif element.tag == "detection":
            if element.parent not in ("particle", "track"):
                raise InputError(
                    f"line {element.line}: a detection lies outside any track. Save the file "
                    "again in the tracker."
                )
            is_virtual = element.attributes.get("type") == _ICY_VIRTUAL
            values.extend((*map(element.number, "txy"), element.number("z", 0), is_virtual))
            lines.append(element.line)
            lengths[-1] += 1
    ids = [name for _, name in names]
    if len(set(ids)) < len(set(names)):
        ids = [f"{group}/{name}" for group, name in names]
    if len(set(ids)) < len(ids):
        ids = [f"{number}/{name}" for number, name in enumerate(ids)]
    frames, x, y, z, virtual = np.array(values).reshape(-1, 5).T
    spots = Spots(
        _LISTS[top.tag],
        Labels.of_runs(ids, lengths),
        [x, y, z],
        frames,
        interpolated=virtual > 0,
        columns={"frame": "t", "x": "x", "y": "y", "z": "z"},
        place=lambda row: f"line {lines[row]}",
    )
    units = top.attributes.get("spaceUnits"), top.attributes.get("timeUnits")
    calibrate(spots, *units, top.number("frameInterval", 0))
    return spots
