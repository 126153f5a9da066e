"""``analyze``: tracks, a table, files or a sample sheet to a result."""

from dataclasses import replace
from typing import Any

import pandas as pd

from trackswitch.analysis.combine import combine
from trackswitch.analysis.movie import analyze_movie, check_method
from trackswitch.analysis.run import analyze_files
from trackswitch.api.result import Result
from trackswitch.api.tracks import Tracks, movies_of
from trackswitch.conditions.compare import with_conditions
from trackswitch.conditions.experiment import Sheet, analyze_samples, checked_samples, labels_of
from trackswitch.conditions.sheet import Sample
from trackswitch.io.paths import Paths, existing_files
from trackswitch.io.reading import read_table
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import DEFAULT_METHOD
from trackswitch.support.errors import InputError


def analyze(
    tracks: Tracks | pd.DataFrame | Paths | None = None,
    method: str = DEFAULT_METHOD,
    *,
    samples: Sheet | None = None,
    **options: Any,
) -> Result:
    """Find where tracks change their motion, and label each segment.

    ``tracks`` comes from ``read`` or ``Tracks.from_frame``; a table or file names also do.
    To compare conditions, give ``samples``: a sample sheet's name, or a DataFrame, with the
    columns file, condition and replicate. Its files are read, unless you give ``tracks`` that
    you have read from them and selected.

    ``options`` are those of ``trackswitch analyze --help``, with underscores: ``dt``,
    ``pixel_size``, ``columns``, ``drift``, ``max_gap``, ``paired``, ``primary`` and more.

    Raises InputError for an unusable setting, or if no file can be analysed. A bad file among
    good ones is listed in ``result.run["failed_inputs"]``.
    """
    given = {name: value for name, value in options.items() if value is not None}
    settings = Settings.parse({"method": method, **given})
    check_method(settings)
    if listed := checked_samples(samples, settings):
        return Result(**vars(_compared(tracks, listed, settings)))
    if tracks is None:
        raise InputError("There is nothing to analyse. Give tracks, or a sample sheet as samples.")
    return Result(**vars(_tables(tracks, settings)))


def _compared(tracks: object, samples: list[Sample], settings: Settings) -> ResultTables:
    if tracks is None:
        return analyze_samples(samples, settings)
    if not isinstance(tracks, Tracks):
        raise InputError("The sample sheet names the files, so give samples alone.")
    labels = labels_of(samples)
    for movie in movies_of(tracks):
        if not labels.keys() & {movie.source.name, movie.source.file}:
            raise InputError(
                f"The tracks of '{movie.source.name}' are not in the sample sheet, which has names "
                f"such as '{next(iter(labels))}'. Read exactly the sheet's files, in one call."
            )
    return with_conditions(_tables(tracks, settings), labels)


def _tables(tracks: Tracks | pd.DataFrame | Paths, settings: Settings) -> ResultTables:
    if isinstance(tracks, pd.DataFrame):
        movies = read_table(tracks, settings)
        return combine([analyze_movie(movie, settings) for movie in movies], settings)
    if not isinstance(tracks, Tracks):
        return analyze_files(existing_files(tracks), settings)
    if settings.columns:
        raise InputError("columns applies when tracks are read: give it to read or from_frame.")
    # A result's points are its movie's own arrays, and the user keeps both.
    copies = (
        replace(movie, frames=movie.frames.copy(), positions=movie.positions.copy(order="F"))
        for movie in movies_of(tracks)
    )
    return combine([analyze_movie(movie, settings) for movie in copies], settings)
