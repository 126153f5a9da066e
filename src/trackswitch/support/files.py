"""Writing files so that a reader sees the old one or the new one, never half of one."""

import hashlib
import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_HELD_BYTES = 2**24


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix; it becomes ``path`` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".partial-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def write_chunks(path: Path, chunks: Iterable[bytes]) -> None:
    """Write bytes atomically. A large file goes to the disk as it grows, to free memory."""
    with atomic_path(path) as temporary, temporary.open("wb") as stream:
        released = 0
        for chunk in chunks:
            stream.write(chunk)
            if hasattr(os, "posix_fadvise") and stream.tell() > released + _HELD_BYTES:
                released = stream.tell()
                with suppress(OSError):  # It is only advice, and some file systems take none.
                    os.posix_fadvise(stream.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def sha256_of(path: Path) -> str:
    """Return the SHA-256 of a file, in hexadecimal."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
