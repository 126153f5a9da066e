"""The jobs of one data set: for each analysis, one per batch of files and one that gathers them."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from trackswitch.conditions.design import check_design
from trackswitch.conditions.sheet import read_sheet
from trackswitch.io.paths import source_names
from trackswitch.pipeline.batches import batches
from trackswitch.pipeline.config import Config, Dataset
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.origin import absence_notice, files_of
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import method_module_name
from trackswitch.support.digest import code_digest
from trackswitch.support.errors import InputError

RESULT_TABLES = ("tracks.csv", "segments.csv", "changepoints.csv", "points.csv")
# Measured on CSV files; compressed and binary formats hold several times as many rows per byte.
_MEMORY_PER_FILE_MB = 8
_SECONDS_PER_FILE_MB = 1.0
_SECONDS_PER_FILE = 2.0
_PACKED_FACTOR = 5
_PACKED_SUFFIXES = (".gz", ".parquet", ".mat", ".npy", ".xlsx")
_TWO_THREADS_FROM_MB = 200
_BYTES_PER_SIMULATED_POINT = 50
_GATHERING_ONLY = {"no_report", "correction", "paired", "primary"}


class DatasetPlan:
    """``jobs`` maps each job's first output to its description; it is empty if data are absent."""

    def __init__(self, name: str, dataset: Dataset, config: Config) -> None:
        self.name, self.dataset = name, dataset
        self.folder = f"{config.results}/datasets/{name}"
        self.analyses = dataset.analyses(config.seed)
        self.notices: list[str] = []
        self.jobs: dict[str, Job] = {}
        try:
            self._samples = read_sheet(Path(dataset.samples)) if dataset.samples else []
            self.files = [sample.file for sample in self._samples] or files_of(dataset)
            self._refuse_own_results()
            for settings in self.analyses.values():
                check_design(self._samples, settings, dataset.samples or "")
        except InputError as error:
            raise InputError(f"datasets.{name}: {error}") from None
        self._sizes = {path: _table_megabytes(path) for path in self.files}
        if dataset.simulate:
            self._add_simulation(next(iter(self.analyses.values())).seed)
        if not self._sizes:
            self.notices.append(absence_notice(f"Data set {name}", dataset, "it is left out"))
            self.analyses = {}
        self._names = dict(zip(self._sizes, source_names(list(self._sizes)), strict=True))
        self._batches = batches(self._sizes, config.files_per_job)
        for label, settings in self.analyses.items():
            self._add_analysis(label, settings)

    @property
    def result_folders(self) -> dict[str, str]:
        """Each analysis's folder, by "data set/analysis"."""
        return {f"{self.name}/{label}": f"{self.folder}/{label}" for label in self.analyses}

    def _refuse_own_results(self) -> None:
        folders = {Path(folder).resolve() for folder in self.result_folders.values()}
        for path in self.files:
            if folders.intersection(Path(os.path.realpath(path)).parents):
                raise InputError(
                    f"{path}: this input is among the data set's own results, which a run would "
                    "overwrite. Copy it elsewhere, or narrow the pattern under files."
                )

    def _add_simulation(self, seed: int) -> None:
        groups = self.dataset.simulate
        points = sum(group.tracks * group.scenario.n_points for group in groups)
        output = f"{self.folder}/simulated.csv"
        self._sizes = {Path(output): points * _BYTES_PER_SIMULATED_POINT / 1e6}
        task = {"name": self.name, "seed": seed, "groups": [g.model_dump() for g in groups]}
        code = code_digest("trackswitch.pipeline.dataset_simulation")
        self.jobs[output] = _sized_job(
            [], task, code, [self._sizes[Path(output)]], wildcards={"dataset": self.name}
        )

    def _add_analysis(self, label: str, settings: Settings) -> None:
        samples = [(one.condition, one.replicate) for one in self._samples]
        names = list(self._names.values())
        shown = [*RESULT_TABLES, *["report.html"] * (not settings.no_report)]
        self.jobs[f"{self.folder}/{label}/run.json"] = _sized_job(
            [self._add_batch(label, settings, batch) for batch in self._batches],
            {
                "settings": settings.model_dump(mode="json"),
                "files": [str(path) for path in self._names],
                "samples": dict(zip(names, samples, strict=False)),
            },
            code_digest(
                "trackswitch.pipeline.dataset_gathering", method_module_name(settings.method)
            ),
            [sum(self._sizes.values())],
            wildcards={"dataset": self.name, "analysis": label},
            further_outputs=tuple(f"{self.folder}/{label}/{name}" for name in shown),
            caption=f"The tracks of {self.name}, analysed by {settings.method}.",
        )

    def _add_batch(self, label: str, settings: Settings, batch: str) -> str:
        """Return the job's output."""
        folder, paths = f"{self.folder}/.parts/{label}", self._batches[batch]
        files = [
            {
                "file": str(path),
                "name": self._names[path],
                "archive": f"{folder}/{_archive_name(path)}",
            }
            for path in paths
        ]
        is_simulated, output = bool(self.dataset.simulate), f"{folder}/{batch}.json"
        self.jobs[output] = _sized_job(
            [f"{self.folder}/simulated.csv"] if is_simulated else [],
            {"files": files, "settings": settings.model_dump(mode="json", exclude=_GATHERING_ONLY)},
            code_digest("trackswitch.pipeline.dataset_files", method_module_name(settings.method)),
            [self._sizes[path] for path in paths],
            wildcards={"dataset": self.name, "analysis": label, "batch": batch},
            track_files=[] if is_simulated else [str(path) for path in paths],
        )
        return output


def file_size(path: Path) -> int:
    """Return a file's bytes; 0 if it cannot be reached, which its job will report."""
    with suppress(OSError):
        return path.stat().st_size
    return 0


def _table_megabytes(path: Path) -> float:
    return file_size(path) / 1e6 * (_PACKED_FACTOR if path.suffix in _PACKED_SUFFIXES else 1)


def _sized_job(
    inputs: list[str], task: dict, code: str, megabytes: list[float], **more: Any
) -> Job:
    """``megabytes`` has the size of each table that the job handles, one after another."""
    return Job(
        inputs,
        task,
        code,
        seconds=60 + sum(_SECONDS_PER_FILE + _SECONDS_PER_FILE_MB * size for size in megabytes),
        memory_mb=1500 + _MEMORY_PER_FILE_MB * max(megabytes),
        threads=2 if max(megabytes) > _TWO_THREADS_FROM_MB else 1,
        **more,
    )


def _archive_name(path: Path) -> str:
    """Plain whatever the file is called, and the same when other files are added."""
    digest = hashlib.sha256(bytes(path)).hexdigest()[:12]
    return f"{digest}-{re.sub(r'[^A-Za-z0-9]+', '_', path.stem)[:40]}.zip"
