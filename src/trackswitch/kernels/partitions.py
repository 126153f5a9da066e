"""The sum over all partitions of tracks into segments, by a forward and a backward pass.

Every regime holds one filter (``kernels.kalman``) and one weight. In each frame the weight that
leaves the states flows into new segments, which each regime merges with the segment that it holds.
That is exact for a regime without memory. A run remembers its heading, so it comes in ``PHASES``
copies that take turns to admit new segments, and each keeps the likelier of the two, with the
weight of both.

Tracks lie end to end in lanes, which are the last axis of every array. The passes put an
axis of ``FRAMES`` frames in front of the shapes stated here.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from trackswitch.kernels.kalman import (
    Array,
    Axes,
    Belief,
    Camera,
    Dynamics,
    Evidence,
    Frame,
    advance,
    once,
)

FRAMES, PHASES = 64, 6
STATES = 12
"""The most states in a model."""
CALM = 4
"""The first regimes of a bank last a whole track. They are the null hypothesis of the test."""
_TINY = 1e-30
_LARGEST_EXPONENT, _LEAST_FACTOR = 15.0, 1e-8
compiled = partial(
    jax.jit,
    compiler_options={
        "xla_cpu_prefer_vector_width": 512,
        "xla_cpu_enable_fast_min_max": True,
        "xla_cpu_copy_insertion_use_region_analysis": True,
    },
)


class Bank(NamedTuple):
    """The regimes, each field (regimes, 1) unless stated."""

    dynamics: Dynamics
    log_diffusion: Array
    diffusion_variance: Array
    """The mean and variance of the prior of log s."""
    relative: Array
    """1 where s and the speed are in the track's own units, else 0."""
    settled_velocity: Array
    """The stationary variance of u, over s."""
    velocity_variance: Array
    """The variance of a new run's velocity on each axis, as its filter starts; else 0."""
    speed: Array
    speed_variance: Array
    """A run's velocity is the speed in any direction, plus normal scatter of this variance."""
    prior: Array
    """The share of its state's new segments."""
    phase: Array
    period: Array
    """A run admits them in one frame of so many, on behalf of a ``PHASES``-th of all frames.
    Other regimes have the phase -1, and admit them always."""
    lasting: Array
    leaving: Array
    """The relative chance that the track goes on, and the part of it in which the segment ends."""
    first_age: Array
    onset: Array
    early_hazard: Array
    added_hazard: Array
    """``leaving`` is multiplied by early_hazard + added_hazard age / (age + onset), where age is
    that of the segment. A track's first is taken to have begun ``first_age`` frames earlier."""
    ending: Array
    """The relative chance that the track ends in it."""
    member: Array
    """(regimes, STATES) 1 for the regime's state."""
    summing: Array
    """Its transpose, which XLA would otherwise form in every frame."""
    switching: Array
    """(STATES, STATES) The chance that a segment of one state gives way to one of another."""
    initial: Array
    """(STATES, 1) The law of a track's first state."""


class Inputs(NamedTuple):
    """One frame of the lanes, each array (lanes,)."""

    frame: Frame
    first_error: Axes
    """The error variance of the track's first point."""
    age: Array
    """Frames since then: 0 in a track's first step."""
    last: Array
    """1 in its last step."""
    log_diffusion: Array
    speed: Array
    """The track's own units."""
    error_doubt: Array
    """The variance of the log of its error variance."""
    on_line: Array
    """1 if the track keeps to its first axis, so that a run can only go forwards or back."""


class Carry(NamedTuple):
    belief: Belief
    weight: Array
    speed_factor: Array
    """The part of a run's weight that stands for the prior of its speed."""
    age: Array
    hazard: Array
    """The mean age of its segment, and the factor that this puts on the chance of a change."""


class Trace(NamedTuple):
    """What the backward pass needs of each frame, each (regimes, lanes) unless stated."""

    weight: Array
    hazard: Array
    fresh: Array
    """The share of the weight that belongs to a segment begun in this frame."""
    fault: Array
    outflow: Array
    """(STATES, lanes) The sum of ``weight * hazard`` before this frame."""


class Likelihood(NamedTuple):
    """A frame's factors in the likelihood of its track, each (lanes,) unless stated."""

    switching: Array
    calm: Array
    """(CALM, lanes)"""
    log_error: Array
    error_doubt: Array
    """The filtered mean and variance of the log factor on the error, before the frame."""


class Posterior(NamedTuple):
    """A frame given its whole track, each (STATES, lanes) unless stated."""

    occupancy: Array
    """The probability of each state during the frame."""
    outflow: Array
    inflow: Array
    """outflow[k] switching[k, l] inflow[l] is that of a change from k to l as the frame begins."""
    fault: Array
    """(lanes,) The probability that its step is a stray or a jump."""


