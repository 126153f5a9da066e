"""Every setting of an analysis, declared once for the command line, the config and Python."""

from numbers import Integral
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from trackswitch.settings.registry import DEFAULT_METHOD, METHODS, NULL_OPTIONS
from trackswitch.support.errors import suggest
from trackswitch.support.validation import Record

COLUMN_ROLES = ("track", "frame", "time", "x", "y", "z", "precision", "movie")
METHOD_OPTIONS = frozenset(option for spec in METHODS.values() for option in spec.options)


class ReadSettings(Record):
    """How to understand a file."""

    columns: dict[str, str | int] | None = Field(
        None,
        description="Columns by name or 1-based position, such as track=ID,frame=T,x=X,y=Y. "
        "Roles: track, frame, time, x, y, z; precision, each point's localisation error as a "
        "standard deviation in the file's length unit; movie, which tells the movies of one table "
        "apart. ROLE=none leaves one out.",
    )
    dt: float | None = Field(None, gt=0, description="Seconds per frame.")
    pixel_size: float | None = Field(
        None, gt=0, description="Micrometres per length unit of the file."
    )

    @field_validator("columns", mode="before")
    @classmethod
    def _parse_columns(cls, value: Any) -> Any:
        if isinstance(value, str):
            pairs = [item.partition("=") for item in value.split(",")]
            if not all(name.strip() for _, _, name in pairs):
                raise ValueError(f"expected ROLE=COLUMN pairs such as x=X,y=Y, not {value!r}")
            value = {role.strip().lower(): name.strip() for role, _, name in pairs}
            if len(value) < len(pairs):
                raise ValueError("a role is given twice; name one column for each")
        for role in value if isinstance(value, dict) else ():
            if role not in COLUMN_ROLES:
                raise ValueError(f"unknown role '{role}'. {suggest(str(role), COLUMN_ROLES)}")
        return value


