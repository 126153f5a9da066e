"""What a result says, in plain words."""

import pandas as pd
from scipy.special import bdtrc

from trackswitch.conditions.wording import differences
from trackswitch.records.tables import ResultTables
from trackswitch.report.cautions import if_auto_applies
from trackswitch.report.states import state_sentences, well_supported
from trackswitch.summaries.episodes import RUN, UNDETERMINED, seeks_changes
from trackswitch.summaries.process import mostly_short
from trackswitch.summaries.summary import Summary
from trackswitch.summaries.words import (
    MOTION_MEANINGS,
    class_name,
    counted,
    listed,
    number,
    percent,
    units_of,
)

_KINDS = {
    "motion": "of the class of motion",
    "diffusivity": "of the diffusion coefficient",
    "velocity": "of direction or speed",
    "state": "of another parameter",
}


def findings(summary: Summary) -> list[str]:
    """Return sentences, of which the first is the headline."""
    result = summary.result
    if mostly_short(result):
        return [*differences(result), *state_sentences(summary), *_of_tracks(result)[::2]]
    if summary.segments.empty:
        return _of_tracks(result)
    pooled = "With all conditions together: " * (len(summary.conditions) > 1)
    measures = [
        pooled + text[0].lower() + text[1:] if pooled else text
        for text in (_time(summary), _runs(summary))
        if text
    ]
    return [*differences(result), *_of_tracks(result), *measures]


def closing_lines(result: ResultTables) -> list[str]:
    """Return what the terminal says of a result, in the report's own sentences."""
    analysed = (result.tracks["status"] == "analysed").sum()
    counts = (
        f"{result.run['settings']['method']}: analysed {analysed} of {len(result.tracks)} tracks; "
        f"{len(result.changepoints)} change points."
    )
    headline = (
        state_sentences(Summary(result))[:2] if mostly_short(result) else _of_tracks(result)[:1]
    )
    return [counts, *headline, *differences(result)]


def _of_tracks(result: ResultTables) -> list[str]:
    tracks = result.tracks[result.tracks["status"] == "analysed"]
    if tracks.empty:
        total = len(result.tracks)
        if "states" in result.extras:
            return ["No track is long enough to be cut into segments."]
        return [f"No track could be analysed: {counted(total, 'track')} read, and all skipped."]
    return _changes(result, tracks) if seeks_changes(result) else _labels(result, tracks)


def _changes(result: ResultTables, tracks: pd.DataFrame) -> list[str]:
    changed, total = int((tracks["n_changepoints"] > 0).sum()), len(tracks)
    if not changed:
        return [
            f"No change of motion was found in the {counted(total, 'analysed track')}.",
            "Brief or slight changes can go unseen, most of all in short tracks.",
        ]
    kinds = [
        f"{count:,} {_KINDS.get(str(kind), kind)}"
        for kind, count in result.changepoints["kind"].value_counts().items()
    ]
    changes = counted(len(result.changepoints), "change")
    verb = "changes how it moves" if changed == 1 else "change how they move"
    return [
        f"{changed:,} of {counted(total, 'analysed track')} ({percent(changed / total)}) {verb}."
        if total > 1
        else f"The one analysed track {verb}.",
        f"{changes} in all: {listed(kinds)}."
        if len(kinds) > 1
        else f"{changes} {kinds[0].partition(' ')[2]} in all.",
        _chance(result, changed, total),
    ]


def _chance(result: ResultTables, changed: int, total: int) -> str:
    settings = result.run["settings"]
    if "alpha" not in settings:
        return (
            f"The method {settings['method']} has no set false-alarm rate, so it cannot say how "
            "many of these changes are chance."
            + if_auto_applies(result, " The default method, auto, has one.")
        )
    alpha = settings["alpha"]
    level = f"The false-alarm rate is {percent(alpha)} of the tracks that diffuse freely throughout"
    if total == 1:
        return f"{level}."
    verdict = (
        "The number found is well beyond that."
        if bdtrc(changed - 1, total, alpha) < 0.01
        else "The number found is not clearly more, so treat each change with caution."
    )
    return f"{level}, so chance alone would flag up to about {number(alpha * total, 2)}. {verdict}"


def _labels(result: ResultTables, tracks: pd.DataFrame) -> list[str]:
    counts = [
        f"{count:,} {class_name(str(motion))}"
        for motion, count in tracks["motion"].value_counts().items()
    ]
    return [
        f"{counted(len(tracks), 'track')} analysed: {listed(counts)}.",
        f"The method {result.run['settings']['method']} gives one label to a whole track and does "
        "not look for changes within it."
        + if_auto_applies(result, " The default method, auto, does."),
    ]


def _time(summary: Summary) -> str:
    table = summary.time_in_class.sort_values("time", ascending=False)
    if set(table["motion"]) == {UNDETERMINED}:
        return "No segment could be given a class of motion."
    shares = [
        f"{percent(row.time_share)} is {class_name(row.motion)} ({MOTION_MEANINGS[row.motion]})"
        for row in table[table["time"] > 0].itertuples()
    ]
    origin = " These shares count stays too brief to show as segments." * (
        summary.process is not None
    )
    return f"Of the analysed time, {listed(shares)}.{origin}"


def _runs(summary: Summary) -> str:
    runs = summary.episodes[summary.episodes["motion"] == RUN]
    if not runs["end_seen"].any():
        return ""
    units, means = units_of(summary.result), summary.quantities
    seen = (
        f"{runs['end_seen'].sum():,} of {counted(len(runs), 'detected run')} ended within a track"
    )
    dwell = summary.dwell_times.set_index("motion").loc[RUN].to_dict()
    if not well_supported(
        summary.result, *(dwell[f"mean_dwell{side}"] for side in ("", "_low", "_high"))
    ):
        return (
            f"{seen}. The mean duration of a run is too uncertain to quote here: its 95% interval "
            "is wide or unknown, or it is far longer than the tracks. Any mean under Dwell times "
            "is only a rough guide."
        )
    origin = (
        "These means come from the fitted model, so they allow for runs too brief to report, and "
        "for those that a track's start or end cuts short (censoring)"
        if summary.process
        else "These means are corrected for runs that a track's start or end cuts short "
        "(censoring), so they can exceed the runs that you see"
    )
    return (
        f"A run (an unbroken stretch of directed motion) lasts {number(means['run_duration'])} "
        f"{units['time']} and covers {number(means['run_length'])} {units['lengths']} on "
        f"average. {origin}; {seen}."
    )
