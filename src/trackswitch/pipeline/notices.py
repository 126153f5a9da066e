"""What the workflow checks before its first job, and what it says after its last."""

import json
from pathlib import Path

from trackswitch.pipeline.dataset_plan import DatasetPlan
from trackswitch.pipeline.plan import Plan
from trackswitch.pipeline.rule_jobs import stop
from trackswitch.support.errors import InputError

_LARGEST_TRIAL_BYTES = 50e6


def check_before_work(plan: Plan) -> None:
    """Stop with one message if a data set cannot be read or saved at all."""
    for dataset in plan.datasets:
        try:
            _try_dataset(dataset)
        except InputError as error:
            stop(InputError(f"datasets.{dataset.name}: {error}"))


def _try_dataset(dataset: DatasetPlan) -> None:
    """One readable file is enough: a bad one among good ones is named at the end instead."""
    from trackswitch.analysis.movie import check_dimension, check_method
    from trackswitch.io.reading import read_file
    from trackswitch.io.results import check_destination

    for folder in dataset.result_folders.values():
        check_destination(Path(folder))
    files = sorted(dataset.files, key=lambda path: path.stat().st_size)
    for settings in dataset.analyses.values():
        check_method(settings)
        errors = []
        for path in files:
            try:
                if path.stat().st_size < _LARGEST_TRIAL_BYTES:
                    check_dimension(read_file(path, path.name, settings), settings.method)
                break
            except InputError as error:
                errors.append(error)
        if errors and len(errors) == len(files):
            raise errors[0]


def closing_words(plan: Plan) -> list[str]:
    """Return where to look, then what was absent and which files could not be analysed."""
    reports = [Path(plan.results, "report.html")] if plan.studies else []
    failures: dict[str, str] = {}
    for dataset in plan.datasets:
        for folder in map(Path, dataset.result_folders.values()):
            if (folder / "run.json").is_file():
                run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
                failures |= {failure["error"]: dataset.name for failure in run["failed_inputs"]}
                reports += [] if plan.studies else [folder / "report.html"]
    return [
        *(f"Open {report}" for report in reports if report.is_file()),
        *plan.notices,
        *(f"Not analysed, in data set {name}: {error}" for error, name in failures.items()),
    ]
