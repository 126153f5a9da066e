"""Families of models: which of a state's parameters are local, global or fixed."""

import math
from typing import NamedTuple, Self

from trackswitch.support.errors import InputError

LOCAL, GLOBAL = "L", "G"
COMPARE = "compare"
TABLE_FAMILIES = ("L0G", "GLG", "GGL", "GLL", "LGG", "LGL", "LLG", "LLL")
"""The families of the paper's table 1."""
_GRAMMAR = (
    "Give a letter each for the stiffness, the coupling, the level and, if wanted, the slope: "
    "L (local), G (global) or a fixed value, as in LLL, GLG, G0L, L10L or L,0.5,G. "
    f"Or give '{COMPARE}' for a table of eight families."
)

Role = str | float
"""LOCAL, GLOBAL, or a fixed value in output units."""


class Family(NamedTuple):
    """The role of each parameter of x[i] - m[i] = coupling (x[i-1] - m[i-1]) + noise.

    Here m = level + slope t, and the noise has the variance 1 / stiffness on each axis.
    """

    stiffness: Role
    coupling: Role
    level: Role
    slope: Role = 0.0

    @classmethod
    def parse(cls, name: str) -> Self:
        """Read a name such as LLL, G0L or L,0.5,G,L; raise InputError for any other."""
        text = name.strip().upper()
        words = [word.strip() for word in (text.split(",") if "," in text else text)]
        try:
            roles = [word if word in (LOCAL, GLOBAL) else float(word) for word in words]
        except ValueError:
            roles = []
        finite = all(isinstance(role, str) or math.isfinite(role) for role in roles)
        if len(roles) not in (3, 4) or not finite:
            raise InputError(f"unknown model '{name}' for fic. {_GRAMMAR}")
        family = cls(*roles)
        if family.is_walk:
            family = family._replace(level=0.0)
        if fault := family._fault():
            raise InputError(f"the model '{name}' is impossible: {fault}.")
        return family

    def _fault(self) -> str | None:
        if isinstance(self.stiffness, float) and self.stiffness <= 0:
            return "a fixed stiffness is 1 / variance, so make it positive, or L or G"
        if isinstance(self.coupling, float) and abs(self.coupling) > 1:
            return "a fixed coupling must lie between -1 and 1"
        if self.slope == LOCAL and self.level != LOCAL and not self.is_walk:
            return "a local slope needs a local level (as in LLLL) or a coupling of 1 (L10L)"
        return None

    @property
    def is_walk(self) -> bool:
        """Whether this is a Wiener process, which has no level."""
        return self.coupling == 1

    @property
    def has_slope(self) -> bool:
        return self.slope != 0

    @property
    def has_local_offset(self) -> bool:
        """Whether each state's mean residual is fitted away."""
        return LOCAL in (self.level, self.slope)

    def parameters(self, role: str, dimension: int) -> int:
        """Return how many numbers have this role."""
        sizes = (1, 1, dimension, dimension)
        return sum(size for own, size in zip(self, sizes, strict=True) if own == role)

    def fewest_steps(self, dimension: int) -> int:
        """Return the fewest steps that a state's own parameters cannot fit exactly."""
        return (self.parameters(LOCAL, dimension) - (self.stiffness == LOCAL)) // dimension + 1

    def relaxed(self) -> Self:
        """Return this family with the global stiffness, coupling and level made local."""
        stiffness, coupling, level = (LOCAL if role == GLOBAL else role for role in self[:3])
        return self._replace(stiffness=stiffness, coupling=coupling, level=level)
