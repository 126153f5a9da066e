"""Each track's level of localisation error, with strength borrowed from the movie's other tracks.

A stretch is filtered under a process of motion at several levels of error. That gives the
likelihood of its log error variance, whatever the particle does. Across the movie those logs are
normal, with a mean and a spread that are fitted by maximum likelihood (empirical Bayes).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from trackswitch.model.bank import regimes_of
from trackswitch.model.expectation import Model
from trackswitch.model.lanes import Errors, Lanes, batches
from trackswitch.model.recording import Recording, Stretches
from trackswitch.support.ragged import Bools, Floats, ranges
from trackswitch.support.threads import in_threads

_LEVELS = 6
_GRID = np.arange(-20, 8, 0.04)
"""Of the log error variance, in the recording's unit."""
_SPREADS = (0.0, 0.15, 0.3, 0.5, 0.75, 1.0, 1.4, 2.0)
_SPREAD_PENALTY = 3.0
"""Nats that tracks of different errors must gain over one error for all."""
_QUIET_STEPS, FEWEST_STEPS = 12, 8
_LARGEST_DOUBT = 0.4
_ODD_ONES = 1e-3


class Curves(NamedTuple):
    """What some stretches say of their errors."""

    log_likelihood: np.ndarray
    """(stretches, grid)"""
    long: Bools
    """(stretches,) Whether it has steps enough to tell its own error from its own D."""


@dataclass(frozen=True)
class ErrorLaw:
    """The normal law of the stretches' log error variances."""

    mean: float
    spread: float = 0.0
    doubt: float = 0.0
    """The variance of the estimated mean."""
    log_likelihood: float = 0.0

    def common(self, count: int) -> Errors:
        """Return the errors of stretches whose own steps are not consulted."""
        doubt = min(self.doubt + self.spread**2, _LARGEST_DOUBT)
        return Errors(np.full(count, np.exp(self.mean)), np.full(count, doubt))

    def posterior(self, found: Curves) -> Errors:
        """Return each stretch's error. That of a short one is left to the filters."""
        (curves, long), common = found, self.common(len(found.long))
        if not self.spread:
            return common
        weights = np.exp(curves - curves.max(axis=1, keepdims=True)) * _normal(
            self.mean, self.spread
        )
        weights /= weights.sum(axis=1, keepdims=True)
        median = _GRID[(weights.cumsum(axis=1) < 0.5).sum(axis=1)]
        doubt = weights @ _GRID**2 - (weights @ _GRID) ** 2
        own = np.exp(median), np.clip(doubt, 1e-3, _LARGEST_DOUBT)
        return Errors(*np.where(long, own, common))


def error_likelihoods(recording: Recording, stretches: Stretches, model: Model) -> Curves:
    """Return the log likelihood of each log error variance."""
    low, high = _error_range(recording, stretches)
    spacing = (high - low) / (_LEVELS - 1)
    levels = (low[:, None] + spacing[:, None] * np.arange(_LEVELS)).ravel()
    copies = stretches.take(np.repeat(np.arange(len(low)), _LEVELS))
    errors = Errors(np.exp(levels), np.repeat(0.3 * spacing**2, _LEVELS))
    microscope = replace(model.microscope, error_factor=1.0)
    bank, camera = regimes_of(model.process).bank, microscope.camera(recording.dimension)

    def filtered(batch: slice) -> Floats:
        lanes = Lanes.of(recording, copies.take(batch), errors.take(batch), microscope.exposure)
        found, ends = lanes.filter(bank, camera), lanes.offsets[1:] - 1
        if microscope.error_wander:  # The filters' last error is then not the stretch's level.
            return np.array([lanes.total(found.switching), 0 * ends, errors.doubt[batch]])
        return np.array(
            [lanes.total(found.switching), found.log_error[ends], found.error_doubt[ends]]
        )

    parts = np.concatenate(list(in_threads(filtered, batches(copies.steps))), axis=1)
    evidence, shift, doubt = parts.reshape(3, -1, _LEVELS, 1)
    # Each level stands for a normal prior, and ends with a normal posterior. Together those
    # priors are flat, so the sum of the posteriors, each times its evidence, is the likelihood.
    centres = levels.reshape(-1, _LEVELS, 1) + shift
    variance = doubt + 0.03**2
    best = evidence.max(axis=1)
    heights = (
        np.exp(evidence - best[:, None]) * spacing[:, None, None] / np.sqrt(2 * np.pi * variance)
    )
    grid, curves = _GRID.astype(np.float32), np.zeros((len(low), len(_GRID)), np.float32)
    for height, centre, width in np.array([heights, centres, variance], np.float32).transpose(
        2, 0, 1, 3
    ):
        curves += height * np.exp(np.maximum(-((grid - centre) ** 2) / (2 * width), -40))
    # An error under the lowest level is as good as none.
    curves = np.where(grid < low[:, None], np.exp(evidence[:, 0] - best), curves)
    return Curves(np.log(curves + 1e-12) + best, stretches.steps >= FEWEST_STEPS)


