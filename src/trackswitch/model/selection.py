"""The choice of states: from more than a movie needs, keep those that earn their place.

No model fits a real movie exactly, so with enough steps any further state gains something. A state
must therefore gain a little for each step that it holds, beyond Schwarz's penalty. One that lasts
only a few frames must gain for each visit too, or it is left to the heavy tail.
"""

import math
from dataclasses import replace

import numpy as np

from trackswitch.model.expectation import Model
from trackswitch.model.learning import Fit, Learner
from trackswitch.model.maximisation import Unknowns
from trackswitch.model.process import Process, State, allowed_switches
from trackswitch.model.shapes import TRAP_RATES, Kind, shapes_of
from trackswitch.support.ragged import Bools

MOST_STATES = 7
"""The reserves take the bank's other places."""
_NATS_PER_STEP = 0.005
_NATS_PER_ANOMALOUS_STEP, _NATS_FOR_AFTERGLOW, _PER_TAIL = 0.003, 0.006, 0.03
"""Steps that correlate by under about 0.06 beyond the optics are free diffusion. More is put down
to the recording if the persistence is as brief as a camera's afterglow, or the tail is heavy."""
_FEWEST_STEPS = {Kind.CONFINED: 7, Kind.PERSISTENT: 7, Kind.RUN: 3}
_NATS_PER_BLURRED_STEP = 0.002
_NATS_PER_RARE_VISIT, _RARE = 2.0, 0.04
"""A state with under this share of the time is left to the reserves unless its visits are clear."""
_NATS_PER_BRIEF_VISIT = 0.7
_BRIEF_FRAMES, _BRIEF_IN_ALL = (3.0, 5.0), (5.0, 8.0)
"""The mean stays, in one state and over all states, between which that price falls to 0."""
_FAINTEST_RUN, _ALIKE = 1.5, 0.2
"""The nats by which a run must stand out, and the difference of log s that parts two states."""
# In a tie the plainer explanation stays.
_PLAINNESS = (Kind.PERSISTENT, Kind.CONFINED, Kind.RUN, Kind.FREE, Kind.IMMOBILE)


def select_states(learner: Learner, model: Model) -> Fit:
    """Fit the model, and remove every state that does not earn its price."""
    fit = learner.iterate(model, 6, 1.0)
    plain = _one_state_of_each_plain_kind(learner, fit)
    if plain and len(plain.model.process.states) == 1:
        return plain
    model = plain.model if plain else _without_empty(fit)
    return pruned(learner, learner.iterate(learner.tune(model), 3, 1.0))


def _one_state_of_each_plain_kind(learner: Learner, fit: Fit) -> Fit | None:
    """Return a fit of free diffusion alone, or else with one run, if all the states together gain
    nothing on it. That spares trying them one by one."""
    process, time = fit.model.process, fit.expected.time.sum(axis=0)
    if time[process.of_kind(Kind.IMMOBILE)].sum() > time.sum() / 10:
        return None
    running, goal = process.of_kind(Kind.RUN), fit.expected.log_likelihood
    groupings = [[np.ones(len(time), bool)]]
    if _RARE < time[running].sum() / time.sum() < 1 - _RARE:
        groupings.append([~running, running])
    for groups in groupings:
        trial = learner.iterate(_merged(fit, np.array(groups)), 4, 0.5, goal)
        if trial.expected.log_likelihood >= goal:
            return trial
    return None


def _merged(fit: Fit, groups: Bools) -> Model:
    """Return a free state for the first of (groups, states), and a run for any other."""
    process, time = fit.model.process, fit.expected.time.sum(axis=0)
    logs, speeds = np.array([(one.log_diffusion, one.speed) for one in process.states]).T
    shares, states = groups * time / (groups @ time)[:, None], []
    for index, own in enumerate(shares):
        spread = min(math.sqrt(own @ (logs - own @ logs) ** 2 + 0.1**2), 1.6)
        state = State(Kind.FREE, float(own @ logs), spread)
        run = replace(state, kind=Kind.RUN, speed=float(own @ speeds), speed_spread=0.2)
        states.append(run if index else state)
    switching = shares @ process.switching @ groups.T * allowed_switches(tuple(states))
    return fit.model._replace(process=Process(tuple(states), switching, groups @ process.initial))


