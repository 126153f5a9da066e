"""Reading track files and tables."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from trackswitch.io.content import opened
from trackswitch.io.formats import format_of
from trackswitch.io.points.movies import movies_from
from trackswitch.io.remedies import given
from trackswitch.io.tables.frames import read_dataframe
from trackswitch.io.tidy import carried_sources, with_carried_units
from trackswitch.records.movie import Movie, Source
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError

ColumnChoice = str | Mapping[str, str | int] | None


def read_movies(path: Path, name: str, settings: ReadSettings) -> list[Movie]:
    """Read the movies of one file, which is shown in results as ``name``. Most files hold one."""
    choice = settings.columns or {}
    with _failures_of(name), given(choice), opened(path) as content:
        family = format_of(content.head)
        with _failures_of(None, f" as {family.name}"):
            spots = family.read(content, choice)
        pa.default_memory_pool().release_unused()
        source = Source(name, spots.format, str(path), content.sha256())
        return movies_from(spots, source, settings)


def read_table(frame: pd.DataFrame, settings: ReadSettings) -> list[Movie]:
    """Read the movies of a table in memory, which is neither changed nor shared."""
    choice, sources = settings.columns or {}, carried_sources(frame)
    if len(sources) > 1 and "source" in frame:
        choice = {"movie": "source", **choice}
    with _failures_of("table"), given(choice):
        spots = read_dataframe(frame, choice)
        movies = movies_from(spots, Source("table", spots.format), settings)
    return [with_carried_units(movie, sources, settings) for movie in movies] if sources else movies


@contextmanager
def _failures_of(name: str | None, manner: str = "") -> Iterator[None]:
    """Turn whatever a library raises on a bad file into an InputError that starts with ``name``."""
    prefix = f"{name}: " if name else ""
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{prefix}{error}") from error.__cause__
    except MemoryError as error:
        raise InputError(
            f"{prefix}there is not enough memory to read it. Split it, or use a larger machine."
        ) from error
    except BaseException as error:
        # A panic in a library written in Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, OSError) and error.strerror:
            problem = f"({error.strerror}). Check the file, its permissions and the disk."
        else:
            cause = str(error).partition("\n")[0][:200] or type(error).__name__
            problem = f"({cause}). It may be damaged or cut short: copy or export it again."
        raise InputError(f"{prefix}it cannot be read{manner} {problem}") from error
