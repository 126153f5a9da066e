"""Running independent chunks of work side by side, within the threads that a job was given."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")
_MOST_THREADS = 4  # Each holds a chunk in memory.


def _allowed_threads() -> int:
    """Return the limit that ``runtime.limit_threads`` set, or else the cores that may be used."""
    if (limit := os.environ.get("NPROC", "")).isdigit():
        return max(int(limit), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Chunk], Outcome], chunks: Iterable[Chunk]) -> Iterator[Outcome]:
    """Yield ``work(chunk)`` for each chunk in order, with only a few chunks under way at once."""
    threads = min(_allowed_threads(), _MOST_THREADS)
    if threads == 1:
        yield from map(work, chunks)
        return
    pool, pending = ThreadPoolExecutor(threads), deque[Future[Outcome]]()
    try:
        for chunk in chunks:
            pending.append(pool.submit(work, chunk))
            if len(pending) >= 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
