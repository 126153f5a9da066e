"""Stretches of a recording, laid end to end in the kernels' lanes, and the passes over them."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, Self

import jax
import numpy as np

from trackswitch.kernels.kalman import Camera, Frame
from trackswitch.kernels.partitions import (
    FRAMES,
    Bank,
    Inputs,
    Likelihood,
    Posterior,
    backward,
    empty_carry,
    empty_future,
    forward,
)
from trackswitch.kernels.scores import Scores, StateScores, backward_with_scores, forward_in_detail
from trackswitch.model.recording import Recording, Stretches
from trackswitch.support.ragged import Floats, Ints, offsets_of, owners, ranges

LANES, _FEW_LANES = 64, 16
"""Each number of lanes costs a compilation."""
_BATCH_FRAMES = 640
_LEAST_ERROR = 1e-5
"""As a share of a piece's mean squared step. Single precision needs some."""
_LEAST_MOTION = 1 / 40


class Errors(NamedTuple):
    """The localisation error of some stretches, each (stretches,)."""

    variance: Floats
    """On the quietest axis, before ``Recording.error_shape``."""
    doubt: Floats
    """The variance of its logarithm."""

    def take(self, which: np.ndarray | slice) -> "Errors":
        return Errors(self.variance[which], self.doubt[which])


def own_diffusion(recording: Recording, piece: Ints, error: Floats, exposure: float) -> Floats:
    """Return (dimension, stretches) rough values of s, if each piece had one D and this error."""
    roughness = recording.roughness[piece]
    quietest = np.maximum(roughness - 6 * error, 0) / (2 - exposure)
    extra = recording.axes.extra_motion[:, piece]
    # A random walk of n steps has the variance s n / 6. This is a generous bound from that.
    width = recording.axes.width[piece]
    sideways = np.minimum(quietest, 20 * np.maximum(width - error, 0) / recording.lengths[piece])
    motion = np.where(extra > 0, quietest + extra, sideways)
    floor = np.where(np.isfinite(width), 2e-4, 0.01) * motion.max(axis=0)
    return np.maximum(motion, np.maximum(_LEAST_MOTION * roughness - motion.mean(axis=0), floor))


def batches(steps: Ints, lanes: int = LANES) -> Iterator[slice]:
    """Yield runs of stretches of these lengths, each about as many as the lanes should hold."""
    size = lanes * max(_BATCH_FRAMES, int(steps.max()))
    count = max(round(steps.sum() / size), 1)
    edges = np.searchsorted(np.cumsum(steps), np.arange(1, count) * steps.sum() / count)
    # Whole rounds of the lanes waste none of them on stretches of one length.
    edges = edges // lanes * lanes
    yield from (slice(*pair) for pair in pairwise(np.unique([0, *edges, len(steps)]).tolist()))


