"""Strict pydantic records whose failures read as one plain message."""

from collections.abc import Iterator
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from trackswitch.support.errors import InputError, suggest


class Record(BaseModel):
    """An immutable record that rejects unknown keys."""

    model_config: ClassVar[ConfigDict] = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _reject_unknown_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key '{key}'. {suggest(str(key), cls.model_fields)}")
        return values

    @classmethod
    def parse(cls, values: Any, where: str = "") -> Self:
        """Validate ``values``, or raise an InputError that starts with ``where``."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            prefix = f"{where}: " if where else ""
            raise InputError(prefix + "; ".join(_describe(error))) from None


def _describe(error: ValidationError) -> Iterator[str]:
    for problem in error.errors():
        place = ".".join(str(part) for part in problem["loc"])
        if problem["type"] == "value_error":
            text = str(problem["ctx"]["error"])
        elif problem["type"] == "missing":
            text = "this key is required"
        else:
            text = f"{problem['msg'].replace('Input should', 'must')}, not {problem['input']!r}"
        yield f"{place}: {text}" if place else text
