"""Numbers as text, spelled as Arrow spells them but sooner. Most of a large run is spent here."""

import numpy as np
import orjson
import pyarrow as pa
import pyarrow.compute as pc

# Between these, both libraries write a fraction's shortest digits with no exponent.
_PLAIN_FROM, _PLAIN_TO = 1e-4, 1e9


def number_text(column: pa.Array) -> pa.Array:
    """Return a column as text if that can be done quickly, and otherwise as it is."""
    if column.null_count == len(column):
        return column
    if pa.types.is_float64(column.type):
        return _float_text(column)
    if pa.types.is_signed_integer(column.type):
        least, most = (value.as_py() for value in pc.min_max(column).values())
        if most - least < len(column) // 2:  # Spell each value once.
            texts = pa.array(least + np.arange(most - least + 1)).cast(pa.string())
            return texts.take(pc.subtract(column.cast(pa.int64()), least))
    return column


def _float_text(column: pa.Array) -> pa.Array:
    values = column.to_numpy(zero_copy_only=False)
    size = np.abs(values)
    with np.errstate(invalid="ignore"):
        is_plain = (size >= _PLAIN_FROM) & (size < _PLAIN_TO) & (values != np.rint(values))
    others = np.flatnonzero(~is_plain)
    if 2 * len(others) > len(values):
        return column
    # Seen as strings that lie end to end, "[a,b,c]" holds each number and then a separator.
    listed = orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)
    commas = np.flatnonzero(np.frombuffer(listed, np.uint8) == ord(","))
    offsets = np.empty(2 * len(values), np.int32)
    offsets[0], offsets[1:-1:2], offsets[2::2], offsets[-1] = 1, commas, commas + 1, len(listed) - 1
    texts = pa.StringArray.from_buffers(
        len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(listed)
    )
    rows = np.arange(0, len(offsets), 2)
    rows[others] = len(texts) + np.arange(len(others))
    return pa.concat_arrays([texts, column.take(others).cast(pa.string())]).take(rows)
