"""The body of the job that gathers a data set's files into its result folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from trackswitch.analysis.combine import combine
from trackswitch.conditions.compare import with_conditions
from trackswitch.pipeline.dataset_files import read_part
from trackswitch.report.folder import save_result
from trackswitch.settings.options import Settings


def gather(task: dict[str, Any], parts: Iterable[str], folder: Path) -> None:
    result = combine([read_part(Path(part)) for part in parts], Settings.parse(task["settings"]))
    if task["samples"]:
        result = with_conditions(
            result, {name: tuple(one) for name, one in task["samples"].items()}
        )
    save_result(result, folder)
