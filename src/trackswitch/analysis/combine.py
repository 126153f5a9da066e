"""Joining the results of single movies into that of a data set."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from platform import python_version
from typing import Any

import pandas as pd
from pandas.api.types import is_integer_dtype, union_categoricals

from trackswitch.analysis.track_measures import with_class_shares
from trackswitch.io.units import MICROMETRES
from trackswitch.records.tables import FORMAT_VERSION, ResultTables, result_from, tables_of
from trackswitch.settings.options import METHOD_OPTIONS, Settings
from trackswitch.settings.registry import METHODS, load_method
from trackswitch.support.errors import InputError
from trackswitch.support.version import __version__

_WARNED_FILES_NAMED = 3


@dataclass(frozen=True)
class FailedInput:
    """A file or movie that could not be analysed."""

    name: str
    error: str
    may_pass: bool = False
    """Whether the machine was at fault, as with a full disk, so that a retry may succeed."""


def combine(parts: Sequence[ResultTables | FailedInput], settings: Settings) -> ResultTables:
    """Stack the movies' tables, describe the run, and apply the method's whole-data-set step."""
    if not parts:
        raise InputError("There are no tracks to analyse. Check the selection.")
    failed = [part for part in parts if isinstance(part, FailedInput)]
    movies = [part for part in parts if isinstance(part, ResultTables)]
    if not movies:
        more = f" ({len(failed) - 1} more files failed too.)" if len(failed) > 1 else ""
        raise InputError(failed[0].error + more)
    movies, in_other_units = _in_one_unit(movies)
    failed += in_other_units
    inputs = [movie.run["input"] for movie in movies]
    each = [tables_of(movie) for movie in movies]
    tables = {
        name: _stack([own[name] for own in each if name in own])
        for name in dict.fromkeys(name for own in each for name in own)
    }
    ignored = METHOD_OPTIONS.difference(METHODS[settings.method].options)
    run = {
        "format_version": FORMAT_VERSION,
        "versions": dict(_versions()),
        "settings": settings.model_dump(mode="json", exclude=set(ignored)),
        "units": dict(zip(("length", "time"), _units(inputs[0]), strict=True)),
        "inputs": inputs,
        "failed_inputs": [{"name": failure.name, "error": failure.error} for failure in failed],
        "cutoffs": {movie.run["input"]["name"]: movie.run["cutoffs"] for movie in movies},
        "warnings": _warnings(inputs, failed, tables["tracks"], settings),
    }
    result = result_from(tables, run)
    finish = getattr(load_method(settings.method), "finish", None)
    return with_class_shares(finish(result, settings)) if finish else result


def _stack(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate, keeping categories, and making all ids text if some are."""
    if len(tables) == 1:
        return tables[0]
    categorical = {
        name: None
        for table in tables
        for name, dtype in table.dtypes.items()
        if isinstance(dtype, pd.CategoricalDtype)
    }
    if len({is_integer_dtype(table["track_id"]) for table in tables if "track_id" in table}) > 1:
        tables = [table.astype({"track_id": "str"}) for table in tables]
    stacked = pd.concat([table.drop(columns=categorical) for table in tables], ignore_index=True)
    stacked = stacked.fillna(dict.fromkeys(stacked.select_dtypes("str"), ""))
    for name in categorical:
        stacked[name] = union_categoricals([table[name].astype("category") for table in tables])
    widest = max(tables, key=lambda table: table.shape[1]).columns
    return stacked[[*widest, *stacked.columns.difference(widest, sort=False)]]


def _units(source: dict[str, Any]) -> tuple[str, str]:
    """Return the units of length and time that a movie's results are in."""
    length = "µm" if source["pixel_size"] else source["length_unit"] or "file unit"
    return length, "s" if source["dt"] else "frame"


