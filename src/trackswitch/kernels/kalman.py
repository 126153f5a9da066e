"""One frame of a bank of Kalman filters, each of which also learns its own D and error.

On each axis a regime moves the position x by a step u + w, and carries u from frame to frame:

    x' = x + u + w,    u' = memory u + feedback w + turn,    w ~ N(0, kick s)

where s = 2 D dt. The camera records x + (1 - exposure / 2) (u + w), plus an error of variance e
and the scatter of the path within the exposure. Innovations follow Student's law. log s and the
log of a factor on e are unknown, and each filter holds a normal posterior of the two, updated by
one Fisher scoring step a frame. docs/methods/auto.md has the whole model.

Arrays are (regimes, lanes), or broadcast to it. A tuple holds one array for each axis.
"""

from typing import Any, NamedTuple, TypeAlias

import jax.numpy as jnp

Array: TypeAlias = Any
"""JAX's within a kernel, and NumPy's on the way in and out."""
Axes = tuple[Array, ...]
_LARGEST_UPDATE = 0.7
"""Of log s or log e in one frame, beyond which a scoring step is not to be trusted."""
_LEAST_DENSITY = 1e-30


class Dynamics(NamedTuple):
    """The coefficients of the regimes, each (regimes, 1)."""

    memory: Array
    feedback: Array
    kick: Array
    turn: Array
    """The variance that a frame adds to u."""
    jitter: Array
    smoothing: Array
    """Scatter of the position as a share of w's variance, and blur beyond the camera's. With them
    the model comes near to fractional motion, which is rough or smooth on every scale."""


class Camera(NamedTuple):
    """What the whole movie shares, as scalars."""

    exposure: Array
    tail: Array
    """One over the degrees of freedom of the innovations."""
    error_factor: Array
    """Multiplies every error variance."""
    error_memory: Array
    error_wander: Array
    """The log factor on e is autoregressive, with this memory and stationary variance."""
    stray_rate: Array
    jump_rate: Array
    peak: Array
    """The density of a standardised innovation at 0, times the chance of no fault."""
    one: Array
    """1, for ``once``."""


class Frame(NamedTuple):
    """What the lanes observe in one frame, each (lanes,)."""

    step: Axes
    """From the last recorded point to this one; 0 if this frame has none."""
    error: Axes
    """The variance of this point's error."""
    stretch: Axes
    """Each axis's factor on s."""
    seen: Array
    """1 if the frame has a point, else 0."""
    returns: Array
    """1 if the next step leads back, so that a fault here would be a stray and not a jump."""
    fault_density: Array
    """The density of the step if it is a fault."""


class Belief(NamedTuple):
    """A filter's posterior. The position is measured from the last recorded point."""

    position: Axes
    velocity: Axes
    position_variance: Axes
    covariance: Axes
    velocity_variance: Axes
    past_innovations: Axes
    """Their sum, discounted as the filter forgets them."""
    log_diffusion: Array
    log_error: Array
    diffusion_variance: Array
    parameter_covariance: Array
    error_variance: Array


class Evidence(NamedTuple):
    """What one frame says under each regime."""

    density: Array
    """Of the observed step, given the past."""
    fault: Array
    """The probability that the step is a stray or a jump."""
    used: Array
    """The weight of the frame in the scores: 0 if it is missing or a fault."""
    squared: Array
    """The squared standardised innovation, summed over the axes."""
    size_score: Array
    """The derivative of the log density by the log of the innovation's variance."""
    diffusion_score: Array
    blur_score: Array
    """Its derivatives by log s and by the exposure. That by log e is the rest of ``size_score``."""
    gain: Array
    """1 - e / (the innovation's variance)."""
    motion_share: Array
    """s / (the innovation's variance)."""


def once(value: Array, camera: Camera) -> Array:
    """Return ``value``, computed once however many use it.

    XLA's CPU compiler repeats cheap arithmetic in every loop that needs its result, but it stores
    a quotient. So this divides by a 1 that the compiler cannot see.
    """
    return value / camera.one


def sensitivities(gain: Array) -> tuple[Array, Array, Array]:
    """Return how log s moves a settled filter, and the information in its gain, for each axis.

    The first two are the derivatives by log s of the log innovation variance and of the gain.
    Those by log e are one minus the first, and minus the second.
    """
    inverse = 1 / (2 - gain)
    return gain * inverse, gain * (1 - gain) * inverse, inverse / (gain + 1e-4)


