"""The summary tables of a result, each computed once."""

from functools import cached_property

import pandas as pd

from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.dwell import mean_dwell_interval, mean_per_episode, median_dwell
from trackswitch.summaries.episodes import UNDETERMINED, episodes_of, measured_segments

_CLASS_COLUMNS = ["motion", "time", "time_share", "n_tracks", "n_segments"]
_DWELL_COLUMNS = [
    *("motion", "n_episodes", "n_censored", "n_ended"),
    *("mean_dwell", "mean_dwell_low", "mean_dwell_high", "median_dwell"),
]


class Summary:
    """A result, and the tables that its figures and report rest on. Times are in output units."""

    def __init__(self, result: ResultTables) -> None:
        self.result = result

    @cached_property
    def segments(self) -> pd.DataFrame:
        return measured_segments(self.result)

    @cached_property
    def episodes(self) -> pd.DataFrame:
        return episodes_of(self.segments)

    @cached_property
    def time_in_class(self) -> pd.DataFrame:
        """A row for each class that occurs. Shares are of all the time in analysed tracks."""
        total = self.segments["duration"].sum() or 1.0
        rows = [
            (motion, time := own["duration"].sum(), time / total, own["track"].nunique(), len(own))
            for motion, own in by_motion(self.segments).items()
        ]
        return pd.DataFrame(rows, columns=_CLASS_COLUMNS)

    @cached_property
    def dwell_times(self) -> pd.DataFrame:
        """A row for each determined class that occurs."""
        rows = [
            (
                *(motion, len(own), (~(own["start_seen"] & own["end_seen"])).sum()),
                *(own["end_seen"].sum(), mean_per_episode(own), *mean_dwell_interval(own)),
                median_dwell(own),
            )
            for motion, own in by_motion(self.episodes).items()
            if motion != UNDETERMINED
        ]
        return pd.DataFrame(rows, columns=_DWELL_COLUMNS)

    @cached_property
    def transitions(self) -> pd.DataFrame:
        """Change points by the classes on either side; ``rate`` is per time spent in ``before``."""
        counts = self.result.changepoints.groupby(["before", "after"]).size()
        table = counts.rename("count").reset_index()
        table = table.sort_values("count", ascending=False, kind="stable", ignore_index=True)
        time = self.time_in_class.set_index("motion")["time"]
        return table.assign(rate=table["count"] / table["before"].map(time).astype(float))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables that are saved with a report, by the stem of their file."""
        return {
            "time_in_class": self.time_in_class,
            "dwell_times": self.dwell_times,
            "transitions": self.transitions,
            "episodes": self.episodes.drop(columns="track"),
        }


def by_motion(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the rows of each class that occurs, in the usual order of the classes."""
    groups = {motion: table[table["motion"] == motion] for motion in MOTIONS}
    return {motion: rows for motion, rows in groups.items() if len(rows)}
