"""What the paper's k counts. Equation 4.1 has k steps, but its tables fit k points."""

from collections.abc import Mapping
from typing import Any, Literal

from trackswitch.settings.options import Settings
from trackswitch.studies.parameters import method_settings

WindowUnit = Literal["steps", "points"]


def window_settings(
    k: int,
    unit: WindowUnit,
    options: Mapping[str, Any],
    case: Mapping[str, Any] | None = None,
    **own: Any,
) -> Settings:
    """Return the detector's settings. A window of k points has k - 1 steps, and still c = k / 2."""
    if unit == "points":
        k, options = k - 1, {"cluster_size": k // 2, **options}
    return method_settings("sequential", options, case, window=k, **own)
