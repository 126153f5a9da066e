"""``Tracks``, and reading them."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from typing import Self

import numpy as np
import pandas as pd

from trackswitch.io.paths import Paths, existing_files, source_names
from trackswitch.io.reading import ColumnChoice, read_movies, read_table
from trackswitch.io.tidy import tidy_table
from trackswitch.records.movie import AXES, Movie
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Bools, owners

Region = Mapping[str, tuple[float, float]]


class Tracks:
    """Tracks from one or more files. Get them from ``trackswitch.read`` or ``from_frame``."""

    def __init__(self, *movies: Movie) -> None:
        for movie in movies:
            if not isinstance(movie, Movie):
                raise InputError(
                    f"Tracks cannot be made directly from a {type(movie).__name__}. Use "
                    "Tracks.from_frame(table) for a table, or trackswitch.read(name) for a file."
                )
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
        """Return track_id, frame and coordinates in the input's units; source too, if several.

        The units travel in the table's ``attrs``, from which ``from_frame`` restores them.
        """
        return tidy_table(self._movies)

    def select(
        self,
        *,
        min_points: int = 0,
        max_points: int | None = None,
        region: Region | None = None,
        ids: Collection[int | str] | None = None,
    ) -> Self:
        """Return the tracks that meet every condition given, with their units.

        ``region``, such as ``{"x": (0, 20), "y": (5, 15)}``, is in the units of ``to_frame`` and
        must hold the whole track. ``ids`` apply to every file.
        """
        if not (isinstance(min_points, Real) and isinstance(max_points, Real | None)):
            raise InputError("min_points and max_points must be numbers, as in min_points=50.")
        wanted = None if ids is None else _id_texts(ids)
        names = [movie.ids.astype(str) for movie in self._movies]
        if unknown := (wanted or set()).difference(*names):
            raise InputError(f"No track has the id {min(unknown)!r}. to_frame() shows the ids.")
        kept = []
        for movie, own in zip(self._movies, names, strict=True):
            chosen = (movie.lengths >= min_points) & _lie_within(movie, region or {})
            if max_points is not None:
                chosen &= movie.lengths <= max_points
            if wanted is not None:
                chosen &= np.isin(own, list(wanted))
            if movie.lengths[chosen].any():
                kept.append(movie.select(chosen))
        return type(self)(*kept)

    def __len__(self) -> int:
        return sum(len(movie.ids) for movie in self._movies)

    def __repr__(self) -> str:
        points = sum(len(movie.frames) for movie in self._movies)
        return f"<Tracks: {len(self)} tracks, {points} points, {len(self._movies)} source(s)>"


def _id_texts(ids: object) -> set[str]:
    """Return one id, or several, as text. A table of numbers may hold the id 7 as 7.0."""
    listed = ids if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    return {one if isinstance(one, str) else str(one).removesuffix(".0") for one in listed}


def _lie_within(movie: Movie, region: Region) -> Bools:
    """Return whether all the points of each track are in the region, its edges included."""
    axes = AXES[: movie.dimension]
    if not isinstance(region, Mapping) or not all(
        axis in axes
        and np.shape(limits) == (2,)
        and all(isinstance(limit, Real) for limit in limits)
        and limits[0] <= limits[1]
        for axis, limits in region.items()
    ):
        raise InputError(
            f"region must give a lowest and a highest value for some of {', '.join(axes)}, as in "
            "region={'x': (0, 20)}."
        )
    within = np.ones(len(movie.ids), bool)
    for axis, (low, high) in region.items():
        values = movie.positions[:, axes.index(axis)]
        within[owners(movie.lengths)[(values < low) | (values > high)]] = False
    return within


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
    """Read a track file, several, a folder or a glob.

    ``columns`` names columns by role, ``dt`` is seconds per frame, and ``pixel_size`` is
    micrometres per length unit of the file. Raises InputError for a file that cannot be read.
    """
    settings = ReadSettings.parse({"columns": columns, "dt": dt, "pixel_size": pixel_size})
    paths = existing_files(path)
    names = source_names(paths)
    each = (read_movies(*file, settings) for file in zip(paths, names, strict=True))
    return Tracks(*(movie for movies in each for movie in movies))
