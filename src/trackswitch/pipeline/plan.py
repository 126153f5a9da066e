"""The whole workflow as data: every job of the config, checked before any starts."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from trackswitch.pipeline.config import NAME_PATTERN, Config
from trackswitch.pipeline.dataset_plan import DatasetPlan
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.study_plan import StudyPlan
from trackswitch.support.digest import code_digest
from trackswitch.support.errors import InputError, suggest


class Plan:
    def __init__(self, values: Mapping[str, Any], where: str = "config") -> None:
        config = Config.parse(dict(values), where)
        self.config = config = config.model_copy(
            update={"results": Path(config.results).as_posix()}
        )
        self.results = config.results
        self.studies = [StudyPlan(reference, config) for reference in config.studies]
        self.datasets = [DatasetPlan(name, one, config) for name, one in config.datasets.items()]
        self._check(where)
        parts: Sequence[StudyPlan | DatasetPlan] = [*self.studies, *self.datasets]
        self.notices = [notice for part in parts for notice in part.notices]
        self.jobs = {output: job for part in parts for output, job in part.jobs.items()}
        if any(study.items for study in self.studies):
            self._add_summaries()

    def _add_summaries(self) -> None:
        """Add the scorecard and the reproduction report."""
        papers = {one.name: {"title": one.study.title, "items": one.items} for one in self.studies}
        tables = [item["table"] for study in self.studies for item in study.items.values()]
        folders = {name: path for one in self.datasets for name, path in one.result_folders.items()}
        self.jobs[f"{self.results}/scorecard.csv"] = Job(
            tables,
            {"papers": papers},
            code_digest("trackswitch.pipeline.scorecard"),
            caption="Every published number and stated finding, with its verdict.",
        )
        self.jobs[f"{self.results}/report.html"] = Job(
            [*tables, *(f"{folder}/run.json" for folder in folders.values())],
            {"papers": papers, "datasets": folders, "notices": self.notices},
            code_digest("trackswitch.studies.report"),
            caption="Each paper's tables and figures beside the published ones, deviations first.",
        )

    def _check(self, where: str) -> None:
        if not (self.studies or self.datasets):
            raise InputError(f"{where}: there is nothing to run. Add datasets or studies.")
        if len({study.name for study in self.studies}) < len(self.studies):
            raise InputError(f"{where}: two studies have the same name. Rename one file.")
        if taken := {"datasets", "calibration", "logs"} & {study.name for study in self.studies}:
            raise InputError(f"{where}: a study cannot be called {taken.pop()}. Rename its file.")
        for file in self.config.rules:
            if not Path(file).is_file():
                raise InputError(f"{where}: rules: there is no file {file}. Check the name.")
        roles = [role for study in self.studies for role in study.study.data]
        for role in self.config.original_data:
            if role not in roles:
                raise InputError(f"original_data: no study uses '{role}'. {suggest(role, roles)}")

    def targets(self, folder: str = "") -> list[str]:
        """Return the files that users see within a folder of the results."""
        return [
            path
            for output, job in self.jobs.items()
            if output.startswith(f"{self.results}/{folder}") and "/.parts/" not in output
            for path in (output, *job.further_outputs)
        ]

    def paper_pattern(self) -> str:
        """Return a regular expression for the studies' names."""
        return _one_of(study.name for study in self.studies)

    def dataset_pattern(self, with_report: bool) -> str:
        """Return a regular expression for {dataset} in a folder with a report, or without."""
        analyses = _one_of(
            f"{dataset.name}/{label}/"
            for dataset in self.datasets
            for label, settings in dataset.analyses.items()
            if settings.no_report != with_report
        )
        return f"(?={analyses}){NAME_PATTERN}"


def _one_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, names)) or "(?!)"
