"""The CSV files that trackswitch writes, and reading them back exactly.

Text that a spreadsheet would run as a formula gets an apostrophe in front. So does text that
already looks guarded, which makes the guard reversible. Numbers such as -3 are left alone.
"""

import csv
import io
import re
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from trackswitch.io.csv_lines import lines_of
from trackswitch.support.files import write_chunks
from trackswitch.support.threads import in_threads

_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"
_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_ROWS_PER_BATCH = 2**17


def guard(text: str) -> str:
    """Return ``text`` in a form that a spreadsheet shows as text."""
    return f"'{text}" if re.match(_FORMULA, text) and not re.match(_NUMBER, text) else text


def unguard(text: str) -> str:
    """Undo ``guard``."""
    return text[1:] if text.startswith("'") and guard(text[1:]) == text else text


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table atomically as UTF-8, with its header even if it has no rows."""
    columns = [_arrow_column(column) for _, column in table.items()]
    texts = [getattr(column, "dictionary", None) for column in columns]
    needs_quotes = len(columns) == 1 or any(
        pc.any(pc.match_substring_regex(text, '[,"\r\n]')).as_py() for text in texts if text
    )
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(guard(str(name)) for name in table.columns)
    arrow = pa.table(columns, names=[str(index) for index in range(len(columns))])
    batches = [batch for batch in arrow.to_batches(_ROWS_PER_BATCH) if batch.num_rows]
    lines = in_threads(_quoted_lines if needs_quotes else lines_of, batches)
    write_chunks(path, chain([header.getvalue().encode()], lines))


def _quoted_lines(batch: pa.RecordBatch) -> pa.Buffer:
    text = pa.BufferOutputStream()
    arrow_csv.write_csv(batch, text, arrow_csv.WriteOptions(include_header=False, batch_size=8192))
    return text.getvalue()


def _arrow_column(column: pd.Series) -> pa.Array:
    """Text becomes a dictionary, so that each distinct value is guarded once."""
    if pd.api.types.is_numeric_dtype(column):
        return pa.array(column if column.hasnans else column.to_numpy())
    categories = column.astype("category").array
    codes, values = categories.codes, categories.categories
    guarded = pa.array([guard(str(value)) for value in values], pa.string())
    indices = pa.array(codes, mask=codes < 0 if column.hasnans else None)
    return pa.DictionaryArray.from_arrays(indices, guarded, safe=False)


def read_csv(path: Path, dtypes: Mapping[str, str]) -> pd.DataFrame:
    """Read a file of ``write_csv``, given each column's pandas type by name, in order."""
    is_text = {name: dtype in ("str", "category", "object") for name, dtype in dtypes.items()}
    types = {
        name: pa.dictionary(pa.int32(), pa.string())
        if is_text[name]
        else pa.type_for_alias(dtype.lower().replace("boolean", "bool"))
        for name, dtype in dtypes.items()
    }
    arrow = arrow_csv.read_csv(
        path,
        parse_options=arrow_csv.ParseOptions(newlines_in_values=True),
        convert_options=arrow_csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=[""]
        ),
    )
    table = arrow.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    for name in filter(is_text.get, dtypes):
        table[name] = table[name].cat.rename_categories(unguard)
    return table.astype(dtypes)
