"""Each step's share of the likelihood, under one regime for each stretch."""

import numpy as np

from trackswitch.kernels.regime_filter import Regime, filter_terms, first_belief
from trackswitch.methods.auto.bank import REGIMES
from trackswitch.methods.auto.likelihood import axis_groups, with_excess
from trackswitch.methods.auto.series import Series
from trackswitch.support.ragged import Bools, Ints

LANES = 128


def innovations(
    series: Series,
    regimes: Ints,
    fitted: tuple[Ints, ...],
    origin: Ints,
    frames: Ints,
    backward: bool = False,
) -> tuple[np.ndarray, np.ndarray, Bools]:
    """Filter (LANES,) ``frames`` from ``origin``, under regimes chosen on the stretches ``fitted``.

    Returns three (LANES, time) arrays: the squared standardised innovation and the logarithm of
    its variance at the scale 1, each summed over the axes, and whether the frame was seen.
    """
    regime = Regime(*(part[0, regimes, None] for part in REGIMES))
    blocks = list(series.blocks(origin, frames, backward))
    seen = np.concatenate([block[1] for block in blocks], axis=1)
    floor = series.dimension * series.floor[series.piece_of(origin)] / (1 + 2 * regime.nugget[:, 0])
    energy, logs = seen * floor.astype(np.float32)[:, None], np.zeros(seen.shape, np.float32)
    for axes, excess in axis_groups(series, *fitted):
        own = regime if excess is None else with_excess(regime, excess)
        width = axes.stop - axes.start
        belief, terms = first_belief(own, LANES, width), []
        for steps, block_seen, _ in blocks:
            belief, term = filter_terms(own, belief, steps[..., axes], block_seen)
            terms.append(term)
        squares, log_variances = (np.concatenate(part, axis=1) for part in zip(*terms, strict=True))
        energy += squares
        logs += width * log_variances
    return energy, logs, seen
