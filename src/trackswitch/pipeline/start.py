"""What the workflow does before its first job."""

from pathlib import Path
from typing import Any

from trackswitch.pipeline.dataset_plan import DatasetPlan, file_size
from trackswitch.pipeline.killed_jobs import watch_for_killed_jobs
from trackswitch.pipeline.plan import Plan
from trackswitch.pipeline.rule_jobs import RuleJobs, stop
from trackswitch.pipeline.shell_safety import check_for_cluster
from trackswitch.pipeline.shipped import ROOT
from trackswitch.support.errors import InputError, may_pass

_LARGEST_TRIAL_BYTES = 50e6
_ABOUT_THE_FILE = (FileNotFoundError, PermissionError)


def before_work(plan: Plan, jobs: RuleJobs, workflow: Any) -> None:
    """Stop with one message if the run cannot succeed at all; else make ready for its jobs."""
    try:
        if workflow.non_local_exec:
            paths = [Path.cwd(), plan.results, ROOT, *workflow.overwrite_configfiles]
            check_for_cluster(paths, workflow.config_settings.config_args or ())
        for dataset in plan.datasets:
            _try_dataset(dataset)
    except InputError as error:
        stop(error)
    watch_for_killed_jobs(workflow)
    for job in workflow.dag.needrun_jobs():
        if job.rule.name == "analyze_file" and job.rule in workflow.dag.forcerules:
            # Else the job would find its files' parts current, and --forcerun would do nothing.
            for file in jobs.job(job.wildcards).task["files"]:
                Path(file["archive"]).unlink(missing_ok=True)


def _try_dataset(dataset: DatasetPlan) -> None:
    from trackswitch.io.results import check_destination

    try:
        for folder in dataset.result_folders.values():
            check_destination(Path(folder), dataset.files)
        _try_files(dataset)
    except InputError as error:
        raise InputError(f"datasets.{dataset.name}: {error}") from None


def _try_files(dataset: DatasetPlan) -> None:
    """One readable file is enough: a bad one among good ones is named at the end instead."""
    from trackswitch.analysis.movie import check_dimension, check_method
    from trackswitch.io.reading import read_movies

    files = sorted(dataset.files, key=file_size)
    for settings in dataset.analyses.values():
        check_method(settings)
        errors = []
        for path in files:
            try:
                if file_size(path) < _LARGEST_TRIAL_BYTES:
                    check_dimension(read_movies(path, path.name, settings)[0], settings.method)
                break
            except InputError as error:
                if may_pass(error) and not isinstance(error.__cause__, _ABOUT_THE_FILE):
                    break  # Its job may have the memory or the disk space that is lacking here.
                errors.append(error)
        if errors and len(errors) == len(files):
            raise errors[0]
