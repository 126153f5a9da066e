"""The process that ``auto`` fitted, summed over states and files into classes of motion.

Its shares and rates count events too brief to report. A class that a file has too little of to
learn has no state there, and then the file's detected segments stand in.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from trackswitch.records.tables import ResultTables
from trackswitch.summaries.episodes import RUN, UNDETERMINED

BOUND_BELOW = 0.1
"""The diffusion coefficient in µm²/s under which a state counts as bound."""
_FEWEST_EXITS = 2.0
_OF_BINDING = {"bound_fraction", "bound_diffusion_coefficient", "mobile_diffusion_coefficient"}
_PAIR = ["source", "before", "after"]


@dataclass(frozen=True)
class FittedProcess:
    """Some files' rows of the tables of these names."""

    states: pd.DataFrame
    rates: pd.DataFrame
    segments: pd.DataFrame
    changepoints: pd.DataFrame
    bound_below: pd.Series
    """By source: the diffusion coefficient under which a state is bound; NaN if none is."""

    @cached_property
    def time(self) -> pd.Series:
        """The time in each class."""
        fitted = self.states.groupby(["source", "motion"])["time"].sum()
        known = self.segments[self.segments["motion"] != UNDETERMINED]
        time = fitted.combine_first(known.groupby(["source", "motion"])["duration"].sum())
        time *= (fitted.groupby("source").sum() / time.groupby("source").sum()).reindex(
            time.index, level=0
        )
        return time.groupby("motion").sum()

    @cached_property
    def switches(self) -> pd.DataFrame:
        """By ``before`` and ``after``: the ``expected`` number of changes, and the squared
        distances ``below`` and ``above`` it of its 95% limits."""
        states, rates = self.states.set_index(["source", "state"]), self.rates
        before, after = (
            states.reindex(pd.MultiIndex.from_frame(rates[["source", side]])) for side in _PAIR[1:]
        )
        time = before["time"].to_numpy()
        fitted = rates[["source"]].assign(
            before=before["motion"].to_numpy(),
            after=after["motion"].to_numpy(),
            expected=time * rates["rate"],
            below=(time * (rates["rate"] - rates["rate_low"])) ** 2,
            above=(time * (rates["rate_high"] - rates["rate"])) ** 2,
        )
        known = self.changepoints[(self.changepoints[_PAIR[1:]] != UNDETERMINED).all(axis=1)]
        count = known.groupby(_PAIR).size().astype(float)
        detected = pd.DataFrame({"expected": count, "below": 4 * count, "above": 4 * count + 9})
        return fitted.groupby(_PAIR).sum().combine_first(detected).groupby(_PAIR[1:]).sum()

    def mean_dwell(self, motion: str) -> tuple[float, float, float]:
        """Return the time in a class over its exits, with 95% limits; NaN if it has hardly any."""
        table = self.switches.reset_index()
        exits = table[(table["before"] == motion) & (table["after"] != motion)]
        count, time = exits["expected"].sum(), self.time.get(motion, 0.0)
        if count < _FEWEST_EXITS:
            return math.nan, math.nan, math.nan
        own = self.states[self.states["motion"] == motion]
        if len(own) == 1 == self.states["source"].nunique() and own["mean_dwell"].notna().all():
            return tuple(own[["mean_dwell", "mean_dwell_low", "mean_dwell_high"]].iloc[0])
        fewest, most = count - exits["below"].sum() ** 0.5, count + exits["above"].sum() ** 0.5
        return time / count, time / most, time / fewest if fewest > 1e-6 * count else math.inf

    @cached_property
    def quantities(self) -> dict[str, float]:
        """Those of ``QUANTITIES`` that come from the states themselves; else NaN."""
        states, diffusion = self.states, self.states["diffusion_coefficient"]
        running = states["motion"] == RUN
        limit = states["source"].map(self.bound_below).astype(float)
        bound = ~running & (diffusion < limit) | (states["motion"] == "immobile")
        time = states["time"].sum()
        # Segments give the mean D, unless most of the time is in tracks too short to have any.
        unsegmented = self.segments["duration"].sum() < time / 2
        free = (states["motion"] == "brownian") & unsegmented
        means = {
            "diffusion_coefficient": self._mean("diffusion_coefficient", free),
            "speed": self._mean("speed", running),
        }
        if limit.isna().all():
            return means
        return means | {
            "bound_fraction": states["time"][bound].sum() / time if time else math.nan,
            "bound_diffusion_coefficient": self._mean("diffusion_coefficient", bound),
            "mobile_diffusion_coefficient": self._mean("diffusion_coefficient", ~bound & ~running),
        }

    def _mean(self, column: str, chosen: pd.Series) -> float:
        own = self.states[chosen & np.isfinite(self.states[column]) & (self.states["time"] > 0)]
        return float(np.average(own[column], weights=own["time"])) if len(own) else math.nan


def has_physical_units(run: dict) -> bool:
    return bool(run["units"] == {"length": "µm", "time": "s"})


def mostly_short(result: ResultTables) -> bool:
    """Return whether there are states, and half the steps lie in tracks too short to segment."""
    if "states" not in result.extras:
        return False
    steps = (result.tracks["n_points"] - 1).clip(lower=0)
    short = (result.tracks["status"] == "skipped") | (steps < 15)
    return bool(steps[short].sum() >= steps.sum() / 2)


def bound_limits(result: ResultTables) -> pd.Series:
    """Return ``bound_below``. Without physical units, bound is a step under the error's size.

    Vesicles diffuse more slowly than a bound molecule does. So the limit applies only if the
    files have states on both sides of it, or the tracks are short, or the user has asked for it.
    """
    run, states = result.run, result.extras["states"]
    physical = has_physical_units(run)
    limits = pd.Series(
        {
            one["name"]: BOUND_BELOW
            if physical
            else one["noise"]["localization_error"][0] ** 2 / (2 * (one["dt"] or 1))
            for one in run["inputs"]
            if one["noise"]
        },
        dtype=float,
    )
    faster = states["diffusion_coefficient"] >= states["source"].map(limits).astype(float)
    asked = set(run["settings"].get("primary") or ()) & _OF_BINDING
    applies = asked or faster[states["motion"] != RUN].nunique() == 2 or mostly_short(result)
    return limits if applies else limits * math.nan
