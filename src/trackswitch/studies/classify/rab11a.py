"""The four classifications of a cell's tracks (section 5.3): table 7, figures 1, 4 and 7."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from trackswitch.api.analyze import analyze
from trackswitch.api.tracks import Tracks, movies_of
from trackswitch.plots.paths import draw_paths
from trackswitch.plots.style import MOTION_COLOURS, PALETTE, new_figure
from trackswitch.records.tables import ResultTables
from trackswitch.studies.classify.processes import BROWNIAN, CLASSES, draw, scenario_of
from trackswitch.studies.contract import Context, Finding, Item, share
from trackswitch.support.errors import InputError

_RULES: dict[str, dict[str, Any]] = {
    "standard": {"method": "classify", "correction": "bh"},
    "adaptive": {"method": "classify", "correction": "adaptive-bh"},
    "single test": {"method": "classify", "correction": "none"},
    "MSD": {"method": "msd", "lag_share": 1},
}
_LABELS = (*CLASSES, "immobile")


def table(context: Context) -> Item:
    """Table 7, for the first movie."""
    (role,) = context.data
    counts = _counts(_classify(_movies(context)[0], context.seed))
    return Item(
        [
            share({"method": rule}, label, row[label], row.sum(), data=role)
            for rule, row in counts.iterrows()
            for label in _LABELS
        ]
    )


def examples(context: Context, *, alternatives: dict[str, Any], n_points: int) -> Item:
    """Figure 1: a simulated track of each process, and a typical real one of each class."""
    ((role, data),) = context.data.items()
    drawing, (left, right) = new_figure(1, 2, panel=(5.2, 5))
    for index, (name, process) in enumerate({"brownian": BROWNIAN, **alternatives}.items()):
        (path,) = next(draw(context, name, process, n_points, 1))
        colour = MOTION_COLOURS[scenario_of(process, n_points).motions[0]]
        left.plot(*path.T, "--" if index % 2 else "-", color=colour, linewidth=1.2, label=name)
    left.set(title="Simulated", xlabel="x", ylabel="y")

    result = _analyze(_movies(context)[0], "single test", context.seed)
    reaches = {}
    for motion, tracks in result.tracks.dropna(subset="statistic").groupby("motion"):
        typical = tracks.sort_values("statistic", kind="stable").iloc[len(tracks) // 2]
        points = result.points[result.points["track_id"] == typical["track_id"]][["x", "y"]]
        right.plot(*(points - points.iloc[0]).T.values, color=MOTION_COLOURS[motion], label=motion)
        reaches[motion] = typical["statistic"]
    unit = result.run["units"]["length"]
    right.set(title=f"From {data.description}", xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    for axes in (left, right):
        axes.set_aspect("equal", adjustable="datalim")
        axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2)
    measured = "Median statistic: " + ", ".join(f"{k} {v:.2f}" for k, v in reaches.items())
    finding = Finding("all three classes occur", set(reaches) == set(CLASSES), measured, role)
    return Item(findings=[finding], figure=drawing)


def maps(context: Context) -> Item:
    """Figure 4, for the first movie."""
    ((role, data),) = context.data.items()
    results = _classify(_movies(context)[0], context.seed)
    width, height = np.ptp(results["MSD"].points[["x", "y"]].to_numpy(), axis=0)
    is_strip = width > 3 * height
    drawing, panels = new_figure(4, 1, (10, 2.5)) if is_strip else new_figure(2, 2, (5, 4.6))
    for axes, (rule, result) in zip(panels.flat, results.items(), strict=True):
        points = result.points[result.points["motion"] != "undetermined"]
        draw_paths(axes, points, width=0.6)
        unit = result.run["units"]["length"]
        axes.set(title=rule, xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    keys = [Line2D([], [], color=MOTION_COLOURS[label], label=label) for label in _LABELS]
    drawing.legend(handles=keys, frameon=False, loc="outside lower center", ncols=len(keys))
    drawing.suptitle(f"Tracks of {data.description}")

    adaptive = results["adaptive"]
    places = adaptive.points.groupby("track_id", observed=True)[["x", "y"]].mean()
    motion = adaptive.tracks.set_index("track_id")["motion"].reindex(places.index)
    places, motion = places[motion != "undetermined"], motion[motion != "undetermined"]
    distance = ((places - places.mean()) ** 2).sum(axis=1) ** 0.5
    slow, rest = (distance[(motion == "subdiffusive") == kind].median() for kind in (True, False))
    measured = f"Median distance from the centre: {slow:.3g} {unit}, against {rest:.3g} for others"
    central = Finding("subdiffusion is central", slow < rest, measured, role)
    return Item(findings=[*_orderings(_shares(results), role), central], figure=drawing)


def spread(context: Context, *, sequences: int) -> Item:
    """Figure 7. A lone movie is cut into ``sequences`` groups of tracks, in order of appearance."""
    ((role, data),) = context.data.items()
    movies = _movies(context)
    title = f"{len(movies)} movies"
    if len(movies) == 1:
        movies = _groups(movies[0], sequences, context.seed)
        title = f"{len(movies)} groups of tracks"
    shares = pd.concat([_shares(_classify(movie, context.seed)) for movie in movies])

    drawing, axes = new_figure(panel=(8, 4))
    for index, (rule, colour) in enumerate(zip(_RULES, PALETTE, strict=False)):
        axes.boxplot(
            shares.loc[[rule], list(CLASSES)].to_numpy(),
            positions=np.arange(len(CLASSES)) + 0.2 * (index - 1.5),
            widths=0.16,
            patch_artist=True,
            boxprops={"facecolor": colour},
            medianprops={"color": "black"},
            label=rule,
        )
    axes.set_xticks(range(len(CLASSES)), CLASSES)
    axes.set(ylabel="Tracks (%)", title=f"{title} from {data.description}")
    drawing.legend(frameon=False, loc="outside right upper")
    return Item(findings=_orderings(shares.groupby(level=0).median(), role), figure=drawing)


def _movies(context: Context) -> list[Tracks]:
    (data,) = context.data.values()
    return [Tracks(movie) for movie in movies_of(data.tracks)]


def _groups(movie: Tracks, count: int, seed: int) -> list[Tracks]:
    """Share the tracks that pass the filter among ``count`` groups, by their first frame."""
    points = _analyze(movie, "MSD", seed).points.dropna(subset="segment")
    ids = points.sort_values("frame", kind="stable")["track_id"].drop_duplicates().to_numpy()
    table, groups = movie.to_frame(), np.array_split(ids, min(count, len(ids)))
    return [Tracks.from_frame(table[table["track_id"].isin(group)]) for group in groups]


def _analyze(movie: Tracks, rule: str, seed: int) -> ResultTables:
    result = analyze(movie, filter_stalled=True, seed=seed, **_RULES[rule])
    if result.segments.empty:
        raise InputError(
            f"{movies_of(movie)[0].source.name}: no track has 20 distinct positions and rarely "
            "stalls, as the study requires. Name a file with longer tracks."
        )
    return result


def _classify(movie: Tracks, seed: int) -> dict[str, ResultTables]:
    return {rule: _analyze(movie, rule, seed) for rule in _RULES}


def _counts(results: dict[str, ResultTables]) -> pd.DataFrame:
    """Return the number of tracks by rule and label."""
    rows = {
        rule: result.tracks["motion"].value_counts().reindex(_LABELS, fill_value=0)
        for rule, result in results.items()
    }
    return pd.DataFrame(rows).T


def _shares(results: dict[str, ResultTables]) -> pd.DataFrame:
    counts = _counts(results)
    return 100 * counts.div(counts.sum(axis=1), axis=0)


def _orderings(shares: pd.DataFrame, role: str) -> list[Finding]:
    """Check the order in which the rules call tracks Brownian."""
    free = shares["brownian"]
    tests = free[["standard", "adaptive", "single test"]]
    listed = "Brownian: " + ", ".join(f"{rule} {value:.0f}%" for rule, value in tests.items())
    least = f"Brownian: {free['MSD']:.0f}% by MSD, at least {tests.min():.0f}% by the tests"
    return [
        Finding("the tests are ordered", tests.is_monotonic_decreasing, listed, role),
        Finding("MSD finds the least Brownian motion", free["MSD"] < tests.min(), least, role),
    ]
