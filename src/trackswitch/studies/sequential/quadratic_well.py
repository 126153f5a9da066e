"""``window-bic`` with any quadratic potential for its well, which explains most of table 7.

A step is normal about -K (x - centre). The method's K is one rate, so its well has 3 parameters
more than free motion; here K is any symmetric matrix, so it has 5.
"""

from typing import Any

import numpy as np
import pandas as pd

from trackswitch.methods.window_bic import confirmed_switches
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.contract import Context
from trackswitch.studies.parameters import Count, Length
from trackswitch.studies.sequential.outcomes import Found, outcome_table
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats

_PARAMETERS = 5


def switches(
    context: Context, *, scenario: Any, window: Length, confirmation: Count, first_frame: int = 0
) -> pd.DataFrame:
    """Return the rows of ``rivals.class_switches`` for this variant."""
    truth, count = Scenario.build(scenario), context.replicates
    if truth.dimension != 2 or truth.missing or truth.n_points <= window:
        raise InputError("scenario: this step needs 2D tracks, without gaps, over a window long.")
    votes = advantage(simulate(truth, count, context.seed, context.name), window) > 0
    windows = votes.shape[1]
    changes, confined = confirmed_switches(votes.ravel(), np.full(count, windows), confirmation)
    track, start = np.divmod(np.union1d(windows * np.arange(count), changes), windows)
    frames = first_frame + np.where(start > 0, start + window // 2, 0)
    found = Found(track, frames, np.where(confined, "subdiffusive", "brownian"))
    return outcome_table({}, {"method": "window-bic"}, found, count, truth)


def advantage(tracks: Floats, window: int) -> Floats:
    """Return the (tracks, windows) BIC(Brownian) - BIC(well) of (tracks, points, 2) positions."""
    (x, y), (u, v) = np.moveaxis(tracks[:, :-1], 2, 0), np.moveaxis(np.diff(tracks, axis=1), 2, 0)

    def mean(values: Floats) -> Floats:
        sums = np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
        return (sums[:, window:] - sums[:, :-window]) / window

    def covariance(one: Floats, other: Floats) -> Floats:
        return mean(one * other) - mean(one) * mean(other)

    xx, yy, xy = covariance(x, x), covariance(y, y), covariance(x, y)
    normal = np.array([[xx, 0 * xx, xy], [0 * xx, yy, xy], [xy, xy, xx + yy]])
    right = np.array([covariance(x, u), covariance(y, v), covariance(y, u) + covariance(x, v)])
    inverse = np.linalg.pinv(normal.transpose(2, 3, 0, 1), hermitian=True)
    explained = np.einsum("itw,twij,jtw->tw", right, inverse, right)
    residual = covariance(u, u) + covariance(v, v) - explained
    return -2 * window * np.log(residual / mean(u**2 + v**2)) - _PARAMETERS * np.log(window)
