"""Running independent chunks of work side by side, within the threads that a job was given."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np

from trackswitch.support.ragged import Ints

Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")
_MOST_THREADS = 4  # Each holds a chunk in memory.
_BLOCK_ROWS = 2**17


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


def meanwhile(work: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """Start ``work`` beside the caller if that is allowed; return what waits for its result."""
    if _allowed_threads() == 1:
        return cache(work)
    pool = ThreadPoolExecutor(1)
    future = pool.submit(work)
    pool.shutdown(wait=False)
    return future.result


def for_blocks(work: Callable[[slice, slice], object], offsets: Ints) -> None:
    """Call ``work(runs, rows)`` on blocks of whole runs of a ragged array, side by side.

    A block's temporary arrays stay in the processor's cache. Those of a whole movie cost more to
    allocate than to compute.
    """
    starts = np.searchsorted(offsets, np.arange(0, offsets[-1], _BLOCK_ROWS))
    edges = np.union1d(starts, len(offsets) - 1).tolist()
    blocks = [(slice(*runs), slice(*offsets[list(runs)])) for runs in pairwise(edges)]
    share(lambda block: work(*block), blocks)


def rowwise(function: Callable[..., np.ndarray], *columns: np.ndarray) -> np.ndarray:
    """Return ``function(*columns)`` for (rows,) columns, computed in blocks like ``for_blocks``."""
    count = len(columns[0])
    result = np.empty(count, function(*(column[:0] for column in columns)).dtype)

    def fill(rows: slice) -> None:
        result[rows] = function(*(column[rows] for column in columns))

    share(fill, [slice(start, start + _BLOCK_ROWS) for start in range(0, count, _BLOCK_ROWS)])
    return result


def share(work: Callable[[Chunk], object], chunks: Sequence[Chunk]) -> None:
    """Call ``work`` on many brief chunks, in any order. NumPy's handling of errors goes with them.

    The caller takes part, as two new threads often start on one core. It works from the first chunk
    and the others from the last, so that they seldom write to the same page of memory.
    """
    helpers, errors = min(_allowed_threads(), _MOST_THREADS, len(chunks) // 4) - 1, np.geterr()
    pending = deque(chunks)

    def work_off(take: Callable[[], Chunk]) -> None:
        with np.errstate(**errors):
            while True:
                try:
                    chunk = take()
                except IndexError:
                    return
                work(chunk)

    with ThreadPoolExecutor(max(helpers, 1)) as pool:
        theirs = pool.map(work_off, [pending.pop] * helpers)
        try:
            work_off(pending.popleft)
        finally:
            pending.clear()
        list(theirs)