@dataclass(frozen=True)
class Lanes:
    """The kernels' inputs. The passes return arrays with the stretches' steps end to end."""

    blocks: list[Inputs]
    places: Ints
    """(steps,) Each step's frame * lanes + lane."""
    offsets: Ints
    """(stretches + 1,) In steps."""

    @classmethod
    def of(
        cls,
        recording: Recording,
        stretches: Stretches,
        errors: Errors,
        exposure: float,
        lanes: int = LANES,
    ) -> Self:
        piece, start, steps = stretches
        width = lanes if steps.sum() > 2 * _FEW_LANES * max(steps.max(), FRAMES) else _FEW_LANES
        lane, first = _packed(steps, width)
        frames = -(-(first + steps).max() // FRAMES) * FRAMES
        age, owner = ranges(0 * steps, steps), owners(steps)
        places = (first[owner] + age) * width + lane[owner]
        # Padding reads the first stretch's first step, as a track of its own that is never seen.
        owner, age, real = (_spread(v, places, (frames, width)) for v in (owner, age, 1 + 0 * age))
        slot = start[owner] + age + 1

        shape = recording.error_shape
        usual = (
            1.0
            if shape is None
            else np.add.reduceat(shape, recording.offsets[:-1])[piece] / recording.lengths[piece]
        )
        diffusion = own_diffusion(recording, piece, errors.variance * usual, exposure)
        mean = diffusion.mean(axis=0)
        variance = np.maximum(errors.variance, _LEAST_ERROR * recording.mean_square[piece])
        variance = variance + recording.axes.extra_error[:, piece] / usual

        def each(values: np.ndarray) -> Any:
            values = values.astype(np.float32)
            return values[owner] if values.ndim == 1 else tuple(axis[owner] for axis in values)

        error = first_error = each(variance)
        if shape is not None:
            first_error = tuple(axis * shape[slot - 1] for axis in error)
            error = tuple(axis * shape[slot] for axis in error)
        frame = Frame(
            tuple(axis[slot] for axis in recording.steps),
            error,
            each(diffusion / mean),
            (recording.seen[slot] * real).astype(np.float32),
            recording.returns[slot].astype(np.float32),
            recording.fault_density[slot],
        )
        last = ((age == steps[owner] - 1) | (real == 0)).astype(np.float32)
        on_line = np.isfinite(recording.axes.width[piece])
        own = np.log(mean), typical_step(recording, piece, mean), errors.doubt, on_line
        inputs = Inputs(frame, first_error, age.astype(np.float32), last, *map(each, own))
        leaves, tree = jax.tree.flatten(inputs)
        blocks = [
            jax.tree.unflatten(tree, [leaf[at : at + FRAMES] for leaf in leaves])
            for at in range(0, frames, FRAMES)
        ]
        return cls(blocks, places, offsets_of(steps))

    def total(self, values: np.ndarray) -> Floats:
        """Sum (steps, ...) values within each stretch."""
        return np.add.reduceat(values, self.offsets[:-1], axis=0, dtype=float)

    def filter(self, bank: Bank, camera: Camera) -> Likelihood:
        """Run the forward pass. The likelihood's factors come as logarithms."""
        return self._logarithms([out[0] for out in self._forward(forward, bank, camera)])

    def smooth(self, bank: Bank, camera: Camera, states: int) -> tuple[Likelihood, Posterior]:
        """Run both passes, and return the posterior of the first so many states."""
        bank = jax.device_put(bank)
        outputs = list(self._forward(forward, bank, camera))
        future, posteriors = empty_future(bank, self._width), []
        for block, (_, trace) in zip(self.blocks[::-1], outputs[::-1], strict=True):
            future, posterior = backward(future, trace, block.last, bank)
            posteriors.append(posterior)
        return self._logarithms([out[0] for out in outputs]), self._flat(posteriors[::-1], states)

    def score(
        self, bank: Bank, camera: Camera, population: tuple[np.ndarray, np.ndarray], states: int
    ) -> tuple[Likelihood, Posterior, StateScores, Scores]:
        """Run both passes as ``smooth`` does, and add the expected scores."""
        bank = jax.device_put(bank)
        outputs = list(self._forward(forward_in_detail, bank, camera))
        future, by_frame, sums = empty_future(bank, self._width), [], []
        for block, (_, *kept) in zip(self.blocks[::-1], outputs[::-1], strict=True):
            future, frames, scores = backward_with_scores(
                future, *kept, block, bank, camera, population
            )
            by_frame.append(frames)
            sums.append(scores)
        total = jax.tree.map(lambda *parts: np.sum(parts, axis=(0, -1), dtype=float), *sums)
        likelihood = self._logarithms([out[0] for out in outputs])
        posterior, by_state = self._flat(by_frame[::-1], states)
        return likelihood, posterior, by_state, total

    @property
    def _width(self) -> int:
        return self.blocks[0].last.shape[1]

    def _forward(self, kernel: Any, bank: Bank, camera: Camera) -> Iterator[Any]:
        carry = empty_carry(bank, len(self.blocks[0].first_error), self._width)
        bank, camera = jax.device_put((bank, camera))
        for block in self.blocks:
            carry, output = kernel(carry, block, bank, camera)
            yield output

    def _logarithms(self, blocks: list[Likelihood]) -> Likelihood:
        flat = self._flat(blocks)
        return flat._replace(switching=np.log(flat.switching), calm=np.log(flat.calm))

    def _flat(self, blocks: list[Any], columns: int | None = None) -> Any:
        """Turn blocks of (frames, [columns,] lanes) arrays into (steps, [columns]) ones."""

        def joined(*parts: jax.Array) -> np.ndarray:
            arrays = [np.asarray(part) for part in parts]
            if arrays[0].ndim == 2:
                return np.concatenate(arrays).ravel()[self.places]
            whole = np.concatenate([one[:, :columns].swapaxes(1, 2) for one in arrays])
            return whole.reshape(-1, whole.shape[2]).take(self.places, axis=0)

        return jax.tree.map(joined, *blocks)


def typical_step(recording: Recording, piece: Ints, diffusion: Floats) -> Floats:
    """Return the scale of speeds that a piece could show: between its motion and its steps."""
    observed = np.maximum(recording.mean_square[piece], diffusion)
    return np.sqrt(np.maximum(np.sqrt(diffusion * observed), observed - recording.roughness[piece]))


def _packed(steps: Ints, width: int) -> tuple[Ints, Ints]:
    """Give each stretch, the longest first, to the emptiest lane. Return its lane and frame."""
    filled = [(0, lane) for lane in range(width)]
    order, places = np.argsort(-steps, kind="stable"), []
    for length in steps[order].tolist():
        frame, lane = filled[0]
        heapq.heapreplace(filled, (frame + length, lane))
        places.append((lane, frame))
    return tuple(np.array(places)[np.argsort(order)].T)


def _spread(values: Ints, places: Ints, shape: tuple[int, int]) -> Ints:
    grid = np.zeros(shape, np.int64)
    grid.ravel()[places] = values
    return grid
