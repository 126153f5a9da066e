"""Tables that already have typed columns: pandas DataFrames and Parquet files."""

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import is_object_dtype

from trackswitch.io.content import Content
from trackswitch.io.limits import check_unpacked
from trackswitch.io.points.numbers import Column
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.table import Table, unnamed
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError


def read_dataframe(frame: pd.DataFrame, choice: Choice) -> Spots:
    """Read the columns, then the named index levels that are not columns too."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"this is a {type(frame).__name__}. Give a pandas DataFrame.")
    names = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name).strip()
        for name in frame.columns
    ]
    levels = [name for name in frame.index.names if name is not None and str(name) not in names]
    is_bare = list(frame.columns) == list(range(len(names))) and not levels

    def column(index: int, is_text: bool) -> Column:
        if index < len(names):
            values = frame.iloc[:, index]
        else:
            values = pd.Series(frame.index.get_level_values(levels[index - len(names)]))
        if values.dtype == np.float64 and not is_text:
            return pa.array(values.to_numpy())  # NaN may stay NaN, which saves a search for it.
        if isinstance(values.dtype, pd.CategoricalDtype | pd.SparseDtype):
            values = values.astype(object)
        return pa.array(values.astype("str") if is_object_dtype(values) else values)

    table = Table(
        "DataFrame",
        unnamed(len(names)) if is_bare else [*names, *map(str, levels)],
        lambda numbers, texts: {i: column(i, i in texts) for i in {*numbers, *texts}},
        lambda row: f"row {row} (counting from 0)",
        has_header=not is_bare,
    )
    return spots_of(table, choice)


def is_parquet(head: bytes) -> bool:
    return head.startswith(b"PAR1")


def read_parquet(content: Content, choice: Choice) -> Spots:
    """Read only the needed columns."""
    from pyarrow import parquet

    with content.path.open("rb") as stream:
        file = parquet.ParquetFile(stream)
        names, groups = file.schema_arrow.names, range(file.metadata.num_row_groups)
        stated = sum(file.metadata.row_group(group).total_byte_size for group in groups)
        check_unpacked(content.size, max(stated, 32 * file.metadata.num_rows))

        # pandas stores an index that only counts as its start and step, with no column.
        indices = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        counted = [
            one for one in indices if isinstance(one, dict) and one["name"] not in (None, *names)
        ]

        def column(index: int) -> Column:
            if index < len(names):
                return file.read([names[index]])[names[index]]
            own = counted[index - len(names)]
            return pa.array(own["start"] + own["step"] * np.arange(file.metadata.num_rows))

        stored = ["" if name.startswith("__index_level_") else name for name in names]
        table = Table(
            "Parquet",
            [*stored, *(str(one["name"]) for one in counted)],
            lambda numbers, texts: {index: column(index) for index in {*numbers, *texts}},
        )
        return spots_of(table, choice)
