"""Refusing the few texts of a user's that Snakemake must see, if it would take them for code.

Track files' names never reach it (see ``checksums``), but the folders that it works in do.
"""

import re
from collections.abc import Iterable

from trackswitch.support.errors import InputError

# Snakemake quotes with repr(), and its executors put the result in double quotes for a shell.
_READ_BY_A_SHELL = r'[$`\\"]'


def check_for_cluster(paths: Iterable[object], config_arguments: Iterable[str]) -> None:
    """Raise InputError for text that would not come through a job's submission as it is."""
    for text in map(str, paths):
        if mark := _first_unsafe(text, _READ_BY_A_SHELL):
            raise InputError(
                f"{text}: a cluster's shell would read the {mark!r} in this path as code, so "
                "nothing was submitted. Rename it; track files themselves may have any name."
            )
    for text in config_arguments:
        if mark := _first_unsafe(text, r"[$`\\]|'.*\"|\".*'"):
            raise InputError(
                f"--config {text}: a cluster's shell would read {mark!r} as code, so nothing was "
                "submitted. Put this setting in the config file."
            )


def _first_unsafe(text: str, pattern: str) -> str | None:
    found = re.search(pattern, text)
    return found[0] if found else next((mark for mark in text if not mark.isprintable()), None)
