"""Between the plan and Snakemake's rules."""

import os
import shlex
import sys
from collections.abc import Callable
from typing import Any, NoReturn

from trackswitch.pipeline.job import Job
from trackswitch.support.errors import InputError


class RuleJobs:
    """The functions of wildcards that a rule's directives need."""

    def __init__(self, output: str, find: Callable[[str], Job], group: str) -> None:
        self.output, self._find, self._group = output, find, group

    def sibling(self, name: str) -> str:
        """Return a further output in the folder of the first."""
        return f"{self.output.rpartition('/')[0]}/{name}"

    def beside(self, suffix: str) -> str:
        """Return a further output that differs from the first in its suffix."""
        return self.output.rpartition(".")[0] + suffix

    def job(self, wildcards: Any) -> Job:
        path = self.output.format(**dict(wildcards.items()))
        try:
            return self._find(path)
        except InputError as error:
            stop(error)

    def inputs(self, wildcards: Any) -> list[str]:
        return self.job(wildcards).declared_inputs

    def parameter(self, wildcards: Any) -> str:
        return self.job(wildcards).parameter

    def caption(self, wildcards: Any) -> str:
        return self.job(wildcards).caption

    def group(self, wildcards: Any) -> str | None:
        """Small jobs of a rule share submissions on a cluster; the profile says how many."""
        return self._group if self.job(wildcards).is_small else None

    def threads(self, wildcards: Any) -> int:
        return self.job(wildcards).threads

    def memory(self, wildcards: Any, attempt: int) -> int:
        return self.job(wildcards).memory(attempt)

    def minutes(self, wildcards: Any, attempt: int) -> int:
        return self.job(wildcards).minutes(attempt)


def stop(error: InputError) -> NoReturn:
    """End Snakemake with one message and status 2. It would turn an exception into a traceback."""
    print(f"Error: {error}", file=sys.stderr, flush=True)
    os._exit(2)


def quote_interpreter() -> None:
    """Snakemake puts Python's path into shell commands unquoted, which fails if it has a space."""
    if not sys.executable.startswith("'") and os.name == "posix":
        sys.executable = shlex.quote(sys.executable)
