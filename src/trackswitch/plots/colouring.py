"""What tracks are coloured by. The figures, the report's browser and napari share these colours."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from trackswitch.plots.style import MOTION_COLOURS, NothingToDrawError
from trackswitch.records.motion import MOTIONS
from trackswitch.summaries.rows import points_of
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import units_of
from trackswitch.support.errors import InputError, suggest
from trackswitch.support.ragged import Floats, Ints

COLOUR_BY = ("motion", "state", "diffusion_coefficient", "speed")
NO_VALUE = "no value"
_GREY = MOTION_COLOURS["undetermined"]
# Paul Tol's muted scheme, which colour-blind readers can tell apart.
_STATE_COLOURS = (
    *("#332288", "#CC6677", "#44AA99", "#DDCC77", "#AA4499"),
    *("#88CCEE", "#117733", "#882255", "#999933"),
)
_LEVELS = 24
_WIDEST_RANGE = 1e4


class Colouring(NamedTuple):
    """A value and a colour for each segment. The last of each is for points without a value."""

    label: str
    palette: dict[str, str]
    """Colours by name, in the order of the codes."""
    values: Floats
    codes: Ints
    limits: tuple[float, float] | None = None
    """If the palette is a logarithmic scale, the values at its ends."""


def colouring(summary: Summary, name: str) -> Colouring:
    """Return one of COLOUR_BY, on a scale that holds for every file of the result."""
    if name not in COLOUR_BY:
        raise InputError(f"Tracks cannot be coloured by '{name}'. {suggest(str(name), COLOUR_BY)}")
    if name not in (offered := colourings(summary)):
        raise NothingToDrawError(
            f"No segment of this result has a {name.replace('_', ' ')}. Colour its tracks by one "
            f"of: {', '.join(offered)}."
        )
    return offered[name]


def colourings(summary: Summary) -> dict[str, Colouring]:
    """Return the colourings for which the result has values."""
    segments, units = summary.segments, units_of(summary.result)
    motions = np.append(segments["motion"].map(MOTIONS.index).to_numpy(int), len(MOTIONS) - 1)
    palette = {motion: MOTION_COLOURS[motion] for motion in MOTIONS}
    found = {"motion": Colouring("class", palette, motions.astype(float), motions)}
    # A segment that is no run has no fitted speed; its net speed measures the same thing.
    speed = segments["speed"].fillna(segments["distance"] / segments["duration"])
    columns = segments.assign(speed=speed).reindex(columns=list(COLOUR_BY[1:]))
    values = {
        name: np.append(column.to_numpy(float, na_value=np.nan), np.nan)
        for name, column in columns.items()
    }
    if (values["state"] >= 0).any():
        found["state"] = _by_state(values["state"])
    labels = {
        "diffusion_coefficient": f"D ({units['diffusion']})",
        "speed": f"net speed ({units['speed']})",
    }
    for name, label in labels.items():
        if (np.isfinite(values[name]) & (values[name] > 0)).any():
            found[name] = _on_log_scale(label, values[name])
    return found


def segment_of_points(summary: Summary, tracks: Ints) -> Ints:
    """Return, for the points of these tracks, the row of their segment; -1 if they have none."""
    first = np.searchsorted(summary.segments["track"].to_numpy(), tracks)
    lengths = summary.result.tracks["n_points"].to_numpy()[tracks]
    number = points_of(summary.result, tracks)["segment"].to_numpy(np.int64, na_value=-1)
    return np.where(number < 0, -1, np.repeat(first, lengths) + number)


def _by_state(values: Floats) -> Colouring:
    states = np.unique(values[values >= 0]).astype(int)
    palette = {f"state {state}": _STATE_COLOURS[state % len(_STATE_COLOURS)] for state in states}
    codes = np.where(values >= 0, np.searchsorted(states, values), len(states))
    return Colouring("state", palette | {NO_VALUE: _GREY}, values, codes)


def _on_log_scale(label: str, values: Floats) -> Colouring:
    """The scale spans the middle 96% of the segments, so that outliers do not flatten it."""
    low, high = np.quantile(values[np.isfinite(values) & (values > 0)], [0.02, 0.98])
    # Never under a factor of 4, or the scatter of equal values would look like a difference.
    widening = np.sqrt(max(4 * low / high, 1))
    low, high = max(low, high / _WIDEST_RANGE) / widening, high * widening
    levels = np.digitize(values, np.geomspace(low, high, _LEVELS + 1)[1:-1])
    shades = colormaps["plasma"](np.linspace(0, 0.9, _LEVELS))
    palette = {f"level {level}": to_hex(shade) for level, shade in enumerate(shades)}
    codes = np.where(np.isnan(values), _LEVELS, levels)
    return Colouring(label, palette | {NO_VALUE: _GREY}, values, codes, (float(low), float(high)))
