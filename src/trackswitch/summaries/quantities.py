"""The quantities by which files, replicates and conditions are compared. ``summary`` measures them.

This module imports no table library, so that a name can be checked before any work.
"""

from typing import NamedTuple

WHOLE_TRACK_METHODS = ("classify", "msd")
"""These give one label to a track, and look for no change within it."""


class Quantity(NamedTuple):
    """A column of files.csv and replicates.csv."""

    label: str
    unit: str
    """A key of ``units_of``."""
    meaning: str
    as_ratio: bool = True
    needs_changes: bool = True

    @property
    def censored(self) -> bool:
        """Whether it is a mean over episodes, of which some are cut short."""
        return self.unit in ("time", "length")


_CLASS_NAMES = {
    "brownian": "Brownian",
    **{motion: motion for motion in ("subdiffusive", "superdiffusive", "immobile")},
}
_CORRECTED = "corrected for those that a track's end cuts short"
QUANTITIES = {
    "run_duration": Quantity("run duration", "time", f"Mean duration of a run, {_CORRECTED}"),
    "run_length": Quantity("run length", "length", f"Mean distance of a run, {_CORRECTED}"),
    "speed": Quantity("run speed", "speed", "Mean speed during runs", needs_changes=False),
    "diffusion_coefficient": Quantity(
        "D when Brownian",
        "diffusion",
        "Mean diffusion coefficient during free diffusion",
        needs_changes=False,
    ),
    "switch_rate": Quantity("switch rate", "rate", "Changes of any kind, per time", as_ratio=False),
    **{
        f"time_share_{motion}": Quantity(
            f"time {name}",
            "share",
            f"Share of the time that is {name}",
            as_ratio=False,
            needs_changes=False,
        )
        for motion, name in _CLASS_NAMES.items()
    },
    **{
        f"dwell_{motion}": Quantity(
            f"{name} dwell", "time", f"Mean duration of an unbroken {name} stay, {_CORRECTED}"
        )
        for motion, name in _CLASS_NAMES.items()
        if motion != "superdiffusive"
    },
    "run_rate": Quantity("run rate", "rate", "Runs begun, per time spent not running"),
    "bound_fraction": Quantity(
        "bound fraction",
        "share",
        "Share of the time in states that are immobile or, in µm²/s, have D under 0.1",
        as_ratio=False,
    ),
    "bound_diffusion_coefficient": Quantity(
        "D when bound", "diffusion", "Mean D of the bound states"
    ),
    "mobile_diffusion_coefficient": Quantity(
        "D when mobile", "diffusion", "Mean D of the other states, apart from runs"
    ),
}
