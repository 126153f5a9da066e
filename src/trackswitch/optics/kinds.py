"""The kinds of motion that a block may show, and their spectra."""

import numpy as np

from trackswitch.optics.blocks import Blocks
from trackswitch.optics.variograms import blurred, power_law, trapped
from trackswitch.support.ragged import Floats

# Each kind is a range of one parameter: the rows are its two ends. The first is Brownian motion.
_EXPONENTS = np.array([[1, 0.15, 0.4, 0.62, 1.18, 1.5], [1, 0.4, 0.62, 0.82, 1.5, 1.97]])
_TRAP_RATES = np.array([[0.07, 0.25, 0.7, 1.7], [0.25, 0.7, 1.7, 5]])
# Brownian motion plus a velocity that lasts for some frames, with these mean squares. Three kinds
# are runs. The last is an afterglow: a camera or a video codec that mixes in the frames before.
_MEMORY_FRAMES = np.array([30, 30, 30, 1.5])
_MEMORY_STRENGTHS = np.array([[0.3, 2, 14, 0.1], [2, 14, 100, 0.8]])
KINDS = _EXPONENTS.shape[1] + _TRAP_RATES.shape[1] + len(_MEMORY_FRAMES)
AFTERGLOW = KINDS - 1
EXPOSURES = np.linspace(0, 1, 5)


def _variograms(lags: Floats) -> Floats:
    """Return (..., 2 * kinds) variograms: all lower ends, then all upper ends."""
    turning = 2 * _MEMORY_FRAMES * (lags[..., None] - trapped(1 / _MEMORY_FRAMES)(lags))
    lower, upper = (
        [power_law(exponents)(lags), trapped(rates)(lags), lags[..., None] + strengths * turning]
        for exponents, rates, strengths in zip(
            _EXPONENTS, _TRAP_RATES, _MEMORY_STRENGTHS, strict=True
        )
    )
    return np.concatenate(lower + upper, axis=-1)


def exposure_with_afterglow(exposure: float, shape: float) -> float:
    """Return the exposure, at most 1, that alone would shorten steps as much as both do.

    ``shape`` is the afterglow's place in its range, from -1 to 1.
    """
    ends = blurred(_variograms, np.array([1.0, 50, 51]), exposure)[:, AFTERGLOW::KINDS]
    shortening = np.interp(shape, [-1, 1], 1 - ends[0] / (ends[2] - ends[1]))
    return min(3 * float(shortening), 1.0)


def log_spectra(blocks: Blocks) -> tuple[Floats, Floats]:
    """Return each kind's log spectrum in the middle of its range, and the change to its upper end.

    Both are (exposures, sizes, bands, kinds). Without blur all kinds have the same mean power, so
    that one set of scales suits them all.
    """
    spectra = np.array([blocks.response @ blurred(_variograms, blocks.lags, e) for e in EXPOSURES])
    weights = blocks.modes[:, 0] * np.diff(blocks.offsets)[:, None]
    spectra /= np.tensordot(weights / weights.sum(), spectra[0], 2)
    empty = blocks.modes[:, 0, :, None] == 0
    lower, upper = np.split(np.log(np.where(empty, 1, spectra)), 2, axis=-1)
    return (lower + upper) / 2, (upper - lower) / 2