class Future(NamedTuple):
    """What the later frames of a track say."""

    going_on: Array
    """(regimes, lanes) The probability of a segment that lasts into the next frame."""
    worth: Array
    """(STATES, lanes) The probability that a segment ends before it, for each unit of outflow."""


def empty_carry(bank: Bank, dimension: int, lanes: int) -> Carry:
    """Return the state before the first track of each lane."""
    zero = np.zeros((len(bank.prior), lanes), np.float32)
    return Carry(Belief(*[(zero,) * dimension] * 6, *[zero] * 5), zero, zero + 1, zero, zero)


def empty_future(bank: Bank, lanes: int) -> Future:
    """Return what follows the last track of each lane."""
    return Future(*(np.zeros((size, lanes), np.float32) for size in bank.member.shape))


def mean_over_headings(x: Array, dimension: int) -> Array:
    """Return the mean of exp(x (cos(angle) - 1)) over all directions, to about 0.1%."""
    if dimension == 3:
        return jnp.where(x < 0.03, 1 - x, (1 - jnp.exp(-2 * x)) / (2 * x + _TINY))
    if dimension == 1:
        return (1 + jnp.exp(-2 * x)) / 2
    # Bessel's I0, by the rational approximation of Olivares, Martin and Valero (2018).
    root = jnp.sqrt(jnp.sqrt(1 + x**2 / 4))
    return (1 + jnp.exp(-2 * x)) * (1 + 0.24273 * x**2) / ((2 + 0.86046 * x**2) * root)


def run_velocity(belief: Belief, prior: Array, on_line: Array) -> tuple[Array, Array]:
    """Return |b| and J, where a run's steps give its velocity v the likelihood exp(b v - J v²/2).

    ``prior`` is the variance with which the filter began.
    """
    mean = sum(belief.velocity_variance) / len(belief.velocity)
    variance = jnp.where(on_line > 0, belief.velocity_variance[0], mean)
    precision = 1 / jnp.clip(variance, 1e-7 * prior, prior)
    pull = jnp.sqrt(sum(one**2 for one in belief.velocity)) * precision
    return pull, jnp.maximum(precision - 1 / prior, 0)


def _speed_factor(belief: Belief, bank: Bank, unit: Array, on_line: Array) -> Array:
    """Return a run's likelihood under the prior of speeds, over that under the filter's own."""
    dimension, runs = len(belief.velocity), bank.phase >= 0
    prior = jnp.where(runs, bank.velocity_variance * unit**2, 1)
    pull, precision = run_velocity(belief, prior, on_line)
    speed, scatter = bank.speed * unit, bank.speed_variance * unit**2
    wide, narrow = 1 + precision * prior, 1 / (1 + precision * scatter)
    exponent = pull / wide * pull * (scatter - prior) + speed * (2 * pull - speed * precision)
    factor = jnp.exp(jnp.minimum(exponent * narrow / 2, _LARGEST_EXPONENT))
    alignment, side = speed * pull * narrow, jnp.sqrt(wide * narrow)
    free, held = (mean_over_headings(alignment, n) * side**n for n in (dimension, 1))
    return jnp.where(runs, factor * jnp.where(on_line > 0, held, free), 1)


def _new_segments(carry: Carry, bank: Bank, camera: Camera, inputs: Inputs, unit: Array) -> Belief:
    """Return the belief of a segment that begins now. Position and error go on from the last."""
    belief, first = carry.belief, inputs.age == 0

    def moments(mean: Array, variance: Array) -> tuple[Array, Array]:
        centre = (carry.weight * mean).sum(axis=0)
        return centre, jnp.maximum((carry.weight * (variance + mean**2)).sum(axis=0) - centre**2, 0)

    own = jnp.where(bank.relative > 0, jnp.exp(inputs.log_diffusion), 1)
    diffusion = once(jnp.exp(bank.log_diffusion) * own, camera)
    scatter = jnp.maximum(camera.exposure, bank.dynamics.smoothing) / 3 + bank.dynamics.jitter
    position, variance, velocity = [], [], []
    for axis, stretch in enumerate(inputs.frame.stretch):
        mean, spread = moments(belief.position[axis], belief.position_variance[axis])
        blur = scatter * diffusion * bank.dynamics.kick * stretch
        position.append(jnp.where(first, 0, mean))
        start = camera.error_factor * inputs.first_error[axis] + blur
        variance.append(jnp.where(first, start, spread))
        heading = bank.velocity_variance * unit**2 * (1 - inputs.on_line * (axis > 0))
        velocity.append(bank.settled_velocity * diffusion * stretch + heading)
    error, doubt = moments(belief.log_error, belief.error_variance)
    zero = jnp.zeros(())
    zeros = (zero,) * len(position)
    return Belief(
        *(tuple(position), zeros, tuple(variance), zeros, tuple(velocity), zeros),
        bank.log_diffusion + bank.relative * inputs.log_diffusion,
        jnp.where(first, 0, error),
        bank.diffusion_variance,
        zero,
        jnp.where(first, inputs.error_doubt + camera.error_wander, doubt),
    )


