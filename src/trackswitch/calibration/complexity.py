"""The complexity that a new state must pay, in nats, under FIC, AIC and BIC.

FIC's is 2 E[U], where U = max over j of N |B_j|^2 / (2 j (N - j)) for a discrete Brownian bridge B
of N steps, with as many dimensions as a state has local parameters.
"""

import math

import numpy as np
from scipy.special import expit

from trackswitch.calibration.cache import Arrays, disk_cached
from trackswitch.kernels.bridge import bridge_peaks
from trackswitch.kernels.keys import key_for
from trackswitch.support.ragged import Floats, Ints, padded_slice

MOST_PARAMETERS = 8
"""Stiffness, coupling, and a level and a slope on each of three axes."""
PATHS = 4096
_MOST_PLACES = 512
# A diffusion watched at intervals peaks lower than it does in between, by this many standard
# deviations of one interval's increment: -zeta(1/2) / sqrt(2 pi) (Siegmund's correction).
_OVERSHOOT = 0.5826


def nesting_complexity(criterion: str, observations: Ints, parameters: int, seed: int) -> Floats:
    """Return what a state with ``parameters`` of its own pays in signals of these lengths."""
    if criterion != "fic" or not parameters:
        return regular_complexity(criterion, observations, parameters)
    powers = np.log2(np.maximum(observations, 2))
    nodes = np.union1d(np.floor(powers), np.ceil(powers))
    table = [
        simulated_complexity(2 ** int(node), PATHS, seed)["value"][parameters - 1] for node in nodes
    ]
    return np.interp(powers, nodes, table)


def regular_complexity(criterion: str, observations: Ints, parameters: int) -> Floats:
    """Return the complexity of parameters that involve no search, for which FIC equals AIC."""
    each = np.log(observations) / 2 if criterion == "bic" else np.ones(len(observations))
    return parameters * each


@disk_cached
def simulated_complexity(observations: int, paths: int, seed: int) -> Arrays:
    """Return 2 E[U] and its standard error, each (MOST_PARAMETERS,), for 1, 2, ... parameters.

    A long bridge is drawn at every place near its ends and ever more sparsely towards its middle,
    where it changes slowly, so the cost does not grow with its length.
    """
    if observations <= _MOST_PLACES:
        places = np.arange(1.0, observations)
    else:
        reach = math.log(observations - 1)
        places = np.unique(np.rint(observations * expit(np.linspace(-reach, reach, _MOST_PLACES))))
    spacing = np.diff(np.log(places / (observations - places)) / 2)
    lift = _OVERSHOOT * np.sqrt(2 * spacing) * (1 - 1 / np.sqrt(np.diff(places)))
    peaks = bridge_peaks(
        key_for(seed, "complexity", observations),
        (MOST_PARAMETERS, paths),
        padded_slice(np.append(np.inf, spacing).astype(np.float32), 0, _MOST_PLACES),
        padded_slice(np.append(0, lift).astype(np.float32), 0, _MOST_PLACES),
        len(places),
    )
    doubled = 2 * np.asarray(peaks, np.float64)
    return {"value": doubled.mean(axis=1), "error": doubled.std(axis=1) / math.sqrt(paths)}
