"""What column names mean, whatever their letter case, spacing and unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from trackswitch.io.units import unit_named
from trackswitch.records.movie import AXES

SIGNALS = ("value", "signal", "position")
"""What the one coordinate of a narrow table may be called."""

_NUMBERED = r"(?:s|id|ids|idx|index|n|no|nr|num|number)?"
_COORDINATE = r"(?:pos|position|centroid|cent(?:er|re)|coord|coordinate|loc|location|spot)"
_ROLES = {
    "track": rf"(?:track|traj|trajectory|particle|trace|tracklet){_NUMBERED}|tid|trackname"
    r"|\w*trackobjectslabel[0-9]*|spottrackid",
    "frame": rf"(?:frame|slice|plane){_NUMBERED}|time(?:index|point|frame)|spotframe",
    "time": r"t|time|timestamp|positiont|(?:elapsed|rel|relative|centroid)time|seconds",
    **{axis: rf"{_COORDINATE}{{0,2}}{axis}|{axis}{_COORDINATE}" for axis in "xyz"},
}
# As Imaris and CellProfiler name a coordinate of one kind of object.
_QUALIFIED = (
    r"(?:cell|nucleus|vesicle)position{0}|position{0}referenceframe"
    r"|\w*(?:location|areashape)center{0}"
)
_LAST_RESORTS = {
    "track": rf"id|label|(?:cell|bead|molecule|spot){_NUMBERED}|object(?:id)?",
    "frame": r"step|timestep|imagenumber|imageplane|fr",
    "time": r"tim|birth",
    "x": "|".join(("xm", *SIGNALS, _QUALIFIED.format("x"))),
    "y": "ym|" + _QUALIFIED.format("y"),
    "z": _QUALIFIED.format("z"),
}
# Standard deviations of position: ThunderSTORM's, trackpy's, Picasso's, quot's, DoM's and ONI's.
# A sigma or SD is left out, as it is the width of the spot.
_ERROR = r"(?:loc|locali[sz]ation)?(?:uncertainty|precision)|(?:loc|locali[sz]ation)err(?:or)?|ep"
_ERRORS = (
    (rf"(?:{_ERROR})(?:xy)?",),
    tuple(rf"{axis}(?:{_ERROR}|err|error)|(?:{_ERROR}|lp){axis}" for axis in "xy"),
)
_BRACKETED = re.compile(r"(.*?)[(\[]([^()\[\]]*)[)\]]\s*")
_SUFFIXED = re.compile(r"(.+?)(?:[ _]in)?[ _./,]+([^ _./,]+)\.?")
_GLUED = re.compile(r"([xyz])([uµμn]m|px)", re.IGNORECASE)
_LONGEST_NAME = 100

_PROGRAMS = {
    "TrackMate": (
        {"positionx", "positiont"},
        {"positionx", "quality"},
        {"spotid", "quality"},
        {"positionx", "trackid", "frame"},
    ),
    "Imaris": (
        {"positionx", "collection"},
        {"positionx", "category"},
        {"positionx", "parent"},
        {"positionx", "timeindex"},
        {"unit", "category", "trackid"},
        {"unit", "category", "parent"},
    ),
    "CellProfiler": ({"imagenumber", "objectnumber"},),
    "Mastodon": ({"spotframe"},),
    "DoM": ({"trackid", "particleid", "framenumber"},),
    "laptrack": ({"trackid", "treeid"},),
    "MOSAIC": ({"trajectory", "frame", "m0"},),
    "trackpy": ({"particle", "frame"},),
    "ImageJ Manual Tracking": ({"trackn", "slicen"},),
    "MTrackJ": ({"tid", "pid"},),
    "PALMTracer": ({"track", "plane", "centroidx"},),
    "swift": ({"trackid", "segid"},),
    "quot": ({"trajectory", "locidx"}, {"trajectory", "i0"}),
    "AnDi": ({"trajidx", "frame"},),
}

COUNT_FROM_ONE = ("Imaris", "ImageJ Manual Tracking", "PALMTracer", "swift", "DoM", "trc")
"""The programs whose first frame is 1."""
UNLINKED_IDS = {"quot": -1, "DoM": 0}


class Name(NamedTuple):
    """A column's name, taken apart."""

    key: str
    """Lower-case letters and digits, without the unit."""
    unit: str | None
    role: str | None
    last_resort: bool
    """Whether the column has this role only if no other does."""


@lru_cache(maxsize=4096)
def parse_name(text: str) -> Name:
    """Take apart a name such as 'Position X [µm]', 'time_ms' or 'Track n°'."""
    stem, unit = unicodedata.normalize("NFKC", text[:_LONGEST_NAME]).strip(), None
    if found := _BRACKETED.fullmatch(stem):
        stem, unit = found[1], unit_named(found[2]) or found[2].strip() or None
    elif found := _GLUED.fullmatch(stem) or _SUFFIXED.fullmatch(stem):
        key = _key(found[1])
        is_error = any(re.fullmatch(one, key) for patterns in _ERRORS for one in patterns)
        unit = unit_named(found[2]) if is_error or _role(key)[0] in ("time", *AXES) else None
        stem = found[1] if unit else stem
    key = _key(stem)
    role, last_resort = _role(key)
    # A slice or plane may as well be one of a z stack.
    return Name(key, unit, role, last_resort or key.startswith(("slice", "plane")))


def program_of(names: Iterable[str]) -> str | None:
    """Return the tracker that writes these columns."""
    keys = {parse_name(name).key for name in names}
    marked = (name for name, marks in _PROGRAMS.items() if any(mark <= keys for mark in marks))
    return next(marked, None)


def error_columns(keys: Mapping[int, str]) -> list[int]:
    """Return the one column of localisation errors among these keys, or those of x and y."""
    for patterns in _ERRORS:
        found = [[i for i, key in keys.items() if re.fullmatch(one, key)] for one in patterns]
        if all(found):
            return [own[0] for own in found]
    return []


def is_no_position(text: str) -> bool:
    """Whether a name is that of a step, a speed or a spread, which may well come as x and y."""
    kinds = r"δ|delta|displ|step|jump|veloc|speed|err|sigma|std|width|uncert|precis|drift"
    return bool(re.search(rf"{kinds}|^(?:[dvs]|sd|lp)_?[xyz](?![a-z])", text.lower()))


def mentions_y(text: str) -> bool:
    """Whether a name has y as a word of its own."""
    return "y" in re.findall(r"[a-z]+", text.lower())


def resembles_z(text: str) -> bool:
    """Whether a name that is not plainly z, such as 'Z average', may still be the third axis."""
    words = set(re.findall(r"[a-z]+", text.lower()))
    kinds = {"average", "avg", "mean", "corr", "corrected", "raw", "fit", "fitted", "estimate"}
    kinds |= {"slice", "plane"}
    spreads = {"err", "error", "sigma", "std", "precision", "uncertainty", "intensity", "speed"}
    return "z" in words and not words & spreads and bool(words & kinds or words == {"z"})


def _key(text: str) -> str:
    """Keep letters such as the Greek of 'Δx', but not what a code page has made of 'n°'."""
    return re.sub(r"(?<=\bn)[^\x00-\x7f]+$|[\W_]", "", text.lower().strip())


def _role(key: str) -> tuple[str | None, bool]:
    for patterns in (_ROLES, _LAST_RESORTS):
        for role, pattern in patterns.items():
            if re.fullmatch(pattern, key):
                return role, patterns is _LAST_RESORTS
    return None, False
