"""Dwell times from episodes, some of which are censored."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from trackswitch.support.ragged import Floats


def survival(episodes: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return Kaplan and Meier's curve: durations, and the share of episodes that outlast each.

    Only episodes whose start was seen count. The others are of unknown age, and long ones are
    over-represented among them.
    """
    begun = episodes[episodes["start_seen"]]
    # Sums of frame times differ in their last bits, which must not break ties.
    times, slot = np.unique(begun["duration"].to_numpy(np.float32), return_inverse=True)
    at_risk = np.cumsum(np.bincount(slot)[::-1])[::-1]
    ended = np.bincount(slot, begun["end_seen"].to_numpy(float))
    return times.astype(float), np.cumprod(1 - ended / at_risk, dtype=np.float64)


def median_dwell(episodes: pd.DataFrame) -> float:
    """Return the duration at which ``survival`` falls to a half; NaN if it never does."""
    times, outlasting = survival(episodes)
    reached = times[outlasting <= 0.5 + 1e-9]
    return float(f"{reached[0]:.7g}") if len(reached) else math.nan


def mean_per_episode(episodes: pd.DataFrame, column: str = "duration") -> float:
    """Return the mean of a whole episode: the total observed, over the number of ends seen.

    This is the maximum-likelihood estimate for censored exponential dwell times. It is consistent
    for any law if tracks start and stop regardless of the motion. NaN if no end was seen.
    """
    ends = episodes["end_seen"].sum()
    return float(episodes[column].sum() / ends) if ends else math.nan


def mean_dwell_interval(episodes: pd.DataFrame) -> tuple[float, float]:
    """Return a 95% interval of the mean duration: the delta method on its log, across tracks."""
    totals = episodes.groupby("track")[["duration", "end_seen"]].sum().astype(float)
    if (totals["end_seen"] > 0).sum() < 2:
        return math.nan, math.nan
    shares, count = totals / totals.sum(), len(totals)
    variance = ((shares["duration"] - shares["end_seen"]) ** 2).sum() * count / (count - 1)
    freedom = (totals["end_seen"] > 0).sum() - 1
    factor = math.exp(stdtrit(freedom, 0.975) * math.sqrt(variance))
    mean = mean_per_episode(episodes)
    return mean / factor, mean * factor
