"""NumPy's npy and npz files. Pickled objects in them are never loaded."""

import math
import zipfile
from typing import IO

import numpy as np
from numpy.lib import format as npy

from trackswitch.io.arrays.bare import read_array
from trackswitch.io.arrays.variables import read_variables
from trackswitch.io.content import Content
from trackswitch.io.limits import check_array_bytes
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.table import Table
from trackswitch.io.tables.tabular import spots_of
from trackswitch.support.errors import InputError


def is_npy(head: bytes) -> bool:
    return head.startswith(npy.MAGIC_PREFIX)


def read_npy(content: Content, choice: Choice) -> Spots:
    """Read a bare array, or a table with named fields."""
    with content.path.open("rb") as stream:
        array = _load(stream, content.size)
    if names := array.dtype.names:
        columns = [array[name].ravel() for name in names]
        return spots_of(Table.of_arrays("NumPy table", names, columns), choice)
    if array.dtype.kind not in "fiu":
        raise InputError(f"its array holds {array.dtype}, not real numbers. Save it as floats.")
    return read_array(array, "NumPy array", choice)


def read_npz(archive: zipfile.ZipFile, choice: Choice) -> Spots:
    """Read the arrays of an archive as MATLAB's variables are read."""
    check_array_bytes(sum(member.file_size for member in archive.infolist()))
    variables = {}
    for member in archive.infolist():
        with archive.open(member) as stream:
            variables[member.filename.removesuffix(".npy")] = _load(stream, member.file_size)
    return read_variables(variables, "NumPy", choice)


def _load(stream: IO[bytes], size: int) -> np.ndarray:
    """Load an array once its header is known to agree with the ``size`` in bytes."""
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError(
            "it holds pickled Python objects, which are never loaded because they can run code. "
            "Save an array of numbers, or a CSV file."
        )
    if math.prod(shape) * max(dtype.itemsize, 1) > size - stream.tell():
        raise InputError(f"it is too short for its array of shape {shape}. Copy or save it again.")
    stream.seek(0)
    array = npy.read_array(stream, allow_pickle=False)
    return array.astype(array.dtype.newbyteorder("="), copy=False)
