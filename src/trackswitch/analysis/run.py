"""Analysing files: each movie on its own, then the steps that need them all."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from trackswitch.analysis.combine import FailedInput, combine
from trackswitch.analysis.movie import analyze_movie
from trackswitch.io.paths import source_names
from trackswitch.io.reading import read_movies
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError, may_pass
from trackswitch.support.progress import with_progress
from trackswitch.support.threads import in_threads

_SMALL_BYTES = 10**7


def analyze_files(paths: Sequence[Path], settings: Settings) -> ResultTables:
    """Read and analyse files one at a time, or side by side if they are small and slow to fit."""
    named = list(zip(paths, source_names(paths), strict=True))
    fitted = settings.method == "auto" or settings.noise == "estimate"
    apply = in_threads if fitted and all(map(_is_small, paths)) else map
    files = with_progress(named, "Files")
    each = apply(lambda file: analyze_movies_in(file[0], file[1], settings), files)
    # Reading silences warnings for a while, and threads that overlap in that would leave them so.
    with warnings.catch_warnings():
        parts = [part for parts in each for part in parts]
    return combine(parts, settings)


def _is_small(path: Path) -> bool:
    try:
        return path.stat().st_size < _SMALL_BYTES
    except OSError:  # Reading it will say why.
        return True


def analyze_movies_in(
    path: Path, name: str, settings: Settings
) -> list[ResultTables | FailedInput]:
    """Analyse each movie of one file, or say why that cannot be done."""
    try:
        movies = read_movies(path, name, settings)
    except InputError as error:
        return [FailedInput(name, str(error), may_pass(error))]
    parts: list[ResultTables | FailedInput] = []
    for movie in with_progress(movies, "Movies"):
        try:
            parts.append(analyze_movie(movie, settings))
        except InputError as error:
            parts.append(FailedInput(movie.source.name, str(error), may_pass(error)))
    return parts
