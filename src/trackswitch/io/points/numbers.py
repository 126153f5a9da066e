"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

Column: TypeAlias = pa.Array | pa.ChunkedArray
Place = Callable[[int], str]
"""Says where a row is in its file, such as 'line 12'."""

MISSING = (
    r"|[+-]?(?:nan|inf|infinity|∞)|n/?a|<na>|none|null|-+|\?|\.|missing"
    r"|#(?:n/a|nv|div/0!|value!|num!|ref!|name\?|null!)"
)
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_POINT = rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}"
_COMMA = _POINT.replace(r"\.", ",")
_THOUSANDS = r"[+-]?[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_SPACERS = "[ '’\u00a0\u202f]"
_NUMBER = re.compile(
    rf"{_POINT}|{_COMMA}(?<!,)|{_THOUSANDS % ','}\.[0-9]+|{_THOUSANDS % '[.]'},[0-9]+"
    rf"|{_THOUSANDS % _SPACERS.replace(' ', '')}(?:[.,][0-9]+)?"
)
_MISSING = re.compile(MISSING, re.IGNORECASE)
_CLOCK = r"[0-9]{1,4}:[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,9})?"
_DATE, _ZONE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ]", r"(?:Z|[+-][0-9]{2}:?[0-9]{2})?"
_LONGEST_NUMBER = 100
_LONGEST_SHOWN = 40


def is_number(cell: str) -> bool:
    """Whether a trimmed cell looks like a number, with either decimal mark."""
    return len(cell) <= _LONGEST_NUMBER and bool(_NUMBER.fullmatch(cell.removeprefix("−")))


def is_missing(cell: str) -> bool:
    """Whether a trimmed cell is empty or says that there is no value."""
    return bool(_MISSING.fullmatch(cell))


def shown(text: str) -> str:
    """Return a file's text in quotes, short and free of control characters, for a message."""
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…")


def matches(column: Column, pattern: str) -> np.ndarray:
    """Return whether each text matches ``pattern`` as a whole, in any letter case."""
    found = pc.match_substring_regex(column, f"^(?:{pattern})$", ignore_case=True)
    return np.asarray(found.fill_null(False))


def as_clock(column: Column) -> Column:
    """Return text such as 0:01:30.5 or 2024-05-01 12:00:03 as times, and all else as it is."""
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    text = pc.utf8_trim_whitespace(column)
    absent = matches(text, MISSING) | np.asarray(text.is_null())
    text = pc.replace_substring(pc.if_else(absent, None, text), ",", ".")
    if absent.all():
        return column
    if (matches(text, _CLOCK) | absent).all():
        return pa.array(_past_midnight(pd.to_timedelta(text.to_pandas())))
    if (matches(text, _DATE + _CLOCK + _ZONE) | absent).all():
        with suppress(ValueError):
            return pa.array(pd.to_datetime(text.to_pandas(), format="ISO8601", utc=True))
    return column


def _past_midnight(times: pd.Series) -> pd.Series:
    """Times of day with a hole of over half a day began in the evening, and end the next day."""
    day, ordered = pd.Timedelta(days=1), times.dropna().sort_values()
    evening = ordered[ordered.diff() > day / 2]
    if evening.empty or ordered.max() >= day:
        return times
    return times.mask(times < evening.min(), times + day)


def to_frames(column: Column, name: str, place: Place) -> NDArray[Any]:
    """Return a column as ``to_floats`` does, but leave int64 as it is if no value is missing."""
    is_whole = column.type == pa.int64() and not column.null_count
    return np.asarray(column) if is_whole else to_floats(column, name, place)


