"""The body of a study's calibration and experiment jobs."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

import pandas as pd
from pydantic import ConfigDict, create_model

from trackswitch.io.csv_files import write_csv
from trackswitch.pipeline.study_checks import function_of
from trackswitch.studies.contract import Context
from trackswitch.support.errors import InputError
from trackswitch.support.validation import Record

# Later versions of pandas read floats exactly, and are to drop this option.
_EXACT_FLOATS = {"float_precision": "round_trip"} if pd.__version__.startswith("3.0.") else {}


class _Strict(Record):
    """Converts nothing, since a step gets its parameters as they were written."""

    model_config = ConfigDict(strict=True, protected_namespaces=())


def call_step(task: dict[str, Any]) -> Any:
    """Call a step's function with its context and parameters."""
    inputs = {
        name: pd.concat([pd.read_csv(path, **_EXACT_FLOATS) for path in paths], ignore_index=True)
        for name, paths in task["needs"].items()
    }
    data = {}
    if task["data"]:
        # Imported by name, so that a change to the readers reruns only the steps that read.
        load_role = import_module("trackswitch.pipeline.study_data").load_role
        data = {role: load_role(role, one, task["seed"]) for role, one in task["data"].items()}
    context = Context(task["name"], task["seed"], task["replicates"], inputs, data)
    module, name = function_of(task["run"])
    function = getattr(import_module(module), name)
    try:
        _check_types(function, task["parameters"])
        return function(context, **task["parameters"])
    except InputError as error:
        raise InputError(f"{task['name']}: {error}") from None


def _check_types(function: Callable, parameters: dict[str, Any]) -> None:
    """Raise InputError for a parameter that its annotation in ``function`` does not allow."""
    hints = get_type_hints(function, include_extras=True)
    fields: dict[str, Any] = {key: (hints[key], ...) for key in parameters if key in hints}
    record = create_model("Parameters", __base__=_Strict, **fields)
    record.parse({key: parameters[key] for key in fields}, "parameters")


def run_step(task: dict[str, Any], output: Path) -> None:
    write_csv(call_step(task), output)
