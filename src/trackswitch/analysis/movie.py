"""The analysis of one movie. It never depends on any other, so any sharding gives one answer."""

import math
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from trackswitch.analysis.tables import Outcome, build_result
from trackswitch.io.units import apply_calibration
from trackswitch.methods.contract import Findings
from trackswitch.optics.drift import ensemble_drift
from trackswitch.optics.nulls import resolve_noise
from trackswitch.records.movie import Movie
from trackswitch.records.pieces import Pieces
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import METHODS, load_method
from trackswitch.support.errors import InputError, counted


def check_method(settings: Settings) -> None:
    """Let the method refuse its settings before any file is read."""
    load_method(settings.method).min_points(settings)


def analyze_movie(movie: Movie, settings: Settings) -> ResultTables:
    """Return the result of one movie, before any step that needs the whole data set."""
    check_dimension(movie, settings.method)
    movie = apply_calibration(movie, settings)
    if (size := movie.source.pixel_size) and size != 1:
        precision = None if movie.precision is None else movie.precision * size
        movie = replace(movie, positions=movie.positions * size, precision=precision)
    method = load_method(settings.method)
    needed = method.min_points(settings)

    everything = Pieces.split(movie, settings.max_gap)
    sound = ~np.isin(everything.track, list(movie.problems))
    pieces, drift = everything.select(sound), None
    warnings: list[str] = []
    if len(pieces) and settings.drift == "ensemble":
        drift, warnings = ensemble_drift(pieces)
        pieces = replace(pieces, positions=np.asfortranarray(pieces.positions - drift))
    noise, noise_warnings = resolve_noise(pieces, settings) if len(pieces) else (None, [])

    moves = (pieces if drift is None else everything.select(sound)).step_scale > 0
    usable = moves & (pieces.lengths >= needed)
    pieces = pieces.with_noise(noise).select(usable)
    nothing = np.empty(0, np.int64)
    findings = method.detect(pieces, settings) if len(pieces) else Findings(nothing, nothing)
    del pieces  # The tables can reuse the memory of what the method kept on them.

    given = np.flatnonzero(sound)[usable]
    reasons = _reasons(movie, everything, given, findings, needed, settings)
    result = build_result(Outcome(movie, everything, sound, given, findings, reasons, drift))
    record = _describe_source(movie, everything)
    record["warnings"] = [*movie.source.warnings, *warnings, *noise_warnings, *findings.warnings]
    if noise := findings.noise or noise:
        error = [math.sqrt(variance) for variance in noise.error_variance]
        record["noise"] = {"localization_error": error, "exposure": 6 * noise.blur}
    return replace(result, run={"input": record, "cutoffs": dict(findings.cutoffs)})


def check_dimension(movie: Movie, method: str) -> None:
    """Refuse a method that is not defined for these tracks."""
    if movie.dimension not in METHODS[method].dimensions:
        others = [name for name, spec in METHODS.items() if movie.dimension in spec.dimensions]
        raise InputError(
            f"{movie.source.name}: the method {method} is not defined in {movie.dimension}D. "
            f"Choose one that is ({', '.join(others)}), or name the coordinates with --columns."
        )


def _reasons(
    movie: Movie,
    everything: Pieces,
    given: np.ndarray,
    findings: Findings,
    needed: int,
    settings: Settings,
) -> dict[int, str]:
    """Say, for each track that is not analysed whole, why not."""
    count = len(movie.ids)
    longest = np.zeros(count, np.int64)
    np.maximum.at(longest, everything.track, everything.lengths)
    done = np.delete(given, list(findings.skipped))
    analysed = np.bincount(everything.track[done], everything.lengths[done], count).astype(int)
    stated = {int(everything.track[given[piece]]): why for piece, why in findings.skipped.items()}
    stated |= movie.problems
    lengths, needs = movie.lengths, f"{settings.method} needs {needed}"

    def reason(track: int) -> str:
        if analysed[track]:
            return (
                f"{lengths[track] - analysed[track]} points lie between long gaps, in stretches "
                "that could not be analysed"
            )
        if track in stated:
            split = track not in movie.problems and longest[track] < lengths[track]
            between = f"too short between gaps of over {settings.max_gap} frames: at most "
            return stated[track].replace("too short: ", between) if split else stated[track]
        if longest[track] >= needed:
            return "the particle never moves"
        points = counted(longest[track], "point")
        if longest[track] == lengths[track]:
            return f"too short: {points}, and {needs}"
        return (
            f"too short between gaps of over {settings.max_gap} frames: "
            f"at most {points}, and {needs}"
        )

    incomplete = np.flatnonzero((analysed < lengths) | (lengths == 0))
    return {track: reason(track) for track in incomplete.tolist()}


def _describe_source(movie: Movie, everything: Pieces) -> dict[str, Any]:
    return asdict(movie.source) | {
        "tracks": len(movie.ids),
        "points": len(movie.frames),
        "dimension": movie.dimension,
        "short_gaps": int((everything.durations > 1).sum()) if everything.has_gaps else 0,
        "long_gaps": int((np.diff(everything.track) == 0).sum()),
        "noise": None,
    }
