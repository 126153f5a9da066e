"""The whole workflow as data: every job, checked before any starts. The rules only look it up."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from trackswitch.pipeline.calibration_targets import calibration_job
from trackswitch.pipeline.config import Config, read_yaml
from trackswitch.pipeline.dataset_plan import DatasetPlan
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.rule_jobs import RuleJobs, stop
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

    def log(self, pattern: str) -> str:
        return f"{self.results}/logs/{pattern}.log"

    def lookup(self, pattern: str, group: str = "") -> RuleJobs:
        """Return the jobs of the rule whose first output is this pattern within the results."""
        return RuleJobs(f"{self.results}/{pattern}", self._job, group)

    def _job(self, output: str) -> Job:
        if output in self.jobs:
            return self.jobs[output]
        if Path(output).parent == Path(self.results, "calibration"):
            return calibration_job(output, self.config.seed)
        raise InputError(f"{output}: the config does not ask for this. Check the name.")

    def paper_pattern(self) -> str:
        """Return a regular expression for the studies' names."""
        return _one_of(study.name for study in self.studies)

    def analysis_pattern(self, with_report: bool) -> str:
        """Return a regular expression for "data set/analysis", with a report or without."""
        return _one_of(
            f"{dataset.name}/{label}"
            for dataset in self.datasets
            for label, settings in dataset.analyses.items()
            if settings.no_report != with_report
        )


def _one_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, names)) or "(?!)"


def plan_or_exit(config: Mapping[str, Any], files: Sequence[Any]) -> Plan:
    """Return the plan of Snakemake's merged ``config``, which came from ``files``."""
    try:
        for file in files:
            read_yaml(Path(file))
        return Plan(config, ", ".join(dict.fromkeys(Path(file).name for file in files)) or "config")
    except InputError as error:
        stop(error)
