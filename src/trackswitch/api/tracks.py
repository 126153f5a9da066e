"""``Tracks``, and reading them."""

from collections.abc import Mapping
from typing import Self

import pandas as pd

from trackswitch.io.paths import Paths, existing_files, source_names
from trackswitch.io.reading import ColumnChoice, read_movies, read_table
from trackswitch.records.movie import Movie
from trackswitch.settings.options import ReadSettings


class Tracks:
    """Tracks from one or more files. Get them from ``trackswitch.read`` or ``from_frame``."""

    def __init__(self, *movies: Movie) -> None:
        self._movies = movies

    @classmethod
    def from_frame(
        cls,
        frame: pd.DataFrame,
        *,
        columns: str | Mapping[str, str | int] | None = None,
        dt: float | None = None,
        pixel_size: float | None = None,
    ) -> Self:
        """Take tracks from a table with a row per position. Options are those of ``read``."""
        settings = ReadSettings.parse({"columns": columns, "dt": dt, "pixel_size": pixel_size})
        return cls(*read_table(frame, settings))

    def to_frame(self) -> pd.DataFrame:
        """Return track_id, frame and coordinates in the input's units; source too, if several."""
        if len(self._movies) == 1:
            return self._movies[0].to_frame()
        tables = {movie.source.name: movie.to_frame() for movie in self._movies}
        return pd.concat(tables, names=["source"]).reset_index(0).reset_index(drop=True)

    def __len__(self) -> int:
        return sum(len(movie.ids) for movie in self._movies)

    def __repr__(self) -> str:
        points = sum(len(movie.frames) for movie in self._movies)
        return f"<Tracks: {len(self)} tracks, {points} points, {len(self._movies)} source(s)>"


def movies_of(tracks: Tracks) -> tuple[Movie, ...]:
    """Return the arrays behind ``tracks``, which stay out of its public interface."""
    return tracks._movies


def read(
    path: Paths,
    *,
    columns: ColumnChoice = None,
    dt: float | None = None,
    pixel_size: float | None = None,
) -> Tracks:
    """Read a track file, several, or a glob.

    ``columns`` names columns by role, ``dt`` is seconds per frame, and ``pixel_size`` is
    micrometres per length unit of the file. Raises InputError for a file that cannot be read.
    """
    settings = ReadSettings.parse({"columns": columns, "dt": dt, "pixel_size": pixel_size})
    paths = existing_files(path)
    names = source_names(paths)
    each = (read_movies(*file, settings) for file in zip(paths, names, strict=True))
    return Tracks(*(movie for movies in each for movie in movies))
