"""Each state's parameters in output units, with 95% intervals given the change points."""

import numpy as np
from scipy.special import chdtri, stdtrit

from trackswitch.methods.fic.family import GLOBAL, LOCAL
from trackswitch.methods.fic.likelihood import Model, StateFit
from trackswitch.methods.fic.observations import Moments
from trackswitch.records.movie import AXES
from trackswitch.support.ragged import Floats, Ints

_TAIL = 0.025


def state_columns(model: Model, first: Ints, stop: Ints) -> dict[str, Floats]:
    """Return the (states,) estimates. A fixed parameter's interval has no width."""
    observations, family = model.observations, model.family
    moments, piece = observations.moments(first, stop), observations.piece[first]
    fit, scale = model.fit(moments, piece), observations.scale[piece]

    numbers, freedom = _degrees_of_freedom(model, moments, piece)
    stiffness = 1 / (fit.variance * scale**2)
    low, high = (stiffness * chdtri(freedom, tail) / numbers for tail in (1 - _TAIL, _TAIL))
    # Student's quantile, times what the maximum likelihood variance lacks.
    reach = stdtrit(freedom, 1 - _TAIL) * np.sqrt(numbers / freedom)
    if isinstance(family.stiffness, float):
        low, high, reach = stiffness, stiffness, np.full(len(piece), stdtrit(np.inf, 1 - _TAIL))
    columns = {"stiffness": stiffness, "stiffness_low": low, "stiffness_high": high}

    coupling, margin = 1 - fit.pull, reach * _pull_error(model, fit, piece)
    columns |= {
        name: np.clip(values, -1, 1)
        for name, values in _interval("coupling", coupling, margin).items()
    }
    # Where the state may be a free walk, the data put no bound on its level.
    pull = np.where(fit.pull > margin, fit.pull, np.nan)
    slope, slope_error = _slope(model, moments, piece, fit.variance, pull)
    if not family.is_walk:
        level, error = _level(model, moments, piece, fit.variance, pull, slope, slope_error)
        for axis, values in zip(AXES, level * scale + observations.centre[:, piece], strict=False):
            columns |= _interval(f"level_{axis}", values, reach * error * scale)
    if family.has_slope:
        velocity = slope * scale / observations.dt
        for axis, values in zip(AXES, velocity, strict=False):
            margin = reach * slope_error * scale / observations.dt
            columns |= _interval(f"slope_{axis}", values, margin)
        columns |= _heading(velocity)
    return columns | _continuous_time(columns, np.isfinite(pull), observations.dt)


def _degrees_of_freedom(model: Model, moments: Moments, piece: Ints) -> tuple[Floats, Floats]:
    """Return how many numbers lie behind each state's variance, and how many of them are free."""
    family, dimension = model.family, model.observations.dimension
    numbers = moments.size * dimension
    freedom = numbers - (family.parameters(LOCAL, dimension) - (family.stiffness == LOCAL))
    if family.stiffness == GLOBAL:
        numbers, freedom = (model.pool(values, piece)[piece] for values in (numbers, freedom))
        freedom -= family.parameters(GLOBAL, dimension) - 1
    return numbers, np.maximum(freedom, 1)


def _pull_error(model: Model, fit: StateFit, piece: Ints) -> Floats:
    precision = fit.curvature / fit.variance
    if model.family.coupling == GLOBAL:
        precision = model.pool(precision, piece)[piece]
    return precision**-0.5 * isinstance(model.family.coupling, str)


def _slope(
    model: Model, moments: Moments, piece: Ints, variance: Floats, pull: Floats
) -> tuple[Floats, Floats]:
    """Return the (dimension, states) slopes (equation 30) and their (states,) standard errors."""
    role, trend = model.family.slope, moments.trend
    if role == GLOBAL:
        return model.slope[:, piece], model.pooled_slope(moments, piece)[1][piece] ** -0.5
    if role != LOCAL or trend is None:
        return model.slope[:, piece], np.zeros(len(piece))
    if model.family.is_walk:
        return moments.step, np.sqrt(variance / moments.size)
    slope = (trend.step_time / pull + trend.start_time) / trend.time_time
    return slope, np.sqrt(variance / trend.time_time) / pull


def _level(
    model: Model,
    moments: Moments,
    piece: Ints,
    variance: Floats,
    pull: Floats,
    slope: Floats,
    slope_error: Floats,
) -> tuple[Floats, Floats]:
    """Return the levels (equation 26) at the mean time of each state's points, and their errors."""
    if model.family.level == LOCAL:
        level = moments.start + (moments.step - slope) / pull + slope
        error = np.sqrt(variance / moments.size + ((1 - pull) * slope_error) ** 2) / pull
        return level, error
    time = moments.trend.time + 1 if moments.trend else 0
    level, error = model.level[:, piece] + slope * time, np.abs(slope_error * time)
    if model.family.level == GLOBAL:
        bounded = model.pool(np.isfinite(pull).astype(int), piece)[piece] > 0
        level = np.where(bounded, level, np.nan)
        error = np.hypot(error, model.pooled_level(moments, piece)[1][piece] ** -0.5)
    return level, error


def _heading(velocity: Floats) -> dict[str, Floats]:
    columns = {"speed": np.linalg.norm(velocity, axis=0)}
    if len(velocity) > 1:
        columns["direction"] = np.degrees(np.arctan2(velocity[1], velocity[0]))
    if len(velocity) > 2:
        columns["elevation"] = np.degrees(np.arctan2(velocity[2], np.hypot(*velocity[:2])))
    return columns


def _continuous_time(
    columns: dict[str, Floats], confined: np.ndarray, dt: float
) -> dict[str, Floats]:
    """Return D and the relaxation time of the Ornstein-Uhlenbeck process with these samples.

    It has coupling = exp(-dt / time) and 1 / stiffness = D time (1 - coupling^2). Where the
    coupling may be 0, the state relaxes within a frame, and neither can be told.
    """
    coupling = np.where(columns["coupling_low"] > 0, columns["coupling"], np.nan)
    rate = np.maximum(-np.log(coupling), 1e-12)
    return {
        "diffusion_coefficient": rate / (-np.expm1(-2 * rate) * columns["stiffness"] * dt),
        "relaxation_time": np.where(confined, dt / rate, np.nan),
    }


def _interval(name: str, values: Floats, margin: Floats) -> dict[str, Floats]:
    return {name: values, f"{name}_low": values - margin, f"{name}_high": values + margin}
