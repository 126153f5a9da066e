"""states.csv and rates.csv: the fitted process, in output units."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, gammaincinv, logit

from trackswitch.estimates.scale import Z_95
from trackswitch.methods.auto.intervals import Doubts, doubts_of
from trackswitch.methods.auto.posterior import MoviePosterior
from trackswitch.model.fitting import MovieFit
from trackswitch.model.maximisation import in_focus, optics_information
from trackswitch.model.shapes import Kind
from trackswitch.records.motion import MOTIONS, Motion
from trackswitch.support.ragged import Floats, Ints

_LEAST_RESERVE_SHARE = 0.02
"""Of the movie's time, that a reserve state's segments must hold for it to be listed."""
_FEWEST_EVENTS = 2.0
"""A rate that rests on less than so many events' worth of information may be 0."""
_ORDER = (Motion.IMMOBILE, Motion.SUBDIFFUSIVE, Motion.BROWNIAN, Motion.SUPERDIFFUSIVE)
_SIDES = ("", "_low", "_high")


class Reported(NamedTuple):
    """The reported segments, each (segments,)."""

    state: Ints
    frames: Ints
    columns: dict[str, Floats]


class ProcessTables(NamedTuple):
    states: pd.DataFrame
    rates: pd.DataFrame
    number: Ints
    """(states of the model,) Each one's row in ``states``, or -1."""


def process_tables(
    fit: MovieFit, posterior: MoviePosterior, reported: Reported, dt: float, depth: float | None
) -> ProcessTables:
    """Return the states, slowest first within each class, and the rates between them."""
    states, recording = fit.model.process.states, fit.optics.recording
    time = posterior.occupancy.sum(axis=1, dtype=float)
    held = np.bincount(reported.state, reported.frames, len(states))
    least = 0 if fit.model.process.relative else _LEAST_RESERVE_SHARE * time.sum()
    listed = [k for k, one in enumerate(states) if not one.reserve or held[k] > least]
    squares = np.array([state.mean_squared_step(recording.dimension) for state in states])
    if fit.model.process.relative:
        squares *= np.median(recording.mean_square)
    listed.sort(key=lambda k: (_ORDER.index(states[k].kind.motion), squares[k]))
    number = np.full(len(states), -1)
    number[listed] = np.arange(len(listed))

    doubts = doubts_of(fit.learned, min(fit.learned.expected.time.sum() / time.sum(), 1))
    # A step is seen only if it ends within the focal depth.
    seen = np.ones(len(states)) if depth is None else in_focus(squares, depth / recording.unit)
    switches = posterior.switches * (1 - np.eye(len(states)))
    staying = (
        time - posterior.occupancy[:, recording.offsets[1:] - 2].sum(axis=1) - switches.sum(axis=1)
    )
    exposed = (np.maximum(staying, 0) / seen + (switches / seen).sum(axis=1))[listed]
    switches = switches[np.ix_(listed, listed)]
    events = switches / seen[listed]

    def padded(variances: Floats, counted: Floats) -> Floats:
        """Reserve states have only their counts to go by."""
        full = np.pad(variances, (0, len(states) - len(variances)), constant_values=np.nan)
        full = full[np.ix_(*[listed] * full.ndim)]
        return np.where(np.isnan(full), 2 / np.maximum(counted, 1e-6), full)

    rate = _rate(events, exposed[:, None] * dt, padded(doubts.log_rate, switches))
    leaving = _rate(
        events.sum(axis=1), exposed * dt, padded(doubts.log_dwell, switches.sum(axis=1))
    )
    with np.errstate(divide="ignore"):
        dwell = np.where(leaving[1] > 0, 1 / leaving[0], np.nan), 1 / leaving[2], 1 / leaving[1]
    share = (time / seen)[listed] / (time / seen)[listed].sum()
    margin = (
        Z_95 * np.sqrt(padded(doubts.logit_occupancy, switches.sum(axis=0) + 1)) * (len(listed) > 1)
    )
    occupancy = share, *(expit(logit(share) + side * np.minimum(margin, 30)) for side in (-1, 1))
    diffusion, speed = np.transpose(
        [_parameters(fit, k, doubts, reported, dt) for k in listed], (1, 2, 0)
    )
    quantities = {
        "diffusion_coefficient": diffusion,
        "speed": speed,
        "occupancy": occupancy,
        "mean_dwell": dwell,
    }
    table = {
        "state": number[listed],
        "motion": pd.array([MOTIONS[states[k].kind.motion] for k in listed], dtype="str"),
        **{
            name + side: column
            for name, three in quantities.items()
            for side, column in zip(_SIDES, three, strict=True)
        },
        "time": share * time.sum() * dt,
    }
    before, after = np.nonzero(1 - np.eye(len(listed)))
    rates = {
        f"rate{side}": values[before, after] for side, values in zip(_SIDES, rate, strict=True)
    }
    return ProcessTables(
        pd.DataFrame(table), pd.DataFrame({"before": before, "after": after, **rates}), number
    )


def _rate(events: Floats, time: Floats, log_variance: Floats) -> tuple[Floats, Floats, Floats]:
    """Return a rate and its limits: those of a Poisson count that would be as precise."""
    time = np.maximum(time, 1e-9)
    worth = np.clip(1 / log_variance, 1e-9, np.maximum(events, 1e-9))
    each = np.maximum(events / worth, 1) / time
    low = np.where(worth < _FEWEST_EVENTS, 0, each * gammaincinv(worth, 0.025))
    high = each * gammaincinv(worth + 1, 0.975)
    return events / time, low, np.where(time > 1e-9, high, np.inf)


def _parameters(fit: MovieFit, index: int, doubts: Doubts, reported: Reported, dt: float) -> Floats:
    """Return a state's (2, 3) D and speed, each with its limits."""
    state, recording = fit.model.process.states[index], fit.optics.recording
    result = np.full((2, 3), np.nan)
    if state.reserve:
        own = reported.state == index
        for row, name in enumerate(("diffusion_coefficient", "speed")):
            values = np.array([reported.columns[name + side][own] for side in _SIDES])
            if (known := ~np.isnan(values[0])).any():
                result[row] = np.average(
                    values[:, known], axis=1, weights=reported.frames[own][known]
                )
        return result
    sides, covariance = np.array([0, -Z_95, Z_95]), fit.optics_covariance
    if state.kind is Kind.IMMOBILE:
        highs = reported.columns["diffusion_coefficient_high"][reported.state == index]
        result[0] = 0, 0, np.nanmedian(highs) if np.isfinite(highs).any() else np.inf
        return result
    slopes = optics_information(fit.learned.model, fit.learned.expected)[2][index]
    doubt = min(doubts.log_diffusion[index] + slopes @ covariance @ slopes + 0.01**2, 100)
    result[0] = np.exp(state.log_diffusion + sides * np.sqrt(doubt)) * recording.unit**2 / (2 * dt)
    if state.kind is Kind.RUN:
        speed = state.mean_speed(recording.dimension) * recording.unit / dt
        result[1] = speed * np.exp(sides * np.sqrt(min(doubts.log_speed[index] + 0.01**2, 100)))
    return result
