"""Analysing files: each movie on its own, then the steps that need them all."""

from collections.abc import Sequence
from pathlib import Path

from trackswitch.analysis.combine import FailedInput, combine
from trackswitch.analysis.movie import analyze_movie
from trackswitch.io.paths import source_names
from trackswitch.io.reading import read_file
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError
from trackswitch.support.progress import with_progress


def analyze_files(paths: Sequence[Path], settings: Settings) -> ResultTables:
    """Read and analyse files one at a time."""
    named = list(zip(paths, source_names(paths), strict=True))
    parts = [analyze_file(*file, settings) for file in with_progress(named, "Files")]
    return combine(parts, settings)


def analyze_file(path: Path, name: str, settings: Settings) -> ResultTables | FailedInput:
    """Analyse one file, or say why that cannot be done."""
    try:
        return analyze_movie(read_file(path, name, settings), settings)
    except InputError as error:
        return FailedInput(name, str(error))
