"""Experiments on signals drawn from the state model, and the supplement's table II."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from trackswitch.api.analyze import analyze
from trackswitch.api.tracks import Tracks
from trackswitch.methods.fic.family import COMPARE, GLOBAL, LOCAL
from trackswitch.records.movie import Movie
from trackswitch.records.tables import ResultTables
from trackswitch.simulate.states import State, simulate_states, true_changes
from trackswitch.studies.contract import Context, Finding, Item, mean
from trackswitch.studies.parameters import Some, method_settings
from trackswitch.support.errors import InputError

States = Annotated[list[dict[str, Any]], Field(min_length=1)]


def parsed(states: States, dimension: int) -> list[State]:
    """Check the ``states`` of a step's parameters."""
    checked = [State.parse(state, "states") for state in states]
    for values in (one for state in checked for one in (state.level, state.slope)):
        if isinstance(values, tuple) and len(values) != dimension:
            raise InputError(f"states: give a level or a slope one value, or {dimension}.")
    return checked


def traces(context: Context, states: States, dimension: int) -> Iterator[Tracks]:
    """Yield the step's replicates, one trace at a time."""
    for trace in range(context.replicates):
        signal = simulate_states(
            parsed(states, dimension), dimension, context.seed, context.name, trace
        )
        yield Tracks(Movie.from_array(signal[None]))


def segmented(
    context: Context, tracks: Tracks, options: dict[str, Any], **own: Any
) -> ResultTables:
    """Analyse as a user would, with the step's ``options`` and those that it sets itself."""
    settings = method_settings("fic", options, seed=context.seed, **own)
    result = analyze(tracks, **settings.model_dump(exclude_unset=True))
    if result.segments.empty:
        raise InputError(f"no track could be analysed: {result.tracks['reason'].iloc[0]}.")
    return result


def detection(
    context: Context,
    *,
    states: States,
    dimension: Literal[1, 2, 3] = 2,
    model: str = "LLL",
    criteria: Some[str] | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Return each trace's number of states, and how far each true change is from a found one."""
    rows = []
    for trace, tracks in enumerate(traces(context, states, dimension)):
        for own in [{"criterion": one} for one in criteria or ()] or [{}]:
            result = segmented(context, tracks, options, model=model, **own)
            criterion = result.run["settings"]["criterion"]
            found = result.changepoints["frame"].to_numpy()
            errors = {
                f"error{number}": np.abs(found - truth).min() if len(found) else np.nan
                for number, truth in enumerate(true_changes(parsed(states, dimension)), 1)
            }
            counts = {"n_states": len(found) + 1, "true_states": len(states)}
            rows.append({"trace": trace, "criterion": criterion, **counts, **errors})
    return pd.DataFrame(rows)


def families(
    context: Context, *, states: States, dimension: Literal[1, 2, 3] = 2, **options: Any
) -> pd.DataFrame:
    """Return each trace's table of families, and whether GLG's change points are LLL's."""
    tables = []
    for trace, tracks in enumerate(traces(context, states, dimension)):
        result = segmented(context, tracks, options, model=COMPARE)
        other = segmented(context, tracks, options, model="GLG")
        same = np.array_equal(result.changepoints["frame"], other.changepoints["frame"])
        table = result.extras["families"].drop(columns=["source", "track_id"])
        tables.append(table.assign(trace=trace, true_states=len(states), same_changes=same))
    return pd.concat(tables, ignore_index=True)


def family_table(context: Context) -> Item:
    """Table II of the supplement. Its findings are judged on the means over the traces."""
    table = context.table()
    delta, clustered, states = (
        table.pivot(index="trace", columns="model", values=name)
        for name in ("delta_criterion", "delta_clustered", "n_states")
    )
    means, count = delta.mean().sort_values(ascending=False), len(delta)
    cells = [
        mean({"model": model}, quantity, values[model])
        for model in means.index
        for quantity, values in (("delta FIC", delta), ("states", states))
    ]
    cells.append(mean({"model": "GLG clustered"}, "delta FIC", clustered["GLG"]))
    shared, own = (means[means.index.str[1] == role] for role in (GLOBAL, LOCAL))
    same = table.groupby("trace")["same_changes"].first()
    findings = [
        Finding(
            "GLG is the best family",
            means.idxmin() == "GLG",
            f"best in {(delta.idxmin(axis=1) == 'GLG').sum()} of {count} traces",
        ),
        Finding(
            "clustering improves GLG",
            bool(clustered["GLG"].mean() < means.min()),
            f"by {means['GLG'] - clustered['GLG'].mean():.1f} nats on average",
        ),
        Finding(
            "a global coupling fails",
            bool(shared.min() > 10 * own.max()),
            f"{shared.min():.0f} nats behind or more; with a local one, {own.max():.0f} at most",
        ),
        Finding(
            "L0G is the worst family",
            means.idxmax() == "L0G",
            f"worst in {(delta.idxmax(axis=1) == 'L0G').sum()} of {count} traces",
        ),
        Finding(
            "L0G finds far too many states",
            bool(states["L0G"].mean() > 10 * table["true_states"].max()),
            f"{states['L0G'].mean():.0f} on average",
        ),
        Finding(
            "GLG and LLL agree",
            bool(same.mean() > 0.5),
            f"identical change points in {same.sum()} of {count} traces",
        ),
    ]
    return Item(cells, findings)
