"""The body of the job that analyses a batch of files.

Each file's result is kept in an archive of its own, its part, under a digest of all that it depends
on. A batch that runs again passes over the files whose parts are current. The job's output lists
the parts, for gathering.
"""

import io
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import pandas as pd

from trackswitch.analysis.combine import FailedInput
from trackswitch.analysis.run import analyze_movies_in
from trackswitch.pipeline.checksums import UNREADABLE, checksum_of, digest_of, read_checksums
from trackswitch.records.tables import ResultTables, result_from, tables_of
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError, may_pass
from trackswitch.support.files import atomic_path, write_text

Movies = list[ResultTables | FailedInput]


@dataclass(frozen=True)
class Part:
    """One file's share of an analysis."""

    archive: str
    file: str
    name: str
    """What the result calls the file."""
    checksum: str
    settings: dict[str, Any]
    code: str

    def is_current(self) -> bool:
        try:
            with ZipFile(self.archive) as archive:
                return archive.comment == self._digest
        except (FileNotFoundError, BadZipFile):
            return False

    def write(self) -> None:
        """Analyse the file. A bad file's error is its result; the machine's error is raised."""
        movies = self._analyze()
        with atomic_path(Path(self.archive)) as temporary, ZipFile(temporary, "w") as archive:
            archive.comment = self._digest
            records = [
                {"failure": asdict(movie)}
                if isinstance(movie, FailedInput)
                else {"run": movie.run, "tables": _write_tables(archive, index, movie)}
                for index, movie in enumerate(movies)
            ]
            archive.writestr("movies.json", json.dumps(records))

    def read(self) -> Movies:
        """Return the file's movies. A part that was deleted or cut short is made again."""
        if not self.is_current():
            self.write()
        with ZipFile(self.archive) as archive:
            return [
                FailedInput(**record["failure"])
                if "failure" in record
                else result_from(_read_tables(archive, index, record["tables"]), record["run"])
                for index, record in enumerate(json.loads(archive.read("movies.json")))
            ]

    @property
    def _digest(self) -> bytes:
        return digest_of([self.file, self.name, self.checksum, self.settings, self.code]).encode()

    def _analyze(self) -> Movies:
        if self.checksum.startswith(UNREADABLE):
            cause = self.checksum.removeprefix(UNREADABLE)
            advice = "Check the file, its permissions and the disk."
            return [FailedInput(self.name, f"{self.name}: it cannot be read ({cause}). {advice}")]
        movies = analyze_movies_in(Path(self.file), self.name, Settings.parse(self.settings))
        for failure in (movie for movie in movies if isinstance(movie, FailedInput)):
            if failure.may_pass:
                raise InputError(failure.error)
            print(failure.error)
        if checksum_of(Path(self.file)) != self.checksum:
            raise InputError(f"{self.name}: it changed during the run.")
        return movies


def analyze_batch(task: dict[str, Any], inputs: Iterable[str], output: Path) -> None:
    """Bring each file's part up to date. If one cannot be, fail, but only after the others."""
    checksums, errors = read_checksums(inputs), []
    parts = [
        Part(**one, checksum=checksums[one["file"]], settings=task["settings"], code=task["code"])
        for one in task["files"]
    ]
    for part in (part for part in parts if not part.is_current()):
        print(f"Analysing {part.name}", flush=True)
        try:
            part.write()
        except InputError as error:
            errors.append(str(error))
        except (OSError, MemoryError) as error:
            if not may_pass(error):
                raise
            errors.append(f"{part.name}: {getattr(error, 'strerror', 'not enough memory')}.")
    if errors:
        raise InputError(
            " ".join([*errors, "The next run tries again, and keeps the other files."])
        )
    write_text(output, json.dumps([asdict(part) for part in parts]))


def parts_of(batch: Path) -> list[Part]:
    """Return the parts that the output of ``analyze_batch`` lists."""
    return [Part(**one) for one in json.loads(batch.read_text(encoding="utf-8"))]


def _write_tables(archive: ZipFile, movie: int, result: ResultTables) -> list[str]:
    tables = tables_of(result)
    for name, table in tables.items():
        archive.writestr(f"{movie}/{name}.parquet", table.to_parquet(index=False))
    return list(tables)


def _read_tables(archive: ZipFile, movie: int, names: list[str]) -> dict[str, pd.DataFrame]:
    return {
        name: pd.read_parquet(io.BytesIO(archive.read(f"{movie}/{name}.parquet"))) for name in names
    }
