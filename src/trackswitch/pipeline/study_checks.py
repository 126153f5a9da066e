"""Checking a study's steps against their functions before any work, without importing JAX."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

from trackswitch.pipeline.config import Step
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import METHODS, method_module_name
from trackswitch.simulate.scenario import Scenario
from trackswitch.studies.parameters import OPTIONS, method_settings, shared_among
from trackswitch.support.digest import code_digest, module_path, modules_behind
from trackswitch.support.errors import InputError, suggest

_STUDIES = "trackswitch.studies."


def function_of(run: str) -> tuple[str, str]:
    """Return the module and the name of a step's function."""
    module, _, name = (_STUDIES + run).rpartition(".")
    return module, name


def check_step(step: Step) -> None:
    """Raise InputError for an unknown function or parameter, or a bad scenario or option."""
    defaults, takes_options = _signature(step.run)
    allowed = [*defaults, *sorted(OPTIONS if takes_options else ())]
    for key in step.parameters:
        if key not in allowed:
            raise InputError(f"parameters: unknown key '{key}'. {suggest(key, allowed)}")
    for key, default in defaults.items():
        if default is None and key not in step.parameters:
            raise InputError(f"parameters: '{key}' is required.")

    vary = step.parameters.get("vary") or {}
    if not isinstance(vary, dict) or not all(isinstance(v, list) and v for v in vary.values()):
        raise InputError("vary: give each name a list of values, as in v: [0.6, 1].")
    options = {key: value for key, value in step.parameters.items() if key not in defaults}
    by_method = _options_by_method(step, options)
    for values in product(*vary.values()):
        case = dict(zip(vary, values, strict=True))
        if "scenario" in step.parameters:
            Scenario.build(step.parameters["scenario"], **case)
        for method, own in by_method.items():
            method_settings(method, own, case)
    if step.run.startswith("sequential.") and "windows" in step.parameters:
        Settings.parse({"method": "sequential", "window": step.parameters["windows"]})


def _options_by_method(step: Step, options: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Share the options among the step's ``methods``. Without those, check the study's own."""
    if isinstance(methods := step.parameters.get("methods"), list):
        return shared_among(list(map(str, methods)), options)
    own = step.run.partition(".")[0].replace("_", "-")
    return {own: shared_among(list(METHODS), options)[own]} if own in METHODS else {}


def effective_parameters(step: Step) -> dict[str, Any]:
    """Return a step's parameters, with the function's plain defaults for those left out."""
    defaults = _signature(step.run)[0].items()
    plain = {key: node.value for key, node in defaults if isinstance(node, ast.Constant)}
    return plain | step.parameters


def _signature(run: str) -> tuple[dict[str, ast.expr | None], bool]:
    """Return each parameter's default, None if it has none, and whether there are ``**options``."""
    module, name = function_of(run)
    for node in _syntax(module).body:
        if isinstance(node, ast.FunctionDef) and node.name == name:
            signature = node.args
            names = [argument.arg for argument in (*signature.args[1:], *signature.kwonlyargs)]
            required = [None] * (len(signature.args[1:]) - len(signature.defaults))
            defaults = [*required, *signature.defaults, *signature.kw_defaults]
            return dict(zip(names, defaults, strict=True)), signature.kwarg is not None
    raise InputError(f"run: there is no function {module}.{name}. Check the name.")


def split_parameters(step: Step) -> dict[str, dict[str, Any]]:
    """Return the parameters of each of the step's jobs, by the name of its part."""
    if step.split is None:
        return {"all": step.parameters}
    vary = step.parameters.get("vary") or {}
    values = vary.get(step.split, step.parameters.get(step.split))
    if not isinstance(values, list | dict) or not values:
        raise InputError(f"split: '{step.split}' must name a list under parameters or vary.")
    parts = {}
    for value in values:
        one = {step.split: {value: values[value]} if isinstance(values, dict) else [value]}
        label = re.sub(r"[^A-Za-z0-9.+-]+", "_", str(value))[:60]
        if label in parts:
            raise InputError(f"split: '{step.split}' has the value {value} twice. Remove one.")
        parts[label] = step.parameters | ({"vary": vary | one} if step.split in vary else one)
    return parts


def step_digest(step: Step, runners: list[str]) -> str:
    """Return the digest of a step's code, with each method that its code or parameters name."""
    module, _ = function_of(step.run)
    words = set(_texts(step.parameters))
    for used in modules_behind([module]):
        if used.startswith(_STUDIES):
            words |= _constants(used)
    methods = [method_module_name(method) for method in METHODS if method in words]
    return code_digest(*runners, module, *methods)


@cache
def _syntax(module: str) -> ast.Module:
    path = module_path(module)
    return ast.parse(path.read_text(encoding="utf-8") if path else "")


@cache
def _constants(module: str) -> set[Any]:
    return {node.value for node in ast.walk(_syntax(module)) if isinstance(node, ast.Constant)}


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(item)
