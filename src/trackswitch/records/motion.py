"""The vocabulary of results."""

from enum import IntEnum


class Motion(IntEnum):
    """A motion class. Methods work with the codes; tables hold the lower-case names."""

    BROWNIAN = 0
    SUBDIFFUSIVE = 1
    SUPERDIFFUSIVE = 2
    IMMOBILE = 3
    UNDETERMINED = 4


MOTIONS = tuple(motion.name.lower() for motion in Motion)
MIXED = "mixed"
