"""What is assumed of motion before a movie has taught anything."""

from dataclasses import replace

import numpy as np

from trackswitch.model.process import Process, State, allowed_switches, even_process
from trackswitch.model.shapes import Kind

# Few shapes stand for each kind until there is something to learn them from.
_SOME_CONFINED = (0, 1, 0, 1, 1, 0, 1, 0, 1, 0)
_SOME_PERSISTENT = (1, 1, 0, 1, 1, 0, 0, 0, 0, 0)
_MEAN_STAY = 100
"""Frames, for a state of which nothing is known."""
_BRIEF_STAY = 12
_TURN_SHARE, _RUNNING_AT_FIRST = 0.3, 0.2
_LEAST_RESERVE_RATE = 5e-5
_FEWEST_STEPS_FOR_A_SHAPE = 4
_RESERVE_EVENTS = 0.5
"""Of each kind, imagined in the movie before it is seen."""


def weak_prior() -> Process:
    """Return the process that a lone track is held against, in the track's own units.

    It expects few changes, and mostly free diffusion at any D.
    """
    shares = {
        State(Kind.FREE, 0.15, 0.45): 0.35,
        State(Kind.FREE, -1.2, 1.3): 0.25,
        State(Kind.FREE, 1.4, 0.8): 0.1,
        State(Kind.IMMOBILE): 0.07,
        State(Kind.CONFINED, 0.0, 0.6, shapes=_SOME_CONFINED): 0.1,
        State(Kind.PERSISTENT, 0.3, 0.6, shapes=_SOME_PERSISTENT): 0.03,
        State(Kind.RUN, 0.0, 0.5, speed=0.9, speed_spread=0.4): 0.1,
    }
    return _relative(shares, 2.5 * _MEAN_STAY)


def restless_priors() -> list[Process]:
    """Return the states of ``weak_prior`` as they are in a track that changes again and again:
    between runs and pauses, or between two values of D."""
    rare = 0.01
    running = {
        State(Kind.FREE, -0.1, 0.3): 0.5,
        State(Kind.FREE, -1.5, 1.0): 0.1,
        State(Kind.FREE, 1.4, 0.8): rare,
        State(Kind.IMMOBILE): 0.05,
        State(Kind.CONFINED, 0.0, 0.6, shapes=_SOME_CONFINED): 2 * rare,
        State(Kind.PERSISTENT, 0.3, 0.6, shapes=_SOME_PERSISTENT): rare / 10,
        State(Kind.RUN, -0.1, 0.3, speed=1.4, speed_spread=0.25): 0.3,
    }
    diffusing = {
        State(Kind.FREE, 0.3, 0.3): 0.4,
        State(Kind.FREE, -1.6, 0.8): 0.4,
        State(Kind.FREE, 1.2, 0.5): 0.1,
        State(Kind.IMMOBILE): 0.05,
        State(Kind.CONFINED, 0.0, 0.6, shapes=_SOME_CONFINED): 2 * rare,
        State(Kind.PERSISTENT, 0.3, 0.6, shapes=_SOME_PERSISTENT): rare,
        State(Kind.RUN, 0.0, 0.5, speed=0.9, speed_spread=0.4): 2 * rare,
    }
    return [_relative(shares, _BRIEF_STAY) for shares in (running, diffusing)]


def alert_prior() -> Process:
    """Return the states of ``weak_prior`` as a test looks for them: with faint, lasting episodes
    that share the track's D."""
    shares = {
        State(Kind.FREE, spread=0.15): 0.6,
        State(Kind.FREE, -1.2, 1.3): 0.1,
        State(Kind.FREE, 1.0, 0.9): 0.1,
        State(Kind.IMMOBILE): 0.1,
        State(Kind.CONFINED, 0.0, 0.5, shapes=_SOME_CONFINED): 0.12,
        State(Kind.PERSISTENT, 0.3, 0.6, shapes=_SOME_PERSISTENT): 0.03,
        State(Kind.RUN, 0.0, 0.3, speed=0.65, speed_spread=0.3): 0.5,
    }
    return replace(_relative(shares, 0.6 * _MEAN_STAY), regularity=2.0)


def _relative(shares: dict[State, float], stay: float) -> Process:
    states = tuple(replace(state, reserve=True) for state in shares)
    process = even_process(states, np.array(list(shares.values())), stay)
    turns = np.diag(np.diag(process.switching))
    switching = process.switching - (1 - _TURN_SHARE) * turns
    initial = process.initial * [_RUNNING_AT_FIRST if one.kind is Kind.RUN else 1 for one in states]
    return replace(process, switching=switching, initial=initial / initial.sum(), relative=True)


def first_guess(log_diffusions: np.ndarray, centre: float, step: float, length: float) -> Process:
    """Return more states than a movie is likely to need, from which learning removes some.

    ``log_diffusions`` span the movie's local values of log s, ``centre`` is its usual one, and
    ``step`` the size of its usual step. ``length`` is the mean number of steps in a track.
    """
    slow, *_, fast = log_diffusions.tolist()
    states: tuple[State, ...] = (
        *(State(Kind.FREE, float(value), 0.4) for value in log_diffusions),
        State(Kind.IMMOBILE),
        State(Kind.CONFINED, centre, 0.55),
        State(Kind.CONFINED, min(slow, centre - 1.5), 0.55),
        State(Kind.PERSISTENT, max(centre, (centre + fast) / 2), 0.55),
        State(Kind.RUN, centre, 0.55, speed=0.6 * step, speed_spread=0.3),
        State(Kind.RUN, centre, 0.55, speed=2 * step, speed_spread=0.3),
    )
    if length < _FEWEST_STEPS_FOR_A_SHAPE:
        states = tuple(one for one in states if one.kind in (Kind.FREE, Kind.IMMOBILE))
    shares = np.array([2.0 if state.kind is Kind.FREE else 1 for state in states])
    return even_process(states, shares, _MEAN_STAY / 2)


def with_reserves(process: Process, centre: State, step: float, frames: int) -> Process:
    """Add a rare state of every kind that ``process`` lacks, and one for any other D.

    ``centre`` holds the movie's law of log s, and ``frames`` is how much was learned from.
    """
    near = replace(centre, spread=min(centre.spread + 0.2, 0.6), reserve=True)
    offered = (
        replace(near, kind=Kind.IMMOBILE),
        replace(near, kind=Kind.CONFINED, shapes=_SOME_CONFINED),
        replace(near, kind=Kind.PERSISTENT, shapes=_SOME_PERSISTENT),
        replace(near, kind=Kind.RUN, speed=0.8 * step, speed_spread=0.45),
    )
    learned = {state.kind for state in process.states}
    added = [state for state in offered if state.kind not in learned]
    states = (*process.states, replace(near, kind=Kind.FREE, spread=1.6), *added)
    known, extra = len(process.states), len(added) + 1
    rate = max(_RESERVE_EVENTS / (frames + _MEAN_STAY), _LEAST_RESERVE_RATE)
    switching = np.full((len(states), len(states)), rate)
    switching[:known, :known] = process.switching
    switching[known:, :known] = process.initial / _MEAN_STAY
    initial = np.append(process.initial, np.full(extra, rate * _MEAN_STAY))
    ending = process.ending
    return replace(
        process,
        states=states,
        switching=switching * allowed_switches(states),
        initial=initial / initial.sum(),
        ending=None if ending is None else np.append(ending, [process.mean_ending] * extra),
    )
