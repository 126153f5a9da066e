"""Linear and random walks around a path of straight legs (linear-walk paper, definition 2.1)."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from trackswitch.kernels.keys import key_for
from trackswitch.kernels.processes import brownian_steps
from trackswitch.support.ragged import Floats
from trackswitch.support.validation import Record

_POINTS_PER_BATCH = 2**17


class Walk(Record):
    """A planar track of ``steps`` steps from the origin, with a leg between each two changes."""

    steps: int = Field(ge=1)
    directions: tuple[float, ...]
    """Of each leg, in degrees from +x."""
    speeds: tuple[float, ...]
    """The expected step length of each leg."""
    changes: tuple[int, ...] = ()
    sigma: float = Field(1.0, ge=0)
    """Standard deviation per axis: of each position in the LW, of each step in the RW."""
    model: Literal["LW", "RW"] = "LW"

    @model_validator(mode="after")
    def _one_value_a_leg(self) -> Self:
        if not len(self.directions) == len(self.speeds) == len(self.changes) + 1:
            raise ValueError("give one direction and one speed more than there are changes")
        if (np.diff([0, *self.changes, self.steps]) <= 0).any():
            raise ValueError("changes must increase, and lie between 0 and steps")
        return self

    def expected_path(self) -> Floats:
        """Return the (points, 2) positions without noise."""
        angles = np.radians(self.directions)
        velocities = np.stack([np.cos(angles), np.sin(angles)], axis=1) * np.c_[list(self.speeds)]
        steps = np.repeat(velocities, np.diff([0, *self.changes, self.steps]), axis=0)
        return np.vstack([np.zeros(2), steps.cumsum(axis=0)])

    def batches(self, count: int, seed: int, name: str) -> Iterator[Floats]:
        """Yield ``count`` tracks, as (tracks, points, 2). A larger count only adds tracks."""
        path = self.expected_path()
        batch = max(1, _POINTS_PER_BATCH // len(path))
        for done in range(0, count, batch):
            # One flat shape serves every length, so that nothing is compiled again.
            size = _POINTS_PER_BATCH * -(-len(path) // _POINTS_PER_BATCH)
            draws = np.asarray(brownian_steps(key_for(seed, "walk", name, done), (size, 2, 1)))
            noise = draws[: min(batch, count - done) * len(path)].reshape(-1, *path.shape)
            if self.model == "RW":
                noise = noise.cumsum(axis=1, dtype=np.float64) - noise[:, :1]
            yield path + self.sigma * noise.astype(np.float64)

    def simulate(self, count: int, seed: int, name: str) -> Floats:
        """Return the tracks of ``batches`` in one array."""
        return np.concatenate(list(self.batches(count, seed, name)))
