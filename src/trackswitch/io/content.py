"""A file's content, freed of its wrapping: unpacked, and with wide text turned into UTF-8."""

import bz2
import gzip
import lzma
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import IO, Any, TextIO

from trackswitch.io.decoding import FALLBACK, wide_encoding
from trackswitch.io.limits import MAX_LINE_BYTES, check_unpacked
from trackswitch.support.errors import InputError
from trackswitch.support.files import sha256_of
from trackswitch.support.threads import meanwhile

CHUNK_BYTES = 2**20
_PACKINGS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True)
class Content:
    """Bytes on disk that a reader may go through as often as it needs."""

    path: Path
    sha256: Callable[[], str]
    """Of the file as the user gave it. It is computed while the file is read."""
    origin: Path
    """That file."""

    @cached_property
    def head(self) -> bytes:
        """The first bytes, by which a format is known."""
        with self.path.open("rb") as stream:
            return stream.read(MAX_LINE_BYTES)

    @property
    def size(self) -> int:
        return self.path.stat().st_size

    def text(self) -> TextIO:
        """Open the content as ``decode`` reads it, with its line ends as they are."""
        return self.path.open(encoding="utf-8-sig", errors=FALLBACK, newline="")

    def is_utf8(self) -> bool:
        try:
            with self.path.open(encoding="utf-8") as stream:
                while stream.read(CHUNK_BYTES):
                    pass
        except UnicodeDecodeError:
            return False
        return True

    def lines(self) -> Iterator[str]:
        """Yield the lines of the text, with their ends."""
        with self.text() as stream:
            for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_BYTES), ""), 1):
                if len(line) == MAX_LINE_BYTES:
                    raise InputError(
                        f"line {number} is longer than the limit of {MAX_LINE_BYTES} characters. "
                        "Save a table with a line for each position."
                    )
                yield line


@contextmanager
def opened(path: Path) -> Iterator[Content]:
    """Yield the content of a file or pipe. What has to be rewritten goes to a temporary folder."""
    with ExitStack() as stack:

        def copy(stream: IO[Any], packed: IO[bytes] | None = None) -> Path:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="trackswitch-"))
            return _copy(stream, Path(folder) / "content", packed)

        origin = path
        if not path.is_file():
            path = copy(path.open("rb"))
        content = Content(path, meanwhile(partial(sha256_of, path)), origin)
        for mark, unpack in _PACKINGS.items():
            if re.match(mark, content.head):
                with path.open("rb") as packed:
                    content = Content(copy(unpack(packed), packed), content.sha256, origin)
                break
        if encoding := wide_encoding(content.head):
            wide = content.path.open(encoding=encoding, newline="")
            content = Content(copy(wide), content.sha256, origin)
        yield content


def _copy(stream: IO[Any], target: Path, packed: IO[bytes] | None) -> Path:
    with stream, target.open("wb") as copy:
        while chunk := stream.read(CHUNK_BYTES):
            copy.write(chunk.encode() if isinstance(chunk, str) else chunk)
            check_unpacked((packed or copy).tell(), copy.tell())
    return target
