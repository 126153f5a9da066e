"""The null law of the linear walk's largest contrast, for any length, level and set of windows.

With its estimated variance, |G|^2 / dimension has an F law at each point. So all windows share one
scale, the score -log(pointwise p), and a track raises an alarm if any score passes its threshold.

Alarms at a single point are too rare to wait for, so each simulated path is drawn on the condition
that its middle point passes. Then, exactly,

    P(alarm) = exp(-score) * sum over points and windows of E[1 / passes in the track | it passes]

which is as precise far out in the tail as near the centre. Beyond five windows the cumulative
hazard -log(1 - P(alarm)) grows in proportion to the length, and it adds up over a track's pieces.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.kernels.keys import key_for
from trackswitch.kernels.moving_chunks import contrasts
from trackswitch.kernels.moving_fits import residual_freedom
from trackswitch.kernels.processes import brownian_steps
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Floats, Ints

_SCORES = np.array([0.5, 2, 3.5, 5.5, 8, 12, 19, 34])
_POINTS_PER_BATCH = 2**17
_POINTS_PER_SCORE = 2**21
_FEWEST_PATHS, _MOST_PATHS = 512, 8192


@dataclass(frozen=True)
class NullLaw:
    """The law of the largest score of some tracks, had they no change of velocity."""

    log_trials: Floats
    """(tracks, nodes) The log of the effective number of independent points, at ``_SCORES``."""

    @classmethod
    def of(
        cls,
        lengths: Ints,
        track: Ints,
        model: str,
        windows: tuple[int, ...],
        dimension: int,
        seed: int,
    ) -> "NullLaw":
        """Take each piece's length, over twice the least window, and its track's index from 0."""
        table = hazard_table(model, windows, dimension, seed)
        known, beyond = table["lengths"], np.maximum(lengths - table["lengths"][-1], 0)
        hazards = [
            np.bincount(track, np.interp(lengths, known, row) + rate * beyond)
            for row, rate in zip(table["hazards"], table["rates"], strict=True)
        ]
        return cls(np.log(hazards).T + _SCORES)

    def p_values(self, scores: Floats) -> Floats:
        """Return the chance that each track's largest score reaches its entry in ``scores``."""
        return -np.expm1(-np.exp(self._log_trials_at(scores) - scores))

    def thresholds(self, alpha: float) -> Floats:
        """Return the score that each track passes with the chance ``alpha``."""
        scores = np.full(len(self.log_trials), 8.0)
        for _ in range(20):  # The trials depend little on the score, so this contracts fast.
            scores = self._log_trials_at(scores) - np.log(-np.log1p(-alpha))
        return scores

    def _log_trials_at(self, scores: Floats) -> Floats:
        place = np.interp(np.log(scores.clip(_SCORES[0])), np.log(_SCORES), range(len(_SCORES)))
        below, rows = np.minimum(place.astype(int), len(_SCORES) - 2), np.arange(len(scores))
        low, high = self.log_trials[rows, below], self.log_trials[rows, below + 1]
        return low + (place - below) * (high - low)


def score_of(squares: Floats, model: str, window: int, dimension: int) -> Floats:
    """Return -log P(|G|^2 >= ``squares``) at one point, capped where floating point ends."""
    freedom = 2 * residual_freedom(model, window, dimension)
    tail = special.fdtrc(dimension, freedom, squares / dimension)
    return -np.log(np.maximum(tail, 1e-300))


def squares_at(scores: Floats, model: str, window: int, dimension: int) -> Floats:
    """Invert ``score_of``."""
    freedom = 2 * residual_freedom(model, window, dimension)
    return freedom * (1 / special.betaincinv(freedom / 2, dimension / 2, np.exp(-scores)) - 1)


