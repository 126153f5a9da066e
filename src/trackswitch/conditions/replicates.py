"""One row of summaries for each replicate."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trackswitch.records.motion import MOTIONS
from trackswitch.summaries.dwell import mean_per_episode
from trackswitch.summaries.episodes import RUN, UNDETERMINED, seeks_changes
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import class_name

Samples = Mapping[str, tuple[str, str]]
"""The condition and replicate of each source."""


class Quantity(NamedTuple):
    """A column of the replicates table."""

    label: str
    unit: str
    """A key of ``units_of``."""
    as_ratio: bool = True


_CLASSES = [motion for motion in MOTIONS if motion != UNDETERMINED]
QUANTITIES = {
    "run_duration": Quantity("run duration", "time"),
    "run_length": Quantity("run length", "length"),
    "speed": Quantity("run speed", "speed"),
    "diffusion_coefficient": Quantity("D when Brownian", "diffusion"),
    "switch_rate": Quantity("switch rate", "rate", as_ratio=False),
    **{f"time_share_{m}": Quantity(f"time {class_name(m)}", "share", False) for m in _CLASSES},
    **{f"dwell_{m}": Quantity(f"{class_name(m)} dwell", "time") for m in _CLASSES if m != RUN},
}


def replicate_table(summary: Summary, samples: Samples) -> pd.DataFrame:
    """Pool the files of each replicate. A quantity that cannot be measured there is NaN."""
    files: dict[tuple[str, str], list[str]] = {}
    for source, sample in samples.items():
        files.setdefault(sample, []).append(source)
    read = {one["name"] for one in summary.result.run["inputs"]}
    rows = [
        {"condition": condition, "replicate": replicate, "n_files": len(read.intersection(sources))}
        | _measure(summary, sources)
        for (condition, replicate), sources in files.items()
    ]
    counts = ["n_files", "n_tracks", "n_runs", "time"]
    table = pd.DataFrame(rows, columns=["condition", "replicate", *counts, *QUANTITIES])
    return table.astype(dict.fromkeys(QUANTITIES, float))


def measured_quantities(replicates: pd.DataFrame) -> list[str]:
    """Return the quantities that are not zero or missing in every replicate."""
    return [name for name in QUANTITIES if replicates[name].fillna(0).any()]


def _measure(summary: Summary, sources: list[str]) -> dict[str, Any]:
    segments, episodes = (
        table[table["source"].isin(sources) & (table["motion"] != UNDETERMINED)]
        for table in (summary.segments, summary.episodes)
    )
    stays = {motion: episodes[episodes["motion"] == motion] for motion in _CLASSES}
    time = float(episodes["duration"].sum())
    row = {"n_tracks": segments["track"].nunique(), "n_runs": len(stays[RUN]), "time": time}
    if not time:
        return row
    changes = summary.result.changepoints["source"].isin(sources).sum()
    return row | {
        "run_duration": mean_per_episode(stays[RUN]),
        "run_length": mean_per_episode(stays[RUN], "distance"),
        "speed": _time_average(segments, RUN, "speed"),
        "diffusion_coefficient": _time_average(segments, "brownian", "diffusion_coefficient"),
        "switch_rate": changes / time if seeks_changes(summary.result) else None,
        **{f"time_share_{m}": own["duration"].sum() / time for m, own in stays.items()},
        **{f"dwell_{m}": mean_per_episode(own) for m, own in stays.items() if m != RUN},
    }


def _time_average(segments: pd.DataFrame, motion: str, column: str) -> float:
    own = segments[(segments["motion"] == motion) & np.isfinite(segments[column])]
    time = own["duration"].sum()
    return float((own[column] * own["duration"]).sum() / time) if time else math.nan
