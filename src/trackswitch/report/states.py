"""What the report says of the fitted states."""

from typing import Any

import pandas as pd

from trackswitch.records.tables import ResultTables
from trackswitch.summaries.process import BOUND_BELOW, has_physical_units, mostly_short
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import class_name, counted, listed, number, percent, units_of

_MOST_ROWS = 60
_WIDEST_INTERVAL = 3.0
"""A mean is quoted only if its upper limit is within this factor of its lower one."""
_MOST_TRACK_LENGTHS = 2.0
"""Nor is a stay that would outlast nearly all tracks by more than this factor."""


def well_supported(result: ResultTables, mean: float, low: float, high: float) -> bool:
    """Return whether a mean stay is fit to be quoted."""
    longest = result.tracks["duration"][result.tracks["n_points"] > 1].quantile(0.99)
    return bool(high < _WIDEST_INTERVAL * low and mean < _MOST_TRACK_LENGTHS * longest)


def state_sentences(summary: Summary) -> list[str]:
    """Return a headline, and what else the states of short tracks show."""
    assert summary.process is not None
    result, states, units = summary.result, summary.process.states, units_of(summary.result)
    means, tracks = summary.process.quantities, int((result.tracks["n_points"] > 1).sum())
    meaning = (
        f"D under {BOUND_BELOW} µm²/s"
        if has_physical_units(result.run)
        else "a step smaller than the localisation error"
    )
    share, rest = means["bound_fraction"], means["mobile_diffusion_coefficient"]
    headline = (
        f"Particles are bound for {percent(share)} of the time"
        if share
        else "No bound state was found"
    )
    if pd.notna(rest):
        headline += f"; {'otherwise they' if share else 'particles'} move with a mean D of "
        headline += f"{number(rest, 2)} {units['diffusion']}"
    if len(summary.conditions) > 1:
        headline = f"With all conditions together: {headline[0].lower()}{headline[1:]}"
    sentences = [
        f"{headline}.",
        f"Most steps lie in short tracks, so these figures come from states fitted to all "
        f"{counted(tracks, 'track')} of two points or more. Bound means {meaning}.",
    ]
    if states["source"].nunique() > 1:
        return sentences
    described = [
        f"{percent(row['occupancy'])} {class_name(row['motion'])}"
        + f" at D = {number(row['diffusion_coefficient'], 2)}" * (row["motion"] != "immobile")
        for row in states.to_dict("records")
    ]
    sentences.append(f"The data support {counted(len(states), 'state')}: {listed(described)}.")
    stays = [
        f"{number(row['mean_dwell'], 2)} {units['time']} in state {row['state']}"
        for row in states.to_dict("records")
        if well_supported(result, *(row[f"mean_dwell{side}"] for side in ("", "_low", "_high")))
    ]
    unknown = "The tracks are too short, or the changes too few, to say how long {} lasts."
    if stays:
        sentences.append(f"A stay lasts on average {listed(stays)}.")
    if len(stays) < len(states) > 1:
        sentences.append(unknown.format("any other stay" if stays else "a stay in a state"))
    return sentences


def state_rows(summary: Summary) -> dict[str, Any]:
    """Return what the template of the states' section needs; nothing if there are no states."""
    if summary.process is None:
        return {"first": False, "rows": []}
    states: pd.DataFrame = summary.process.states
    return {
        "rows": states.head(_MOST_ROWS).to_dict("records"),
        "count": len(states),
        "by_file": states["source"].nunique() > 1,
        "has_speed": bool(states["speed"].notna().any()),
        "first": mostly_short(summary.result),
    }
