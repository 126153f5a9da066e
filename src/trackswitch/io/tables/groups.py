"""Keeping apart the movies of one table, and other groups within which ids start anew."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from trackswitch.io.points import restarts
from trackswitch.io.points.ids import NO_TRACK, Labels
from trackswitch.io.points.numbers import shown
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.remedies import option
from trackswitch.io.tables.names import parse_name
from trackswitch.io.tables.table import Table
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Ints

_NUMBERED = r"(?:id|idx|index|no|nr|number|name|path)?"
_MOVIES = (
    rf"(?:source|sourcefile|movie|video|file|fov|originalimage){_NUMBERED}"
    rf"|(?:experiment|replicate|dataset|well|series){_NUMBERED}"
    r"|(?:image)?metadata(?:well|site|series|position|scene|plate|field|run|movie)"
)
_MOVIES_OR_STATES = (
    rf"(?:condition|exp|sample|cell|field|image|position|group|treatment){_NUMBERED}"
)
_CLUSTER = "cid"
"""MTrackJ's."""
_WITHIN_A_MOVIE = rf"(?:roi|channel|cluster){_NUMBERED}|{_CLUSTER}"
GROUPS = f"{_MOVIES}|{_MOVIES_OR_STATES}|{_WITHIN_A_MOVIE}"
# The value with which CellProfiler marks the first point of a track.
_FIRST_POINT = {r"\w*trackobjectsparentimagenumber\d*": 0, r"\w*trackobjectslifetime\d*": 1}
_MANY_IDS = 0.1
_ROWS_PER_GROUP = 10


def name_movies(spots: Spots, movies: Labels) -> None:
    """Take the column of movies that the user has named. Ids stay as they are."""
    lost = (movies.codes == NO_TRACK) & (spots.tracks.codes != NO_TRACK)
    if (lost := lost & np.isfinite(spots.axes[0])).any():
        raise InputError(
            f"{spots.place(int(lost.argmax()))}, column {shown(spots.columns['movie'])}: the movie "
            "is empty. Fill it in on every row."
        )
    spots.movies = movies


def keep_apart(spots: Spots, table: Table, groups: dict[int, Labels], choice: Choice) -> None:
    """Find the movies unless ``choice`` says what they are, and make ids unique in the file.

    A column of movies, wells or the like is believed, unless it names each frame's image. Any other
    may describe a part of a track, so it counts only if it tells apart rows of one id and frame.
    """
    keys = {index: parse_name(table.names[index]).key for index in groups}
    for index in sorted(groups, key=lambda index: not re.fullmatch(_MOVIES, keys[index])):
        group, key = groups[index], keys[index]
        if len(group.ids) < 2:
            continue
        named = () if spots.movies is None else (spots.movies.codes,)
        if (re.fullmatch(_MOVIES, key) or key == _CLUSTER) and _lasts(spots, group):
            counts = True
        elif spots.clock is None:
            counts = _ids_recur(spots, group)
        else:
            before = restarts.repeated_rows(spots, *named)
            counts = before > 0 and restarts.repeated_rows(spots, group.codes, *named) < before
        if counts:
            is_movie = "movie" not in choice and not re.fullmatch(_WITHIN_A_MOVIE, key)
            _separate(spots, group, f"The column {shown(table.names[index])}", is_movie)
    if "movie" not in choice:
        for group, cause in _unnamed_movies(spots, table):
            _separate(spots, group, cause, True)


