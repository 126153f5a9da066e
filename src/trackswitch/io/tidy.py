"""Movies as one tidy table in memory, which carries their units in its ``attrs``."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.io.units import apply_calibration
from trackswitch.records.movie import Movie
from trackswitch.settings.options import ReadSettings

_KEY = "trackswitch"
_CARRIED = ("name", "file", "length_unit", "pixel_size", "dt", "first_frame")


def tidy_table(movies: Sequence[Movie]) -> pd.DataFrame:
    """Return track_id, frame and coordinates, after the source if there are several."""
    tables = {movie.source.name: movie.to_frame() for movie in movies}
    if len(tables) > 1:
        table = pd.concat(tables, names=["source"]).reset_index(0).reset_index(drop=True)
    else:
        table = next(iter(tables.values()), pd.DataFrame(columns=["track_id", "frame", "x", "y"]))
    table.attrs[_KEY] = {
        movie.source.name: {name: getattr(movie.source, name) for name in _CARRIED}
        | {"checksum": _checksum(movie), "has_precision": movie.precision is not None}
        for movie in movies
    }
    return table


def carried_sources(table: object) -> Mapping[str, Mapping[str, Any]]:
    """Return what ``tidy_table`` noted of each source, if the table came from it."""
    return getattr(table, "attrs", {}).get(_KEY, {})


def with_carried_units(
    movie: Movie, sources: Mapping[str, Mapping[str, Any]], stated: ReadSettings
) -> Movie:
    """Give a movie that was read from such a table its name and units back. Stated ones win."""
    source, name = movie.source, movie.source.name.removeprefix(f"{movie.source.file}/")
    carried = next(iter(sources.values())) if len(sources) == 1 else sources.get(name)
    warnings = list(source.warnings)
    if carried is None:
        warnings.append("The table has lost its column source, and with it the files' units.")
        return movie.with_source(warnings=tuple(warnings))
    restored = {name: carried[name] for name in _CARRIED}
    if source.file and len(sources) == 1:
        del restored["name"], restored["file"]
    if source.length_unit:
        del restored["length_unit"], restored["pixel_size"]
    restored["dt"] = source.dt if "time" in source.columns else carried["dt"]
    unstated = [
        f"{name}={restored[name]:g}"
        for name in ("dt", "pixel_size")
        if restored.get(name) and not getattr(stated, name)
    ]
    if unstated and _checksum(movie) != carried["checksum"]:
        warnings.append(
            f"The table was changed after to_frame, and keeps {' and '.join(unstated)}. If you "
            "rescaled positions or frames, state the new values."
        )
    if carried["has_precision"] and movie.precision is None:
        warnings.append("to_frame leaves out each point's precision. Tracks.select keeps it.")
    return apply_calibration(movie.with_source(**restored, warnings=tuple(warnings)), stated)


def _checksum(movie: Movie) -> str:
    return f"{np.abs(movie.positions).sum():.10g} {movie.frames.sum()}"
