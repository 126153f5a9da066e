"""Find where a tracked particle changes how it moves.

The names in ``__all__`` are the public interface. Every submodule is private and may change.
They load on first use, so that ``import trackswitch`` and ``--help`` stay instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trackswitch.support.version import __version__ as __version__

if TYPE_CHECKING:
    from trackswitch.api.analyze import analyze
    from trackswitch.api.result import Result, load
    from trackswitch.api.tracks import Tracks, read
    from trackswitch.support.errors import InputError

__all__ = ["InputError", "Result", "Tracks", "analyze", "load", "read"]

_HOMES = {
    "InputError": "support.errors",
    "Result": "api.result",
    "Tracks": "api.tracks",
    "analyze": "api.analyze",
    "load": "api.result",
    "read": "api.tracks",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'trackswitch' has no attribute {name!r}")
    return getattr(import_module(f"trackswitch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
