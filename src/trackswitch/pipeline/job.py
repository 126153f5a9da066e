"""A job of the workflow: what the plan says of it, and how its script starts."""

import json
import math
import os
import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trackswitch.support.errors import InputError
from trackswitch.support.runtime import (
    CACHE_VARIABLE,
    keep_compiled_kernels,
    limit_threads,
    tune_memory,
)

_SLOW_NODE_FACTOR = 5
_SMALL_JOB_SECONDS = 90


@dataclass(frozen=True)
class Job:
    """Snakemake reruns a job when its inputs, track files, ``task`` or ``code`` change."""

    inputs: list[str]
    """The first outputs of the jobs that it needs."""
    task: dict[str, Any]
    code: str
    """A digest of the source that it runs."""
    wildcards: Mapping[str, str] = field(default_factory=dict)
    """What tells it from the other jobs of its rule."""
    track_files: Sequence[str] = ()
    """Users' files that it reads. Snakemake must not see their names: see ``checksums``."""
    seconds: float = 10.0
    memory_mb: float = 1500.0
    threads: int = 1
    further_outputs: tuple[str, ...] = ()
    """Files that it also writes, and writes again if they are deleted."""
    caption: str = ""
    """For ``snakemake --report``."""

    @property
    def is_small(self) -> bool:
        """Whether waiting in a cluster's queue would take longer than the work."""
        return self.seconds <= _SMALL_JOB_SECONDS

    @property
    def parameter(self) -> str:
        return json.dumps(self.task | {"code": self.code})

    def memory(self, attempt: int) -> int:
        """Megabytes to request; twice as many on each retry."""
        return math.ceil(self.memory_mb) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        """Run time to request; twice as long on each retry."""
        return math.ceil(5 + _SLOW_NODE_FACTOR * self.seconds / 60) * 2 ** (attempt - 1)


@contextmanager
def running(snakemake: Any) -> Iterator[dict[str, Any]]:
    """Set up a script's threads, cache and log, and yield its task. Import the rest inside.

    The cache is in the result folder, which every node can reach, unless the user names another.
    """
    limit_threads(snakemake.threads)
    results = Path(snakemake.config.get("results", "results"))
    if not os.environ.get(CACHE_VARIABLE):
        os.environ[CACHE_VARIABLE] = str(results.absolute() / ".cache")
    keep_compiled_kernels()
    tune_memory()
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(log):
                yield json.loads(snakemake.params.task)
        except InputError as error:
            print(error, file=log)
            sys.exit(f"Error: {error}")
        except Exception:
            traceback.print_exc(file=log)
            raise
