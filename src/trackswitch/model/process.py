"""The motion model: a few states, and the chances of switching between them in a frame.

Lengths are in the unit of the movie's ``Recording``, and times in frames.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trackswitch.model.shapes import TRAP_RATES, Kind, Shape, shapes_of, trap
from trackswitch.support.ragged import Bools, Floats


@dataclass(frozen=True)
class State:
    """A kind of motion, and the law from which each of its segments draws its parameters."""

    kind: Kind
    log_diffusion: float = 0.0
    spread: float = 0.5
    """The mean and standard deviation of log s, where s = 2 D dt."""
    speed: float = 0.0
    speed_spread: float = 0.0
    """A run's velocity is the speed in any direction, plus scatter of this share on each axis."""
    turning: float = 0.0
    """The share of the speed by which a run's velocity wanders in a frame."""
    shapes: tuple[float, ...] | None = None
    """The chance of each of ``shapes_of(kind)``; equal if None."""
    stiffness: float = 1.0
    """A factor on the rates of a confined state's traps."""
    reserve: bool = False
    """Whether it comes from the prior, for events that the movie has too few of to learn from."""

    @property
    def own_shapes(self) -> tuple[Shape, ...]:
        shapes = shapes_of(self.kind)
        if self.kind is not Kind.CONFINED or self.stiffness == 1:
            return shapes
        return (*(trap(rate * self.stiffness) for rate in TRAP_RATES), *shapes[len(TRAP_RATES) :])

    @property
    def shape_weights(self) -> Floats:
        weights = np.array(self.shapes or [1.0] * len(shapes_of(self.kind)))
        return weights / weights.sum()

    def mean_speed(self, dimension: int) -> float:
        """Return the mean length of a run's velocity, to second order in its scatter."""
        return self.speed * math.sqrt(1 + (dimension - 1) * self.speed_spread**2)

    def mean_squared_step(self, dimension: int) -> float:
        """Return that of one axis in one frame, without error."""
        if self.kind is Kind.IMMOBILE:
            return 0.0
        steps = [shape.step_variance for shape in self.own_shapes]
        diffusion = math.exp(self.log_diffusion) * float(self.shape_weights @ steps)
        return diffusion + self.speed**2 / dimension


@dataclass(frozen=True)
class Process:
    """A semi-Markov chain of states, in which every change begins a new segment."""

    states: tuple[State, ...]
    switching: Floats
    """(states, states) The diagonal is the chance that a run gives way to another; else 0."""
    initial: Floats
    """(states,) The law of a track's first state."""
    ending: Floats | None = None
    """(states,) The chance that a track ends in a frame, where that depends on the state."""
    mean_ending: float = 0.0
    regularity: float = 0.0
    """The share of its mean duration after which a segment's hazard has half risen. At 0, durations
    are exponential; at 1/2, about gamma of shape 2; far beyond, they follow Rayleigh's law."""
    relative: bool = False
    """Whether s and the speeds are in each track's own units."""

    def of_kind(self, *kinds: Kind) -> Bools:
        """Return (states,) whether each is of one of these kinds."""
        return np.array([state.kind in kinds for state in self.states])

    def without(self, index: int) -> Self:
        """Return the chain less one state, whose arrivals go to the others."""
        keep = np.delete(np.arange(len(self.states)), index)
        states = tuple(self.states[k] for k in keep)
        initial = self.initial[keep] + self.initial[index] / len(keep)
        detour = np.outer(self.switching[keep, index], initial) / 2
        switching = (self.switching[np.ix_(keep, keep)] + detour) * allowed_switches(states)
        ending = None if self.ending is None else self.ending[keep]
        return replace(self, states=states, switching=switching, initial=initial, ending=ending)


def allowed_switches(states: tuple[State, ...]) -> Floats:
    """Return (states, states) ones, but zeros where a state that is no run would follow itself."""
    return 1 - np.diag([float(state.kind is not Kind.RUN) for state in states])


def even_process(states: tuple[State, ...], shares: Floats, stay: float) -> Process:
    """Return a chain that draws a new state from ``shares`` about once in ``stay`` frames."""
    shares = shares / shares.sum()
    return Process(states, allowed_switches(states) * shares / stay, shares)
