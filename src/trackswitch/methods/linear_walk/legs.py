"""Legs, the stretches of constant velocity between changes: their fits, and how they differ."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from trackswitch.kernels.moving_fits import RESOLUTION
from trackswitch.methods.contract import Columns, segment_rows
from trackswitch.methods.linear_walk.scan import turn_between
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints


@dataclass(frozen=True)
class LegFits:
    """One model's fit to each leg, in length units and frames."""

    velocity: Floats
    """(legs, dimension)"""
    precision: Floats
    """(legs,) The noise variance over that of one component of the velocity."""
    variance: Floats
    """(legs,) Of the noise, per axis; never 0."""
    freedom: Ints
    """(legs,) Degrees of freedom of ``variance``."""
    correlation: Floats
    """(legs,) Of successive residuals; both models take it to be 0."""

    @property
    def speed(self) -> Floats:
        return np.linalg.norm(self.velocity, axis=1)

    @property
    def error(self) -> Floats:
        """(legs,) The standard error of one component of the velocity."""
        return np.sqrt(self.variance / self.precision)

    def p_standing(self) -> Floats:
        """Return the p-value of the velocity 0."""
        dimension = self.velocity.shape[1]
        return special.fdtrc(dimension, self.freedom, (self.speed / self.error) ** 2 / dimension)


def legs_between(pieces: Pieces, changes: Ints, windows: Ints) -> dict[str, LegFits]:
    """Fit the legs between ``changes``, which these ``windows`` found.

    A change is placed only to within a few points, and those would bend the legs beside it. So a
    quarter of its window, but no more than a quarter of the leg, is left out on either side.
    """
    first, last = segment_rows(pieces, changes)
    after, most = np.searchsorted(first, changes), (last - first) // 4
    first[after] += np.minimum(windows // 4, most[after])
    last[after - 1] -= np.minimum(windows // 4, most[after - 1])
    return fit_legs(pieces, first, last)


def fit_legs(pieces: Pieces, first: Ints, last: Ints) -> dict[str, LegFits]:
    """Fit both models (section 2.3) to the rows ``first`` to ``last``, with their true times."""
    legs = pieces.cut(first, last)
    starts, ends, count = legs.offsets[:-1], legs.offsets[1:] - 1, legs.lengths
    least_variance = (RESOLUTION * pieces.step_scale[pieces.piece_of(first)]) ** 2
    freedom = legs.dimension * np.maximum(count - 2, 1)

    def fitted(velocity: Floats, precision: Floats, residuals: Floats) -> LegFits:
        variance = legs.sum_by_piece(np.einsum("ij,ij->i", residuals, residuals)) / freedom
        variance = np.maximum(variance, least_variance)
        products = np.einsum("ij,ij->i", residuals, np.roll(residuals, -1, axis=0))
        products[ends] = 0
        correlation = legs.sum_by_piece(products) / (freedom * variance)
        return LegFits(velocity, precision, variance, freedom, correlation)

    values = np.column_stack([legs.frames, legs.positions])
    values -= legs.per_point(values[starts])
    values -= legs.per_point(legs.sum_by_piece(values) / count[:, None])
    times, places = values[:, :1], values[:, 1:]
    spread = legs.sum_by_piece(times**2)
    slope = legs.sum_by_piece(times * places) / spread
    linear = fitted(slope, spread[:, 0], places - times * legs.per_point(slope))

    elapsed, durations = times[ends] - times[starts], legs.durations[:, None]
    drift = (legs.positions[ends] - legs.positions[starts]) / elapsed
    kicks = (legs.steps - durations * legs.per_point(drift)) / np.sqrt(durations)
    kicks[ends] = 0
    return {"LW": linear, "RW": fitted(drift, elapsed[:, 0], kicks)}


def describe_legs(legs: dict[str, LegFits], model: str, dt: float) -> Columns:
    """Return the columns of segments.csv. A leg that stands perfectly still has no direction."""
    fits = legs[model]
    x, y, *z = np.where(fits.speed > 0, fits.velocity.T, np.nan)
    columns = {"speed": fits.speed / dt, "direction": np.degrees(np.arctan2(y, x))}
    if z:
        columns["elevation"] = np.degrees(np.arctan2(z[0], np.hypot(x, y)))
    if model == "RW":
        return columns | {"diffusion_coefficient": fits.variance / (2 * dt)}
    return columns | {"scatter": np.sqrt(fits.variance)}


def describe_changes(fits: LegFits, after: Ints, dt: float, alpha: float) -> Columns:
    """Say what changed between the legs ``after - 1`` and ``after``, and by how much.

    Equal speeds and equal directions each get a likelihood-ratio test at the level ``alpha``.
    Something did change, so if neither test rejects, the smaller p-value decides. A leg that
    cannot be told from standing has no direction to compare.
    """
    before, speed, error = after - 1, fits.speed, fits.error
    turn = turn_between(fits.velocity[before], fits.velocity[after])
    gain = speed[after] - speed[before]
    p_speed = special.chdtrc(1, (gain / np.hypot(error[before], error[after])) ** 2)

    # The best common direction explains the larger eigenvalue, or past a right angle just one leg.
    one, other = (speed[before] / error[before]) ** 2, (speed[after] / error[after]) ** 2
    shared = one * other * np.maximum(np.cos(turn), 0) ** 2
    unexplained = (one + other) / 2 - np.sqrt(((one - other) / 2) ** 2 + shared)
    p_turn = special.chdtrc(fits.velocity.shape[1] - 1, np.maximum(unexplained, 0))
    stands = fits.p_standing() > alpha
    p_turn[stands[before] | stands[after]] = 1

    both = np.maximum(p_speed, p_turn) < alpha
    return {
        "changed": np.select([both, p_turn < p_speed], ["both", "direction"], "speed"),
        "turn": np.where(np.minimum(one, other) > 0, np.degrees(turn), np.nan),
        "speed_change": gain / dt,
    }
