"""The report of one analysis."""

from pathlib import Path
from typing import Any

import pandas as pd

from trackswitch.conditions.inference import comparison_of
from trackswitch.plots.panels import compared
from trackswitch.plots.style import MOTION_COLOURS
from trackswitch.records.movie import AXES
from trackswitch.records.tables import ResultTables
from trackswitch.report.cautions import cautions
from trackswitch.report.comparison import comparison_rows, quantity_rows
from trackswitch.report.findings import findings
from trackswitch.report.methods import method_text, methods_paragraph, setting_text
from trackswitch.report.pages import Table, text_table, write_page
from trackswitch.report.states import state_rows
from trackswitch.report.viewer import viewer_data
from trackswitch.summaries.catalogue import summary_table
from trackswitch.summaries.episodes import seeks_changes
from trackswitch.summaries.summary import Summary, by_motion
from trackswitch.summaries.words import MOTION_MEANINGS, counted, number, units_of

_EXTRA_ROWS = 20
_MOST_FILES = 1000
_MOST_REASONS = 10


def write_analysis_report(summary: Summary, figures: dict[str, Path], output: Path) -> None:
    """Write the page. ``figures`` gives the SVG of each figure that exists."""
    result = summary.result
    run, units, inputs = result.run, units_of(result), result.run["inputs"]
    paragraph, references = methods_paragraph(result)
    extras = {name: table for name, table in result.extras.items() if len(table)}
    for name in ("comparison", "states", "rates", "jumps"):
        extras.pop(name, None)
    measured = {name: extras.pop(name) for name in ("replicates", "files") if name in extras}
    by = "condition" if compared(summary) else None
    write_page(
        "analysis.html",
        output,
        title=inputs[0]["name"] if len(inputs) == 1 else counted(len(inputs), "file"),
        run=run,
        units=units,
        colours=MOTION_COLOURS,
        meanings=MOTION_MEANINGS,
        figures=figures,
        findings=findings(summary),
        cautions=cautions(result),
        states=state_rows(summary),
        has_faults="fault" in result.points,
        seeks_changes=seeks_changes(result),
        n_tracks=len(result.tracks),
        n_points=len(result.points),
        by_condition=bool(by),
        classes=summary_table(summary, "time_in_class", by).to_dict("records"),
        dwell_times=summary_table(summary, "dwell_times", by).to_dict("records"),
        transitions=text_table(
            summary_table(summary, "transitions", by), _transition_headings(units)
        ),
        estimates=_estimates(summary, units),
        comparison=comparison_rows(comparison_of(result)),
        measured={name: quantity_rows(table, units) for name, table in measured.items()},
        viewer=viewer_data(summary),
        evidence=method_text(result).evidence,
        files=_files(result, units),
        reasons=_reasons(result.tracks),
        extras={
            name: (len(own), text_table(own.head(_EXTRA_ROWS))) for name, own in extras.items()
        },
        paragraph=paragraph,
        references=references,
        settings={k: setting_text(v) for k, v in run["settings"].items() if v is not None},
    )


def _transition_headings(units: dict[str, str]) -> dict[str, str]:
    return {"before": "from", "after": "to", "rate": f"rate ({units['rate']})"}


def _estimates(summary: Summary, units: dict[str, str]) -> Table:
    """The median and quartiles of each class's estimates."""
    labels = {
        "diffusion_coefficient": f"D ({units['diffusion']})",
        "speed": f"speed ({units['speed']})",
        "anomalous_exponent": "anomalous exponent",
        "confinement_radius": f"confinement radius ({units['length']})",
    }
    segments = summary.segments
    names = [name for name in labels if name in segments and segments[name].notna().any()]
    parts = [([name], part) for name, part in compared(summary).items()]
    keys = ["condition", "motion"] if parts else ["motion"]
    rows = [
        [*condition, motion, *(_quartiles(own[name]) for name in names)]
        for condition, part in parts or [([], summary)]
        for motion, own in by_motion(part.segments).items()
        if own[names].notna().any(axis=None)
    ]
    header = [*keys, *(labels[name] for name in names)]
    return Table(header, [False] * len(keys) + [True] * len(names), rows)


def _quartiles(values: pd.Series) -> str:
    if values.count() < 4:
        return number(values.median() if values.count() else None)
    low, middle, high = map(number, values.quantile([0.25, 0.5, 0.75], interpolation="midpoint"))
    return f"{middle} ({low} to {high})"


def _files(result: ResultTables, units: dict[str, str]) -> Table:
    tracks = result.tracks
    analysed = (tracks["status"] == "analysed").groupby(tracks["source"]).sum()
    changed = (tracks["n_changepoints"] > 0).groupby(tracks["source"]).sum()
    faults = {
        name: sum(own["faults"].values())
        for name, own in result.run["cutoffs"].items()
        if "faults" in own
    }
    settings = result.run["settings"]
    no_error = _zero_text(settings, "localization_error", "none seen")
    no_blur = _zero_text(settings, "exposure", "no blur seen")
    rows = [
        {
            "file": one["name"],
            "format": f"{one['format']}, {one['dimension']}D",
            "tracks": one["tracks"],
            "analysed": analysed.get(one["name"], 0),
            "with a change": changed.get(one["name"], 0) if seeks_changes(result) else None,
            **{name: one[name] for name in ("points", "short_gaps", "long_gaps")},
            "frame interval (s)": one["dt"],
            f"localisation error ({units['length']})": one["noise"]
            and _error_text(one["noise"]["localization_error"], no_error),
            "faults": faults.get(one["name"]),
            "shutter open": one["noise"]
            and (f"{share:.0%}" if (share := one["noise"]["exposure"]) else no_blur),
        }
        for one in result.run["inputs"][:_MOST_FILES]
    ]
    return text_table(pd.DataFrame(rows).dropna(axis=1, how="all"))


def _zero_text(settings: dict[str, Any], option: str, unseen: str) -> str:
    """Say why the value of ``option`` is 0: assumed, stated, or else estimated as ``unseen``."""
    if settings.get("noise") == "none":
        return "0, assumed"
    return unseen if settings.get(option) is None else "0, as stated"


def _error_text(errors: list[float], zero: str) -> str:
    """Name each axis's error. ``zero`` says why there is none."""
    if not any(errors):
        return zero
    return ", ".join(f"{axis} {number(one, 2)}" for axis, one in zip(AXES, errors, strict=False))


def _reasons(tracks: pd.DataFrame) -> Table:
    """Count why tracks were skipped, pooling those that are too short by different amounts."""
    reasons = tracks["reason"][tracks["status"] == "skipped"]
    pooled = reasons.str.replace(r"^(too short[^:]*): .*, and ", r"\1: ", regex=True)
    return text_table(pooled.value_counts().head(_MOST_REASONS).rename("tracks").reset_index())