def to_floats(column: Column, name: str, place: Place) -> Floats:
    """Return a column as floats, NaN where a value is missing."""
    kind = column.type
    if pa.types.is_timestamp(kind) or pa.types.is_duration(kind):
        ticks = column.cast(pa.int64())
        if pa.types.is_timestamp(kind):
            ticks = pc.subtract(ticks, pc.min(ticks))
        per_second = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[kind.unit]
        return to_floats(ticks, name, place) / per_second
    if not (pa.types.is_integer(kind) or pa.types.is_floating(kind)):
        column = _plain(pc.utf8_trim_whitespace(column.cast(pa.string())), name, place)
    floats = column.cast(pa.float64(), safe=False)
    if not isinstance(floats, pa.ChunkedArray):
        return np.asarray(floats)  # Read-only, and perhaps the user's own memory.
    # Joined by NumPy and not by Arrow, whose pool would keep the memory once it is freed.
    return np.concatenate([np.empty(0), *map(np.asarray, floats.chunks)])


def _plain(text: Column, name: str, place: Place) -> Column:
    """Rewrite a column of text with decimal points, no thousands marks, and nulls."""
    text = pc.if_else(matches(text, MISSING), None, text)
    absent = np.asarray(text.is_null())
    if (matches(text, _POINT) | absent).all():
        return text
    written, text = text, pc.replace_substring(text, "−", "-")
    spaced = matches(text, _THOUSANDS % _SPACERS + r"(?:[.,][0-9]*)?")
    text = pc.if_else(spaced, pc.replace_substring_regex(text, _SPACERS, ""), text)

    fits = {}
    for decimal, other, pattern in ((".", ",", _POINT), (",", ".", _COMMA)):
        grouped = _THOUSANDS % re.escape(other)
        # 1,234 counts as thousands only beside a 1,234.5, which can be nothing else.
        sure = matches(text, rf"{grouped}{re.escape(decimal)}[0-9]*")
        fits[decimal] = absent | matches(text, pattern) | sure
        if sure.any():
            fits[decimal] |= matches(text, grouped)
    decimal = max(fits, key=lambda mark: fits[mark].sum())
    if not fits[decimal].all():
        row = int(fits[decimal].argmin())
        _check_not_mangled(written[row].as_py(), f"{place(row)}, column {shown(name)}")
        mixed = fits["."][row] or fits[","][row]
        cause = "has another decimal mark than the rest" if mixed else "is not a number"
        raise InputError(
            f"{place(row)}, column {shown(name)}: {shown(written[row].as_py())} {cause}. Correct "
            "or empty the cell, remove the row, or choose another column with --columns."
        )
    if decimal == ",":
        _check_not_thousands(text, absent, name, place)
    text = pc.replace_substring(text, "," if decimal == "." else ".", "")
    return pc.replace_substring(text, ",", ".")


def _check_not_mangled(cell: str, place: str) -> None:
    """Know the marks of a spreadsheet that opened a CSV file under another country's settings."""
    if re.fullmatch(r"-?[0-9]{1,3}(?:\.[0-9]{3}){2,}", cell):
        cause = "has lost its decimal point"
    elif sum(is_number(part) for part in cell.split(",") if "." in part) > 1:
        cause = "is a whole row in one cell"
    else:
        return
    raise InputError(
        f"{place}: {shown(cell)} {cause}, as when a spreadsheet that expects decimal commas has "
        "saved the file. Use the file as the tracker wrote it."
    )


def _check_not_thousands(text: Column, absent: np.ndarray, name: str, place: Place) -> None:
    """Refuse a column such as 998, 999, 1,000, where the comma may mark thousands."""
    hundreds, either = matches(text, "[+-]?[0-9]{1,3}"), matches(text, _THOUSANDS % ",")
    if not (hundreds | either | absent).all():
        return
    values = np.abs(np.asarray(pc.replace_substring(text, ",", ".").cast(pa.float64())))
    if hundreds.any() and values[hundreds].max() > 10 * values[either].max():
        row = int(either.argmax())
        raise InputError(
            f"{place(row)}, column {shown(name)}: the comma in {shown(text[row].as_py())} may mark "
            "decimals or thousands. Save the file without thousands separators."
        )
