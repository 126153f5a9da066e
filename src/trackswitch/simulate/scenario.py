"""Scenarios: a list of motion segments and a microscope, as written in YAML. No JAX here."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from trackswitch.support.errors import InputError, suggest
from trackswitch.support.validation import Record


class _Segment(Record):
    steps: int = Field(ge=1)
    sigma: float = Field(1.0, ge=0)
    """Scale of the driving noise per axis: sigma squared is 2 D."""


class Brownian(_Segment):
    motion: Literal["brownian"]


class Drift(_Segment):
    """Brownian motion plus a constant velocity, along the diagonal unless a direction is given."""

    motion: Literal["drift"]
    speed: float = Field(ge=0)
    direction: tuple[float, ...] | None = None


class OrnsteinUhlenbeck(_Segment):
    """dX = -rate (X - centre) dt + sigma dB, entered at its centre or in its stationary law."""

    motion: Literal["ornstein-uhlenbeck"]
    rate: float = Field(gt=0)
    start: Literal["centre", "stationary"] = "centre"
    anchored: bool = False
    """Its centre is where the track began, as for a tether, not where this segment does."""


class Fractional(_Segment):
    """Fractional Brownian motion, with the variance sigma^2 t^(2 hurst) per axis."""

    motion: Literal["fractional"]
    hurst: float = Field(gt=0, lt=1)


Segment = Brownian | Drift | OrnsteinUhlenbeck | Fractional


class Scenario(Record):
    """A track of one point more than its segments have steps."""

    segments: tuple[Annotated[Segment, Field(discriminator="motion")], ...] = Field(min_length=1)
    dimension: int = Field(2, ge=1, le=3)
    dt: float = Field(1.0, gt=0)
    localization_error: float | tuple[float, ...] = 0.0
    """Standard deviation, for all axes or for each."""
    exposure: float = Field(0.0, ge=0, le=1)
    """Share of the frame for which the shutter is open."""
    missing: float = Field(0.0, ge=0, lt=1)
    """Chance that a frame other than the first and last is lost."""

    @classmethod
    def build(cls, description: Any, /, **variables: Any) -> Self:
        """Build from a list of segments or a mapping; each ``$name`` takes its variable's value."""
        if isinstance(description, list | tuple):
            description = {"segments": description}
        return cls.parse(_substitute(description, variables), "scenario")

    @model_validator(mode="after")
    def _match_dimension(self) -> Self:
        error = self.localization_error
        if isinstance(error, tuple) and len(error) != self.dimension:
            raise ValueError(f"localization_error needs one value, or {self.dimension}")
        for segment in self.segments:
            direction = getattr(segment, "direction", None)
            if direction is not None and (len(direction) != self.dimension or not any(direction)):
                raise ValueError(f"a direction needs {self.dimension} values, not all zero")
        return self

    @property
    def n_points(self) -> int:
        return 1 + sum(segment.steps for segment in self.segments)

    @property
    def changes(self) -> list[int]:
        """The true change points, as frames from 0."""
        return list(accumulate(segment.steps for segment in self.segments[:-1]))

    @property
    def motions(self) -> list[str]:
        """The true class of each segment."""
        return [_true_class(segment) for segment in self.segments]


def _true_class(segment: Segment) -> str:
    if isinstance(segment, Drift) and segment.speed > 0:
        return "superdiffusive"
    if segment.sigma == 0:
        return "immobile"
    if isinstance(segment, Fractional) and segment.hurst != 0.5:
        return "superdiffusive" if segment.hurst > 0.5 else "subdiffusive"
    return "subdiffusive" if isinstance(segment, OrnsteinUhlenbeck) else "brownian"


def _substitute(value: Any, variables: Mapping[str, Any]) -> Any:
    if isinstance(value, Mapping):
        return {key: _substitute(item, variables) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_substitute(item, variables) for item in value]
    if isinstance(value, str) and value.startswith("$"):
        if value[1:] not in variables:
            remedy = suggest(value[1:], variables) if variables else "List its values under 'vary'."
            raise InputError(f"scenario: {value} has no value. {remedy}")
        return variables[value[1:]]
    return value
