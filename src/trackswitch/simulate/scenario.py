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
    speed_spread: float = Field(0.0, ge=0)
    """For recurring runs: the standard deviation of the log of their speeds."""
    turning: float = Field(0.0, ge=0)
    """For recurring runs: that of the change of heading in a frame, in radians."""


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


class Recurring(Record):
    """The segments follow one another in a cycle, and their ``steps`` are mean durations."""

    points: int = Field(ge=2)
    shape: float = Field(1.0, gt=0)
    """Of the gamma law of durations. 1 is exponential, and more is more regular."""
    lifetime: float | None = Field(None, ge=1)
    """The mean number of frames until a particle bleaches."""
    focal_depth: float | None = Field(None, gt=0)
    thickness: float = Field(5.0, gt=0)
    """Particles also diffuse in z, in a slab this thick. Each stay in focus is a track."""


class Defocus(Record):
    """The error variance is 1 + strength z² times its own, z a unit Ornstein-Uhlenbeck process."""

    strength: float = Field(ge=0)
    rate: float = Field(gt=0)
    """At which z relaxes in a frame."""


class Displacements(Record):
    """A share of the points is moved by a normal amount of this size on each axis."""

    share: float = Field(ge=0, le=1)
    size: float = Field(ge=0)


class Scenario(Record):
    """A track of one point more than its segments have steps, unless they recur."""

    segments: tuple[Annotated[Segment, Field(discriminator="motion")], ...] = Field(min_length=1)
    dimension: int = Field(2, ge=1, le=3)
    dt: float = Field(1.0, gt=0)
    localization_error: float | tuple[float, ...] = 0.0
    """Standard deviation, for all axes or for each."""
    exposure: float = Field(0.0, ge=0, le=1)
    """Share of the frame for which the shutter is open."""
    missing: float = Field(0.0, ge=0, lt=1)
    """Chance that a frame other than the first and last is lost."""
    final_error: float | None = Field(None, ge=0)
    """Bleaching: the error changes linearly, and is this at the last point."""
    defocus: Defocus | None = None
    error_spread: float = Field(0.0, ge=0)
    """Photon noise: the standard deviation of the log of each point's error."""
    error_range: tuple[float, float] | None = None
    """Each track's error is multiplied by a factor drawn evenly from this range."""
    strays: Displacements | None = None
    jumps: Displacements | None = None
    """A stray is one misplaced point. After a jump, a wrong link, all later points are moved."""
    repeats: float = Field(0.0, ge=0, lt=1)
    """Chance that a frame copies the one before."""
    degrees_of_freedom: float | None = Field(None, gt=2)
    """Steps follow Student's law, with the same variance."""
    anisotropy: tuple[float, ...] | None = None
    """A factor on the steps along each axis."""
    recurring: Recurring | None = None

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
        if self.anisotropy is not None and len(self.anisotropy) != self.dimension:
            raise ValueError(f"anisotropy needs {self.dimension} values")
        for segment in self.segments:
            if self.recurring and not isinstance(segment, Brownian | Drift):
                raise ValueError("only brownian and drift segments can recur")
            varies = isinstance(segment, Drift) and (segment.speed_spread or segment.turning)
            if varies and not self.recurring:
                raise ValueError("speed_spread and turning are for runs under 'recurring'")
            direction = getattr(segment, "direction", None)
            if direction is not None and (len(direction) != self.dimension or not any(direction)):
                raise ValueError(f"a direction needs {self.dimension} values, not all zero")
        return self

    @property
    def n_points(self) -> int:
        if self.recurring:
            return self.recurring.points
        return 1 + sum(segment.steps for segment in self.segments)

    @property
    def changes(self) -> list[int]:
        """The true change points, as frames from 0."""
        if self.recurring:
            raise InputError("scenario: this step needs fixed change points. Remove 'recurring'.")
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
