"""The types of the steps' parameters, and the options that a step hands to its method.

A step's annotations are checked before it runs, so these turn a slip in YAML into a message.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, Field

from trackswitch.settings.options import METHOD_OPTIONS, Settings
from trackswitch.settings.registry import METHODS
from trackswitch.support.errors import InputError, suggest

Value = TypeVar("Value")


def _distinct(values: list[Value]) -> list[Value]:
    for index, value in enumerate(values):
        if value in values[:index]:
            raise ValueError(f"{value} is listed twice; remove one")
    return values


Some = Annotated[list[Value], Field(min_length=1), AfterValidator(_distinct)]
Named = Annotated[dict[str, Value], Field(min_length=1)]
Level = Annotated[float, Field(ge=0.001, le=0.5)]
Share = Annotated[float, Field(ge=0, le=1)]
Percent = Annotated[float, Field(ge=0, le=100)]
Hurst = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1)]
Length = Annotated[int, Field(ge=5)]
Window = Annotated[int, Field(ge=4)]

OPTIONS = METHOD_OPTIONS | {"max_gap", "drift"}
"""What a step with ``**options`` takes beside its own parameters."""


def method_settings(
    method: str, options: Mapping[str, Any], case: Mapping[str, Any] | None = None, **own: Any
) -> Settings:
    """Return the settings of a step's method. An option ``$name`` takes the ``case``'s value.

    ``own`` are the settings that the step makes itself, which no option may contradict.
    """
    values, case = {}, case or {}
    for name, value in options.items():
        if name in own:
            raise InputError(f"parameters: this step sets '{name}' itself. Leave it out.")
        if isinstance(value, str) and value.startswith("$"):
            if value[1:] not in case:
                raise InputError(f"{name}: {value} has no value. List its values under 'vary'.")
            value = case[value[1:]]
        values[name] = value
    return Settings.parse({"method": method, **values, **own}, "parameters")


def shared_among(methods: Sequence[str], options: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Give each method the options that it takes. One that none takes goes to all, which object."""
    for method in methods:
        if method not in METHODS:
            raise InputError(f"unknown method '{method}'. {suggest(str(method), METHODS)}")
    claimed = {name for method in methods for name in METHODS[method].options}
    return {
        method: {
            name: value
            for name, value in options.items()
            if name in METHODS[method].options or name not in claimed
        }
        for method in methods
    }
