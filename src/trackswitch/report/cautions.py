"""What could make a result misleading, and what to do about it."""

from typing import NamedTuple

from trackswitch.records.tables import ResultTables
from trackswitch.settings.registry import METHODS
from trackswitch.summaries.words import counted, percent

_SHORT_TRACK = 30
_MOST_WARNINGS = 30


class Caution(NamedTuple):
    """A fact about the data, and its remedy unless the text holds one."""

    text: str
    remedy: str = ""


def cautions(result: ResultTables) -> list[Caution]:
    """Return the run's own warnings, then what follows from the lengths, gaps and noise."""
    warnings = result.run["warnings"]
    found = [Caution(text) for text in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        found.append(Caution(f"run.json holds {len(warnings) - _MOST_WARNINGS} more warnings."))
    checks = (_short_tracks, _gaps, _unchecked_noise, _unknown_units)
    return found + [caution for check in checks if (caution := check(result))]


def if_auto_applies(result: ResultTables, advice: str) -> str:
    """Return advice to use the method auto, unless it is not defined for these tracks."""
    dimensions = {one["dimension"] for one in result.run["inputs"]}
    return advice if dimensions <= set(METHODS["auto"].dimensions) else ""


def _short_tracks(result: ResultTables) -> Caution | None:
    tracks = result.tracks
    too_short = tracks["reason"].str.startswith("too short")
    if too_short.mean() > 0.2 and "states" in result.extras:
        return None  # The states take in those tracks, and their own warnings say the rest.
    if too_short.mean() > 0.2:
        lost = tracks["n_points"][too_short].sum() / max(tracks["n_points"].sum(), 1)
        return Caution(
            f"Short tracks: {percent(too_short.mean())} of the tracks, with {percent(lost)} of the "
            "positions, are too short for this method. Fast particles leave the focus sooner, so "
            "what remains may lean towards slow ones.",
            "The default method, auto, learns states from tracks of two points or more.",
        )
    lengths = tracks["n_points"][tracks["status"] == "analysed"]
    if len(lengths) and lengths.median() < _SHORT_TRACK:
        return Caution(
            f"Short tracks: half of those analysed have {lengths.median():.0f} points or fewer, "
            "so only strong changes can show, and a label may rest on little evidence.",
            "Rely on shares over many tracks, not on the label of one.",
        )
    return None


def _gaps(result: ResultTables) -> Caution | None:
    inputs, limit = result.run["inputs"], result.run["settings"]["max_gap"]
    long, short, points = (
        sum(one[name] for one in inputs) for name in ("long_gaps", "short_gaps", "points")
    )
    if long:
        return Caution(
            f"Gaps: tracks were split at {counted(long, 'gap')} of over {counted(limit, 'frame')}. "
            "No change is sought across such a gap, and a run or pause is cut short there.",
            "Raise --max-gap only if you trust the tracker's links across them.",
        )
    if short > 0.1 * points:
        return Caution(
            f"Gaps: {percent(short / points)} of the steps skip a frame or more. The time that "
            "passed is allowed for, but a wrong link across a gap looks like a jump.",
            "Check the tracker's detection threshold and its gap-closing distance.",
        )
    return None


def _unchecked_noise(result: ResultTables) -> Caution | None:
    """A method that takes the noise setting checks the data itself, and warns if need be."""
    settings = result.run["settings"]
    if "noise" in settings or result.segments.empty:
        return None
    return Caution(
        f"Noise: the method {settings['method']} does not measure the microscope's localisation "
        "error and blur. Error can pass for subdiffusion, and blur for superdiffusion.",
        if_auto_applies(result, "Compare with the default method, auto, which allows for both."),
    )


def _unknown_units(result: ResultTables) -> Caution | None:
    units = result.run["units"]
    unknown = {
        "times are in frames": "--dt (seconds per frame)" * (units["time"] == "frame"),
        "lengths are in the file's own unit": "--pixel-size (µm per unit)"
        * (units["length"] == "file unit"),
    }
    unknown = {fact: option for fact, option in unknown.items() if option}
    if not unknown:
        return None
    return Caution(
        f"Units: {' and '.join(unknown)}.",
        f"Give {' and '.join(unknown.values())} for physical values.",
    )
