"""Run each benchmark in a process of its own, with empty caches, and write a table of ratios.

Words on the command line keep only the benchmarks whose names contain one of them.
"""

import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.cases import CASES, measure
from trackswitch.io.csv_files import write_csv
from trackswitch.support.runtime import CACHE_VARIABLE

OUTPUT = Path("results/bench/speed.csv")


def main(words: list[str]) -> None:
    rows: list[dict[str, Any]] = []
    for name in CASES:
        if words and not any(word in name for word in words):
            continue
        with tempfile.TemporaryDirectory() as cache:
            os.environ[CACHE_VARIABLE] = cache
            os.environ.pop("JAX_COMPILATION_CACHE_DIR", None)
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                rows.append(process.submit(measure, name).result())
        print(f"{name}: {rows[-1]['ratio']:.3g} times {rows[-1]['reference']}", flush=True)
    table = pd.DataFrame(rows)
    write_csv(table, OUTPUT)
    print(table.to_string(index=False, float_format="{:.3g}".format), f"\nWrote {OUTPUT}")


if __name__ == "__main__":
    main(sys.argv[1:])
