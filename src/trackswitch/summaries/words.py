"""Numbers, units and classes as a person reads them."""

import math
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.records.tables import ResultTables

MISSING = "–"
MOTION_MEANINGS = {
    "brownian": "free diffusion",
    "subdiffusive": "confined or hindered",
    "superdiffusive": "directed",
    "immobile": "no motion beyond the noise",
    "undetermined": "too short or unclear to say",
}


def units_of(result: ResultTables) -> dict[str, str]:
    """Return the unit of each kind of quantity: length, time, speed, diffusion, rate and share.

    ``lengths`` is the unit of length as it follows a number in a sentence.
    """
    length, time = (result.run["units"][kind] for kind in ("length", "time"))
    length, time = ("mixed unit" if unit == "mixed" else unit for unit in (length, time))
    return {
        "length": length,
        "lengths": "file units" if length == "file unit" else length,
        "time": "frames" if time == "frame" else time,
        "speed": f"{length}/{time}",
        "diffusion": f"{length}²/{time}",
        "rate": f"1/{time}",
        "share": "share",
    }


def number(value: Any, digits: int = 3) -> str:
    """Return a value with ``digits`` significant digits; integers and text stay whole."""
    if pd.isna(value):
        return MISSING
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    if not isinstance(value, float | np.floating):
        return str(value)
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return f"{value:,.0f}" if 10**digits - 1 <= math.fabs(value) < 1e9 else f"{value:.{digits}g}"


def percent(share: float) -> str:
    """Return a share as a percentage that is 0% or 100% only if it is exactly so."""
    if math.isnan(share):
        return MISSING
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.999 < share < 1:
        return ">99.9%"
    return f"{share:.1%}".replace(".0%", "%") if not 0.1 <= share <= 0.99 else f"{share:.0%}"


def counted(count: int, noun: str) -> str:
    """Return "1 track" or "2,000 tracks"."""
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def listed(items: list[str]) -> str:
    """Return "a", "a and b" or "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def class_name(motion: str) -> str:
    """Return a class as it is written in a sentence."""
    return "Brownian" if motion == "brownian" else motion
