"""Figures 3 and 4: single tracks, labelled by the users' detector."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from trackswitch.analysis.movie import analyze_movie
from trackswitch.api.tracks import movies_of
from trackswitch.plots.paths import draw_paths
from trackswitch.plots.style import new_figure
from trackswitch.records.movie import Movie
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Context, Finding, Item, row_label


def simulated_tracks(context: Context, *, examples: dict[str, dict], window: int) -> Item:
    """Figure 3: of each scenario, the first track with the right number of change points.

    One track shows only what can happen, so the findings are about all the step's tracks.
    """
    figure, panels = new_figure(1, len(examples), panel=(5.2, 4.8), squeeze=False)
    settings = Settings(method="sequential", window=(window,), seed=context.seed)
    findings = []
    for axes, (name, example) in zip(panels[0], examples.items(), strict=True):
        truth = Scenario.build(example["scenario"], **example["with"])
        positions = simulate(truth, context.replicates, context.seed, f"{context.name} {name}")
        result = analyze_movie(Movie.from_array(positions), settings)
        right = (result.tracks["n_changepoints"] == len(truth.changes)).to_numpy()
        _draw_track(axes, result, int(right.argmax()), f"{name}, {row_label(example['with'])}")
        axes.set(xlabel="x", ylabel="y")

        frames = result.changepoints["frame"][right[result.changepoints["track_id"]]]
        typical = pd.DataFrame(frames.to_numpy().reshape(-1, len(truth.changes))).median()
        holds = right.mean() > 0.5 and (abs(typical - truth.changes) < window / 2).all()
        words = (
            f"{len(truth.changes)} change points on {right.mean():.0%} of {len(right)} tracks, "
            f"at the median frames {' and '.join(f'{frame:g}' for frame in typical)}"
        )
        findings.append(Finding(name, bool(holds), words))
    _add_legend(figure)
    return Item(findings=findings, figure=figure)


def real_track(context: Context, *, windows: list[int], wide_windows: list[int]) -> Item:
    """Figure 4: the data's longest track at each window, and as the hidden Markov model sees it."""
    ((role, data),) = context.data.items()
    movie = max(movies_of(data.tracks), key=lambda one: one.lengths.max(initial=0))
    index = int(movie.lengths.argmax())

    def analyze(method: str, window: int | None = None) -> ResultTables:
        sizes = (window,) if window else None
        return analyze_movie(movie, Settings(method=method, window=sizes, seed=context.seed))

    results = {f"k={window}": analyze("sequential", window) for window in windows}
    rival = analyze("hmm")
    figure, panels = new_figure(1, len(results) + 1, panel=(4.2, 5.0))
    unit = " (µm)" if movie.source.pixel_size else ""
    for axes, (name, result) in zip(panels, {**results, "hmm": rival}.items(), strict=True):
        _draw_track(axes, result, index, name)
        axes.set(xlabel=f"x{unit}", ylabel=f"y{unit}")
    figure.suptitle(f"{movie.lengths[index]} points of {data.description}")

    labels = [_of_track(one.points, one, index)["motion"].to_numpy() for one in results.values()]
    runs = np.array([motion == "superdiffusive" for motion in labels])
    shared, either = int(runs.all(axis=0).sum()), int(runs.any(axis=0).sum())
    confined = int((labels[-1] == "subdiffusive").sum())
    wide = {size: analyze("sequential", size).tracks.iloc[index] for size in wide_windows}
    model = rival.tracks.iloc[index].get("model", pd.NA)
    statements = {
        "same run": (
            2 * shared > either,
            f"{either} points are superdiffusive at some window, {shared} at every one",
        ),
        "confined part": (confined > 0, f"{confined} points are subdiffusive at k={windows[-1]}"),
        "wide windows": (
            not any(track["n_changepoints"] for track in wide.values()),
            "; ".join(f"k={size}: {_outcome(track)}" for size, track in wide.items()),
        ),
        "hidden Markov model": (str(model) == "brownian+brownian", f"it chooses {model}"),
    }
    findings = [Finding(name, *stated, data=role) for name, stated in statements.items()]
    _add_legend(figure)
    return Item(findings=findings, figure=figure)


def _outcome(track: pd.Series) -> str:
    return track["reason"] or f"{track['n_changepoints']} found"


def _of_track(table: pd.DataFrame, result: ResultTables, index: int) -> pd.DataFrame:
    return table[table["track_id"] == result.tracks["track_id"].iloc[index]]


def _draw_track(axes: Axes, result: ResultTables, index: int, name: str) -> None:
    points = _of_track(result.points, result, index)
    frames = _of_track(result.changepoints, result, index)["frame"]
    draw_paths(axes, points, width=1.3)
    for lines in axes.collections:  # A confined part is small, and free motion often crosses it.
        lines.set_zorder(1.5 if lines.get_label() == "subdiffusive" else 1)
    axes.plot(*points[["x", "y"]].iloc[0], "k^", label="start")
    if len(frames):
        changes = points[points["frame"].isin(frames)]
        axes.plot(changes["x"], changes["y"], "o", color="#F0E442", mec="k", label="change point")
    listed = 0 < len(frames) <= 4
    told = f"changes at {', '.join(map(str, frames))}" if listed else f"{len(frames)} change points"
    axes.set_title(f"{name}\n{told}")


def _add_legend(figure: Figure) -> None:
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=len(entries), frameon=False
    )
