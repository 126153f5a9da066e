"""Our quick lines of CSV are those of Arrow's own writer."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv
import pytest

from trackswitch.io import csv_files
from trackswitch.io.csv_lines import lines_of
from trackswitch.support import files

GENERATOR, ROWS = np.random.default_rng(0), 20_000
SPECIAL = [0.0, -0.0, 3.0, 1e-4, 1e9, 1e21, 5e-324, np.inf, -np.inf, np.nan, None]
FRACTIONS = GENERATOR.normal(size=ROWS) * 10 ** GENERATOR.uniform(-8, 12, ROWS)


def in_runs(values, length):
    return [values[row // length % len(values)] for row in range(ROWS)]


COLUMNS = {
    "special": pa.array([*SPECIAL, *FRACTIONS[2 * len(SPECIAL) :], *SPECIAL]),
    "rounded": pa.array(FRACTIONS.round(3)),
    "plain": pa.array(GENERATOR.uniform(1, 2, ROWS)),
    "whole": pa.array(np.arange(ROWS, dtype=float)),
    "single": pa.array(FRACTIONS.astype(np.float32)),
    "widened": pa.array(FRACTIONS.astype(np.float32).astype(float)),
    "bytes": pa.array(in_runs([-128, None, 127], 1), pa.int8()),
    "huge": pa.array(in_runs([2**63 - 1, 2**63 - 2], 70)),
    "unsigned": pa.array(in_runs([2**64 - 1, 0], 70), pa.uint64()),
    "spread": pa.array(GENERATOR.integers(-(2**63), 2**63 - 1, ROWS)),
    "segment": pa.array(in_runs([0, 1, None, 2], 45), pa.int32()),
    "absent": pa.nulls(ROWS, pa.int64()),
    "flag": pa.array(in_runs([True, None, False], 3)),
    "source": pa.array(["célula 1.csv"] * ROWS).dictionary_encode(),
    "class": pa.array(in_runs(["brownian", "", None, "immobile"], 110)).dictionary_encode(),
    "name": pa.array([f"spot {row}" for row in range(ROWS)]).dictionary_encode(),
}


def by_arrow(batch):
    text = pa.BufferOutputStream()
    options = arrow_csv.WriteOptions(include_header=False, quoting_style="none")
    arrow_csv.write_csv(batch, text, options)
    return text.getvalue().to_pybytes()


@pytest.mark.parametrize("rows", [slice(None), slice(1003, 4000), slice(7, 8), slice(88, 93)])
@pytest.mark.parametrize("last", COLUMNS)
def test_the_lines_are_arrows(last, rows):
    pair = pa.record_batch([COLUMNS["source"], COLUMNS[last]], ["first", "last"])
    shuffled = np.random.default_rng(list(COLUMNS).index(last)).permutation(list(COLUMNS))
    for batch in (pair, pa.record_batch({str(name): COLUMNS[name] for name in shuffled})):
        assert lines_of(batch[rows]).to_pybytes() == by_arrow(batch[rows])


def test_a_table_of_many_batches_is_read_back_by_pandas(tmp_path, monkeypatch):
    monkeypatch.setattr(csv_files, "_ROWS_PER_BATCH", 700)
    monkeypatch.setattr(files, "_HELD_BYTES", 10_000)
    types = {"segment": "Int32", "x": float, "y": float, "motion": "category"}
    columns = (COLUMNS[name].to_pandas() for name in ("segment", "special", "plain"))
    motion = in_runs(["brownian", None, "immobile"], 110)
    table = pd.DataFrame(dict(zip(types, (*columns, motion), strict=True))).astype(types)
    csv_files.write_csv(table, tmp_path / "table.csv")
    exact = types | {"x": str, "y": str}
    read = pd.read_csv(tmp_path / "table.csv", dtype=exact).astype(types)
    pd.testing.assert_frame_equal(read, table, check_exact=True)