def pruned(learner: Learner, fit: Fit) -> Fit:
    """Try the states in turn. One is tried again if its price has since passed its worth."""
    worth = [-math.inf] * len(fit.model.process.states)
    while len(worth) > 1:
        prices = state_prices(learner, fit)
        order = _by_redundancy(fit)
        open_ = [k for k in order if worth[k] < prices[k] - learner.penalty / 2]
        if not open_ and len(worth) <= MOST_STATES:
            break
        index = (open_ or order)[0]
        goal = fit.expected.log_likelihood - prices[index]
        start = learner.sample.likeliest(_removals(fit, index))
        trial = learner.iterate(
            start, 8 if goal > -math.inf else 3, 0.5, goal if open_ and goal > -math.inf else None
        )
        loss = fit.expected.log_likelihood - trial.expected.log_likelihood
        if open_ and loss > prices[index]:
            worth[index] = max(loss / 2, prices[index])
            continue
        fit = learner.iterate(trial.model, 3, 1.0) if loss > learner.penalty / 2 else trial
        del worth[index]
    return fit


def pruned_of_copies(learner: Learner, fit: Fit) -> Fit:
    """Remove any state that further fitting has made a copy of another."""
    while len(fit.model.process.states) > 1 and any(copies := _disguised(learner, fit)):
        start = learner.sample.likeliest(_removals(fit, copies.index(True)))
        fit = learner.iterate(start, 6, 0.5)
    return fit


def with_plainer_kinds(learner: Learner, fit: Fit) -> Fit:
    """Make each confined or persistent state free, if that fits nearly as well.

    The optics are fitted again each time, since error mimics a trap.
    """
    while (brief := too_brief_for_their_kind(fit)).any():
        fit = learner.iterate(made_free(fit.model, brief), 5, 1.0)
    for index in _by_redundancy(fit):
        process = fit.model.process
        if not process.of_kind(Kind.CONFINED, Kind.PERSISTENT)[index]:
            continue
        chosen = np.arange(len(process.states)) == index
        goal = fit.expected.log_likelihood - anomaly_price(learner, fit, chosen)
        trial = learner.iterate(made_free(fit.model, chosen), 8, 0.5, goal)
        if trial.expected.log_likelihood >= goal:
            fit = learner.iterate(trial.model, 4, 1.0)
    return fit


def anomaly_price(learner: Learner, fit: Fit, chosen: Bools) -> float:
    """Return the nats by which the (states,) chosen ones must beat free diffusion."""
    states, time = fit.model.process.states, fit.expected.time.sum(axis=0)
    brief = [shape.memory <= 0.5 for shape in shapes_of(Kind.PERSISTENT)]
    afterglow = [one.shape_weights @ brief if one.kind is Kind.PERSISTENT else 0 for one in states]
    per_step = _NATS_PER_ANOMALOUS_STEP + _PER_TAIL * fit.model.microscope.tail
    prices = time * (per_step + _NATS_FOR_AFTERGLOW * np.array(afterglow))
    return float(learner.penalty / 3 + prices[chosen].sum())


def too_brief_for_their_kind(fit: Fit) -> Bools:
    """Return the (states,) whose segments are too short to show that they are not free."""
    fewest = [_FEWEST_STEPS.get(state.kind, 0) for state in fit.model.process.states]
    return fit.expected.time.sum(axis=0) < fewest * fit.expected.scores.segments


def optics_price(learner: Learner) -> float:
    """Return what blur must gain. It gains a little merely by softening the start of a run."""
    return 3 + _NATS_PER_BLURRED_STEP * learner.sample.steps


def with_tight_traps(learner: Learner, fit: Fit) -> Fit:
    """Make an immobile state a trap, if the other states show the error to be smaller.

    Blur could hide any error from them. So unless it is known, they must do without both.
    """
    (process, microscope), unknowns = fit.model, learner.unknowns
    still = process.of_kind(Kind.IMMOBILE)
    if still.all() or not still.any() or not unknowns.error:
        return fit
    error = learner.sample.usual_error * microscope.error_factor
    trap = State(Kind.CONFINED, math.log(2 * TRAP_RATES[-1] * error), 0.3)
    states = tuple(trap if one else state for state, one in zip(process.states, still, strict=True))
    goal, smaller = fit.expected.log_likelihood + learner.penalty, 0.3
    if unknowns.exposure:
        goal -= (learner.penalty + optics_price(learner)) * (microscope.exposure > 0)
        microscope, smaller = replace(microscope, exposure=0.0), 0.001
        learner = learner._replace(unknowns=Unknowns(False, False))
    microscope = replace(microscope, error_factor=microscope.error_factor * smaller)
    trial = learner.iterate(Model(replace(process, states=states), microscope), 6, 0.5, goal)
    return learner.iterate(trial.model, 4, 1.0) if trial.expected.log_likelihood >= goal else fit


