"""Rows as lines of CSV with no quotes: the bytes that Arrow's writer gives, in half the time.

Most of a large run is spent here. Each column is spelled into few texts where it can be, and one
gather then lays all the cells end to end.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

# Between these, both libraries write a fraction's shortest digits with no exponent.
_PLAIN_FROM, _PLAIN_TO = 1e-4, 1e9
_SHORTEST_MEAN_RUN = 8


class _Cells(NamedTuple):
    """The cells of one column, or of several neighbours, each with the separator after it."""

    texts: pa.StringArray
    rows: np.ndarray
    """(rows,) Each row's index in ``texts``."""


def lines_of(batch: pa.RecordBatch) -> pa.Buffer:
    """Return the lines of a batch of one row or more. Its text must need no quotes."""
    ends = [","] * (batch.num_columns - 1) + ["\n"]
    parts: list[_Cells] = []
    for cells in map(_cells, batch.columns, ends):
        if parts and (joined := _joined(parts[-1], cells)):
            parts[-1] = joined
        else:
            parts.append(cells)
    order, before = np.empty((batch.num_rows, len(parts)), np.int32), 0
    for place, cells in zip(order.T, parts, strict=True):
        np.add(cells.rows, before, out=place)
        before += len(cells.texts)
    laid = pa.concat_arrays([cells.texts for cells in parts]).take(order.ravel())
    _, offsets, text = laid.buffers()
    return text[: np.frombuffer(offsets, np.int32)[len(laid)]]


def _cells(column: pa.Array, end: str) -> _Cells:
    cells = None
    if pa.types.is_float64(column.type):
        cells = _fractions(column, end)
    elif pa.types.is_dictionary(column.type):
        cells = _few_values(column.indices, column.dictionary.take, end)
    elif pa.types.is_signed_integer(column.type):
        cells = _few_values(column, pa.array, end)
    return cells or _Cells(_spelled(column, end), np.arange(len(column), dtype=np.int32))


def _spelled(column: pa.Array, end: str) -> pa.StringArray:
    texts = column.cast(pa.string())
    return pc.binary_join_element_wise(texts, end, "", null_handling="replace")


def _few_values(
    codes: pa.Array, values_of: Callable[[np.ndarray], pa.Array], end: str
) -> _Cells | None:
    """Spell each value once, if the codes lie close together."""
    least, most = (value.as_py() for value in pc.min_max(codes).values())
    if least is None or most - least >= len(codes) // 2:
        return None
    values = values_of(least + np.arange(most - least + 1))
    rows = np.subtract(codes.fill_null(least) if codes.null_count else codes, least, dtype=np.int64)
    if codes.null_count:
        rows[np.asarray(codes.is_null())] = len(values)
    return _Cells(_spelled(pa.concat_arrays([values, pa.nulls(1, values.type)]), end), rows)


def _fractions(column: pa.Array, end: str) -> _Cells | None:
    """Spell floats with orjson, if it spells most of them as Arrow does."""
    values = column.to_numpy(zero_copy_only=False)
    size = np.abs(values)
    with np.errstate(invalid="ignore"):
        is_plain = (size >= _PLAIN_FROM) & (size < _PLAIN_TO) & (values != np.rint(values))
    others = np.flatnonzero(~is_plain)
    if 2 * len(others) > len(values):
        return None
    # Seen as strings that lie end to end, "[a,b,c,0]" holds each number with a comma after it.
    listed = orjson.dumps(np.append(values, 0), option=orjson.OPT_SERIALIZE_NUMPY)
    offsets = np.ones(len(values) + 1, np.int32)
    offsets[1:] += np.flatnonzero(np.frombuffer(listed, np.uint8) == ord(","))
    listed = listed if end == "," else listed.replace(b",", end.encode())
    texts = pa.StringArray.from_buffers(len(values), pa.py_buffer(offsets), pa.py_buffer(listed))
    rows = np.arange(len(values), dtype=np.int32)
    if len(others):
        rows[others] = len(texts) + np.arange(len(others))
        texts = pa.concat_arrays([texts, _spelled(column.take(others), end)])
    return _Cells(texts, rows)


def _joined(left: _Cells, right: _Cells) -> _Cells | None:
    """Make neighbours one if they change seldom, as a source and a track's id do."""
    count = len(left.rows)
    if max(len(left.texts), len(right.texts)) >= count:
        return None
    changes = (left.rows[1:] != left.rows[:-1]) | (right.rows[1:] != right.rows[:-1])
    if _SHORTEST_MEAN_RUN * np.count_nonzero(changes) > count:
        return None
    starts = np.append(0, np.flatnonzero(changes) + 1)
    texts = (cells.texts.take(cells.rows[starts]) for cells in (left, right))
    rows = np.repeat(np.arange(len(starts), dtype=np.int32), np.diff(starts, append=count))
    return _Cells(pc.binary_join_element_wise(*texts, ""), rows)
