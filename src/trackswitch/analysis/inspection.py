"""What ``trackswitch inspect`` says of a movie: how it was read, and what its tracks are like."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackswitch.optics.summary import describe
from trackswitch.records.movie import AXES, Movie, Source
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import counted

_PROBLEMS_SHOWN = 3
_TOO_SHORT = "the tracks are too short or too still to tell"


def describe_movie(movie: Movie) -> list[tuple[str, str]]:
    """Return the lines of the description, each as a heading and its text."""
    source, lengths = movie.source, movie.lengths
    lowest, highest = movie.positions.min(axis=0), movie.positions.max(axis=0)
    extent = zip(AXES, lowest, highest, strict=False)
    columns = ", ".join(f"{role}={name}" for role, name in source.columns.items())
    return [
        ("File", source.name),
        ("Format", source.format),
        ("Columns", columns or "fixed by the format"),
        ("Length unit", _length_unit(source)),
        ("Frame interval", f"{source.dt:g} s" if source.dt else "not known; state it with --dt"),
        ("Tracks", f"{counted(len(lengths), 'track')}, {lengths.sum()} points, {movie.dimension}D"),
        ("Frames", f"{movie.frames.min()} to {movie.frames.max()}"),
        ("Extent", ", ".join(f"{axis} {low:.6g} to {high:.6g}" for axis, low, high in extent)),
        ("Lengths", f"{lengths.min()} to {lengths.max()} points, median {np.median(lengths):g}"),
        ("Gaps", _gaps(movie)),
        *_optics(movie),
        *([] if source.left_out else [("Left out", "no rows")]),
        *_notes(movie),
    ]


def conversion_notes(movies: Sequence[Movie]) -> list[tuple[str, str]]:
    """Return what a tidy table of these movies leaves out, and the options that restore units."""
    notes = []
    for movie in movies:
        source, own = movie.source, _notes(movie)
        known = {"--dt": source.dt, "--pixel-size": source.pixel_size}
        if flags := " ".join(f"{flag} {value:.9g}" for flag, value in known.items() if value):
            own.append(("Units", f"the new file has none, so analyse it with {flags}"))
        if movie.precision is not None:
            own.append(("Precision", "the new file lacks each point's localisation error"))
        notes.append(own)
    shared = [note for note in notes[0] if all(note in own for own in notes)]
    return shared + [
        (heading, f"{movie.source.name}: {text}")
        for movie, own in zip(movies, notes, strict=True)
        for heading, text in own
        if (heading, text) not in shared
    ]


def _notes(movie: Movie) -> list[tuple[str, str]]:
    """Return the rows left out, the tracks that cannot be analysed, and the warnings."""
    source, problems = movie.source, sorted(movie.problems.items())
    notes = [("Left out", f"{counted(n, 'row')}: {why}") for why, n in source.left_out.items()]
    notes += [("Unusable", f"track {movie.ids[t]}: {why}") for t, why in problems[:_PROBLEMS_SHOWN]]
    if len(problems) > _PROBLEMS_SHOWN:
        notes.append(("Unusable", f"{len(problems)} tracks in all; analyze lists every one"))
    return notes + [("Warning", warning) for warning in source.warnings]


def _length_unit(source: Source) -> str:
    unit = source.length_unit or "not stated"
    if source.pixel_size is None:
        return f"{unit}; state its size in µm with --pixel-size"
    return unit if (unit, source.pixel_size) == ("µm", 1) else f"{unit}; {source.pixel_size:g} µm"


def _gaps(movie: Movie) -> str:
    missing = np.diff(movie.frames) - 1
    rows = np.flatnonzero(missing > 0)
    rows = rows[~np.isin(rows + 1, movie.offsets)]
    if not len(rows):
        return "none"
    tracks = np.unique(np.searchsorted(movie.offsets, rows, side="right"))
    longest = Settings().max_gap
    return (
        f"{len(rows)} in {counted(len(tracks), 'track')}, with "
        f"{counted(missing[rows].sum(), 'missing frame')}; {(missing[rows] > longest).sum()} long "
        f"enough to split a track (over {longest} frames, see --max-gap)"
    )


def _optics(movie: Movie) -> list[tuple[str, str]]:
    """Describe noise and drift from the pieces that an analysis would start from, in its units."""
    source = movie.source
    scaled = replace(movie, positions=movie.positions * (source.pixel_size or 1))
    pieces = Pieces.split(scaled, Settings().max_gap)
    pieces = pieces.select(~np.isin(pieces.track, list(movie.problems)))
    found = describe(pieces) if len(pieces) else {}
    unit = "µm" if source.pixel_size else source.length_unit or "file units"

    def by_axis(values: list[float]) -> str:
        return ", ".join(f"{axis} {value:.3g}" for axis, value in zip(AXES, values, strict=False))

    noise, drift = [], _TOO_SHORT
    if error := found.get("localization_error"):
        exposure = found["exposure"]
        noise += [
            f"localisation error {by_axis(error)} {unit}" if any(error) else "no error seen",
            f"blur as if the shutter were open for {exposure:.0%} of each frame"
            if exposure
            else "no blur seen",
        ]
    if (correlation := found.get("step_correlation")) is not None:
        noise.append(
            f"correlation of successive steps {correlation:+.2f} (0 in free diffusion; error or "
            "confinement lowers it, blur or directed motion raises it)"
        )
    if velocity := found.get("drift_per_frame"):
        together = found["drift_significant"]
        verdict = "the tracks move together (see --drift)" if together else "no common motion found"
        drift = f"{by_axis(velocity)} {unit} a frame; {verdict}"
    return [("Noise", "; ".join(noise) or _TOO_SHORT), ("Drift", drift)]
