"""``analyze``: tracks, a table or files to a result."""

from typing import Any

import pandas as pd

from trackswitch.analysis.combine import combine
from trackswitch.analysis.movie import analyze_movie, check_method
from trackswitch.analysis.run import analyze_files
from trackswitch.api.result import Result
from trackswitch.api.tracks import Tracks, movies_of
from trackswitch.io.paths import Paths, existing_files
from trackswitch.io.reading import read_frame
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import ReadSettings, Settings
from trackswitch.settings.registry import DEFAULT_METHOD
from trackswitch.support.errors import InputError


def analyze(
    tracks: Tracks | pd.DataFrame | Paths, method: str = DEFAULT_METHOD, **options: Any
) -> Result:
    """Find where tracks change their motion, and label each segment.

    ``tracks`` comes from ``read`` or ``Tracks.from_frame``; a table or file names also do.
    ``options`` are those of ``trackswitch analyze --help``, with underscores: ``alpha``,
    ``window``, ``model``, ``correction``, ``noise``, ``localization_error``, ``exposure``,
    ``drift``, ``max_gap``, ``dt``, ``pixel_size``, ``columns``, ``seed``, ``no_report`` and more.

    Raises InputError for an unusable setting, or if no file can be analysed. A bad file among
    good ones is listed in ``result.run["failed_inputs"]``.
    """
    given = {name: value for name, value in options.items() if value is not None}
    settings = Settings.parse({"method": method, **given})
    check_method(settings)
    return Result(**vars(_tables(tracks, settings)))


def _tables(tracks: Tracks | pd.DataFrame | Paths, settings: Settings) -> ResultTables:
    if isinstance(tracks, pd.DataFrame):
        reading = settings.model_dump(include=set(ReadSettings.model_fields))
        return combine([analyze_movie(read_frame(tracks, **reading), settings)], settings)
    if not isinstance(tracks, Tracks):
        return analyze_files(existing_files(tracks), settings)
    if settings.columns:
        raise InputError("columns applies when tracks are read: give it to read or from_frame.")
    return combine([analyze_movie(movie, settings) for movie in movies_of(tracks)], settings)
