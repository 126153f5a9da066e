import json
import subprocess
import sys
from pathlib import Path

import pytest

import trackswitch
from trackswitch.pipeline.dataset_files import analyze_batch
from trackswitch.pipeline.dataset_gathering import gather
from trackswitch.pipeline.plan import Plan
from trackswitch.pipeline.rule_jobs import RuleJobs


@pytest.fixture(scope="session")
def workflow():
    """Return a function that runs ``trackswitch run`` in a folder, and returns all it printed."""

    def run(folder, *arguments, status=0):
        command = [sys.executable, "-m", "trackswitch", "run", *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture(scope="session")
def run_jobs():
    """Return a function that runs the job bodies of one analysis here, and loads its result."""

    def run(config):
        plan = Plan(config)
        *batches, (output, last) = plan.jobs.items()
        for path, job in batches:
            inputs = RuleJobs(plan).track_checksums(job.wildcards)
            analyze_batch(json.loads(job.parameter), inputs, Path(path))
        gather(json.loads(last.parameter), last.inputs, Path(output).parent)
        return trackswitch.load(Path(output).parent)

    return run