def advance(
    belief: Belief, dynamics: Dynamics, camera: Camera, frame: Frame
) -> tuple[Belief, Evidence]:
    """Predict one frame ahead and update on its point."""
    axes, freedom = range(len(frame.step)), 1 / camera.tail
    memory, feedback, kick, turn, jitter, smoothing = dynamics
    exposure = camera.exposure + smoothing * (1 - camera.exposure)
    lag, scatter = 1 - exposure / 2, exposure / 3 - exposure**2 / 4 + jitter
    diffusion = jnp.exp(belief.log_diffusion)
    factor = camera.error_factor * jnp.exp(belief.log_error)
    x, u, xx, xu, uu, past = belief[:6]

    kicks = [diffusion * kick * frame.stretch[a] for a in axes]
    errors = [factor * frame.error[a] for a in axes]
    with_x = [xx[a] + (1 + lag) * xu[a] + lag * (uu[a] + kicks[a]) for a in axes]
    with_u = [memory * (xu[a] + lag * uu[a]) + feedback * lag * kicks[a] for a in axes]
    precision = [
        1 / (xx[a] + 2 * lag * xu[a] + lag**2 * uu[a] + (lag**2 + scatter) * kicks[a] + errors[a])
        for a in axes
    ]
    innovation = [frame.step[a] - x[a] - lag * u[a] for a in axes]
    scaled = [once(innovation[a] * precision[a], camera) for a in axes]
    squared = once(sum(innovation[a] * scaled[a] for a in axes), camera)

    log_kernel = -(freedom + len(axes)) / 2 * jnp.log(1 + squared / (freedom - 2))
    volume = jnp.sqrt(precision[0] * precision[1] if len(axes) > 1 else precision[0])
    volume = volume * jnp.sqrt(precision[2]) if len(axes) > 2 else volume
    rate = jnp.where(frame.returns > 0, camera.stray_rate, camera.jump_rate)
    sound = camera.peak * jnp.exp(log_kernel) * volume
    faulty = rate * frame.fault_density + _LEAST_DENSITY
    density = jnp.where(frame.seen > 0, sound + faulty, 1)
    fault = frame.seen * faulty / density
    used = frame.seen - fault
    jump = fault * (1 - frame.returns)

    # A stray is a missing point. After a jump the position is known only as well as the new point.
    spread = [used * (precision[a] - fault * frame.returns * scaled[a] ** 2) for a in axes]
    new_xx = [xx[a] + 2 * xu[a] + uu[a] + kicks[a] - spread[a] * with_x[a] ** 2 for a in axes]
    new_xu = [
        memory * (xu[a] + uu[a]) + feedback * kicks[a] - spread[a] * with_x[a] * with_u[a]
        for a in axes
    ]
    new_uu = [
        memory**2 * uu[a] + feedback**2 * kicks[a] + turn - spread[a] * with_u[a] ** 2 for a in axes
    ]
    new_x = [x[a] + u[a] - frame.step[a] + used * with_x[a] * scaled[a] for a in axes]

    weight = used * (freedom + len(axes)) / (freedom - 2 + squared)
    gains = [once(1 - errors[a] * precision[a], camera) for a in axes]
    shares = [diffusion * precision[a] * frame.stretch[a] for a in axes]
    # A parameter moves the size of the innovations, and their correlation with those before.
    by_size = [(weight * innovation[a] * scaled[a] - used) / 2 for a in axes]
    by_gain = [weight * scaled[a] * past[a] for a in axes]
    size, shift, information = zip(*map(sensitivities, gains), strict=True)
    size_score = once((weight * squared - used * len(axes)) / 2, camera)
    by_s = once(sum(size[a] * by_size[a] + shift[a] * by_gain[a] for a in axes), camera)
    # Blur acts as an error variance of -exposure s / 6.
    by_blur = sum(
        shares[a] / (6 * (2 - gains[a])) * (gains[a] * by_gain[a] - 2 * by_size[a]) for a in axes
    )
    i_ss = used * sum(size[a] ** 2 / 2 + shift[a] ** 2 * information[a] for a in axes)
    i_size = used * sum(size) / 2
    fisher = i_ss, i_size - i_ss, used * len(axes) / 2 - 2 * i_size + i_ss
    updated = Belief(
        tuple((1 - jump) * new_x[a] for a in axes),
        tuple(memory * u[a] + used * with_u[a] * scaled[a] for a in axes),
        tuple(jnp.maximum((1 - jump) * new_xx[a], 0) + jump * errors[a] for a in axes),
        tuple((1 - jump) * new_xu[a] for a in axes),
        tuple(jnp.maximum(new_uu[a], 0) for a in axes),
        tuple(past[a] + used * (innovation[a] - gains[a] * past[a]) for a in axes),
        *_learn_scales(belief, camera, (by_s, size_score - by_s), fisher),
    )
    means = sum(gains) / len(axes), sum(shares) / len(axes)
    return updated, Evidence(density, fault, used, squared, size_score, by_s, by_blur, *means)


def _learn_scales(
    belief: Belief, camera: Camera, scores: tuple[Array, ...], fisher: tuple[Array, ...]
) -> tuple[Array, ...]:
    """Update the posterior of log s and log e on one frame, and let e wander."""
    by_s, by_e = scores
    i_ss, i_se, i_ee = (once(one, camera) for one in fisher)
    # (1 / P + I)^-1, written so that P may be singular.
    ss, se, ee = belief.diffusion_variance, belief.parameter_covariance, belief.error_variance
    area = ss * ee - se**2
    scale = 1 + ss * i_ss + 2 * se * i_se + ee * i_ee + area * (i_ss * i_ee - i_se**2)
    ss, se, ee = (ss + area * i_ee) / scale, (se - area * i_se) / scale, (ee + area * i_ss) / scale
    moves = (ss * by_s + se * by_e, se * by_s + ee * by_e)
    move_s, move_e = (jnp.clip(move, -_LARGEST_UPDATE, _LARGEST_UPDATE) for move in moves)
    keep = camera.error_memory
    return (
        belief.log_diffusion + move_s,
        keep * (belief.log_error + move_e),
        ss,
        keep * se,
        keep**2 * ee + (1 - keep**2) * camera.error_wander,
    )
