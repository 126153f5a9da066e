"""Section 7: the other methods on the paper's scenarios, and what each costs."""

import time
from itertools import product
from typing import Any

import pandas as pd

from trackswitch.analysis.movie import analyze_movie
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import load_method
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Cell, Context, Finding, Item, cases
from trackswitch.studies.parameters import Count, Named, Some, method_settings, shared_among
from trackswitch.studies.sequential.outcomes import (
    ANY_GAP,
    Found,
    check_scenario,
    outcome_table,
    simulated_movies,
)
from trackswitch.support.ragged import Floats


def class_switches(
    context: Context,
    *,
    scenario: Any,
    methods: Some[str],
    vary: dict[str, Some[Any]] | None = None,
    first_frame: int = 0,
    **options: Any,
) -> pd.DataFrame:
    """Return the rows of ``detection.switches`` for any methods, as users get them.

    As in section 7.2, only a change of the motion class counts. ``chosen_model`` is the model
    of a method that chooses one.
    """
    tables, by_method = [], shared_among(methods, ANY_GAP | options)
    for case, method in product(cases(vary), methods):
        truth = Scenario.build(scenario, **case)
        settings = method_settings(method, by_method[method], case, seed=context.seed)
        check_scenario(truth, settings)
        for movie in simulated_movies(context, truth, case):
            result = analyze_movie(movie, settings)
            keys = result.segments[["track_id", "motion"]]
            found = Found.of(result.segments[(keys != keys.shift()).any(axis=1)], first_frame)
            table = outcome_table(case, {"method": method}, found, len(movie.ids), truth)
            tables.append(table.assign(chosen_model=result.tracks.get("model")))
    return pd.concat(tables, ignore_index=True)


def timing(context: Context, *, scenario: Any, tracks: Named[Count], runs: Count = 3) -> Item:
    """Time each method on its number of ``tracks``; the paper has them fastest first.

    The first run compiles and calibrates, and is given apart. Times are of the processor, so other
    jobs on the machine hardly move them, and none of them is scored.
    """
    truth = Scenario.build(scenario)
    positions = simulate(truth, max(tracks.values()), context.seed, context.name)
    cells, per_track = [], []
    for method, count in tracks.items():
        settings, movie = method_settings(method, {}, seed=context.seed), positions[:count]
        check_scenario(truth, settings)
        first, *later = (_seconds(movie, settings) for _ in range(1 + runs))
        per_track.append(1000 * min(later) / count)
        row = {"method": method}
        cells += [
            Cell(row, "ms per track", per_track[-1], replicates=count),
            Cell(row, "seconds to compile and calibrate", max(first - min(later), 0)),
        ]
    order = [method for _, method in sorted(zip(per_track, tracks, strict=True))]
    return Item(
        cells, [Finding("order", order == list(tracks), f"fastest first: {', '.join(order)}")]
    )


def _seconds(positions: Floats, settings: Settings) -> float:
    """Return the processor time of one detection."""
    detect = load_method(settings.method).detect
    pieces = Pieces.split(Movie.from_array(positions), settings.max_gap)
    start = time.process_time()
    detect(pieces, settings)
    return time.process_time() - start
