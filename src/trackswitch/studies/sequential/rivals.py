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
from trackswitch.studies.sequential.outcomes import (
    Found,
    check_scenario,
    outcome_table,
    simulated_movies,
)
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

_TIMED_RUNS = 3


def class_switches(
    context: Context, *, scenario: Any, methods: list[str], vary: dict[str, list] | None = None
) -> pd.DataFrame:
    """Return the rows of ``detection.switches`` for methods at their defaults, as users get them.

    As in section 7.2, only a change of the motion class counts. ``chosen_model`` is the model
    of a method that chooses one.
    """
    tables = []
    for case, method in product(cases(vary), methods):
        truth = Scenario.build(scenario, **case)
        settings = Settings.parse({"method": method, "seed": context.seed, "max_gap": 1000})
        check_scenario(context, truth, settings)
        for movie in simulated_movies(context, truth, case):
            result = analyze_movie(movie, settings)
            segments = result.segments[["track_id", "start_frame", "motion"]]
            keys = segments[["track_id", "motion"]]
            segments = segments[(keys != keys.shift()).any(axis=1)]
            found = Found(*(segments[name].to_numpy() for name in segments))
            table = outcome_table(case, {"method": method}, found, len(movie.ids), truth)
            tables.append(table.assign(chosen_model=result.tracks.get("model")))
    return pd.concat(tables, ignore_index=True)


def timing(context: Context, *, scenario: Any, tracks: dict[str, int]) -> Item:
    """Time each method on its number of ``tracks``; the paper has them fastest first.

    The first run compiles and calibrates, and is given apart. Times are of the processor, so other
    jobs on the machine hardly move them, and none of them is scored.
    """
    if min(tracks.values(), default=0) < 1:
        raise InputError("tracks: give each method a number of tracks, as in hmm: 64.")
    positions = simulate(Scenario.build(scenario), max(tracks.values()), context.seed, context.name)
    cells, per_track = [], []
    for method, count in tracks.items():
        settings, movie = Settings(method=method, seed=context.seed), positions[:count]
        first, *later = (_seconds(movie, settings) for _ in range(1 + _TIMED_RUNS))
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
