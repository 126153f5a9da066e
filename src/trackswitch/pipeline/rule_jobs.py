"""Between the plan and Snakemake's rules."""

import json
import os
import shlex
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from string import Formatter
from typing import Any, NoReturn

from trackswitch.pipeline.calibration_targets import calibration_job
from trackswitch.pipeline.checksums import digest_of, write_checksums
from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.plan import Plan
from trackswitch.support.errors import InputError


class RuleJobs:
    """The functions of wildcards that the rules' directives need.

    No two rules have the same set of wildcards, so those alone tell which job is meant.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, self._written = plan, set(plan.targets())
        self._jobs = {frozenset(job.wildcards.items()): job for job in plan.jobs.values()}
        self._digests: dict[str, str] = {}

    def job(self, wildcards: Any) -> Job:
        values = dict(wildcards.items())
        try:
            if "request" in values:
                return calibration_job(f"{values['request']}.csv", self._plan.config.seed)
            if job := self._jobs.get(frozenset(values.items())):
                return job
            asked = ", ".join(f"{name} {value}" for name, value in values.items())
            raise InputError(f"{asked}: the config does not ask for this. Check the name.")
        except InputError as error:
            stop(error)

    def summary(self, name: str) -> Job:
        """Return the job of the scorecard or the report, which have no wildcards."""
        if (path := f"{self._plan.results}/{name}") not in self._plan.jobs:
            stop(InputError(f"{name}: this sums up studies, and the config has none. Add one."))
        return self._plan.jobs[path]

    def needs(self, pattern: str) -> Callable[[Any], list[str]]:
        """Return an input function: those files of this pattern that the config has a job read."""
        names = {name for _, name, _, _ in Formatter().parse(pattern) if name}

        def files(wildcards: Any) -> list[str]:
            needed = [self._plan.jobs[path].wildcards for path in self.job(wildcards).inputs]
            return [pattern.format(**values) for values in needed if values.keys() == names]

        return files

    def track_checksums(self, wildcards: Any) -> list[str]:
        """Stand in for a job's track files, except those that the workflow itself writes."""
        return self._stand_ins(self.job(wildcards))

    def task(self, wildcards: Any) -> str:
        return self.task_of(self.job(wildcards))

    def task_of(self, job: Job) -> str:
        """Return the job's parameter, with a digest of everything upstream of it.

        A job that fails leaves no output, and Snakemake does not make a missing file again while
        older results downstream of it exist. With the digest, those are themselves out of date.
        """
        upstream = digest_of([self._digest(path) for path in job.inputs])
        return json.dumps(json.loads(job.parameter) | {"upstream": upstream})

    def _digest(self, output: str) -> str:
        if output not in self._digests:
            job = self._plan.jobs[output]
            self._digests[output] = digest_of([self.task_of(job), self._stand_ins(job)])
        return self._digests[output]

    def _stand_ins(self, job: Job) -> list[str]:
        outside = [path for path in job.track_files if path not in self._written]
        written = [path for path in job.track_files if path in self._written]
        return [write_checksums(outside), *written] if outside else written

    def caption(self, wildcards: Any) -> str:
        return self.job(wildcards).caption

    def group_if_small(self, group: str) -> Callable[[Any], str | None]:
        """Small jobs of a rule share submissions on a cluster; the profile says how many."""
        return lambda wildcards: group if self.job(wildcards).is_small else None

    def threads(self, wildcards: Any) -> int:
        return self.job(wildcards).threads

    def memory(self, wildcards: Any, attempt: int) -> int:
        return self.job(wildcards).memory(attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        return self.job(wildcards).minutes(attempt)


def plan_or_exit(config: Mapping[str, Any], files: Sequence[Any]) -> Plan:
    """Return the plan of Snakemake's merged ``config``, which came from ``files``."""
    try:
        for file in files:
            read_yaml(Path(file))
        return Plan(config, ", ".join(dict.fromkeys(Path(file).name for file in files)) or "config")
    except InputError as error:
        stop(error)


def stop(error: InputError) -> NoReturn:
    """End Snakemake with one message and status 2. It would turn an exception into a traceback."""
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(2)


def quote_interpreter() -> None:
    """Snakemake puts Python's path into shell commands unquoted, which fails if it has a space."""
    if not sys.executable.startswith("'") and os.name == "posix":
        sys.executable = shlex.quote(sys.executable)
