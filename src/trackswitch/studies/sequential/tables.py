"""Tables 1 and 4 to 9, from the experiments of ``detection`` and ``rivals``."""

from collections.abc import Iterator

import pandas as pd

from trackswitch.studies.contract import (
    Cell,
    Context,
    Finding,
    Item,
    Row,
    mean,
    share,
    standard_deviation,
    tabulate,
)
from trackswitch.studies.parameters import Some
from trackswitch.studies.sequential.outcomes import PLACE


def false_alarm_table(context: Context, *, beside: list[str] | None = None) -> Item:
    """Table 1."""

    def cells(counts: pd.DataFrame) -> list[Cell]:
        return [
            share({"n": r.n, "k": r.k}, r.rule, r.alarms, r.tracks) for r in counts.itertuples()
        ]

    return tabulate(context, beside, cells)


def switch_table(
    context: Context, *, beside: list[str] | None = None, best: str | None = None
) -> Item:
    """Tables 4, 5, 7 and 8, or the like for any scenario.

    ``best`` names the step that is said to find the right number more often than the others.
    """

    def cells(tracks: pd.DataFrame) -> list[Cell]:
        return [cell for row, group in by_setting(tracks) for cell in switch_cells(row, group)]

    item = tabulate(context, beside, cells)
    rivals = [name for name in context.inputs if name not in (best, *(beside or ()))]
    if best is None or not rivals:
        return item
    right = {name: (context.table(name)["excess"] == 0).mean() for name in (best, *rivals)}
    measured = ", ".join(f"{part:.0%} in {name}" for name, part in right.items())
    wins = all(right[best] > right[name] for name in rivals)
    finding = Finding("conclusion", wins, f"the right number on {measured}")
    return Item(item.cells, [finding], beside=item.beside)


def label_table(context: Context, *, beside: list[str] | None = None) -> Item:
    """Table 6: among tracks with the right number of change points, those labelled rightly."""

    def cells(tracks: pd.DataFrame) -> list[Cell]:
        return [
            share(row, "right labels", group["labelled"].sum(), group["labelled"].count())
            for row, group in by_setting(tracks)
        ]

    return tabulate(context, beside, cells)


def model_table(context: Context, *, models: Some[str], beside: list[str] | None = None) -> Item:
    """Table 9: the percentage of tracks on which each of these models is chosen."""

    def cells(tracks: pd.DataFrame) -> list[Cell]:
        return [
            share(row, model, (group["chosen_model"] == model).sum(), len(group))
            for row, group in by_setting(tracks)
            for model in models
        ]

    return tabulate(context, beside, cells)


def count_table(context: Context, *, more_than: int, beside: list[str] | None = None) -> Item:
    """Section 7.1: the percentage of tracks with more than so many change points."""

    def cells(tracks: pd.DataFrame) -> list[Cell]:
        limit = more_than - sum(bool(PLACE.fullmatch(name)) for name in tracks.columns)
        name = f"more than {more_than} change points"
        return [
            share(row, name, (group["excess"] > limit).sum(), len(group))
            for row, group in by_setting(tracks)
        ]

    return tabulate(context, beside, cells)


def by_setting(tracks: pd.DataFrame) -> Iterator[tuple[Row, pd.DataFrame]]:
    """Group an experiment's tracks by the columns ahead of ``excess``."""
    factors = list(tracks.columns[: list(tracks.columns).index("excess")])
    for values, group in tracks.groupby(factors, sort=False, dropna=False):
        yield dict(zip(factors, values, strict=True)), group


def switch_cells(row: Row, tracks: pd.DataFrame) -> list[Cell]:
    """Return the shares of tracks by ``excess`` change points, and where the right ones lie."""
    places = [name for name in tracks.columns if PLACE.fullmatch(name)]
    excess = tracks["excess"].clip(upper=2)
    names = {2: "2+ too many", 1: "1 too many", 0: "right number"}
    cells = [
        share(row, names.get(value, f"{-value} too few"), (excess == value).sum(), len(tracks))
        for value in range(-len(places), 3)
    ]
    for name in places:
        frames = tracks[name].dropna()
        cells += [mean(row, f"{name} mean", frames), standard_deviation(row, f"{name} sd", frames)]
    return cells
