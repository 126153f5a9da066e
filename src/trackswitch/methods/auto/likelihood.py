"""The exact likelihood of stretches of a series under every regime of the bank."""

from functools import cache
from typing import NamedTuple, Self

import jax
import numpy as np

from trackswitch.kernels.regime_filter import Belief, Regime, filter_sums, first_belief
from trackswitch.methods.auto.bank import REGIMES
from trackswitch.methods.auto.series import BLOCK, Series, in_lanes
from trackswitch.support.ragged import Floats, Ints

_LANES = 64


class Fits(NamedTuple):
    """Stretches under every regime. At the scale s, the log likelihood is, but for a constant,
    ``-size / 2 * (log_gain + log(s) + exp(log_scale) / s)``."""

    size: Floats
    """(stretches,) Steps times axes, over the dispersion."""
    steps: Floats
    log_scale: np.ndarray
    """(stretches, regimes) The logarithm of the most likely scale, which is a variance."""
    log_gain: np.ndarray
    """(stretches, regimes) The mean log variance of an innovation at the scale 1."""

    def take(self, index: Ints) -> Self:
        return type(self)(*(part.take(index, axis=0) for part in self))

    def best(self) -> Floats:
        """Return the (stretches, regimes) log likelihood at the most likely scale."""
        return -self.size[:, None] / 2 * (self.log_gain + self.log_scale + 1)


class Likelihood:
    """Fits stretches of one series, each only once."""

    def __init__(self, series: Series) -> None:
        self.series = series
        self.dispersion = np.ones(len(series))
        """(pieces,) What divides the weight of every step."""
        self._keys, self._places = np.array([-1]), np.array([0])
        self._fits = Fits(*np.empty((2, 0)), *np.empty((2, 0, REGIMES.nugget.size), np.float32))

    def __call__(self, first: Ints, last: Ints) -> Fits:
        """Return the fits of the stretches from slot ``first`` to slot ``last``."""
        keys = first * len(self.series.seen) + last
        new = np.setdiff1d(keys, self._keys)
        if len(new):
            fits = _fit(self.series, *np.divmod(new, len(self.series.seen)))
            places = np.searchsorted(self._keys, new)
            self._places = np.insert(
                self._places, places, len(self._fits.size) + np.arange(len(new))
            )
            self._keys = np.insert(self._keys, places, new)
            self._fits = Fits(*map(np.concatenate, zip(self._fits, fits, strict=True)))
        fits = self._fits.take(self._places[np.searchsorted(self._keys, keys)])
        return fits._replace(size=fits.size / self.dispersion[self.series.piece_of(first)])


def axis_groups(series: Series, first: Ints, last: Ints) -> list[tuple[slice, np.ndarray | None]]:
    """Return the groups of axes that share their noise, each with its (stretches,) excess.

    The excess is the further variance of the error, over that of a lateral step.
    """
    if not series.axial_excess.any():
        return [(slice(0, series.dimension), None)]
    piece = series.piece_of(first)
    energy = series.lateral_energy[last] - series.lateral_energy[first]
    variance = energy / np.maximum(series.rank[last] - series.rank[first], 1) + series.floor[piece]
    excess = np.minimum(series.axial_excess[piece] / variance, 1e3).astype(np.float32)
    return [(slice(0, 2), None), (slice(2, 3), excess)]


def with_excess(regime: Regime, excess: np.ndarray) -> Regime:
    """Return the regime of a noisier axis, from its (lanes,) excess."""
    return regime._replace(nugget=regime.nugget + excess[:, None] * (1 + 2 * regime.nugget))


def _fit(series: Series, first: Ints, last: Ints) -> Fits:
    frames, steps = last - first, series.rank[last] - series.rank[first]
    energy, logs = np.zeros((2, len(first), REGIMES.nugget.size))
    for axes, excess in axis_groups(series, first, last):
        # Lanes without gaps share their variances, which is three times as fast.
        alike = (steps == frames) & (excess is None)
        for shared in (True, False):
            chosen = np.flatnonzero(alike == shared)
            chosen = chosen[np.argsort(-frames[chosen], kind="stable")]
            if len(chosen):
                own = (
                    None
                    if shared
                    else np.zeros(len(first), np.float32)
                    if excess is None
                    else excess
                )
                sums = _filter(series, first, frames, chosen, axes, own)
                energy[chosen] += sums[0]
                logs[chosen] += (axes.stop - axes.start) * sums[1]
    size = np.maximum(steps, 1) * float(series.dimension)
    log_gain = (logs / size[:, None]).astype(np.float32)
    floor = series.floor[series.piece_of(first), None].astype(np.float32) * np.exp(-log_gain)
    log_scale = np.log((energy / size[:, None]).astype(np.float32) + floor)
    return Fits(size, size / series.dimension, log_scale, log_gain)


def _filter(
    series: Series, first: Ints, frames: Ints, chosen: Ints, axes: slice, excess: np.ndarray | None
) -> Floats:
    """Return the (2, chosen, regimes) sums of ``filter_sums``. No ``excess`` means no gaps."""
    width = axes.stop - axes.start
    regime, start, every_frame = _shared_start(width)
    batches = []
    for lanes in in_lanes(chosen, _LANES):
        if excess is not None:
            regime = with_excess(REGIMES, excess[lanes])
            start = first_belief(regime, _LANES, width)
        belief, blocks = start, []
        for steps, seen, counts in series.blocks(first[lanes], frames[lanes]):
            mask = every_frame if excess is None else seen
            belief, sums = filter_sums(regime, belief, steps[..., axes], mask, counts)
            blocks.append(sums)
        batches.append(blocks)
    # Results are read last, so that the kernel runs while the next block is gathered.
    totals = [sum(np.asarray(sums, dtype=np.float64) for sums in blocks) for blocks in batches]
    return np.concatenate(totals, axis=1)[:, : len(chosen)]


@cache
def _shared_start(axes: int) -> tuple[Regime, Belief, jax.Array]:
    return jax.device_put((REGIMES, first_belief(REGIMES, _LANES, axes), np.ones((1, BLOCK), bool)))
