"""The spectra of segments, beside what Brownian motion and the optics would put into them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from trackswitch.optics.modes import (
    BANDS,
    LONGEST_BLOCK,
    band_power,
    group_sizes,
    modes_of,
    steps_from,
)
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, ranges

_CHUNK_STEPS, _CHUNK_SEGMENTS = 2**17, 1024
LEAST_SCALE = 1e-12
_HEAVIEST = 1.2


@dataclass(frozen=True)
class Spectra:
    """Mean squared modes (``optics.modes``) of segments, which lie along every last axis.

    Most arrays are (bands, 1, segments), with the bands of z after those of the x-y plane. The
    middle axis is for the shapes of motion that are tried.
    """

    power: Floats
    """Observed, in ``unit``."""
    counts: Floats
    """How many independent modes each mean is worth."""
    brownian: Floats
    """Expected of Brownian motion with a variance of 1 per frame, blurred."""
    white: Floats
    """Expected of an error variance of 1."""
    noise: Floats
    """Expected of the segment's error, in ``unit``."""
    noise_doubt: Floats
    """(2, segments) The variance of the error variance, in ``unit``, and that of the blur."""
    unit: Floats
    """(segments,) A squared length."""
    size: Ints
    """(segments,) Steps in each of the segment's blocks."""
    duration: Floats
    """(segments,) Mean frames per step."""

    def expected(self, shape: Floats, scale: Floats) -> Floats:
        """Return the variance of the modes, never 0, for (shapes, segments) scales in ``unit``."""
        return np.maximum(scale, LEAST_SCALE) * shape + self.noise

    def deviance(self, shape: Floats, scale: Floats) -> Floats:
        """Return minus twice the log likelihood, but for a constant of each segment."""
        expected = self.expected(shape, scale)
        return np.einsum("b...,b...->...", self.counts, self.power / expected + np.log(expected))

    def doubt(self, scale: Floats) -> Floats:
        """Return the standard error of error variance - blur * ``scale``, in ``unit``."""
        error, blur = self.noise_doubt
        return np.sqrt(error + blur * scale**2)

    def take(self, which: np.ndarray) -> Self:
        """Return some of the segments."""
        parts = {field.name: getattr(self, field.name)[..., which] for field in fields(self)}
        return replace(self, **parts)


def block_sizes(steps: Ints) -> Ints:
    """Return the size of the equal blocks that so many steps fill, but for at most 1 in 32."""
    return steps // -(-steps // LONGEST_BLOCK)


def chunks_of(steps: Ints, wanted: Bools) -> Iterator[Ints]:
    """Yield indices of wanted segments, few enough at a time, with like block sizes together."""
    order = np.flatnonzero(wanted)
    order = order[np.argsort(block_sizes(steps[order]), kind="stable")]
    load = np.cumsum(np.maximum(steps[order], _CHUNK_STEPS // _CHUNK_SEGMENTS)) // _CHUNK_STEPS
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff(load)) + 1)


def segment_spectra(pieces: Pieces, first: Ints, last: Ints, centred: bool) -> Spectra:
    """Return the spectra of segments of at least one step; two if ``centred``."""
    count, axes = len(first), group_sizes(pieces.dimension)
    sizes = block_sizes(last - first)
    power = np.empty((len(axes), count, BANDS))
    counts, brownian, white = np.empty((3, count, BANDS))
    duration = np.ones(count)
    for size in np.unique(sizes).tolist():
        here, modes = np.flatnonzero(sizes == size), modes_of(size, centred)
        blocks = (last - first)[here] // size
        starts = np.repeat(first[here], blocks) + size * ranges(0 * blocks, blocks)
        steps, durations = steps_from(pieces, starts[:, None] + np.arange(size))
        edges, counts[here] = offsets_of(blocks)[:-1], np.outer(blocks, modes.counts)
        held = np.maximum(counts[here], 1)
        power[:, here] = np.add.reduceat(band_power(steps, durations, centred), edges, 1) / held
        white[here], brownian[here] = 2 * modes.response.sum(axis=1), 1
        if pieces.has_gaps:
            times = durations.astype(float)
            expected = times @ modes.basis**2
            if centred:
                expected -= (times @ modes.basis) ** 2 / times.sum(axis=1, keepdims=True)
            brownian[here] = np.add.reduceat(expected @ modes.bands, edges) / held
            mean, square = (np.add.reduceat(v.mean(1), edges) / blocks for v in (times, times**2))
            duration[here] = mean
            counts[here] *= (mean**2 / square)[:, None]  # Unequal steps are worth fewer.

    def by_band(values: Floats, factors: np.ndarray) -> Floats:
        grouped = factors.reshape(len(axes), -1, 1) * values
        return np.ascontiguousarray(grouped.swapaxes(1, 2)).reshape(-1, 1, count)

    noise, ones = pieces.noise, np.ones(len(axes))
    piece = pieces.piece_of(first)
    error = pieces.error_variances(piece).T
    error = np.concatenate([error[:2].mean(axis=0, keepdims=True), error[2:]])
    brownian = np.where(counts > 0, brownian - (noise.blur if noise else 0) * white, 1)
    observed, worth = by_band(power, 1 / axes), by_band(counts, axes)
    floor = by_band(white, error)
    level, least = ((worth * v).sum(axis=0)[0] / worth.sum(axis=0)[0] for v in (observed, floor))
    unit = np.where(level + least > 0, level + least, 1)
    doubt = np.zeros((2, count))
    if noise and noise.doubt is not None:
        doubt[0], doubt[1] = noise.doubt[pieces.track[piece]] / unit**2, noise.blur_doubt
    if noise and noise.tail:  # Heavy tails make a mean square less sure, by their kurtosis.
        worth = worth / (1 + (pieces.dimension + 2) / max(1 / noise.tail - 4, _HEAVIEST))
    return Spectra(
        power=observed / unit,
        counts=worth,
        brownian=by_band(brownian, ones),
        white=by_band(white, ones),
        noise=floor / unit,
        noise_doubt=doubt,
        unit=unit,
        size=sizes,
        duration=duration,
    )