class Settings(ReadSettings):
    """How to analyse tracks. None stands for the method's own default."""

    method: str = Field(DEFAULT_METHOD, description=f"One of {', '.join(METHODS)}.")
    alpha: float = Field(
        0.05,
        ge=0.001,
        le=0.5,
        description="False-alarm rate: the share of freely diffusing tracks that may be given a "
        "change by chance.",
    )
    noise: Literal["none", "estimate"] | None = Field(
        None,
        description="none: assume that positions are exact, as the published methods do. "
        "estimate: measure localisation error and motion blur from the data, as auto does.",
    )
    localization_error: tuple[Annotated[float, Field(ge=0)], ...] | None = Field(
        None,
        min_length=1,
        max_length=3,
        description="Localisation error, if you know it: a standard deviation, in µm if the pixel "
        "size is known. Give it twice for lateral and axial, or once for each axis.",
    )
    exposure: float | None = Field(
        None,
        ge=0,
        le=1,
        description="Exposure time over frame interval, from 0 to 1, if you know it.",
    )
    focal_depth: float | None = Field(
        None,
        gt=0,
        description="The depth in which particles are seen, in output length units, such as 0.7. "
        "Corrects the states' occupancies for fast molecules that leave the focal plane.",
    )
    drift: Literal["none", "ensemble"] = Field(
        "none", description="ensemble: remove the motion common to all tracks of a file."
    )
    max_gap: int = Field(
        5,
        ge=0,
        le=1000,
        description="Most missing frames in a row to work across; a longer gap splits the track.",
    )
    window: tuple[int, ...] | None = Field(
        None,
        min_length=1,
        description="How many steps the method looks at together; repeat it for several.",
    )
    cluster_size: int | None = Field(
        None, ge=1, le=500, description="The paper's c: points in a cluster. Default: window / 2."
    )
    cluster_count: int | None = Field(
        None,
        ge=1,
        description="The paper's c*: how many points of a cluster must be flagged. Default: "
        "three quarters, rounded up.",
    )
    strict_cutoffs: bool = Field(
        False, description="Use the paper's provable cut-offs, which give far fewer false alarms."
    )
    no_merge: bool = Field(
        False, description="Keep change points between segments that get the same label."
    )
    confirmation: int | None = Field(
        None, ge=1, description="Windows in a row that confirm a switch. Default: window + 1."
    )
    published_threshold: bool = Field(
        False,
        description="Use the paper's threshold, which takes the variance as known. It gives more "
        "false alarms than alpha, above all in small windows.",
    )
    model_prior: Literal["equal", "hmm-bayes"] = Field(
        "equal",
        description="The five models are equally likely beforehand, or a velocity and a second "
        "state cost what they do in the program HMM-Bayes.",
    )
    model: str | None = Field(
        None,
        description="For fic, a family such as LLL or GLG, or compare; for linear-walk, LW or RW.",
    )
    correction: Literal["none", "bh", "adaptive-bh"] = Field(
        "adaptive-bh",
        description="How to limit the share of false labels among many tracks (the false discovery "
        "rate); bh is Benjamini and Hochberg's procedure.",
    )
    estimator: Literal["steps", "differences"] = Field(
        "steps", description="Estimate the variance from steps, or from their differences."
    )
    alternative: Literal["two-sided", "subdiffusive", "superdiffusive"] = Field(
        "two-sided", description="The departure from Brownian motion to test for."
    )
    null_law: Literal["finite", "asymptotic"] = Field(
        "finite",
        description="Take the test's cut-offs from simulated tracks of the same length (finite), "
        "or from the formula for very long tracks (asymptotic).",
    )
    filter_stalled: bool = Field(
        False, description="Skip tracks with under 20 distinct positions, or that often stall."
    )
    lag_share: float = Field(0.25, gt=0, le=1, description="Share of the time lags to fit.")
    threshold: float | None = Field(
        None, gt=0, description="Recurrence count above which a stretch counts as confined."
    )
    criterion: Literal["fic", "aic", "bic"] = Field(
        "fic",
        description="The rule that decides whether a further state fits well enough to be kept.",
    )
    min_segment: int | None = Field(None, ge=3, description="Fewest points in a segment.")
    paired: bool = Field(
        False,
        description="Compare replicates of the same name, such as one day's dishes, in pairs. "
        "Needs a sample sheet.",
    )
    primary: tuple[str, ...] | None = Field(
        None,
        min_length=1,
        description="The quantity that you chose beforehand to compare between conditions. It is "
        "tested without the correction for making many tests. Repeat it for several.",
    )
    seed: int = Field(
        0,
        ge=0,
        description="Starts the random numbers of the simulations that set the cut-offs. The same "
        "seed gives the same result.",
    )
    no_report: bool = Field(False, description="Write the tables only: no report or figures.")

    @field_validator("window", "localization_error", "primary", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        if hasattr(value, "tolist"):
            value = value.tolist()
        return (value,) if isinstance(value, Integral | float | str) else value

    @field_validator("window")
    @classmethod
    def _sort_windows(cls, value: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return value and tuple(sorted(set(value)))

    @field_validator("method")
    @classmethod
    def _known_method(cls, value: str) -> str:
        if value not in METHODS:
            raise ValueError(f"unknown method '{value}'. {suggest(value, METHODS)}")
        return value

    @model_validator(mode="after")
    def _suit_the_method(self) -> Self:
        spec = METHODS[self.method]
        for name in self.unused():
            if name not in NULL_OPTIONS:
                raise ValueError(
                    f"{name} does not apply to the method {self.method}. Leave it out, or choose "
                    f"a method that takes it: {', '.join(methods_taking(name))}."
                )
        for window in self.window or ():
            if window not in spec.windows:
                raise ValueError(
                    f"window {window} is impossible: {self.method} takes windows of "
                    f"{spec.windows[0]} to {spec.windows[-1]} steps."
                )
        if self.model and spec.models and self.model not in spec.models:
            raise ValueError(f"unknown model '{self.model}'. {suggest(self.model, spec.models)}")
        if self.noise == "none" and (self.localization_error or self.exposure is not None):
            raise ValueError(
                "noise 'none' contradicts a stated localization_error or exposure; leave one out."
            )
        return self

    def unused(self) -> list[str]:
        """Return the settings that differ from their default but mean nothing to the method."""
        return [
            name
            for name, field in Settings.model_fields.items()
            if name in METHOD_OPTIONS
            and name not in METHODS[self.method].options
            and getattr(self, name) != field.default
        ]


def methods_taking(option: str) -> list[str]:
    """Return the methods that read ``option``."""
    return [name for name, spec in METHODS.items() if option in spec.options]
