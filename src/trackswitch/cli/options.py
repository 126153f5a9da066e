"""Command-line options, generated from the settings so that the two cannot drift apart."""

from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

import click
from pydantic.fields import FieldInfo

from trackswitch.settings.options import ReadSettings, methods_taking

_METAVARS = {
    "columns": "ROLE=COLUMN,...",
    "method": "NAME",
    "model": "NAME",
    "window": "K",
    "primary": "QUANTITY",
}


def settings_options(record: type[ReadSettings]) -> Callable[[Callable], Callable]:
    """Give a command one option for each field of ``record``."""

    def decorate(command: Callable) -> Callable:
        for name, field in reversed(record.model_fields.items()):
            flag = "--" + name.replace("_", "-")
            command = click.option(flag, help=_help(name, field), **_form(name, field))(command)
        return command

    return decorate


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Keep the options that the user typed; the settings hold the defaults."""
    return {name: value for name, value in options.items() if value not in (None, (), False)}


def _help(name: str, field: FieldInfo) -> str:
    text = field.description or ""
    if field.default not in (None, False) or name == "seed":
        text += f" Default: {field.default}."
    methods = methods_taking(name)
    return f"{text} [{', '.join(methods)}]" if methods else text


def _form(name: str, field: FieldInfo) -> dict[str, Any]:
    """Values stay text: the settings convert and check them, with one kind of message."""
    if field.annotation is bool:
        return {"is_flag": True}
    kinds = (field.annotation, *get_args(field.annotation))
    choices = [value for kind in kinds if get_origin(kind) is Literal for value in get_args(kind)]
    return {
        "multiple": any(get_origin(kind) is tuple for kind in kinds),
        "metavar": "|".join(choices) or _METAVARS.get(name, "NUMBER"),
    }
