"""Choosing the few tracks of a data role that a paper shows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackswitch.api.tracks import movies_of
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.studies.contract import StudyData
from trackswitch.support.errors import InputError


def example_tracks(
    data: StudyData, count: int, fewest_points: int, paper_ids: Sequence[object] = ()
) -> dict[str, Pieces]:
    """Return up to ``count`` planar tracks by id, in the file's units and in frames.

    In the paper's own data those with ``paper_ids`` come first. Otherwise those that range widest
    do, since a movie's longest tracks are mostly stuck particles. Each is one stretch without a
    long gap, and a 3D one is projected on its principal plane.
    """
    wanted = [str(one) for one in paper_ids] if data.origin == "original" else []
    movies, candidates = movies_of(data.tracks), []
    for movie in (movie for movie in movies if movie.dimension > 1):
        pieces = Pieces.split(movie, Settings().max_gap)
        usable = (pieces.lengths >= fewest_points) & ~np.isin(pieces.track, list(movie.problems))
        for piece in np.flatnonzero(usable & (pieces.step_scale > 0)):
            name = str(movie.ids[pieces.track[piece]])
            spread = pieces.positions[slice(*pieces.offsets[piece : piece + 2])].var(axis=0).sum()
            rank = [*wanted, name].index(name), -spread
            name = name if len(movies) == 1 else f"{name} of {movie.source.name}"
            candidates.append((rank, name, pieces, piece))
    if not candidates:
        raise InputError(
            f"{data.description}: no moving 2D or 3D track has {fewest_points} points without a "
            "long gap. Name files with longer tracks."
        )
    chosen: dict[str, Pieces] = {}
    for _, name, pieces, piece in sorted(candidates, key=lambda candidate: candidate[0]):
        if name not in chosen and len(chosen) < count:
            chosen[name] = _planar(pieces.select(np.arange(len(pieces)) == piece))
    return chosen


def _planar(track: Pieces) -> Pieces:
    positions = track.positions
    if track.dimension == 3:
        centred = positions - positions.mean(axis=0)
        positions = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    return replace(track, positions=positions, dt=1.0)
