"""Progress for long work: a bar on a terminal, nothing in a log."""

import sys
import threading
import time
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, TypeVar

Item = TypeVar("Item")
_PATIENCE_SECONDS = 1.0


def with_progress(items: Sequence[Item], description: str) -> Iterator[Item]:
    """Yield ``items``. If that takes over a second and stderr is a terminal, show a bar."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    on_terminal &= threading.current_thread() is threading.main_thread()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    for done, item in enumerate(items):
        if on_terminal and time.monotonic() > deadline:
            yield from _with_bar(items, done, description)
            return
        yield item


def _with_bar(items: Sequence[Item], done: int, description: str) -> Iterator[Item]:
    from rich.progress import Progress

    with Progress(console=_console(), transient=True) as progress:
        task = progress.add_task(description, total=len(items), completed=done)
        for item in items[done:]:
            yield item
            progress.advance(task)


@cache
def _console() -> Any:
    """One console for all bars, so that nested ones stack."""
    from rich.console import Console

    return Console(stderr=True)
