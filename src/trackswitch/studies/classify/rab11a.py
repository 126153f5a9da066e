"""The four classifications of a cell's tracks (section 5.3): table 7, figures 1, 4 and 7."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy.stats import mannwhitneyu

from trackswitch.api.analyze import analyze
from trackswitch.api.tracks import Tracks, movies_of
from trackswitch.plots.paths import draw_paths
from trackswitch.plots.style import MOTION_COLOURS, PALETTE
from trackswitch.records.tables import ResultTables
from trackswitch.studies.classify.processes import BROWNIAN, CLASSES, draw
from trackswitch.studies.contract import Context, Finding, Item, share
from trackswitch.studies.figures import COLUMN, colour_of, legend_below, print_figure
from trackswitch.studies.parameters import Count, Length, Named, method_settings, shared_among
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

_CORRECTIONS = {"standard": "bh", "adaptive": "adaptive-bh", "single test": "none"}
_RULES = (*_CORRECTIONS, "MSD")
_LABELS = (*CLASSES, "immobile")


class _Cell:
    """A role's movies, and the four rules with the step's options."""

    def __init__(self, context: Context, options: dict[str, Any]) -> None:
        (self.role,), self.seed = context.roles(1), context.seed
        self.movies = [Tracks(movie) for movie in movies_of(context.data[self.role].tracks)]
        paper = {"filter_stalled": True, "lag_share": 1}
        self.options = shared_among(["classify", "msd"], paper | options)

    def analyze(self, movie: Tracks, rule: str) -> ResultTables:
        method = "msd" if rule == "MSD" else "classify"
        own: dict[str, Any] = {} if rule == "MSD" else {"correction": _CORRECTIONS[rule]}
        settings = method_settings(method, self.options[method], seed=self.seed, **own)
        result = analyze(movie, **settings.model_dump(exclude_unset=True))
        if result.segments.empty:
            raise InputError(
                f"{movies_of(movie)[0].source.name}: no track has 20 distinct positions and rarely "
                "stalls, as the study requires. Name a file with longer tracks."
            )
        return result

    def classify(self, movie: Tracks) -> dict[str, ResultTables]:
        return {rule: self.analyze(movie, rule) for rule in _RULES}

    def groups(self, count: int) -> list[Tracks]:
        """Deal the first movie's tracks that pass the filter into ``count`` groups, at random."""
        ids = self.analyze(self.movies[0], "MSD").segments["track_id"].drop_duplicates().to_numpy()
        dealt = np.array_split(
            np.random.default_rng(self.seed).permutation(ids), min(count, len(ids))
        )
        table = self.movies[0].to_frame()
        return [Tracks.from_frame(table[table["track_id"].isin(group)]) for group in dealt]


def table(context: Context, **options: Any) -> Item:
    """Table 7, for the first movie."""
    cell = _Cell(context, options)
    return Item(
        [
            share({"method": rule}, label, row[label], row.sum(), data=cell.role)
            for rule, row in _counts(cell.classify(cell.movies[0])).iterrows()
            for label in _LABELS
        ]
    )


