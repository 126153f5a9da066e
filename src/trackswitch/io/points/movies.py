"""From a file's rows to its movies, each assembled as if it were a file."""

from dataclasses import replace

import numpy as np

from trackswitch.io.points.assembly import assemble
from trackswitch.io.points.ids import NO_TRACK
from trackswitch.io.points.spots import Spots
from trackswitch.records.movie import Movie, Source
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError


def movies_from(spots: Spots, source: Source, settings: ReadSettings) -> list[Movie]:
    """Return a movie named 'file/value' for each value of ``spots.movies``, or else just one."""
    if spots.movies is None:
        return [assemble(spots, source, settings)]
    codes, names = spots.movies.codes, spots.movies.ids
    usable = (spots.tracks.codes != NO_TRACK) & np.isfinite(spots.axes[0]) & (codes != NO_TRACK)
    filled = np.unique(codes[usable])
    if not len(filled):
        return [assemble(spots, source, settings)]
    spots.leave_out("the row is in no movie that has a track", (~np.isin(codes, filled)).sum())
    order = np.argsort(codes, kind="stable")
    starts, stops = np.searchsorted(codes[order], [filled, filled + 1])
    movies: list[Movie] = []
    for name, start, stop in zip(names[filled], starts, stops, strict=True):
        own = spots.take(order[start:stop])
        if movies:
            own.left_out.clear()
        named = replace(source, name=f"{source.name}/{name}", file=source.name)
        try:
            movies.append(assemble(own, named, settings))
        except InputError as error:
            raise InputError(f"in the movie {str(name)!r}, {error}") from None
    return movies
