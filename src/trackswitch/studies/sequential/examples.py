"""Figures 3 and 4: single tracks, labelled by the users' detector."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from trackswitch.analysis.movie import analyze_movie
from trackswitch.api.tracks import movies_of
from trackswitch.plots.paths import draw_paths
from trackswitch.records.movie import Movie
from trackswitch.records.tables import ResultTables
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Cell, Context, Finding, Item, row_label
from trackswitch.studies.figures import legend_below, panels, title
from trackswitch.studies.parameters import Named, Some, Window, method_settings, shared_among
from trackswitch.studies.sequential.conventions import WindowUnit, window_settings
from trackswitch.studies.sequential.outcomes import check_scenario
from trackswitch.support.errors import counted


def simulated_tracks(
    context: Context, *, examples: Named[dict], window: Window, **options: Any
) -> Item:
    """Figure 3: of each scenario, the first track with the right number of change points.

    One track shows only what can happen, so the findings are about all the step's tracks.
    """
    figure, row = panels(len(examples), 2, 3.2)
    settings, findings = window_settings(window, "steps", options, seed=context.seed), []
    for axes, (name, example) in zip(row, examples.items(), strict=True):
        case = example.get("with", {})
        truth = Scenario.build(example.get("scenario"), **case)
        check_scenario(truth, settings)
        positions = simulate(truth, context.replicates, context.seed, f"{context.name} {name}")
        result = analyze_movie(Movie.from_array(positions), settings)
        right = (result.tracks["n_changepoints"] == len(truth.changes)).to_numpy()
        _draw_track(axes, result, int(right.argmax()), f"{name}, {row_label(case)}".rstrip(", "))
        axes.set(xlabel="x", ylabel="y")

        frames = result.changepoints["frame"][right[result.changepoints["track_id"].astype(int)]]
        typical = pd.DataFrame(frames.to_numpy().reshape(right.sum(), len(truth.changes))).median()
        holds = right.mean() > 0.5 and (abs(typical - truth.changes) < window / 2).all()
        words = (
            f"{len(truth.changes)} change points on {right.mean():.0%} of {len(right)} tracks, "
            f"at the median frames {' and '.join(f'{frame:g}' for frame in typical)}"
        )
        findings.append(Finding(name, bool(holds), words))
    legend_below(figure)
    return Item(findings=findings, figure=figure)


def real_track(
    context: Context,
    *,
    windows: Some[Window],
    wide_windows: list[Window],
    window_unit: WindowUnit = "steps",
    first_frame: int = 0,
    **options: Any,
) -> Item:
    """Figure 4: the data's longest track at each window, and as the hidden Markov model sees it."""
    (role,) = context.roles(1)
    movie = max(movies_of(context.data[role].tracks), key=lambda one: one.lengths.max(initial=0))
    index, own = int(movie.lengths.argmax()), shared_among(["sequential", "hmm"], options)
    shift = first_frame - int(movie.frames[movie.offsets[index]])

    def analyze(window: int) -> ResultTables:
        settings = window_settings(window, window_unit, own["sequential"], seed=context.seed)
        return analyze_movie(movie, settings)

    results = {window: analyze(window) for window in windows}
    rival = analyze_movie(movie, method_settings("hmm", own["hmm"], seed=context.seed))
    shown = {f"k = {window}": result for window, result in results.items()} | {"hmm": rival}
    figure, row = panels(len(shown), 3, 3.0)
    unit = " (µm)" if movie.source.pixel_size else ""
    for axes, (name, result) in zip(row, shown.items(), strict=True):
        _draw_track(axes, result, index, name, shift)
        axes.set(xlabel=f"x{unit}", ylabel=f"y{unit}")
    legend_below(figure)

    labels = [_of_track(one.points, one, index)["motion"].to_numpy() for one in results.values()]
    runs = np.array([motion == "superdiffusive" for motion in labels])
    shared, either = int(runs.all(axis=0).sum()), int(runs.any(axis=0).sum())
    confined = int((labels[-1] == "subdiffusive").sum())
    wide = {size: analyze(size).tracks.iloc[index] for size in wide_windows}
    model = rival.tracks.iloc[index].get("model", pd.NA)
    statements = {
        "same run": (
            2 * shared > either,
            f"{either} points are superdiffusive at some window, {shared} at every one",
        ),
        "confined part": (confined > 0, f"{confined} points are subdiffusive at k={windows[-1]}"),
        "wide windows": (
            not any(track["reason"] or track["n_changepoints"] for track in wide.values()),
            "; ".join(f"k={size}: {_outcome(track)}" for size, track in wide.items()),
        ),
        "hidden Markov model": (str(model) == "brownian+brownian", f"it chooses {model}"),
    }
    cells = [
        Cell({"k": window}, f"change point {number}", frame + shift, data=role)
        for window, result in results.items()
        for number, frame in enumerate(_of_track(result.changepoints, result, index)["frame"], 1)
    ]
    findings = [Finding(name, *stated, data=role) for name, stated in statements.items()]
    return Item(cells, findings, figure)


def _outcome(track: pd.Series) -> str:
    return track["reason"] or f"{track['n_changepoints']} found"


def _of_track(table: pd.DataFrame, result: ResultTables, index: int) -> pd.DataFrame:
    return table[table["track_id"] == result.tracks["track_id"].iloc[index]]


def _draw_track(axes: Axes, result: ResultTables, index: int, name: str, shift: int = 0) -> None:
    points = _of_track(result.points, result, index)
    frames = _of_track(result.changepoints, result, index)["frame"]
    draw_paths(axes, points, width=0.8)
    for lines in axes.collections:  # A confined part is small, and free motion often crosses it.
        lines.set_zorder(1.5 if lines.get_label() == "subdiffusive" else 1)
    axes.plot(*points[["x", "y"]].iloc[0], "k^", ms=4.5, label="start")
    if len(frames):
        changes = points[points["frame"].isin(frames)]
        axes.plot(
            changes["x"],
            changes["y"],
            "o",
            color="#F0E442",
            mec="k",
            mew=0.6,
            ms=4.5,
            label="change point",
        )
    listed = 0 < len(frames) <= 4
    told = (
        f"changes at {', '.join(map(str, frames + shift))}"
        if listed
        else counted(len(frames), "change point")
    )
    title(axes, f"{name}\n{told}")