def fit_error_law(found: Curves) -> ErrorLaw:
    """Return the most likely law, with no spread unless the long stretches clearly differ."""
    curves, long = found
    if long.all():
        return _best_law(curves, _SPREADS)
    return _best_law(curves, (_best_law(curves[long], _SPREADS).spread if long.any() else 0.0,))


def _best_law(curves: np.ndarray, spreads: tuple[float, ...]) -> ErrorLaw:
    best = curves.max(axis=1, keepdims=True)
    chances = np.exp(curves - best).astype(np.float32)
    laws = []
    for spread in spreads:
        means = _GRID[:: 3 if spread else 1]
        # Without a spread, the grid's own coarseness stands in for one.
        kernel = _normal(means[:, None], spread or 0.04).astype(np.float32)
        profile = np.log(chances @ kernel.T).sum(axis=0, dtype=float)
        # Below some level all errors are alike. Only the top of that plateau is worth a prior.
        plateau = means[np.argmax(np.abs(profile - profile[0]) > 0.25)] - 1.5
        weights = np.exp(profile - profile.max()) * (
            means
            >= min(
                plateau, means[profile.argmax()] if profile.max() > profile[0] + 0.25 else plateau
            )
        )
        weights /= weights.sum()
        mean = float(means[np.searchsorted(np.cumsum(weights), 0.5)])
        doubt = float(weights @ (means - mean) ** 2)
        score = profile.max() + best.sum(dtype=float) - _SPREAD_PENALTY * (spread > 0)
        laws.append(ErrorLaw(mean, spread, doubt, float(score)))
    return max(laws, key=lambda law: law.log_likelihood)


def _normal(mean: Floats | float, spread: float) -> Floats:
    """Return weights on the grid, with a little left over for tracks unlike the others."""
    exponent = -((_GRID - mean) ** 2) / (2 * spread**2)
    return np.exp(exponent - logsumexp(exponent, axis=-1, keepdims=True)) + _ODD_ONES / len(_GRID)


def _error_range(recording: Recording, stretches: Stretches) -> tuple[Floats, Floats]:
    """Return log variances, from one lost in a stretch's quietest part to all that it shows."""
    piece, start, steps = stretches
    slots = ranges(start + 1, steps)
    edges = np.cumsum(steps) - steps
    blocks = np.maximum(steps // _QUIET_STEPS, 1)
    starts = np.repeat(edges, blocks) + _QUIET_STEPS * ranges(0 * blocks, blocks)
    sums = np.add.reduceat(recording.squared_steps[slots], starts, dtype=float)
    counts = np.add.reduceat(recording.seen[slots], starts, dtype=float) * recording.dimension
    local = np.where(counts > 0, sums / np.maximum(counts, 1), np.inf)
    quietest = np.minimum.reduceat(local, np.cumsum(blocks) - blocks) / 2
    high = np.maximum(
        recording.roughness[piece] / 6, np.minimum(quietest, recording.mean_square[piece] / 50)
    )
    high = high * (1 + 6 / steps)
    low = np.clip(quietest / 25, 1e-4 * high, high / 25)
    if recording.error_shape is not None:
        usual = np.add.reduceat(recording.error_shape[slots], edges) / steps
        low, high = low / usual, high / usual
    return np.log(low), np.log(high)