@disk_cached
def hazard_table(model: str, windows: tuple[int, ...], dimension: int, seed: int) -> Arrays:
    """Return ``lengths``, their (scores, lengths) ``hazards``, and ``rates`` per point after."""
    longest, steady = 5 * windows[-1], 7 * windows[-1] // 2
    grids = [2 * one + np.append(0, np.geomspace(1, longest - 2 * one, 9)) for one in windows]
    lengths = np.unique(np.rint(np.concatenate([*grids, [steady]])).astype(np.int64))[1:]
    paths = np.clip(_POINTS_PER_SCORE // (2 * longest), _FEWEST_PATHS, _MOST_PATHS) // len(windows)
    batch = int(np.clip(_POINTS_PER_BATCH // (2 * longest), 1, paths + 1))
    batches = max(round(paths / batch), 1)

    trials = np.zeros((len(_SCORES), len(lengths)))
    work = [(planted, index) for planted in windows for index in range(batches)]
    for planted, index in with_progress(work, "Calibrating"):
        key = key_for(seed, "linear-walk null", planted, index)
        noise = np.asarray(brownian_steps(key, (dimension, batch, 2 * longest)), np.float64)
        depth = (np.arange(batch) + (index + 0.5) / batches) / batch  # Evenly through the tail.
        for row, score in zip(trials, _SCORES, strict=True):
            positions = _plant(noise, score - np.log(depth), model, planted)
            passes = _running_passes(positions, score, model, windows)
            row += [_mean_trials(passes, planted, length) / batches for length in lengths]

    chances = np.minimum(trials * np.exp(-_SCORES)[:, None], 0.999)
    hazards = np.maximum.accumulate(-np.log1p(-chances), axis=1)
    rates = (hazards[:, -1] - hazards[:, np.searchsorted(lengths, steady)]) / (longest - steady)
    # Where alarms are all but certain, the growth cannot be measured; the mean rate stands in.
    rates = np.where(chances[:, -1] < 0.8, rates, hazards[:, -1] / (longest - 2 * windows[0]))
    return {"lengths": lengths, "hazards": hazards, "rates": rates}


def _plant(noise: Floats, scores: Floats, model: str, window: int) -> Floats:
    """Turn (dimension, paths, points) noise into null paths with these scores at the middle.

    The noise in the double window splits into three independent parts: what both halves' fits
    share, their contrast, and the residuals. The score fixes only how the last two divide their
    summed squares.
    """
    dimension, _, points = noise.shape
    half = np.arange(window) - (window - 1) / 2 if model == "LW" else np.ones(window)
    sides = np.kron(np.eye(2), np.ones(window)) if model == "LW" else ()
    basis = np.array([np.append(-half, half), np.append(half, half), *sides])
    basis /= np.linalg.norm(basis, axis=1, keepdims=True)

    inside = slice(points // 2 - window + 1, points // 2 + window + 1)
    along = noise[..., inside] @ basis.T
    residual = noise[..., inside] - along @ basis
    explained, left = (along[..., 0] ** 2).sum(axis=0), (residual**2).sum(axis=(0, 2))
    freedom = 2 * residual_freedom(model, window, dimension)
    ratio = squares_at(scores, model, window, dimension) / freedom
    new_left = (explained + left) / (1 + ratio)
    along[..., 0] *= np.sqrt(new_left * ratio / explained)
    planted = noise.copy()
    planted[..., inside] = along @ basis + residual * np.sqrt(new_left / left)[:, None]
    return planted if model == "LW" else planted.cumsum(axis=-1)


def _running_passes(
    positions: Floats, score: float, model: str, windows: tuple[int, ...]
) -> dict[int, np.ndarray]:
    """Return, by window, the (points, paths) number of points up to each that pass the score."""
    dimension, paths, points = positions.shape
    times, flat = np.arange(paths * points), positions.reshape(dimension, -1)
    passes = {}
    for window in windows:
        bound = squares_at(np.array(score), model, window, dimension)
        passed = contrasts(times, flat, model, window).reshape(paths, points) > bound
        passes[window] = np.ascontiguousarray(passed.cumsum(axis=1, dtype=np.float32).T)
    return passes


def _mean_trials(passes: dict[int, np.ndarray], planted: int, length: int) -> float:
    """Sum the mean of 1 / passes over the tracks of ``length`` that test the middle point."""
    places = length - 2 * planted
    if places <= 0:
        return 0.0
    first = len(passes[planted]) // 2 - planted - places + 1
    count = sum(
        running[first + length - 1 - window :][:places] - running[first + window - 1 :][:places]
        for window, running in passes.items()
        if length > 2 * window
    )
    return float((1 / np.maximum(count, 1)).mean(axis=1).sum())