def made_free(model: Model, chosen: Bools) -> Model:
    """Return the model with the (states,) chosen ones free, at about the same D."""
    states = tuple(
        State(Kind.FREE, state.log_diffusion, max(state.spread, 0.2)) if change else state
        for state, change in zip(model.process.states, chosen, strict=True)
    )
    switching = model.process.switching * allowed_switches(states)
    return model._replace(process=replace(model.process, states=states, switching=switching))


def state_prices(learner: Learner, fit: Fit) -> np.ndarray:
    """Return the (states,) nats that each must gain."""
    time = fit.expected.time.sum(axis=0)
    visits = fit.expected.switches.sum(axis=(0, 1))
    brief = np.interp(time / (visits + 1e-9), _BRIEF_FRAMES, (1, 0))
    brief = np.maximum(brief, np.interp(time.sum() / (visits.sum() + 1e-9), _BRIEF_IN_ALL, (1, 0)))
    prices = learner.penalty + _NATS_PER_STEP * np.minimum(time, time.sum() - time)
    prices += _NATS_PER_RARE_VISIT * visits * (time < _RARE * time.sum())
    return np.where(
        _disguised(learner, fit), np.inf, prices + _NATS_PER_BRIEF_VISIT * brief * visits
    )


def _disguised(learner: Learner, fit: Fit) -> list[bool]:
    """Return which states move like a larger one, and gain only by timing the changes."""
    states, time = fit.model.process.states, fit.expected.time.sum(axis=0)
    steps = (time + 1e-9) / (fit.expected.scores.segments + 1e-9)
    error = learner.sample.usual_error * fit.model.microscope.error_factor

    def too_faint(index: int) -> bool:
        state = states[index]
        scatter = math.exp(state.log_diffusion) + 12 * error / steps[index] ** 2
        return state.speed**2 * steps[index] / (2 * scatter) < _FAINTEST_RUN

    return [
        (state.kind is Kind.RUN and too_faint(k))
        or any(time[j] > time[k] and _alike(state, other) for j, other in enumerate(states))
        for k, state in enumerate(states)
    ]


def _alike(one: State, other: State) -> bool:
    return (
        one.kind is other.kind
        and one.kind in (Kind.FREE, Kind.RUN)
        and abs(one.log_diffusion - other.log_diffusion) < _ALIKE
        and abs(one.spread - other.spread) < 2 * _ALIKE
        and abs(one.speed - other.speed) <= _ALIKE / 2 * other.speed
    )


def _without_empty(fit: Fit) -> Model:
    time, process = fit.expected.time.sum(axis=0), fit.model.process
    for index in np.flatnonzero(time < min(3, time.max()))[::-1]:
        process = process.without(index)
    return fit.model._replace(process=process)


def _by_redundancy(fit: Fit) -> list[int]:
    """Return the states, the likeliest to be spared first: small ones of the less plain kinds."""
    time, states = fit.expected.time.sum(axis=0), fit.model.process.states
    plainness = np.array([_PLAINNESS.index(state.kind) for state in states])
    return np.argsort(time * 2.0**plainness, kind="stable").tolist()


def _removals(fit: Fit, index: int) -> list[Model]:
    """Return the model without a state, and with one of its kind widened to take its place."""
    process, counts = fit.model.process, fit.expected.scores.segments + 1e-3
    gone, states = process.states[index], list(process.states)
    alike = [k for k, state in enumerate(states) if state.kind is gone.kind and k != index]
    plain = fit.model._replace(process=process.without(index))
    if not alike:
        return [plain]
    heir = min(alike, key=lambda k: abs(states[k].log_diffusion - gone.log_diffusion))
    pair = (states[heir], gone)
    shares = counts[[heir, index]] / counts[[heir, index]].sum()
    means, spreads, speeds = np.array([(s.log_diffusion, s.spread, s.speed) for s in pair]).T
    mean = float(shares @ means)
    spread = math.sqrt(shares @ (spreads**2 + (means - mean) ** 2))
    speed, shapes = float(shares @ speeds), shares @ [s.shape_weights for s in pair]
    states[heir] = replace(
        pair[0], log_diffusion=mean, spread=min(spread, 1.6), speed=speed, shapes=tuple(shapes)
    )
    time = fit.expected.time.sum(axis=0)[[heir, index]] + 1e-3
    switching, initial = process.switching.copy(), process.initial.copy()
    switching[heir] = time @ switching[[heir, index]] / time.sum()
    switching[:, heir] += switching[:, index]
    initial[heir] += initial[index]
    switching[:, index] = initial[index] = 0
    merged = replace(process, states=tuple(states), switching=switching, initial=initial)
    return [plain, fit.model._replace(process=merged.without(index))]
