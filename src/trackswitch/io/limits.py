"""Limits far above real use, past which a file is refused before it can exhaust the machine."""

from trackswitch.support.errors import InputError

MAX_UNPACKED_BYTES = 8 * 2**30
MAX_PACKING_RATIO = 100
ANY_RATIO_BYTES = 64 * 2**20
"""Up to this size, a file may unpack by any ratio."""
MAX_ARRAY_BYTES = 2**30
BYTES_PER_OBJECT = 256
"""What each cell or field of a MATLAB file counts for, beside its numbers."""
MAX_SHEET_CELLS = 50_000_000
MAX_COLUMNS = 10_000
MAX_LINE_BYTES = 2**20
MAX_TAG_BYTES = 4 * 2**20
MAX_NESTING = 64
MAX_FRAME = 2**53


def check_unpacked(packed: int, unpacked: int) -> None:
    """Refuse a compressed file that grows beyond what tracks could."""
    limit = min(MAX_UNPACKED_BYTES, max(ANY_RATIO_BYTES, MAX_PACKING_RATIO * packed))
    if unpacked > limit:
        raise InputError(
            f"it unpacks to more than {limit // 2**20} MiB, the limit for a file of its size. "
            "If it does hold tracks, save them as a plain CSV file."
        )


def check_array_bytes(size: int) -> None:
    """Refuse arrays that have to be unpacked in memory and are too large for that."""
    if size > MAX_ARRAY_BYTES:
        raise InputError(
            f"its arrays unpack to more than the limit of {MAX_ARRAY_BYTES // 2**20} MiB. Save "
            "the tracks alone, or as a CSV file."
        )


def check_columns(count: int) -> None:
    """Refuse a table that is too wide to have a row for each position."""
    if count > MAX_COLUMNS:
        raise InputError(
            f"it has {count} columns, and the limit is {MAX_COLUMNS}. Save a table with a row for "
            "each position and the columns track_id, frame, x, y."
        )


def check_nesting(depth: int) -> None:
    """Refuse elements or variables that lie too deep within each other."""
    if depth > MAX_NESTING:
        raise InputError(
            f"its contents are nested deeper than the limit of {MAX_NESTING} levels, which no "
            "tracker does. Export the tracks again."
        )
