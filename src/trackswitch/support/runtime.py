"""Process-wide setup for the command line and workflow jobs. Importing the package does none."""

import atexit
import ctypes
import gc
import os
import platform
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

CACHE_VARIABLE = "TRACKSWITCH_CACHE"
_THREAD_VARIABLES = (
    "NPROC",  # XLA's thread pools
    "OMP_NUM_THREADS",  # also Arrow's
    "ARROW_IO_THREADS",
)
_DAMAGED_KERNEL = r"Error reading persistent compilation cache entry for '([^']+)'"
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # Parameters of glibc's mallopt.


def cache_folder() -> Path:
    """Return the folder for calibrations and compiled kernels."""
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("trackswitch"))


def keep_compiled_kernels() -> None:
    """Have JAX keep its compiled kernels on disk. Call before JAX is imported."""
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return
    os.environ.setdefault("JAX_COMPILATION_CACHE_DIR", str(folder))
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    _repair_damaged_kernels(Path(os.environ["JAX_COMPILATION_CACHE_DIR"]))


def _repair_damaged_kernels(folder: Path) -> None:
    """Remove a kernel's entries when JAX warns that it cannot read one; it then writes a new one.

    JAX writes entries in place, so a kill can cut one short, and it replaces none that exists. Its
    warning names the kernel but not the shape, so the kernel's other shapes are compiled again too.
    """
    show = warnings.showwarning

    def repair_or_show(message: Warning | str, *details: Any, **more: Any) -> None:
        if damaged := re.match(_DAMAGED_KERNEL, str(message)):
            with suppress(OSError):
                for entry in folder.glob("*-cache"):
                    if entry.name.startswith(f"{damaged[1]}-"):
                        entry.unlink(missing_ok=True)
                return
        show(message, *details, **more)

    warnings.filterwarnings("always", _DAMAGED_KERNEL)
    warnings.showwarning = repair_or_show


def limit_threads(threads: int) -> None:
    """Keep JAX, BLAS and Arrow to this many threads. Call before they are imported."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, str(threads)))
    use_serial_blas()


def use_serial_blas() -> None:
    """Our matrices are small, and BLAS rounds differently on each number of threads."""
    os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")


def tune_memory() -> None:
    """Suit a process that imports much, passes large arrays through a few steps, and exits."""
    gc.set_threshold(200_000)  # Imports make a million objects, and none is garbage.
    atexit.register(gc.freeze)
    if platform.libc_ver()[0] == "glibc":
        # Reuse freed arrays' memory. Fresh pages from the system cost more than the arithmetic.
        # Only the largest arrays go back to it, as they would leave holes that nothing fits.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 2**25)
        mallopt(_M_TRIM_THRESHOLD, 2**30)


def release_memory() -> None:
    """Hand freed memory back to the system. glibc keeps what other threads have freed."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
