"""A movie in memory: what every reader returns and every analysis takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, owners

AXES = ("x", "y", "z")


@dataclass(frozen=True)
class Source:
    """Where a movie's tracks came from, and what was learned in reading them."""

    name: str
    format: str
    path: str | None = None
    sha256: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The file's column for each role."""
    length_unit: str | None = None
    """The unit that the file states."""
    pixel_size: float | None = None
    """Micrometres per length unit of the file."""
    dt: float | None = None
    """Seconds per frame."""
    left_out: Mapping[str, int] = field(default_factory=dict)
    """The number of rows that belong to no track, by reason."""
    warnings: tuple[str, ...] = ()
    file: str | None = None
    """The name of the file, if this is one of its movies; ``name`` is then 'file/movie'."""
    first_frame: int = 0
    """The number that the file gives to the movie's first image."""


@dataclass(frozen=True)
class Movie:
    """The tracks of one movie, end to end, each in order of frame, in the file's own units."""

    source: Source
    ids: NDArray[Any]
    """(tracks,) int64, or str objects if any id is not a plain integer."""
    offsets: Ints
    """(tracks + 1,) Track t is rows offsets[t] to offsets[t + 1]; it may be empty."""
    frames: Ints
    """(points,)"""
    positions: Floats
    """(points, dimension), finite. Fastest with each axis contiguous in memory."""
    problems: Mapping[int, str] = field(default_factory=dict)
    """Why a track cannot be analysed, by its index. Every other track has distinct frames."""
    precision: Floats | None = None
    """(points,) Each point's localisation error as the file states it: a standard deviation in
    the unit of ``positions``, positive and finite, or NaN where the file has no usable value."""

    @classmethod
    def from_array(cls, positions: Floats, name: str = "simulated") -> Self:
        """Wrap (tracks, points, dimension) positions; a NaN position is a missing frame."""
        count, length, dimension = positions.shape
        flat = np.asfortranarray(positions.reshape(-1, dimension), dtype=np.float64)
        frames = np.tile(np.arange(length), count)
        seen = ~np.isnan(flat).any(axis=1)
        if not seen.all():
            flat, frames = np.asfortranarray(flat[seen]), frames[seen]
        offsets = np.append(0, seen.reshape(count, length).sum(axis=1).cumsum())
        return cls(Source(name, "array"), np.arange(count), offsets, frames, flat)

    @property
    def dimension(self) -> int:
        return self.positions.shape[1]

    @property
    def lengths(self) -> Ints:
        """(tracks,) points in each track."""
        return np.diff(self.offsets)

    def with_source(self, **changes: Any) -> Self:
        """Return the same tracks with some fields of ``source`` replaced."""
        return replace(self, source=replace(self.source, **changes))

    def select(self, chosen: Bools) -> Self:
        """Return the tracks for which ``chosen``, of shape (tracks,), is true."""
        rows, index = np.repeat(chosen, self.lengths), np.cumsum(chosen) - 1
        return replace(
            self,
            ids=self.ids[chosen],
            offsets=offsets_of(self.lengths[chosen]),
            frames=self.frames[rows],
            positions=np.asfortranarray(self.positions[rows]),
            problems={int(index[t]): why for t, why in self.problems.items() if chosen[t]},
            precision=None if self.precision is None else self.precision[rows],
        )

    def to_frame(self) -> pd.DataFrame:
        """Return the tidy table: track_id, frame, x[, y[, z]]."""
        axes = dict(zip(AXES, self.positions.T, strict=False))
        ids = self.ids[owners(self.lengths)]
        return pd.DataFrame({"track_id": ids, "frame": self.frames, **axes})
