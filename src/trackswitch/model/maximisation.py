"""The M step: better parameters from expected counts and scores, under weak priors."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import erf, fdtri

from trackswitch.model.expectation import Expected, Model
from trackswitch.model.microscope import HEAVIEST_TAIL, LIGHTEST_TAIL, Microscope
from trackswitch.model.process import Process, State, allowed_switches
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Floats

SPREADS = (0.08, 1.6)
SPEED_SPREADS = (0.04, 0.45)
FAULT_RATES = (1e-6, 0.1)
_PRIOR_FRAMES, _PRIOR_SWITCHES = 20.0, 0.2
"""Imagined in each state, before the movie is seen."""
_PRIOR_SPREAD = 0.3
_LONGEST_SHORT_TRACK = 50
_DEPTHS = np.append(np.geomspace(0.5, 200, 40), 1e9)
_EXPOSURE_DOUBT = 0.15
"""An exposure whose standard error would be larger is left as it is."""
_CLEAR_ERROR = 200.0
_PLAIN_KINDS = (Kind.IMMOBILE, Kind.FREE, Kind.RUN)


class Unknowns(NamedTuple):
    """Which optics are to be learned, since they were not stated."""

    error: bool = True
    exposure: bool = True


def maximise(model: Model, expected: Expected, dimension: int, unknowns: Unknowns) -> Model:
    """Return the model after one step."""
    microscope, shifts = _optics(model, expected, unknowns)
    steps = expected.time.sum()
    stray, jump = np.clip((expected.faults + 0.1) / (steps + 100), *FAULT_RATES).tolist()
    tail = _tail(expected.scores.tails.sum(axis=0), dimension)
    microscope = replace(microscope, stray_rate=stray, jump_rate=jump, tail=tail)
    states = tuple(
        _state(state, expected, index, shifts[index])
        for index, state in enumerate(model.process.states)
    )
    process = replace(_chain(states, expected, dimension), regularity=model.process.regularity)
    return Model(process, microscope)


def in_focus(squared_step: Floats, depth: Floats | float) -> Floats:
    """Return the chance of being in a slab of this depth after a step, from anywhere within it."""
    ratio = depth / np.sqrt(2 * np.maximum(squared_step, 1e-20))
    return erf(ratio) + np.expm1(-(ratio**2)) / (ratio * math.sqrt(math.pi))


def _chain(states: tuple[State, ...], expected: Expected, dimension: int) -> Process:
    allowed, last = allowed_switches(states), expected.last.sum(axis=0)
    exposed = np.maximum(expected.time.sum(axis=0) - last, 0)
    imagined = _PRIOR_SWITCHES * allowed / np.maximum(allowed.sum(axis=1, keepdims=True), 1)
    switching = (expected.switches.sum(axis=0) + imagined) / (exposed[:, None] + _PRIOR_FRAMES)
    initial = expected.first.sum(axis=0) + 0.2
    process = Process(states, switching, initial / initial.sum())
    if expected.time.sum() > _LONGEST_SHORT_TRACK * last.sum() or not exposed.any():
        return process
    # Fast particles leave the focus sooner, so the length of a short track tells of its state.
    steps = np.array([state.mean_squared_step(dimension) for state in states])
    kept = in_focus(steps, _DEPTHS[:, None] * math.sqrt(steps.max() + 1e-20))
    kept *= exposed.sum() / (kept @ (exposed + last))[:, None]
    kept = np.clip(kept, 1e-3, 1 - 1e-3)
    best = kept[np.argmax(np.log(kept) @ exposed + np.log1p(-kept) @ last)]
    return replace(process, ending=1 - best, mean_ending=float(last.sum() / expected.time.sum()))


def _state(state: State, expected: Expected, index: int, shift: float) -> State:
    if state.kind is Kind.IMMOBILE:
        return state
    score, information, spread_score, spread_information = expected.scores.diffusion[index]
    variance = state.spread**2
    # The prior counts as one segment, whose log s lies _PRIOR_SPREAD from the mean.
    weight = 1 / (2 * (variance + _PRIOR_SPREAD**2) ** 2)
    spread_score += weight * (_PRIOR_SPREAD**2 - variance)
    state = replace(
        state,
        log_diffusion=state.log_diffusion + _limited(score / (information + 0.3) + shift),
        spread=_scored_spread(variance, spread_score / (spread_information + weight), SPREADS),
        shapes=tuple(expected.shapes[index] + 0.2),
    )
    if state.kind is not Kind.RUN:
        return state
    score, information, spread_score, spread_information = expected.scores.speed[index]
    scale, variance = state.speed**2, state.speed_spread**2
    weight = 1 / (variance + _PRIOR_SPREAD**2) ** 2
    spread_score = spread_score * scale + weight * (_PRIOR_SPREAD**2 - variance)
    step = spread_score / (spread_information * scale**2 + weight)
    return replace(
        state,
        speed=state.speed * math.exp(_limited(score * state.speed / (information * scale + 1))),
        speed_spread=_scored_spread(variance, step, SPEED_SPREADS),
    )


def _limited(step: float) -> float:
    return float(np.clip(step, -0.7, 0.7))


def _scored_spread(variance: float, step: float, limits: tuple[float, float]) -> float:
    return float(np.clip(math.sqrt(np.clip(variance + step, variance / 3, 3 * variance)), *limits))


def optics_information(model: Model, expected: Expected) -> tuple[Floats, Floats, Floats]:
    """Return the score and information of the log error and the exposure, with every D free.

    The third array is (states, 2): how each log s moves with the two. Only states whose steps are
    uncorrelated take part, since any other could explain the optics away.
    """
    plain = np.array([state.kind in _PLAIN_KINDS for state in model.process.states])
    score, information = expected.scores.optics[plain], expected.scores.optics_information[plain]
    slopes = np.zeros((len(plain), 2))
    slopes[plain] = -information[:, 0, 1:] / (information[:, :1, 0] + 1e-3)
    efficient = score[:, 1:] + slopes[plain] * score[:, :1]
    reduced = information[:, 1:, 1:] + slopes[plain][:, :, None] * information[:, :1, 1:]
    return efficient.sum(axis=0), reduced.sum(axis=0), slopes


def _optics(model: Model, expected: Expected, unknowns: Unknowns) -> tuple[Microscope, Floats]:
    microscope = model.microscope
    score, information, slopes = optics_information(model, expected)
    information = information + np.diag([1.0, 1.0])
    time = expected.time.sum(axis=0)
    plain = time[[state.kind in _PLAIN_KINDS for state in model.process.states]].sum() / time.sum()
    # Where other states hold much of the time, a vague hint from the plain ones would harm them.
    free = np.array(
        [unknowns.error and information[0, 0] > _CLEAR_ERROR * (1 - plain), unknowns.exposure]
    )
    if free[1]:
        doubt = np.linalg.inv(information[np.ix_(free, free)])[-1, -1]
        free[1] = doubt < _EXPOSURE_DOUBT**2
    step = np.zeros(2)
    if free[1]:
        wanted = np.linalg.solve(information[np.ix_(free, free)], score[free])[-1]
        step[1] = np.clip(microscope.exposure + wanted, 0, 1) - microscope.exposure
    if free[0]:
        step[0] = _limited((score[0] - information[0, 1] * step[1]) / information[0, 0])
    factor, exposure = microscope.error_factor * math.exp(step[0]), microscope.exposure + step[1]
    return replace(microscope, error_factor=factor, exposure=float(exposure)), slopes @ step


def _tail(sums: Floats, dimension: int) -> float:
    """Return the tail of the Student law under which the innovations vary in size as they do."""
    count, first, second = sums
    if count < 20:
        return Microscope().tail
    mean = first / count
    tails, means, variances = _bounded_moments(dimension)
    expected = [np.interp(mean, m, v) for m, v in zip(means, variances, strict=True)]
    tail = float(np.interp(second / count - mean**2, np.maximum.accumulate(expected), tails))
    return max(tail * count / (count + 100), LIGHTEST_TAIL)


@cache
def _bounded_moments(dimension: int) -> tuple[Floats, Floats, Floats]:
    """Return tails, and the (tails, scales) mean and variance of q / (q + 2 dimension)."""
    tails = np.linspace(LIGHTEST_TAIL, HEAVIEST_TAIL, 16)
    ratios = fdtri(dimension, 1 / tails[:, None], (np.arange(2000) + 0.5) / 2000)
    scaled = np.geomspace(0.1, 3, 60)[:, None] * ratios[:, None]
    bounded = scaled / (scaled + 2)
    return tails, bounded.mean(axis=2), bounded.var(axis=2)
