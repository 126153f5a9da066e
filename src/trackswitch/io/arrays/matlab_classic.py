"""MAT files of versions 5 to 7, which are trees of tagged elements.

SciPy's reader trusts the types and sizes in a file, and one damaged byte can crash the
interpreter. Here every size is checked against the bytes that are really there.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trackswitch.io.arrays.variables import Structs, dense
from trackswitch.io.content import Content
from trackswitch.io.limits import BYTES_PER_OBJECT, check_array_bytes, check_nesting
from trackswitch.support.errors import InputError

HEADER_BYTES = 128
_NUMBER_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _SPARSE, _OPAQUE = 1, 2, 5, 17
_NUMERIC_CLASSES = range(6, 16)
_LOGICAL_FLAG, _COMPLEX_FLAG = 0x200, 0x800


class _Element(NamedTuple):
    kind: int
    data: memoryview


def load_classic(content: Content) -> dict[str, Any]:
    """Return the variables in the form that ``variables`` takes; None for other kinds."""
    parser = _Parser("<" if content.head[126:HEADER_BYTES] == b"IM" else ">")
    body = memoryview(content.path.read_bytes())[HEADER_BYTES:]
    variables = (parser.variable(parser.unpacked(element)) for element in parser.elements(body))
    return {name: value for name, value in variables if name}


class _Parser:
    """Knows the file's byte order, and how much has been unpacked so far."""

    def __init__(self, order: str) -> None:
        self.order, self.tag = order, struct.Struct(f"{order}II")
        self.total = 0

    def spend(self, size: int) -> None:
        self.total += size
        check_array_bytes(self.total)

    def elements(self, data: memoryview) -> Iterator[_Element]:
        """A tag gives a type and a size. Up to four bytes may lie within the tag itself."""
        start = 0
        while start + self.tag.size <= len(data):
            kind, size = self.tag.unpack_from(data, start)
            if kind >> 16:
                yield _Element(kind & 0xFFFF, data[start + 4 : start + 4 + min(kind >> 16, 4)])
                start += 8
                continue
            _require(start + 8 + size <= len(data))
            yield _Element(kind, data[start + 8 : start + 8 + size])
            start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def unpacked(self, element: _Element) -> _Element:
        if element.kind != _COMPRESSED:
            return element
        stream = zlib.decompressobj()
        try:
            kind, size = self.tag.unpack(stream.decompress(element.data, self.tag.size))
            self.spend(size)
            data = stream.decompress(stream.unconsumed_tail, size + 8)
        except (zlib.error, struct.error):
            raise _damaged() from None
        _require(stream.eof)
        return _Element(kind, memoryview(data)[:size])

    def numbers(self, element: _Element | None) -> np.ndarray:
        if element is None or element.kind not in _NUMBER_TYPES:
            raise _damaged()
        code = _NUMBER_TYPES[element.kind]
        _require(len(element.data) % int(code[1]) == 0)
        return np.frombuffer(element.data, self.order + code).astype(code, copy=False)

    def variable(self, element: _Element, depth: int = 0) -> tuple[str, Any]:
        """A matrix holds its class, shape and name, and then what its class calls for."""
        check_nesting(depth)
        self.spend(BYTES_PER_OBJECT)
        _require(element.kind == _MATRIX)
        if not element.data:
            return "", np.empty((0, 0))
        parts = self.elements(element.data)
        flags = self.integers(parts)[0]
        if flags & 0xFF == _OPAQUE:
            return _text(_next(parts).data), None
        shape, name = self.integers(parts), _text(_next(parts).data)
        _require(2 <= len(shape) <= 32 and 0 <= min(shape) <= max(shape) < 2**31)
        kind = None if flags & _COMPLEX_FLAG else flags & 0xFF
        if kind in _NUMERIC_CLASSES:
            values = self.numbers(next(parts, None))
            _require(len(values) == math.prod(shape))
            self.spend(8 * len(values) - values.nbytes)
            return name, values.reshape(shape, order="F") if len(values) else np.empty((0, 0))
        if kind == _SPARSE and not flags & _LOGICAL_FLAG:
            rows, starts, values = (self.numbers(next(parts, None)) for _ in range(3))
            self.spend(8 * math.prod(shape))
            return name, dense(shape[0], starts, rows, values)
        if kind not in (_CELL, _STRUCT):
            return name, None
        fields = self.field_names(parts) if kind == _STRUCT else [""]
        self.spend(8 * math.prod(shape))
        inner = [self.variable(part, depth + 1)[1] for part in parts]
        _require(len(inner) == math.prod(shape) * len(fields))
        if kind == _CELL:
            return name, inner
        elements = zip(*[iter(inner)] * len(fields), strict=True)
        return name, Structs(dict(zip(fields, one, strict=True)) for one in elements)

    def integers(self, parts: Iterator[_Element]) -> list[int]:
        values = self.numbers(next(parts, None))
        _require(len(values) > 0 and values.dtype.kind != "f")
        return values[:64].tolist()

    def field_names(self, parts: Iterator[_Element]) -> list[str]:
        width, names = self.integers(parts)[0], _next(parts).data
        _require(width > 0 or not names)
        self.spend(BYTES_PER_OBJECT * len(names) // max(width, 1))
        return [_text(names[start : start + width]) for start in range(0, len(names), width or 1)]


def _next(parts: Iterator[_Element]) -> _Element:
    if (element := next(parts, None)) is None:
        raise _damaged()
    return element


def _text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode(errors="replace")


def _require(condition: bool) -> None:
    if not condition:
        raise _damaged()


def _damaged() -> InputError:
    return InputError("a MATLAB variable in it is damaged or cut short. Copy or save it again.")
