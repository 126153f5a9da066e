"""The jobs of one data set: for each analysis, one per file and one that gathers them."""

import hashlib
import re
from pathlib import Path
from typing import Any

from trackswitch.conditions.sheet import read_sheet
from trackswitch.io.paths import source_names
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
        except InputError as error:
            raise InputError(f"datasets.{name}: {error}") from None
        self._sizes = {path: _table_megabytes(path) for path in self.files}
        if dataset.simulate:
            self._add_simulation(next(iter(self.analyses.values())).seed)
        if not self._sizes:
            self.notices.append(absence_notice(f"Data set {name}", dataset, "it is left out"))
            self.analyses = {}
        for label, settings in self.analyses.items():
            self._add_analysis(label, settings)

    @property
    def result_folders(self) -> dict[str, str]:
        """Each analysis's folder, by "data set/analysis"."""
        return {f"{self.name}/{label}": f"{self.folder}/{label}" for label in self.analyses}

    def _add_simulation(self, seed: int) -> None:
        groups = self.dataset.simulate
        points = sum(group.tracks * group.scenario.n_points for group in groups)
        output = f"{self.folder}/simulated.csv"
        self._sizes = {Path(output): points * _BYTES_PER_SIMULATED_POINT / 1e6}
        task = {"name": self.name, "seed": seed, "groups": [g.model_dump() for g in groups]}
        code = code_digest("trackswitch.pipeline.dataset_simulation")
        self.jobs[output] = _sized_job([], task, code, self._sizes[Path(output)])

    def _add_analysis(self, label: str, settings: Settings) -> None:
        method, paths, parts = method_module_name(settings.method), list(self._sizes), []
        names = source_names(paths)
        samples = [(one.condition, one.replicate) for one in self._samples]
        for path, name in zip(paths, names, strict=True):
            parts.append(f"{self.folder}/.parts/{label}/{_part_name(path)}.zip")
            own = settings.model_dump(mode="json", exclude=_GATHERING_ONLY)
            code = code_digest("trackswitch.pipeline.dataset_files", method)
            task = {"file": str(path), "name": name, "settings": own}
            self.jobs[parts[-1]] = _sized_job([str(path)], task, code, self._sizes[path])
        shown = [*RESULT_TABLES, *["report.html"] * (not settings.no_report)]
        self.jobs[f"{self.folder}/{label}/run.json"] = _sized_job(
            parts,
            {
                "settings": settings.model_dump(mode="json"),
                "samples": dict(zip(names, samples, strict=False)),
            },
            code_digest("trackswitch.pipeline.dataset_gathering", method),
            sum(self._sizes.values()),
            further_outputs=tuple(f"{self.folder}/{label}/{name}" for name in shown),
            caption=f"The tracks of {self.name}, analysed by {settings.method}.",
        )


def _table_megabytes(path: Path) -> float:
    return path.stat().st_size / 1e6 * (_PACKED_FACTOR if path.suffix in _PACKED_SUFFIXES else 1)


def _sized_job(inputs: list[str], task: dict, code: str, megabytes: float, **more: Any) -> Job:
    return Job(
        inputs,
        task,
        code,
        seconds=60 + _SECONDS_PER_FILE_MB * megabytes,
        memory_mb=1500 + _MEMORY_PER_FILE_MB * megabytes,
        threads=2 if megabytes > _TWO_THREADS_FROM_MB else 1,
        **more,
    )


def _part_name(path: Path) -> str:
    """Safe in a command whatever the file is called, and the same when other files are added."""
    digest = hashlib.sha256(bytes(path)).hexdigest()[:12]
    return f"{digest}-{re.sub(r'[^A-Za-z0-9]+', '_', path.stem)[:40]}"
