"""Level, power, the wrong model and several windows (section 3.4): the experiments of figure 4."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from trackswitch.methods.linear_walk.scan import scan
from trackswitch.simulate.linear_walk import Walk
from trackswitch.studies.contract import Context, Item, Row, cases, row_label, share
from trackswitch.studies.linear_walk.thresholds import (
    MODELS,
    Model,
    calibrated_bounds,
    changes_at,
    label,
    pieces_of,
    recovered,
)
from trackswitch.studies.parameters import Length, Named, Some, Window
from trackswitch.support.validation import Record

RULES = ("published", "default")
Panels = Named[dict[str, Some[Any]]]
"""By panel, the lists of model, r and variance, and maybe of turn and gain."""


class Case(Record):
    """A walk with the step length r, whose ``turn`` and ``gain`` of speed come half-way."""

    model: Model
    r: float = Field(ge=0)
    variance: float = Field(gt=0)
    turn: float = 0
    gain: float = 0

    def walk(self, steps: int, direction: float) -> Walk:
        return Walk(
            steps=steps,
            directions=(direction, direction + self.turn),
            speeds=(self.r, self.r + self.gain),
            changes=(steps // 2,),
            sigma=self.variance**0.5,
            model=self.model,
        )


class _WindowCase(Case):
    h: Window


def rejections(
    context: Context, *, steps: Length, panels: Panels, direction: float = 35
) -> pd.DataFrame:
    """Count the tracks that pass each threshold, in every case of a panel, with its h."""
    rows = []
    for panel, vary in panels.items():
        for values in cases(vary):
            case, largest = _WindowCase.parse(values, f"panels: {panel}"), []
            bounds = {
                one: calibrated_bounds(context, case.model, [case.h], steps, one) for one in RULES
            }
            name = f"{context.name} {row_label(values)}"
            for tracks in case.walk(steps, direction).batches(
                context.replicates, context.seed, name
            ):
                squares = scan(pieces_of(tracks), case.model, case.h)
                largest.append(np.sqrt(squares.reshape(len(tracks), -1).max(axis=1)))
            passed = {
                one: int((np.concatenate(largest) > bounds[one][case.h]).sum()) for one in RULES
            }
            rows.append(
                {"panel": panel, **case.model_dump(), "tracks": context.replicates, **passed}
            )
    return pd.DataFrame(rows)


def by_window(counts: pd.DataFrame) -> list[tuple[Row, pd.Series]]:
    """Return the summed counts of each model and window."""
    totals = counts.groupby(["model", "h"], sort=False)[["tracks", *RULES]].sum()
    return [({"model": model, "h": window}, row) for (model, window), row in totals.iterrows()]


def level_table(context: Context) -> Item:
    """The false alarms of the paper's threshold and of the method's default."""
    totals = by_window(context.table())
    return Item(
        [share(row, one, sums[one], sums["tracks"]) for row, sums in totals for one in RULES]
    )


def mean_changes(context: Context, walk: Walk, window: int) -> dict[tuple[str, str], float]:
    """Return the mean number of change points, by the model of the tracks and that of the test."""
    totals = dict.fromkeys(product(MODELS, MODELS), 0.0)
    for truth, test in totals:
        bounds = calibrated_bounds(context, test, [window], walk.steps)
        own = walk.model_copy(update={"model": truth})
        for tracks in own.batches(context.replicates, context.seed, context.name):
            totals[truth, test] += len(changes_at(pieces_of(tracks), test, bounds)[0])
    return {pair: total / context.replicates for pair, total in totals.items()}


def all_found(
    context: Context, walk: Walk, windows: list[int], within: int, rule: str
) -> dict[str, int]:
    """Count the tracks in which every change is found, by each window and lastly by all of them."""
    counts = {}
    for chosen in (*([window] for window in windows), windows):
        bounds, count = calibrated_bounds(context, walk.model, chosen, walk.steps, rule), 0
        for tracks in walk.batches(context.replicates, context.seed, context.name):
            pieces = pieces_of(tracks)
            rows, _ = changes_at(pieces, walk.model, bounds)
            count += int(recovered(pieces, rows, walk.changes, within).all(axis=0).sum())
        counts[label(chosen)] = count
    return counts
