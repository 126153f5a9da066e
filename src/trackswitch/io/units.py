"""Units as files spell them, and reconciling a stated calibration with the file's."""

import math
import re

from trackswitch.records.movie import Movie
from trackswitch.settings.options import ReadSettings

PIXEL, FRAME = "pixel", "frame"
MICROMETRES = {"nm": 1e-3, "µm": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}
SECONDS = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}

_AGREEMENT = 0.01
# The micro sign reaches us in many code pages, and sometimes as a question mark.
_MICRO = r"(?:u|mu|micro|\?|\\u00b5|[^\x00-\x7f]{1,4})"
_METRE, _SECOND = r"(?:m|met(?:er|re)s?)", r"(?:s|secs?|seconds?)"
_SPELLINGS = {
    PIXEL: r"px|pxl|pix|pixels?",
    FRAME: r"frames?",
    "nm": rf"(?:n|nano){_METRE}",
    "µm": rf"{_MICRO}{_METRE}|microns?|[µμ]",
    "mm": rf"(?:m|milli){_METRE}",
    "cm": rf"(?:c|centi){_METRE}",
    "m": _METRE,
    "ns": rf"(?:n|nano){_SECOND}",
    "µs": rf"{_MICRO}{_SECOND}",
    "ms": rf"(?:m|milli){_SECOND}",
    "s": _SECOND,
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "day": r"days?",
}


def unit_named(text: str | None) -> str | None:
    """Return the usual symbol of a unit of length or time, or None if ``text`` is not one."""
    word = (text or "").strip(" ()[].").lower()
    return next((unit for unit, forms in _SPELLINGS.items() if re.fullmatch(forms, word)), None)


def apply_calibration(movie: Movie, stated: ReadSettings) -> Movie:
    """Let a stated ``dt`` or ``pixel_size`` win, with a warning if the file says otherwise."""
    for name, unit in (("dt", "s per frame"), ("pixel_size", "µm per length unit")):
        value, known = getattr(stated, name), getattr(movie.source, name)
        if value is None:
            continue
        warnings = movie.source.warnings
        if known is not None and not math.isclose(value, known, rel_tol=_AGREEMENT):
            warnings += (f"The stated {name} of {value:g} {unit} replaces the file's {known:g}.",)
        movie = movie.with_source(**{name: value}, warnings=warnings)
    return movie