def examples(
    context: Context, *, alternatives: Named[dict], n_points: Length, **options: Any
) -> Item:
    """Figure 1: a simulated track of each process, and a typical real one of each class."""
    cell, (drawing, (top, bottom)) = _Cell(context, options), print_figure(2, 1, 4.4)
    processes = {"brownian": BROWNIAN, **alternatives}
    paths = {
        name: next(draw(context, name, one, n_points, 1))[0] for name, one in processes.items()
    }
    # The colours of the other two classes come last, as they mean something else below.
    colours = cycle((PALETTE[0], *PALETTE[:0:-1]))
    _side_by_side(top, paths, dict(zip(paths, colours, strict=False)))
    top.set(title="A  Simulated processes", xlabel="x", ylabel="y")

    result, paths, reaches = cell.analyze(cell.movies[0], "single test"), {}, {}
    for motion, tracks in result.tracks.dropna(subset="statistic").groupby("motion"):
        typical = tracks.sort_values("statistic", kind="stable").iloc[len(tracks) // 2]
        points = result.points[result.points["track_id"] == typical["track_id"]]
        paths[motion], reaches[motion] = points[["x", "y"]].to_numpy(), typical["statistic"]
    _side_by_side(bottom, paths, MOTION_COLOURS)
    unit = result.run["units"]["length"]
    bottom.set(
        title="B  A track of each class in the cell", xlabel=f"x ({unit})", ylabel=f"y ({unit})"
    )
    measured = "Median statistic: " + ", ".join(f"{k} {v:.2f}" for k, v in reaches.items())
    finding = Finding("all three classes occur", set(reaches) == set(CLASSES), measured, cell.role)
    return Item(findings=[finding], figure=drawing)


def _side_by_side(axes: Axes, paths: dict[str, Floats], colours: dict[str, str]) -> None:
    """Draw paths at one scale, moved apart so that none touches another; a dot marks each start."""
    left, gap = 0.0, 0.2 * max(np.ptp(path, axis=0).max() for path in paths.values())
    for name, path in paths.items():
        placed = path - [path[:, 0].min() - left, (path[:, 1].min() + path[:, 1].max()) / 2]
        axes.plot(*placed.T, "o-", color=colours[name], linewidth=0.8, markevery=[0], label=name)
        left = placed[:, 0].max() + gap
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def maps(context: Context, **options: Any) -> Item:
    """Figure 4, for the first movie."""
    cell = _Cell(context, options)
    results = cell.classify(cell.movies[0])
    width, height = np.ptp(results["MSD"].points[["x", "y"]].to_numpy(), axis=0)
    drawing, grid = print_figure(*((4, 1) if width > 3 * height else (2, 2)), 6.6)
    for axes, (rule, result) in zip(grid.flat, results.items(), strict=True):
        points = result.points[result.points["motion"] != "undetermined"]
        draw_paths(axes, points, width=0.4)
        unit = result.run["units"]["length"]
        axes.set(title=rule, xlabel=f"x ({unit})", ylabel=f"y ({unit})")
    keys = [Line2D([], [], color=MOTION_COLOURS[label], label=label) for label in _LABELS]
    legend_below(drawing, keys=keys)

    adaptive = results["adaptive"]
    places = adaptive.points.groupby("track_id", observed=True)[["x", "y"]].mean()
    motion = adaptive.tracks.set_index("track_id")["motion"].reindex(places.index)
    places, motion = places[motion != "undetermined"], motion[motion != "undetermined"]
    distance = ((places - places.mean()) ** 2).sum(axis=1) ** 0.5
    slow, rest = (distance[(motion == "subdiffusive") == kind] for kind in (True, False))
    p_value = mannwhitneyu(slow, rest, alternative="less").pvalue if len(slow) * len(rest) else 1
    measured = (
        f"Median distance from the centre: {slow.median():.3g} {unit}, against "
        f"{rest.median():.3g} for others (rank test: p = {p_value:.2g})"
    )
    nearer = p_value <= adaptive.run["settings"]["alpha"]
    central = Finding("subdiffusion is central", nearer, measured, cell.role)
    return Item(findings=[*_orderings(_shares(results), cell.role), central], figure=drawing)


def spread(context: Context, *, sequences: Count, **options: Any) -> Item:
    """Figure 7. The tracks of a lone movie are dealt at random into ``sequences`` groups."""
    cell = _Cell(context, options)
    movies = cell.movies if len(cell.movies) > 1 else cell.groups(sequences)
    shares = pd.concat([_shares(cell.classify(movie)) for movie in movies])

    drawing, axes = print_figure(1, 1, 3.1, COLUMN)
    for index, rule in enumerate(_RULES):
        axes.boxplot(
            shares.loc[[rule], list(CLASSES)].to_numpy(),
            positions=np.arange(len(CLASSES)) + 0.2 * (index - 1.5),
            widths=0.16,
            patch_artist=True,
            boxprops={"facecolor": colour_of(index), "linewidth": 0.6},
            medianprops={"color": "black"},
            flierprops={"markersize": 2},
            label=rule,
        )
    axes.set_xticks(range(len(CLASSES)), CLASSES)
    kind = "movies" if len(cell.movies) > 1 else "random groups of one movie's tracks"
    axes.set(ylabel="Tracks (%)", title=f"{len(movies)} {kind}", xlim=(-0.5, len(CLASSES) - 0.5))
    legend_below(drawing)
    return Item(findings=_orderings(shares.groupby(level=0).median(), cell.role), figure=drawing)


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
