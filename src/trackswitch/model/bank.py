"""From a process to the bank of filters that stands for it.

A state's normal law of log s becomes a mixture of narrower ones, since a filter can learn s only
near where it starts. There is a regime for each of those, each shape, and each phase of a run.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from trackswitch.kernels.kalman import Dynamics
from trackswitch.kernels.partitions import CALM, PHASES, STATES, Bank
from trackswitch.model.process import Process, State
from trackswitch.model.shapes import Kind
from trackswitch.support.ragged import Floats, Ints

_SIZES = (32, 64)
"""Of banks. Each costs a compilation."""
_NO_MOTION = -40.0
_LONGEST_STRIDE = 6
_EARLY_HAZARD, _FEWEST_FRAMES_TO_AGE = 0.08, 6
_WIDEST_NODE = 0.62
_LEAST_SHAPE_WEIGHT = 0.02
# The null hypothesis: one D near the track's own, far lower under a large error, or none.
_CALM_NODES = ((0.0, 0.3), (-1.5, 0.8), (-3.5, 0.8), (_NO_MOTION, 0.0))


class Regime(NamedTuple):
    """One filter of a bank."""

    state: int
    """-1 for none."""
    shape: int = 0
    log_diffusion: float = _NO_MOTION
    spread: float = 0.0
    prior: float = 0.0
    phase: int = -1


class Regimes(NamedTuple):
    """A bank, with each regime's state and shape."""

    bank: Bank
    state: Ints
    shape: Ints


def regimes_of(process: Process, padded: bool = True) -> Regimes:
    """Return a bank that holds the process, with coarser laws of log s if need be.

    Unless it is ``padded`` to one of a few sizes, it will need a compilation of its own.
    """
    widest = _WIDEST_NODE
    while len(regimes := _listed(process, widest)) > _SIZES[-1]:
        widest *= 1.15
        if widest > 10:
            raise ValueError("The process has too many states for a bank.")
    size = next(size for size in _SIZES if size >= len(regimes)) if padded else len(regimes)
    regimes += [Regime(-1)] * (size - len(regimes))
    states = [process.states[one.state] if one.state >= 0 else State(Kind.FREE) for one in regimes]
    shapes = [state.own_shapes[one.shape] for state, one in zip(states, regimes, strict=True)]
    index, shape, log_diffusion, spread, prior, phase = map(np.array, zip(*regimes, strict=True))
    speed, scatter, turning = np.array([(s.speed, s.speed_spread, s.turning) for s in states]).T

    stride = np.array([_stride(state) for state in states])

    count = len(process.states)
    lasting, ending = np.ones(count), np.ones(count)
    if process.ending is not None:
        lasting = (1 - process.ending) / (1 - process.mean_ending)
        ending = process.ending / process.mean_ending
    member = np.eye(STATES + 1)[index][:, :STATES]
    switching = np.pad(lasting[:, None] * process.switching, (0, STATES - count))
    memory, feedback, kick, jitter, smoothing = map(_column, zip(*shapes, strict=True))
    turn = _column((turning * speed) ** 2)
    first_age, onset, early_hazard, added_hazard = (one[index] for one in _hazards(process))
    columns = {
        "log_diffusion": log_diffusion,
        "diffusion_variance": spread**2,
        "relative": (np.arange(size) < CALM) | process.relative,
        "settled_velocity": [one.settled_velocity for one in shapes],
        "velocity_variance": speed**2 * (0.5 + 3 * scatter**2),
        "speed": speed,
        "speed_variance": (speed * scatter) ** 2,
        "prior": prior,
        "phase": phase * stride,
        "period": PHASES * stride,
        "lasting": lasting[index],
        "leaving": (lasting * process.switching.sum(axis=1))[index],
        "first_age": first_age,
        "onset": onset,
        "early_hazard": early_hazard,
        "added_hazard": added_hazard,
        "ending": ending[index],
        "initial": np.pad(process.initial, (0, STATES - count)),
    }
    matrices = {"member": member, "summing": member.T, "switching": switching}
    bank = Bank(
        Dynamics(memory, feedback, kick, turn, jitter, smoothing),
        **{name: _column(values) for name, values in columns.items()},
        **{name: np.ascontiguousarray(values, np.float32) for name, values in matrices.items()},
    )
    return Regimes(bank, index, shape)


def _hazards(process: Process) -> tuple[Floats, ...]:
    """Return each state's ``first_age``, ``onset``, ``early_hazard`` and ``added_hazard``."""
    mean = 1 / np.maximum(process.switching.sum(axis=1), 1e-9)
    ages = np.array([process.relative or not state.reserve for state in process.states])
    ages &= process.regularity > 0
    ages &= mean > _FEWEST_FRAMES_TO_AGE
    added = ages * _added_hazard(process.regularity)
    return mean / 2, mean * process.regularity, np.where(ages, _EARLY_HAZARD, 1), added


@cache
def _added_hazard(regularity: float) -> float:
    """Return the one that leaves the mean duration as it is."""
    ages = np.linspace(0.002, 12, 3000)
    risen = np.cumsum(ages / (ages + regularity)) * 0.004

    def excess(added: float) -> float:
        return np.exp(-_EARLY_HAZARD * ages - added * risen).sum() * 0.004 - 1

    return scipy.optimize.brentq(excess, 0.1, 50)


def _stride(state: State) -> int:
    """Return the frames between the starts that are tried for a run: fewer for a faint one."""
    if state.kind is not Kind.RUN:
        return 1
    frames_per_nat = 2 * math.exp(state.log_diffusion) / state.speed**2
    return int(np.clip(round(frames_per_nat * 0.9), 1, _LONGEST_STRIDE))


def _column(values: object) -> np.ndarray:
    return np.asarray(values, np.float32)[:, None]


def _listed(process: Process, widest: float) -> list[Regime]:
    regimes = [Regime(-1, 0, mean, spread) for mean, spread in _CALM_NODES]
    for index, state in enumerate(process.states):
        if state.kind is Kind.IMMOBILE:
            regimes.append(Regime(index, prior=1.0))
            continue
        weights = state.shape_weights * (state.shape_weights > _LEAST_SHAPE_WEIGHT)
        phases = range(PHASES) if state.kind is Kind.RUN else [-1]
        # Where each node costs many regimes, there are fewer.
        offsets, chances, spread = _nodes(state.spread, widest * (1.3 if len(phases) > 1 else 1))
        regimes += [
            Regime(index, shape, state.log_diffusion + offset, spread, weight * chance, phase)
            for shape, weight in enumerate(weights / weights.sum())
            for offset, chance in zip(offsets, chances, strict=True)
            for phase in phases
            if weight
        ]
    return regimes


def _nodes(spread: float, widest: float) -> tuple[Floats, Floats, float]:
    """Return the means, weights and spread of a normal mixture with the mean 0 and this spread."""
    if spread <= widest:
        return np.zeros(1), np.ones(1), spread
    count = math.ceil(1.5 * spread / widest)
    places = np.linspace(-1, 1, count) * min((count - 1) / 1.7, 2.2)
    weights = np.exp(-(places**2) / 2)
    weights /= weights.sum()
    within = min(0.8 * widest, 0.7 * spread)
    return places * math.sqrt((spread**2 - within**2) / (weights @ places**2)), weights, within