def forward_step(
    carry: Carry, inputs: Inputs, bank: Bank, camera: Camera
) -> tuple[Carry, Likelihood, Trace, Evidence]:
    """Take the lanes one frame on."""
    first = inputs.age == 0
    outflow = bank.summing @ (carry.weight * carry.hazard)
    inflow = jnp.where(first, bank.initial, bank.switching.T @ outflow)
    cycle = bank.period * jnp.floor((inputs.age + 0.5) / bank.period)
    admits = (bank.phase < 0) | (inputs.age == cycle + bank.phase)
    stride = jnp.where(first, 1, bank.period / PHASES)
    entering = jnp.where(admits, bank.prior * stride * (bank.member @ inflow), 0)
    staying = jnp.where(first, 0, (bank.lasting - bank.leaving * carry.hazard) * carry.weight)
    predicted = staying + entering
    fresh = jnp.where(bank.phase < 0, entering / (predicted + _TINY), entering > staying)
    fresh = once(jnp.where(first, 1, fresh), camera)

    unit = jnp.where(bank.relative > 0, inputs.speed, 1)
    new = _new_segments(carry, bank, camera, inputs, unit)
    merged = jax.tree.map(
        lambda old, young: once((1 - fresh) * old + fresh * young, camera), carry.belief, new
    )
    dynamics = bank.dynamics._replace(turn=bank.dynamics.turn * unit**2)
    belief, evidence = advance(merged, dynamics, camera, inputs.frame)

    factor = _speed_factor(belief, bank, unit, inputs.on_line) + _LEAST_FACTOR
    joint = predicted * evidence.density * factor / jnp.where(fresh > 0.5, 1, carry.speed_factor)
    total = joint.sum(axis=0) + _TINY
    weight = joint / total
    closing = jnp.where(inputs.last > 0, (weight * bank.ending).sum(axis=0) + _TINY, 1)
    likelihood = Likelihood(
        total * closing, evidence.density[:CALM], new.log_error, new.error_variance
    )
    age = jnp.where(first, bank.first_age, (1 - fresh) * carry.age) + 1
    hazard = bank.early_hazard + bank.added_hazard * age / (age + bank.onset)
    trace = Trace(weight, hazard, fresh, evidence.fault, outflow)
    return Carry(belief, weight, factor, age, hazard), likelihood, trace, evidence


def backward_step(
    future: Future, trace: Trace, last: Array, bank: Bank
) -> tuple[Future, Posterior, Array, Array]:
    """Go one frame back. Also return each regime's posterior, and that of its ending here."""
    final = bank.ending * (1 / ((trace.weight * bank.ending).sum(axis=0) + _TINY))
    ends = trace.weight * jnp.where(last > 0, final, trace.hazard * (bank.member @ future.worth))
    during = jnp.where(last > 0, 0, future.going_on) + ends
    begun = during * trace.fresh
    inflow = bank.summing @ begun / (bank.switching.T @ trace.outflow + _TINY)
    fault = (during * trace.fault).sum(axis=0)
    posterior = Posterior(bank.summing @ during, trace.outflow, inflow, fault)
    return Future(during - begun, bank.switching @ inflow), posterior, during, ends


@compiled
def forward(
    carry: Carry, inputs: Inputs, bank: Bank, camera: Camera
) -> tuple[Carry, tuple[Likelihood, Trace]]:
    """Filter ``FRAMES`` frames of all lanes."""

    def step(carry: Carry, now: Inputs) -> tuple[Carry, tuple[Likelihood, Trace]]:
        carry, likelihood, trace, _ = forward_step(carry, now, bank, camera)
        return carry, (likelihood, trace)

    return jax.lax.scan(step, carry, inputs)


@compiled
def backward(future: Future, trace: Trace, last: Array, bank: Bank) -> tuple[Future, Posterior]:
    """Smooth ``FRAMES`` frames of all lanes."""

    def step(future: Future, now: tuple[Trace, Array]) -> tuple[Future, Posterior]:
        return backward_step(future, *now, bank)[:2]

    return jax.lax.scan(step, future, (trace, last), reverse=True)
