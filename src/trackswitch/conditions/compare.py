"""Adding a sample sheet's conditions to a result."""

from dataclasses import replace

import pandas as pd

from trackswitch.conditions.inference import comparison_table
from trackswitch.conditions.replicates import Samples, file_table, replicate_table
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import listed, units_of


def with_conditions(result: ResultTables, samples: Samples) -> ResultTables:
    """Return the result with the extras ``files``, ``replicates`` and ``comparison``.

    ``samples`` gives each source's condition and replicate; the first condition is the reference.
    The tables of tracks and segments gain both as columns.
    """
    samples = _by_movie(result, samples)
    summary, settings = Summary(result), result.run["settings"]
    replicates = replicate_table(summary, samples)
    comparison = comparison_table(
        replicates, units_of(result), settings.get("paired", False), settings.get("primary") or ()
    )
    files = file_table(summary, samples)
    warnings = [*_warnings(result, samples, replicates), *_left_out(replicates, comparison)]
    return replace(
        result,
        tracks=_labelled(result.tracks, samples),
        segments=_labelled(result.segments, samples),
        extras=result.extras | {"files": files, "replicates": replicates, "comparison": comparison},
        run=result.run | {"warnings": [*result.run["warnings"], *warnings]},
    )


def _by_movie(result: ResultTables, samples: Samples) -> Samples:
    """A file that holds several movies stands for all of them."""
    movies: dict[str | None, list[str]] = {}
    for one in result.run["inputs"]:
        movies.setdefault(one.get("file"), []).append(one["name"])
    return {name: sample for file, sample in samples.items() for name in movies.get(file, [file])}


def _labelled(table: pd.DataFrame, samples: Samples) -> pd.DataFrame:
    labels = pd.DataFrame(list(samples.values()), list(samples), ["condition", "replicate"])
    return table.assign(
        **{name: table["source"].map(labels[name]).fillna("").astype("str") for name in labels}
    )


def _warnings(result: ResultTables, samples: Samples, replicates: pd.DataFrame) -> list[str]:
    inputs, warnings = result.run["inputs"], []
    if unlisted := [one["name"] for one in inputs if one["name"] not in samples]:
        warnings.append(
            f"Not in the sample sheet, so left out of the comparison: {listed(unlisted)}."
        )
    for empty in replicates[replicates["n_tracks"] == 0].itertuples():
        warnings.append(
            f"Replicate '{empty.replicate}' of '{empty.condition}' has no analysed track, so it "
            "is left out of the comparison. Check its files."
        )
    # A failed file and an empty replicate each have a warning already.
    known = {one["name"] for one in (*inputs, *result.run["failed_inputs"])}
    used = replicates[replicates["n_tracks"] > 0].set_index(["condition", "replicate"]).index
    if absent := [name for name, own in samples.items() if own in used and name not in known]:
        warnings.append(
            f"In the sample sheet but without tracks, so not compared: {listed(absent)}."
        )
    counts = (replicates["n_tracks"] > 0).groupby(replicates["condition"], sort=False).sum()
    if len(counts) == 1:
        warnings.append("The sample sheet has one condition, so there is nothing to compare.")
    elif few := [f"'{condition}'" for condition in counts.index[counts < 2]]:
        warnings.append(
            f"With under two replicates of {listed(few)}, differences have no interval or p-value: "
            "tracks of one replicate cannot show how replicates vary. Repeat the experiment, "
            "ideally three times or more."
        )
    intervals = {f"{one['dt']:.2g}" for one in inputs if one["dt"]}
    if len(counts) > 1 and len(intervals) > 1:
        warnings.append(
            f"The files have different frame intervals ({listed(sorted(intervals, key=float))} s). "
            "What can be detected depends on the interval, so conditions may differ for that "
            "reason alone. Compare movies that were recorded alike."
        )
    return warnings


def _left_out(replicates: pd.DataFrame, comparison: pd.DataFrame) -> list[str]:
    """Say where a primary test rests on fewer replicates than the sheet lists."""
    counts = replicates["condition"].value_counts()
    warnings = []
    for row in comparison[comparison["primary"]].itertuples():
        used, given = (
            row.n_replicates + row.n_reference,
            counts[[row.condition, row.reference]].sum(),
        )
        if used < given:
            warnings.append(
                f"The test of {row.quantity} in '{row.condition}' against '{row.reference}' uses "
                f"{used} of their {given} replicates. The others have no value"
                f"{', or no partner with one' * row.paired}: see replicates.csv."
            )
    return warnings
