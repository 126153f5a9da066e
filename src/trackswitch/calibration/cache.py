"""A disk cache for calibrations, safe under concurrent use, kills and damage.

An entry's name holds a digest of its arguments and of the code that made it. It is written
under a temporary name and then renamed, and its archive carries checksums. The lock only saves
work: whatever goes wrong with the cache, the value is computed afresh.
"""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import lru_cache, wraps
from pathlib import Path
from typing import ParamSpec

import jax
import numpy as np
from filelock import FileLock

from trackswitch.support.digest import code_digest
from trackswitch.support.files import atomic_path
from trackswitch.support.runtime import cache_folder

Arrays = dict[str, np.ndarray]
Arguments = ParamSpec("Arguments")
_LOCK_WAIT_SECONDS = 600


def disk_cached(compute: Callable[Arguments, Arrays]) -> Callable[Arguments, Arrays]:
    """Cache a function whose arguments are numbers, strings or tuples of them.

    The arrays that it returns are shared between callers, and so are read-only.
    """
    signature = inspect.signature(compute)

    @lru_cache(maxsize=256)
    def fetch(folder: Path, arguments: tuple) -> Arrays:
        identity = repr((arguments, code_digest(compute.__module__), jax.__version__))
        digest = hashlib.sha256(identity.encode()).hexdigest()[:24]
        path = folder / "calibration" / f"{compute.__name__}-{digest}.npz"
        arrays = _load(path) or _fill(path, lambda: compute(**dict(arguments)))  # type: ignore
        for array in arrays.values():
            array.flags.writeable = False
        return arrays

    @wraps(compute)
    def cached(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Arrays:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        return fetch(cache_folder(), _plain(tuple(bound.arguments.items())))

    return cached


def _plain(value: object) -> object:
    """Turn NumPy scalars into Python's, so that equal arguments name the same entry."""
    if isinstance(value, tuple | list):
        return tuple(_plain(item) for item in value)
    return value.item() if isinstance(value, np.generic) else value


def _load(path: Path) -> Arrays | None:
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as archive:
            arrays = dict(archive)
        return arrays if arrays.pop("_count") == len(arrays) else None
    except Exception:  # Absent, or damaged: zipfile and NumPy fail in many ways.
        return None


def _fill(path: Path, compute: Callable[[], Arrays]) -> Arrays:
    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LOCK_WAIT_SECONDS))
        if made_meanwhile := _load(path):
            return made_meanwhile
        arrays = {name: np.asarray(array) for name, array in compute().items()}
        with suppress(OSError), atomic_path(path) as temporary:
            np.savez(temporary, allow_pickle=False, _count=len(arrays), **arrays)
        return arrays
