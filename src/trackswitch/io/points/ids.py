"""Track ids: integers where all of them are plainly so, and otherwise the file's exact text."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trackswitch.io.csv_files import unguard
from trackswitch.io.points.numbers import MISSING, Column, matches
from trackswitch.support.ragged import Ints, offsets_of, owners

NO_TRACK = -1
_ROWS_SAMPLED = 4096
_INTEGER = r"0|-?[1-9][0-9]{0,18}"
_ZERO_DECIMALS = r"[.,]0*$"
# A bare 1E5 stays text: it may name a well.
_SCIENTIFIC = r"-?[0-9](?:[.,][0-9]{1,30}e[+-]?|e\+)[0-9]{1,3}"


@dataclass(frozen=True)
class Labels:
    """A column of ids, each stored once."""

    ids: NDArray[Any]
    """(distinct,) Sorted: int64, or str objects."""
    codes: Ints
    """(rows,) Each row's index in ``ids``, or NO_TRACK."""

    @staticmethod
    def of_column(column: Column, guarded: bool = False) -> "Labels":
        """Take a column of any type. ``guarded`` text may have an apostrophe before a formula."""
        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        lengths = None
        if _comes_in_runs(column):  # Then only one row of each run has to be looked up.
            column, lengths = _runs(column)
        encoded = pc.dictionary_encode(column, null_encoding="encode")
        if isinstance(encoded, pa.ChunkedArray):
            encoded = encoded.combine_chunks()
        if column.type == pa.int64() and not column.null_count:
            ids, codes = np.unique(encoded.dictionary, return_inverse=True)
        else:
            texts = pc.utf8_trim_whitespace(encoded.dictionary.cast(pa.string()).fill_null(""))
            ids, codes = _distinct(texts, guarded)
        codes = codes[encoded.indices.to_numpy()]
        if lengths is None:
            return Labels(ids, codes)
        if codes[0] == NO_TRACK or (codes[1:] < codes[:-1]).any():
            return Labels(ids, np.repeat(codes, lengths))
        first_runs = np.searchsorted(codes, np.arange(len(ids) + 1))
        return SortedLabels(ids, offsets_of(lengths)[first_runs])

    @classmethod
    def of_runs(cls, names: Sequence[Any], lengths: Sequence[int] | Ints) -> Self:
        """Take the ids of tracks that lie end to end, with their numbers of rows."""
        ids, codes = _distinct(pa.array([str(name) for name in names], pa.string()), False)
        return cls(ids, codes[owners(np.asarray(lengths, np.int64))])

    def take(self, rows: Ints) -> "Labels":
        """Return these rows, with only the ids that they use."""
        used, codes = np.unique(np.append(NO_TRACK, self.codes[rows]), return_inverse=True)
        return Labels(self.ids[used[1:]], codes[1:] - 1)

    def within(self, groups: "Labels") -> "Labels":
        """Return ids of the form group/id, for ids that start anew in each group."""
        known, count = self.codes != NO_TRACK, len(self.ids)
        keys = groups.codes[known] % (len(groups.ids) + 1) * count + self.codes[known]
        pairs, inverse = np.unique(keys, return_inverse=True)
        prefixes = [*groups.ids, ""]
        names = [f"{prefixes[pair // count]}/{self.ids[pair % count]}" for pair in pairs.tolist()]
        ids, order = np.unique(np.array(names, object), return_inverse=True)
        codes = np.full(len(known), NO_TRACK)
        codes[known] = order[inverse]
        return Labels(ids, codes)

    def lowest(self, count: int) -> tuple[Ints, Ints]:
        """Return the rows of the ``count`` lowest ids, and their codes."""
        rows = np.flatnonzero(self.codes < count)
        rows = rows[self.codes[rows] != NO_TRACK]
        return rows, self.codes[rows]


class SortedLabels(Labels):
    """Every row has an id, and the ids rise. Most large files are so, and never need ``codes``."""

    offsets: Ints
    """(distinct + 1,) The rows of id i are offsets[i] to offsets[i + 1]."""

    def __init__(self, ids: NDArray[Any], offsets: Ints) -> None:
        vars(self).update(ids=ids, offsets=offsets)

    @cached_property
    def codes(self) -> Ints:
        return owners(np.diff(self.offsets))

    def lowest(self, count: int) -> tuple[Ints, Ints]:
        codes = owners(np.diff(self.offsets[: count + 1]))
        return np.arange(len(codes)), codes


def branch_id(track: object, branch: int) -> str:
    """Return the id of one branch, counted from 1, of a track that splits or merges."""
    return f"{track}_branch{branch}"


def _comes_in_runs(column: Column) -> bool:
    is_plain = pa.types.is_integer(column.type) or pa.types.is_string(column.type)
    if not is_plain or column.null_count or len(column) < _ROWS_SAMPLED:
        return False
    return 4 * len(_runs(column[:_ROWS_SAMPLED])[1]) < _ROWS_SAMPLED


def _runs(column: Column) -> tuple[Column, Ints]:
    """Return the value and the length of each run of equal rows. A chunk's end also ends one."""
    if isinstance(column, pa.ChunkedArray):
        values, lengths = zip(*map(_runs, filter(len, column.chunks)), strict=True)
        return pa.concat_arrays(values), np.concatenate(lengths)
    if pa.types.is_integer(column.type):  # NumPy compares these several times as fast.
        values = np.asarray(column)
        differs = values[1:] != values[:-1]
    else:
        differs = np.asarray(pc.not_equal(column[1:], column[:-1]))
    starts = np.append(0, np.flatnonzero(differs) + 1)
    return column.take(starts), np.diff(starts, append=len(column))


def _distinct(texts: pa.Array, guarded: bool) -> tuple[NDArray[Any], Ints]:
    """Return the sorted ids, and each text's index among them."""
    present = ~matches(texts, MISSING)
    values = _integers(texts.filter(present))
    if values is None:
        present = ~matches(texts, "")
        words = texts.filter(present).to_pylist()
        values = np.array([unguard(word) for word in words] if guarded else words, object)
    codes = np.full(len(texts), NO_TRACK)
    ids, codes[present] = np.unique(values, return_inverse=True)
    return ids, codes


def _integers(texts: pa.Array) -> NDArray[Any] | None:
    scientific = matches(texts, _SCIENTIFIC)
    if scientific.any():
        exact = [Decimal(text.replace(",", ".")) for text in texts.filter(scientific).to_pylist()]
        spelled = pa.array([format(value, "f") for value in exact], pa.string())
        texts = pc.replace_with_mask(texts, pa.array(scientific), spelled)
    texts = pc.replace_substring_regex(texts, _ZERO_DECIMALS, "")
    if not matches(texts, _INTEGER).all():
        return None
    try:
        return texts.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None
