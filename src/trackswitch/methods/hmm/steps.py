"""Steps in the model's own units, and their batches for the kernels."""

from collections.abc import Iterator

import jax.numpy as jnp
import numpy as np

from trackswitch.kernels.hmm import Frames
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, owners, ranges

# Frames that a batch has room for, and its tracks. Few shapes mean few compilations, and since a
# piece's shape depends on its own length alone, so does its rounding.
_COMMON_SHAPE = (2048, 16)
_SHORTEST_LONE_CAPACITY = 2**15


class UnitSteps:
    """Each piece's steps along its own principal axes, in units of its typical step.

    Those axes turn with the track, so the Monte Carlo error is the same at every orientation.
    """

    def __init__(self, pieces: Pieces) -> None:
        self.pieces, self.count = pieces, pieces.lengths - 1
        first, last = pieces.offsets[:-1], pieces.offsets[1:] - 1
        self.elapsed = pieces.frames[last] - pieces.frames[first]
        self.spans = pieces.frames[last - 1] - pieces.frames[first] + 1
        self.energy = self.count * float(pieces.dimension)
        """(pieces,) The sum of squared steps, each over its duration."""
        self.scale = np.sqrt(
            pieces.sum_by_piece(pieces.squared_steps / pieces.durations) / self.energy
        )
        """(pieces,) The unit, in output lengths."""
        steps = pieces.steps / pieces.per_point(self.scale)[:, None]
        moments = np.stack([pieces.sum_by_piece(steps * axis[:, None]) for axis in steps.T], axis=1)
        axes = np.linalg.eigh(moments).eigenvectors[..., ::-1]
        ahead = np.einsum("pi,pij->pj", pieces.sum_by_piece(steps), axes)
        self.axes = axes * np.where(ahead < 0, -1, 1)[:, None]
        """(pieces, dimension, dimension) The axes as columns, the longest first."""
        self.displacement = np.abs(ahead)
        self.steps: Floats = np.zeros_like(steps)
        """(points, dimension) The step that leaves each point."""
        for index, axis in enumerate(steps.T):
            self.steps += axis[:, None] * pieces.per_point(self.axes[:, index])

    def batches(self, chosen: Ints) -> Iterator[tuple[Ints, tuple[int, int]]]:
        """Yield the chosen pieces in groups of like length, with each one's (frames, tracks)."""
        waiting = chosen[np.argsort(self.spans[chosen], kind="stable")]
        capacity, width = _COMMON_SHAPE
        while len(waiting):
            fitting, waiting = np.split(waiting, [(self.spans[waiting] <= capacity).sum()])
            for start in range(0, len(fitting), width):
                yield fitting[start : start + width], (capacity, width)
            capacity, width = max(2 * capacity, _SHORTEST_LONE_CAPACITY), 1

    def places(self, members: Ints) -> tuple[Ints, Ints, Ints]:
        """Return the row of each step of these pieces, and its frame and track in their batch."""
        first, frames = self.pieces.offsets[members], self.pieces.frames
        rows, track = ranges(first, self.count[members]), owners(self.count[members])
        return rows, frames[rows] - frames[first][track], track

    def frames(self, members: Ints, capacity: int) -> Frames:
        """Lay these pieces side by side."""
        rows, frame, track = self.places(members)
        durations = np.zeros((capacity, len(members)), np.float32)
        rates = np.zeros((capacity, self.pieces.dimension, len(members)), np.float32)
        durations[frame, track] = self.pieces.durations[rows]
        rates[frame, :, track] = self.steps[rows] / self.pieces.durations[rows, None]
        return Frames(*map(jnp.asarray, (rates, durations, self.spans[members])))


def fastest_stretch(rates: Floats, durations: Floats, width: int) -> Floats:
    """Return the (dimension, tracks) mean velocity of the ``width`` frames that go farthest."""
    path = np.cumsum(rates * durations[:, None], axis=0, dtype=float)
    path[width:] = path[width:] - path[:-width]
    farthest = (path**2).sum(axis=1).argmax(axis=0)
    return path[farthest, :, np.arange(len(farthest))].T / np.minimum(farthest + 1, width)
