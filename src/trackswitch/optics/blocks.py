"""A bounded sample of a movie's steps, cut into short blocks and reduced to their spectra."""

from dataclasses import dataclass

import numpy as np

from trackswitch.optics.modes import (
    LONGEST_BLOCK,
    band_power,
    group_sizes,
    lag_shares,
    modes_of,
    steps_from,
)
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints, owners, ranges, true_runs

_SIZES = np.array([3, 4, 5, 6, 8, 10, 13, 16, 19, 24, 29, 35, 42, 49, 54, 59, LONGEST_BLOCK])
# A squared step this many times its block's upper quartile is taken for a wrong link.
_JUMP = 10


@dataclass(frozen=True)
class Blocks:
    """Blocks in order of size. Axis groups are the x-y plane and, in 3D, z."""

    power: Floats
    """(blocks, groups, bands) Sum of the squared centred modes."""
    offsets: Ints
    """(sizes + 1,) The blocks of each size."""
    modes: Floats
    """(sizes, groups, bands) How many modes each sum holds."""
    lags: Floats
    """(lags,) The lags in frames that occur within blocks."""
    response: Floats
    """(sizes, bands, lags) Turns a variogram into the expected square of a band's modes."""

    def __len__(self) -> int:
        return len(self.power)

    @property
    def size_index(self) -> Ints:
        """(blocks,) Which of the sizes each block has."""
        return owners(np.diff(self.offsets))


def sample_blocks(pieces: Pieces, most: int) -> Blocks | None:
    """Return the spectra of about ``most`` blocks at most; None if no stretch is of use."""
    starts, counts = _between_jumps(pieces, *sample_stretches(pieces, most, int(_SIZES[0])))
    rounded = np.append(0, _SIZES)[np.searchsorted(_SIZES, counts, side="right")]
    sizes, powers, timings = [], [], []
    for size in np.unique(rounded[rounded > 0]).tolist():
        rows = starts[rounded == size, None] + np.arange(size)
        steps, durations = steps_from(pieces, rows)
        power = band_power(steps, durations, centred=True)
        wanders = power.sum(axis=(0, 2)) > 1e-12 * (steps**2).sum(axis=(0, 2))
        if wanders.any():
            sizes.append(size)
            powers.append(power[:, wanders].swapaxes(0, 1))
            timings.append(durations[wanders].ravel())
    if not sizes:
        return None
    modes = [modes_of(size, True) for size in sizes]
    lags, shares = lag_shares(np.concatenate(timings))
    return Blocks(
        power=np.concatenate(powers),
        offsets=np.cumsum([0, *map(len, powers)]),
        modes=np.array([np.outer(group_sizes(pieces.dimension), one.counts) for one in modes]),
        lags=lags,
        response=np.array([one.response @ shares for one in modes]),
    )


def sample_stretches(pieces: Pieces, most: int, fewest_steps: int) -> tuple[Ints, Ints]:
    """Return the first row and the number of steps of at most ``most`` short stretches.

    They are spread evenly over all steps, with pieces in order of their mean step, so that neither
    the order nor the names of the tracks matter.
    """
    usable = np.flatnonzero((pieces.lengths > fewest_steps) & (pieces.step_scale > 0))
    usable = usable[np.argsort(pieces.step_scale[usable])]
    steps = pieces.lengths[usable] - 1
    parts = -(-steps // LONGEST_BLOCK)
    counts = np.repeat(steps // parts, parts)
    starts = np.repeat(pieces.offsets[usable], parts) + ranges(0 * parts, parts) * counts
    if len(starts) <= most:
        return starts, counts
    # Golden-ratio places cannot fall into step with tracks of one length.
    places = np.sort(np.arange(1, most + 1) * (np.sqrt(5) - 1) / 2 % 1) * counts.sum()
    chosen = np.unique(np.searchsorted(np.cumsum(counts), places))
    return starts[chosen], counts[chosen]


def _between_jumps(pieces: Pieces, starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Cut stretches at steps that are far longer, in space or in time, than their fellows."""
    place = np.arange(LONGEST_BLOCK + 1)
    inside = place < counts[:, None]
    rows = starts[:, None] + place * inside
    steps, durations = steps_from(pieces, rows)
    keep = inside.copy()
    for values in ((steps**2).sum(axis=0) / durations, durations**2 / 4):
        ordered = np.sort(np.where(inside, values, np.inf), axis=1)
        quartile = np.take_along_axis(ordered, 3 * counts[:, None] // 4, axis=1)
        keep &= (values <= _JUMP * quartile) | (quartile == 0)
    first, stop = true_runs(keep.ravel())
    return rows.ravel()[first], stop - first
