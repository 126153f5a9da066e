"""The expected scores and information from which the parameters of the model are learned."""

from typing import NamedTuple

import jax
import jax.numpy as jnp

from trackswitch.kernels.kalman import Array, Camera, Evidence, sensitivities
from trackswitch.kernels.partitions import (
    Bank,
    Carry,
    Future,
    Inputs,
    Likelihood,
    Posterior,
    Trace,
    backward_step,
    compiled,
    forward_step,
    run_velocity,
)


class Detail(NamedTuple):
    """What each filter made of a frame, each (frames, regimes, lanes)."""

    evidence: Evidence
    log_diffusion: Array
    diffusion_variance: Array
    pull: Array
    precision: Array
    """As ``run_velocity`` returns them."""


class Scores(NamedTuple):
    """Sums over frames, with the regimes on the first axis. The kernel adds a last one of lanes."""

    segments: Array
    """The expected number of segments."""
    diffusion: Array
    """(regimes, 4) The score and information of the mean of log s, then those of its variance."""
    speed: Array
    """(regimes, 4) The same of a run's speed, and of the variance about it."""
    optics: Array
    """(regimes, 3) The scores of log s, the log factor on the error, and the exposure."""
    optics_information: Array
    """(regimes, 3, 3)"""
    tails: Array
    """(regimes, 3) The frames used, and their sums of two bounded functions of the innovation."""


class StateScores(NamedTuple):
    """The same scores of the mean log s and the speed, each (frames, STATES, lanes)."""

    diffusion: Array
    speed: Array


@compiled
def forward_in_detail(
    carry: Carry, inputs: Inputs, bank: Bank, camera: Camera
) -> tuple[Carry, tuple[Likelihood, Trace, Detail]]:
    """Filter as ``partitions.forward`` does, for a bank in absolute units."""
    prior = jnp.where(bank.phase >= 0, bank.velocity_variance, 1)

    def step(carry: Carry, now: Inputs) -> tuple[Carry, tuple[Likelihood, Trace, Detail]]:
        carry, likelihood, trace, evidence = forward_step(carry, now, bank, camera)
        belief, evidence = carry.belief, evidence._replace(density=None, fault=None)
        scale = belief.log_diffusion, belief.diffusion_variance
        velocity = run_velocity(belief, prior, now.on_line)
        return carry, (likelihood, trace, Detail(evidence, *scale, *velocity))

    return jax.lax.scan(step, carry, inputs)


@compiled
def backward_with_scores(
    future: Future,
    trace: Trace,
    detail: Detail,
    inputs: Inputs,
    bank: Bank,
    camera: Camera,
    population: tuple[Array, Array],
) -> tuple[Future, tuple[Posterior, StateScores], Scores]:
    """Smooth, and sum the scores. ``population`` holds each regime's state's mean and variance
    of log s, each (regimes, 1)."""
    dimension = len(inputs.first_error)

    def step(future: Future, now: tuple[Trace, Array]) -> tuple[Future, tuple]:
        future, *rest = backward_step(future, *now, bank)
        return future, tuple(rest)

    future, (posterior, during, ends) = jax.lax.scan(
        step, future, (trace, inputs.last), reverse=True
    )
    ends *= jnp.minimum(inputs.frame.seen + inputs.age, 1)[:, None]  # Padding holds no segment.
    diffusion = [ends * one for one in _diffusion_terms(detail, bank, *population)]
    directions = jnp.where(inputs.on_line > 0, 1, dimension)[:, None]
    speed = [ends * one for one in _speed_terms(detail, bank, directions)]
    optics, information = _optics_terms(detail.evidence, during, dimension)
    weight, squared = during * detail.evidence.used, detail.evidence.squared
    bounded = squared / (squared + 2 * dimension)

    def total(terms: list[Array]) -> Array:
        return jnp.stack([_over_frames(term) for term in terms], axis=1)

    scores = Scores(
        _over_frames(ends),
        total(diffusion),
        total(speed),
        total(optics),
        total(information)[:, jnp.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])],
        total([weight, weight * bounded, weight * bounded**2]),
    )
    by_state = StateScores(bank.summing @ diffusion[0], bank.summing @ speed[0])
    return future, (posterior, by_state), scores


def _over_frames(values: Array) -> Array:
    """Sum the first axis by halves. XLA's own sums round differently on each number of threads."""
    while len(values) > 1:
        values = values[: len(values) // 2] + values[len(values) // 2 :]
    return values[0]


def _diffusion_terms(detail: Detail, bank: Bank, mean: Array, variance: Array) -> list[Array]:
    """Each segment measures its own log s, which is a draw from its state's normal law."""
    doubt, prior = detail.diffusion_variance, bank.diffusion_variance
    gained = jnp.maximum(prior - doubt, 0)
    weight = gained / (doubt * prior + gained * variance + 1e-12)
    offset = detail.log_diffusion - mean
    excess = (offset**2 + doubt - variance) / variance**2
    return [offset / variance, weight, excess / 2, weight**2 / 2]


def _speed_terms(detail: Detail, bank: Bank, dimension: Array) -> list[Array]:
    narrow = 1 / (1 + detail.precision * bank.speed_variance)
    pull, precision = detail.pull * narrow, detail.precision * narrow
    x = bank.speed * pull
    # The mean cosine between the true and the fitted heading: a ratio of Bessel functions.
    half = (dimension - 1) / 2
    cosine = x / (half + jnp.sqrt(x**2 + (half + 1) ** 2 / (1 + x**2 / 6)))
    expected = precision * bank.speed
    scatter = (pull - expected) ** 2 + 2 * pull * expected * (1 - cosine) - dimension * precision
    return [pull * cosine - expected, precision, scatter / 2, dimension * precision**2 / 2]


def _optics_terms(
    evidence: Evidence, during: Array, dimension: int
) -> tuple[list[Array], list[Array]]:
    """Each parameter moves the size of the innovations and the filter's best gain."""
    size, shift, information = sensitivities(evidence.gain)
    blur = evidence.motion_share / (6 * (2 - evidence.gain))
    effects = [(size, shift), (1 - size, -shift), (-2 * blur, evidence.gain * blur)]
    count = during * evidence.used * dimension
    by_error = evidence.size_score - evidence.diffusion_score
    scores = [during * one for one in (evidence.diffusion_score, by_error, evidence.blur_score)]
    products = [
        count * (a * c / 2 + b * d * information)
        for index, (a, b) in enumerate(effects)
        for c, d in effects[index:]
    ]
    return scores, products
