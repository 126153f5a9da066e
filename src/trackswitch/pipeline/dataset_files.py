"""The body of the job that analyses one file, and the archive that it leaves for gathering."""

import io
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import pandas as pd

from trackswitch.analysis.combine import FailedInput
from trackswitch.analysis.run import analyze_file
from trackswitch.records.tables import ResultTables, result_from, tables_of
from trackswitch.settings.options import Settings
from trackswitch.support.files import atomic_path


def write_part(task: dict[str, Any], output: Path) -> None:
    """A bad file does not fail the job: its error is kept, so that the others' results survive."""
    part = analyze_file(Path(task["file"]), task["name"], Settings.parse(task["settings"]))
    with atomic_path(output) as temporary, ZipFile(temporary, "w") as archive:
        if isinstance(part, FailedInput):
            print(part.error)
            archive.writestr("failure.json", json.dumps(asdict(part)))
            return
        archive.writestr("run.json", json.dumps(part.run))
        for name, table in tables_of(part).items():
            archive.writestr(f"{name}.parquet", table.to_parquet(index=False))


def read_part(path: Path) -> ResultTables | FailedInput:
    with ZipFile(path) as archive:
        if "failure.json" in archive.namelist():
            return FailedInput(**json.loads(archive.read("failure.json")))
        tables = {
            name.removesuffix(".parquet"): pd.read_parquet(io.BytesIO(archive.read(name)))
            for name in archive.namelist()
            if name.endswith(".parquet")
        }
        return result_from(tables, json.loads(archive.read("run.json")))
