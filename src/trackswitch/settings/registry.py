"""The list of methods: what each accepts, and where its code is. Imports nothing heavy."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType


@dataclass(frozen=True)
class MethodSpec:
    """What must be known of a method before its code is loaded."""

    module: str
    """Its module in ``trackswitch.methods``."""
    options: tuple[str, ...] = ()
    """The settings that it reads, beyond those that every method takes."""
    dimensions: tuple[int, ...] = (2, 3)
    models: tuple[str, ...] = ()
    """The values that ``model`` may take."""
    windows: range = range(4, 10_001)
    """The values that ``window`` may take."""


NULL_OPTIONS = ("alpha", "noise", "localization_error", "exposure")

METHODS = {
    "auto": MethodSpec("auto", (*NULL_OPTIONS, "focal_depth")),
    "sequential": MethodSpec(
        "sequential",
        (*NULL_OPTIONS, "window", "cluster_size", "cluster_count", "strict_cutoffs", "no_merge"),
        windows=range(4, 1001),
    ),
    "classify": MethodSpec(
        "classify",
        (*NULL_OPTIONS, "correction", "estimator", "alternative", "null_law", "filter_stalled"),
    ),
    "msd": MethodSpec("msd", ("lag_share", "filter_stalled"), dimensions=(1, 2, 3)),
    "recurrence": MethodSpec("recurrence", ("threshold", "min_segment")),
    "fic": MethodSpec("fic", ("model", "criterion", "min_segment"), dimensions=(1, 2, 3)),
    "linear-walk": MethodSpec(
        "linear_walk", ("alpha", "window", "model", "published_threshold"), models=("LW", "RW")
    ),
    "hmm": MethodSpec("hmm", ("model_prior",)),
    "window-bic": MethodSpec("window_bic", ("window", "confirmation"), windows=range(5, 10_001)),
}
DEFAULT_METHOD = "auto"


def method_module_name(method: str) -> str:
    """Return the dotted name of a method's module."""
    return f"trackswitch.methods.{METHODS[method].module}"


def load_method(method: str) -> ModuleType:
    """Import a method's module."""
    return import_module(method_module_name(method))