def _in_one_unit(movies: list[ResultTables]) -> tuple[list[ResultTables], list[FailedInput]]:
    """Keep the movies in the commonest units, physical ones if it is a tie; never pool others."""
    counts = Counter(_units(movie.run["input"]) for movie in movies)
    length, time = max(counts, key=lambda own: (counts[own], own[0] == "µm", own[1] == "s"))
    kept = [movie for movie in movies if _units(movie.run["input"]) == (length, time)]
    inputs, failed = [movie.run["input"] for movie in movies], []
    for source in (one for one in inputs if _units(one) != (length, time)):
        error = (
            f"{source['name']}: its units ({', '.join(_units(source))}) are not those of "
            f"{kept[0].run['input']['name']} ({length}, {time}), so they cannot be pooled. "
            f"Analyse it on its own{_shared_calibration(inputs)}."
        )
        failed.append(FailedInput(source["name"], error))
    return kept, failed


def _shared_calibration(inputs: list[dict[str, Any]]) -> str:
    """Offer --dt and --pixel-size only if they can be right for all the files."""
    lengths, times = map(set, zip(*map(_units, inputs), strict=True))
    options = []
    for differ, flag, key in ((times, "--dt", "dt"), (lengths, "--pixel-size", "pixel_size")):
        if len(differ) > 1:
            known = {f"{one[key]:.6g}" for one in inputs if one[key]}
            is_scaled = key == "pixel_size" and any(
                one["length_unit"] in MICROMETRES for one in inputs
            )
            if len(known) > 1 or is_scaled:
                return ", or export all the files in the same units"
            options += [flag, *known]
    return f" or, if all were recorded alike, give {' '.join(options)}"


def _warnings(
    inputs: list[dict[str, Any]],
    failed: list[FailedInput],
    tracks: pd.DataFrame,
    settings: Settings,
) -> list[str]:
    warnings = [f"Not analysed: {failure.error}" for failure in failed]
    warnings += [f"{name} has no effect on {settings.method}." for name in settings.unused()]
    if len({one["dimension"] for one in inputs}) > 1:
        warnings.append(
            "The files have different dimensions. To compare them, read all in the plane with "
            "--columns z=none."
        )
    skipped = tracks["reason"][tracks["status"] == "skipped"]
    if len(skipped):
        warnings.append(_skipped_warning(skipped, len(tracks), settings))
    files_by_text: dict[str, list[str]] = {}
    for one in inputs:
        left_out = [f"{rows} rows were left out: {why}." for why, rows in one["left_out"].items()]
        for text in (*left_out, *one["warnings"]):
            files_by_text.setdefault(text, []).append(one["name"])
    for text, names in files_by_text.items():
        more = len(names) - _WARNED_FILES_NAMED
        listed = ", ".join(names[:_WARNED_FILES_NAMED]) + f" and {more} more" * (more > 0)
        warnings.append(text if len(inputs) == 1 else f"{listed}: {text}")
    return warnings


def _skipped_warning(reasons: pd.Series, total: int, settings: Settings) -> str:
    """Reasons that differ only in their numbers are of one kind."""
    counts = reasons.value_counts()
    kinds = counts.index.astype(str).str.replace(r"-?\d+( points?)?", "", regex=True)
    of_kind = counts[kinds == counts.groupby(kinds, sort=False).sum().idxmax()]
    commonest, such = of_kind.index[0], "is like" if len(of_kind) > 1 else "is"
    text = (
        f"{len(reasons)} of {total} tracks were skipped; tracks.csv gives each one's reason. "
        f"For {of_kind.sum()} of them it {such} this: {commonest}."
    )
    if not commonest.startswith("too short"):
        return text
    if settings.method == "auto":
        return (
            f"{len(reasons)} of {total} tracks were skipped, most as too short to segment; "
            "tracks.csv gives each one's reason. Those of two points or more count in states.csv."
        )
    if commonest.startswith("too short between"):
        return f"{text} A larger --max-gap keeps more of each track together."
    if "window" in METHODS[settings.method].options:
        return f"{text} A smaller --window, or the method auto, takes shorter tracks."
    return text


@cache
def _versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("jax", "numpy", "scipy", "pandas")}
    return {"trackswitch": __version__, "python": python_version(), **libraries}
