"""What the workflow says after its last job."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from trackswitch.pipeline.dataset_plan import DatasetPlan
from trackswitch.pipeline.plan import Plan


def closing_words(plan: Plan, unfinished_jobs: Iterable[Any] = ()) -> list[str]:
    """Return where to look, what was absent, the warnings, and last the files left out.

    The outputs of Snakemake's ``unfinished_jobs``, if they exist, are those of an earlier run.
    """
    outdated = {Path(path) for job in unfinished_jobs for path in job.output}
    folders = [folder for one in plan.datasets for folder in one.result_folders.values()]
    reports = [Path(one, "report.html") for one in ([plan.results] if plan.studies else folders)]
    warnings, failures = [], []
    for dataset in plan.datasets:
        runs = _finished_runs(dataset, outdated)
        errors = dict.fromkeys(
            one["error"] for run in runs.values() for one in run["failed_inputs"]
        )
        failures += [f"Not analysed, in data set {dataset.name}: {error}" for error in errors]
        for text in dict.fromkeys(text for run in runs.values() for text in run["warnings"]):
            labels = [label for label, run in runs.items() if text in run["warnings"]]
            which = "" if len(labels) == len(dataset.analyses) else f" ({', '.join(labels)})"
            if not any(error in text for error in errors):
                warnings.append(f"Warning, in data set {dataset.name}{which}: {text}")
    opened = [f"Open {one}" for one in reports if one.is_file() and one not in outdated]
    records = [Path(folder, "run.json") for folder in folders]
    old = [
        f"Out of date: {one.parent if one in records else one} is from an earlier run."
        for one in (*records, Path(plan.results, "report.html"))
        if one in outdated and one.is_file()
    ]
    return [*opened, *old, *plan.notices, *warnings, *failures]


def _finished_runs(dataset: DatasetPlan, outdated: set[Path]) -> dict[str, Any]:
    paths = {label: Path(dataset.folder, label, "run.json") for label in dataset.analyses}
    return {
        label: json.loads(path.read_text(encoding="utf-8"))
        for label, path in paths.items()
        if path.is_file() and path not in outdated
    }
