"""The summary tables of a result, or of some of its files, each computed once.

Every share, mean and rate comes from ``time_in_class``, ``dwell_times`` and ``transitions``: the
report, the figures and the comparison of conditions only read those. Where a process was fitted,
they describe it; counts and medians always describe the detected episodes.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.dwell import mean_dwell_interval, mean_per_episode, median_dwell
from trackswitch.summaries.episodes import (
    RUN,
    UNDETERMINED,
    episodes_of,
    measured_segments,
    seeks_changes,
)
from trackswitch.summaries.msd import TrackMsds, msd_table, track_msds
from trackswitch.summaries.process import FittedProcess, bound_limits
from trackswitch.summaries.quantities import QUANTITIES

_CLASS_COLUMNS = ["motion", "time", "time_share", "n_tracks", "n_segments"]
_DWELL_COLUMNS = [
    *("motion", "n_episodes", "n_censored", "n_ended"),
    *("mean_dwell", "mean_dwell_low", "mean_dwell_high", "median_dwell"),
]


class Summary:
    """The tables behind the figures and the report, for ``sources``, in output units."""

    def __init__(self, result: ResultTables) -> None:
        self.result = result
        self.sources: list[str] = [one["name"] for one in result.run["inputs"]]
        self._whole: Summary | None = None

    def within(self, sources: Iterable[str]) -> "Summary":
        """Return the summary of these sources alone: a file, a replicate or a condition."""
        part, wanted = Summary(self.result), set(sources)
        part.sources = [name for name in self.sources if name in wanted]
        part._whole = self._whole or self
        return part

    @cached_property
    def conditions(self) -> dict[str, "Summary"]:
        """The summary of each condition, the reference first; empty without a sample sheet."""
        if "replicates" not in self.result.extras:
            return {}
        files = self.result.tracks.drop_duplicates("source")
        parts = {
            name: self.within(files["source"][files["condition"] == name])
            for name in self.result.extras["replicates"]["condition"].unique()
        }
        return {name: part for name, part in parts.items() if part.sources}

    @cached_property
    def segments(self) -> pd.DataFrame:
        return self._own(self._whole.segments) if self._whole else measured_segments(self.result)

    @cached_property
    def episodes(self) -> pd.DataFrame:
        return self._own(self._whole.episodes) if self._whole else episodes_of(self.segments)

    @cached_property
    def process(self) -> FittedProcess | None:
        """None unless the method fitted states to these files."""
        result = self.result
        if "states" not in result.extras or self._own(result.extras["states"]).empty:
            return None
        tables = (
            result.extras["states"],
            result.extras["rates"],
            result.segments,
            result.changepoints,
        )
        states, rates, segments, changes = map(self._own, tables)
        whole = self._whole and self._whole.process
        limits = whole.bound_below if whole else bound_limits(result)
        return FittedProcess(states, rates, segments, changes, limits)

    @cached_property
    def time_in_class(self) -> pd.DataFrame:
        """A row for each class that occurs. Shares are of all the time that was analysed."""
        detected = self.segments.groupby("motion")["duration"].sum()
        times, rows = self.process.time if self.process else detected, []
        for motion in (one for one in MOTIONS if one in times or one in detected):
            own, time = self.segments[self.segments["motion"] == motion], times.get(motion, 0.0)
            rows.append(
                (motion, time, time / (times.sum() or 1.0), own["track"].nunique(), len(own))
            )
        table = pd.DataFrame(rows, columns=_CLASS_COLUMNS)
        if self.process:
            table["detected_share"] = (
                table["motion"].map(detected / detected.sum()).astype(float).fillna(0)
            )
        return table

    @cached_property
    def dwell_times(self) -> pd.DataFrame:
        """A row for each determined class that occurs."""
        rows = []
        for motion in self.time_in_class["motion"][self.time_in_class["motion"] != UNDETERMINED]:
            own = self.episodes[self.episodes["motion"] == motion]
            counts = len(own), (~(own["start_seen"] & own["end_seen"])).sum(), own["end_seen"].sum()
            mean = (
                self.process.mean_dwell(motion)
                if self.process
                else (mean_per_episode(own), *mean_dwell_interval(own))
            )
            rows.append((motion, *counts, *mean, median_dwell(own)))
        return pd.DataFrame(rows, columns=_DWELL_COLUMNS)

    @cached_property
    def transitions(self) -> pd.DataFrame:
        """Change points by the classes on either side; ``rate`` is per time spent in ``before``."""
        counts = self._own(self.result.changepoints).groupby(["before", "after"]).size()
        table = pd.DataFrame({"count": counts, "expected": counts})
        if self.process:
            expected = self.process.switches["expected"]
            pairs = counts.index.union(expected.index[expected >= 1])
            table = pd.DataFrame(
                {"count": counts.reindex(pairs, fill_value=0), "expected": expected.reindex(pairs)}
            )
        table = table.reset_index()
        table = table.sort_values("count", ascending=False, kind="stable", ignore_index=True)
        time = self.time_in_class.set_index("motion")["time"]
        rates = table.pop("expected") / table["before"].map(time).astype(float)
        return table.assign(rate=rates)

    @cached_property
    def quantities(self) -> dict[str, Any]:
        """What was counted, then each of QUANTITIES: NaN if it cannot be measured here.

        Time in undetermined segments is left out.
        """
        all_times = self.time_in_class.set_index("motion")["time"]
        times = all_times.drop(UNDETERMINED, errors="ignore")
        time = float(times.sum())
        runs = self.episodes[self.episodes["motion"] == RUN]
        tracks = self.segments["track"][self.segments["motion"] != UNDETERMINED]
        # A track too short to segment still informs the states.
        count = (
            (self._own(self.result.tracks)["n_points"] > 1).sum()
            if self.process
            else tracks.nunique()
        )
        counts = {"n_tracks": int(count), "n_runs": len(runs), "time": time}
        dwell = self.dwell_times.set_index("motion")["mean_dwell"]
        run_duration = dwell.get(RUN, math.nan)
        fitted = (
            {k: v for k, v in self.process.quantities.items() if not math.isnan(v)}
            if self.process
            else {}
        )
        net_speed = fitted.get("speed", _ratio(runs["distance"].sum(), runs["duration"].sum()))
        values = {
            "run_duration": run_duration,
            "run_length": run_duration * net_speed,
            "speed": self._time_average(RUN, "speed"),
            "diffusion_coefficient": self._time_average("brownian", "diffusion_coefficient"),
            **{f"time_share_{motion}": _ratio(times.get(motion, 0), time) for motion in MOTIONS},
            **{f"dwell_{motion}": mean for motion, mean in dwell.items()},
            **fitted,
        }
        if seeks_changes(self.result):
            before, after = self.transitions["before"], self.transitions["after"]
            switches = self.transitions["rate"] * before.map(all_times).astype(float)
            begun = switches[(after == RUN) & ~before.isin([RUN, UNDETERMINED])].sum()
            values["switch_rate"] = _ratio(switches.sum(), time)
            values["run_rate"] = _ratio(begun, times.drop(RUN, errors="ignore").sum())
        return counts | {name: float(values.get(name, math.nan)) for name in QUANTITIES}

    @cached_property
    def track_msds(self) -> TrackMsds:
        """Those of every track of the result, whatever the sources."""
        return self._whole.track_msds if self._whole else track_msds(self.result)

    @cached_property
    def msd(self) -> pd.DataFrame:
        """The mean squared displacement of all tracks together, and within each class."""
        chosen = self.result.tracks["source"].isin(self.sources).to_numpy()
        return msd_table(self.result, self.track_msds, chosen)

    def _own(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["source"].isin(self.sources)]

    def _time_average(self, motion: str, column: str) -> float:
        segments = self.segments
        own = segments[(segments["motion"] == motion) & np.isfinite(segments[column])]
        return _ratio((own[column] * own["duration"]).sum(), own["duration"].sum())


def by_motion(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each class that occurs, in the usual order of the classes."""
    groups = {motion: table[table["motion"] == motion] for motion in MOTIONS}
    return {motion: rows for motion, rows in groups.items() if len(rows)}


def _ratio(amount: float, total: float) -> float:
    return amount / total if total else math.nan
