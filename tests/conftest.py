"""Fixtures for all tests. Helpers that are not fixtures are in ``support``."""

import os
from pathlib import Path

import pytest

from trackswitch.support.runtime import CACHE_VARIABLE, keep_compiled_kernels, tune_memory


def pytest_configure(config):
    """Keep calibrations and compiled kernels out of the user's cache, and share them."""
    os.environ.setdefault(CACHE_VARIABLE, str(config.rootpath / ".pytest_cache" / "trackswitch"))
    keep_compiled_kernels()
    tune_memory()


@pytest.fixture(scope="session")
def public():
    """Return a function that gives a public data file's path, or skips the test."""

    def locate(name):
        folder = os.environ.get("TRACKSWITCH_DATA")
        if not folder:
            pytest.skip("TRACKSWITCH_DATA is not set; `make data` downloads the public data")
        if not (Path(folder) / name).exists():
            pytest.skip(f"{name} is not in TRACKSWITCH_DATA")
        return Path(folder) / name

    return locate