def _unnamed_movies(spots: Spots, table: Table) -> Iterator[tuple[Labels, str]]:
    """Yield what else parts movies, and its cause. Each sign is judged after the last was used."""
    count = len(spots.axes[0])
    headers = np.searchsorted(table.joins, np.arange(count), side="right") if table.joins else None
    if headers is not None and _ids_recur(spots, _numbered(headers)):
        yield _numbered(headers), "The repeated header"
    if not spots.has_ids or spots.clock is None:
        return

    @cache
    def others() -> dict[str, Labels]:
        unused = [i for i, name in enumerate(table.names) if name not in spots.columns.values()]
        columns = table.some_labels(unused, count)
        most = count / _ROWS_PER_GROUP
        return {table.names[i]: own for i, own in columns.items() if 1 < len(own.ids) <= most}

    def named(movies: Ints, sign: str) -> tuple[Labels, str]:
        for name, own in others().items():
            if _is_same(own, movies):
                return own, f"The column {shown(name)}"
        return _numbered(movies), sign

    if (movies := _by_first_points(spots, table)) is not None:
        yield named(movies, "The restart of CellProfiler's labels")
    if (movies := restarts.by_order(spots)) is not None:
        yield named(movies, "The restart of the ids")
    links = restarts.links_of(spots)
    if (movies := restarts.by_jumps(spots, links)) is not None:
        yield named(movies, "A frame at which most tracks jump")
        links = restarts.links_of(spots)
    repeating, resumed = restarts.doubtful_shares(links)
    if repeating + resumed < _MANY_IDS:
        return
    for name, own in sorted(others().items(), key=lambda column: len(column[1].ids)):
        if _may_be_movies(spots, own):
            yield own, f"The column {shown(name)}"
            return
    if resumed >= _MANY_IDS:
        spots.warnings.append(
            f"{resumed:.0%} of the tracks resume far away after a long gap, as when several movies "
            "use the same ids. If so, add a column called movie, or save each in its own file."
        )


def _separate(spots: Spots, group: Labels, cause: str, is_movie: bool) -> None:
    """Put the group before ids that recur, and make each group a movie if it ``is_movie``."""
    said = []
    is_complete = ((group.codes != NO_TRACK) | (spots.tracks.codes == NO_TRACK)).all()
    recur = _ids_recur(spots, group)
    if is_movie and is_complete:
        before = 1 if spots.movies is None else len(spots.movies.ids)
        movies = group if spots.movies is None else group.within(spots.movies)
        if len(movies.ids) > before:
            spots.movies = movies
            said.append(
                f"{cause} parts the table into {len(movies.ids)} movies, and each is analysed on "
                f"its own. If they are one movie, give {option(movie='none')}."
            )
    if recur:
        spots.tracks = spots.tracks.within(group)
        said.append(
            f"{'Ids recur in them' if said else cause + ' tells apart tracks of the same id'}, so "
            f"each id now has a prefix, as in {shown(spots.tracks.ids[0])}."
        )
    if said:
        spots.warnings.append(" ".join(said))


def _ids_recur(spots: Spots, group: Labels) -> bool:
    """Whether an id occurs under several of the group's values, within one movie."""
    movies = 0 if spots.movies is None else spots.movies.codes
    rows = pd.DataFrame({"group": group.codes, "track": spots.tracks.codes, "movie": movies})
    return bool(rows[rows["track"] >= 0].drop_duplicates().duplicated(["track", "movie"]).any())


def _may_be_movies(spots: Spots, group: Labels) -> bool:
    """A count of the spots in each frame also tells apart the branches of a track that splits."""
    is_shared = pd.DataFrame({"group": group.codes, "clock": spots.clock}).duplicated().any()
    if not (is_shared or len(spots.tracks.ids) == 1) or restarts.repeated_rows(spots, group.codes):
        return False
    return group.codes.min() >= 0 and restarts.ids_name_others(spots, group.codes)


def _lasts(spots: Spots, group: Labels) -> bool:
    return spots.clock is None or pd.Series(spots.clock).groupby(group.codes).nunique().max() > 1


def _by_first_points(spots: Spots, table: Table) -> Ints | None:
    for pattern, mark in _FIRST_POINT.items():
        for index, name in enumerate(table.names):
            if re.fullmatch(pattern, parse_name(name).key):
                return restarts.by_parents(spots, table.floats(index) == mark)
    return None


def _numbered(movies: Ints) -> Labels:
    numbers, codes = np.unique(movies, return_inverse=True)
    return Labels(np.arange(1, len(numbers) + 1), codes)


def _is_same(column: Labels, movies: Ints) -> bool:
    pairs = len(np.unique(column.codes * (movies.max() + 1) + movies))
    return column.codes.min() >= 0 and pairs == len(column.ids) == len(np.unique(movies))
