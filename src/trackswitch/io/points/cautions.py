"""Signs in the tracks themselves that a file is not what it seems."""

import unicodedata
from collections.abc import Iterable

import numpy as np

from trackswitch.io.remedies import option
from trackswitch.records.movie import AXES, Movie, Source
from trackswitch.support.ragged import Floats, Ints, owners

_ROWS = 50_000
_ENOUGH_STEPS = 20
_FILLERS = (0, -1)


def cautions_about(movie: Movie) -> list[str]:
    """Return warnings, judging by the movie's first rows."""
    track = owners(np.diff(np.minimum(movie.offsets, _ROWS)))
    durations, positions = np.diff(movie.frames[:_ROWS]), movie.positions[:_ROWS]
    linked = (track[1:] == track[:-1]) & (durations > 0)
    found = []
    if movie.ids.dtype != object and movie.ids[0] == -1 and (movie.ids[1:] >= 0).all():
        found.append("The id -1 is read as a track, though some trackers give it to lone spots.")
    if movie.ids.dtype == object and (alike := _alike(movie.ids[:_ROWS])):
        found.append(
            f"The ids {alike[0]!a} and {alike[1]!a} differ only in case, spacing or the coding of "
            "accents, and are read as two tracks."
        )
    if (movie.source.length_unit or "").startswith("inch"):
        found.append(
            "Lengths are in inches, which ImageJ takes from an image's print resolution. State "
            "the true micrometres per such inch with --pixel-size."
        )
    if len(movie.ids) > 1 and movie.lengths.max() == 1:
        found.append(
            "Every track has a single point. If the ids name spots, choose another column with "
            "--columns track=NAME; if only a track's first row has its id, fill in the others."
        )
    if movie.dimension == 3 and _z_is_time(positions, track):
        found.append(
            "z changes by the same amount at every step, as when ImageJ takes a movie's frames for "
            "slices. If so, correct that in Image > Properties and track again, or give "
            f"{option(z='none')}."
        )
    else:
        found += _odd_axes(movie, np.diff(positions, axis=0)[linked])
    if linked.sum() < _ENOUGH_STEPS:
        return found
    if (stride := np.gcd.reduce(durations[linked])) > 1:
        found.append(
            f"Frames advance by {stride} at a time, so every step counts as a gap. "
            + _stride_remedy(movie.source, int(stride))
        )
    if movie.dimension == 1:
        return found
    if (positions == np.rint(positions)).all():
        if np.abs(np.diff(positions, axis=0)[linked]).mean() < 3:
            found.append(
                "Positions are whole numbers and steps are small, so rounding can look like "
                "confinement. Track with sub-pixel precision if you can."
            )
        return found
    for filler in _FILLERS:
        at_filler = (positions == filler).all(axis=1)
        # Simulated and centred tracks start at the origin, but do not come back to it exactly.
        if (at_filler[1:] & ~at_filler[:-1] & linked).any() and _is_fine(positions[~at_filler]):
            found.append(
                f"Some points have every coordinate at exactly {filler}. If that stands for a "
                "missing position, empty those cells: they are read as real jumps."
            )
    if _looks_interpolated(np.diff(positions, axis=0)[linked]):
        found.append(
            "Some points lie exactly midway between their neighbours, as when gaps are filled by "
            "interpolation, which looks like directed motion. Export the tracks with their gaps."
        )
    return found


def _stride_remedy(source: Source, stride: int) -> str:
    """Only a table's frames can be set aside; any file can be converted to a table."""
    start, name = "If no frame is missing, ", source.columns.get("frame", "frame")
    if not source.format.endswith(("CSV", "workbook", "Parquet", "DataFrame")):
        start, name = f"{start}convert the file, then ", "frame"
    elif "time" in source.columns and "frame" in source.columns:
        return f"{start}go by the times with {option(frame='none')}."
    choice = option(time=name.removeprefix("column "))
    return f"{start}give {choice}, and as --dt the seconds that {stride} frames take."


def _odd_axes(movie: Movie, steps: Floats) -> list[str]:
    """Question a coordinate that never changes, or that alone never falls."""
    rising = [index for index, own in enumerate(steps.T) if (own >= 0).all()]
    if len(steps) < _ENOUGH_STEPS or not steps.any():
        return []
    found = []
    for index in rising:
        axis, is_still = AXES[index], not steps[:, index].any()
        name = movie.source.columns.get(axis, axis)
        fault = (
            "never changes within a track" if is_still else "only rises, as a time or count does"
        )
        if is_still or len(rising) < max(movie.dimension, 2):
            found.append(
                f"{axis}{f' ({name})' * (name != axis)} {fault}. If it is no coordinate, the "
                "results are wrong: check the columns."
            )
    return found


def _z_is_time(positions: Floats, track: Ints) -> bool:
    """Whether most steps are one and the same in z, and in z alone."""
    steps = np.diff(positions, axis=0)[track[1:] == track[:-1]]
    if len(steps) < _ENOUGH_STEPS:
        return False
    usual = np.median(steps, axis=0)
    steady = np.isclose(steps, usual, 1e-3, 0).mean(axis=0) > 0.8
    return bool(usual[2] > 0 and steady.tolist() == [False, False, True])


def _is_fine(positions: Floats) -> bool:
    """Whether positions are so finely resolved that none is a whole number by chance."""
    return bool((positions == np.rint(positions)).mean() < 0.02)


def _alike(ids: Iterable[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for name in ids:
        plain = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        if seen.setdefault(plain, name) != name:
            return seen[plain], name
    return None


def _looks_interpolated(steps: Floats) -> bool:
    """Whether steps repeat the one before far more often than coarse rounding could explain."""
    sizes = np.abs(steps).sum(axis=1)

    def repeats(lag: int) -> int:
        return int((np.abs(steps[lag:] - steps[:-lag]).sum(axis=1) < 0.003 * sizes[lag:]).sum())

    return repeats(1) >= max(5, 0.005 * len(steps), 10 * repeats(10))
