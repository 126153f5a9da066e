"""What every reader returns: a file's rows as they stand, before any is sorted or left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from numpy.typing import NDArray

from trackswitch.io.points.ids import Labels
from trackswitch.io.points.numbers import Place
from trackswitch.io.points.precision import Precision
from trackswitch.support.ragged import Bools, Floats, Ints

NOT_IN_A_TRACK = "the spot is in no track"

Choice = Mapping[str, str | int]
"""The user's column for some roles: a name, a position from 1, or 'none'."""

Clock = NDArray[Any]
"""Frames or times: floats, or int64 where no frame is missing."""

Rows = Ints | slice
"""Rows of the file, in the movie's order. A slice is all of them as they stand."""


@dataclass
class Spots:
    """Every array has one value for each row, NaN where the file has none."""

    format: str
    tracks: Labels
    axes: list[Floats]
    """x[, y[, z]]"""
    frames: Clock | None = None
    times: Floats | None = None
    """With neither frames nor times, a track's rows are its frames from 0."""
    interpolated: Bools | None = None
    precision: Precision | None = None
    movies: Labels | None = None
    """Each row's movie, if the file holds several."""
    first_frame: int | None = 0
    """The number of a movie's first image; None if frames run on from movie to movie."""
    columns: dict[str, str] = field(default_factory=dict)
    """The file's name for each role."""
    length_units: list[str | None] = field(default_factory=list)
    """Of each axis, as ``units.unit_named`` gives them; empty if the file states none."""
    time_unit: str | None = None
    may_be_seconds: bool = True
    """Whether times with no unit can be taken as seconds."""
    pixel_size: float | None = None
    """Micrometres per pixel, where the file states it."""
    dt: float | None = None
    """Seconds per frame, where the file states it."""
    has_ids: bool = True
    """False if the rows are one track only because no column says otherwise."""
    unlinked_id: int | None = None
    """The id that this format gives to spots in no track."""
    left_out: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    place: Place = lambda row: f"point {row + 1}"

    @property
    def clock(self) -> Clock | None:
        """The frames, or else the times."""
        return self.times if self.frames is None else self.frames

    def take(self, rows: Ints) -> Self:
        """Return these rows alone, as one movie."""

        def part(values: Any) -> Any:
            return None if values is None else values[rows]

        return replace(
            self,
            tracks=self.tracks.take(rows),
            axes=[axis[rows] for axis in self.axes],
            frames=part(self.frames),
            times=part(self.times),
            interpolated=part(self.interpolated),
            precision=self.precision and self.precision.take(rows),
            movies=None,
            left_out=dict(self.left_out),
            warnings=list(self.warnings),
            place=lambda row: self.place(int(rows[row])),
        )

    def leave_out(self, reason: str, count: int) -> None:
        """Record that ``count`` more rows are in no track, for ``reason``."""
        if count:
            self.left_out[reason] = self.left_out.get(reason, 0) + int(count)
