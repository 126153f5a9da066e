"""The class of each segment, given that all segments of a track share one microscope.

Error looks like confinement, and blur like persistence. So each class is scored under each of a
grid of errors and exposures. What is not stated is averaged over, with a prior that is learned
from the other tracks of the movie; a lone track has only its own segments to go by.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trackswitch.kernels.noise_scores import class_scores
from trackswitch.methods.auto.fine_bank import FINE, LOG_POWER
from trackswitch.methods.auto.likelihood import Fits
from trackswitch.methods.auto.priors import learn_prior
from trackswitch.records.motion import Motion
from trackswitch.support.ragged import Floats, Ints, padded_slice

_BATCH = 256
_CLASSES = 4
# By Family, in nats. A velocity also pays through its prior, within the likelihood.
_FAMILY_PRICES = np.array([0.0, 2.5, 3.6, 3.3, 4.0])
_CLASS_PRICES = np.array([0.0, 3.3, 2.5, 4.0])
# Edges of the cells of error variance, over the movie's typical squared step.
_ERROR_EDGES = np.concatenate([[0], np.geomspace(1e-3, 0.02, 5)[:-1], np.geomspace(0.02, 2, 14)])
_BLURS, _BLUR_PRIOR = np.array([0, 1 / 12, 1 / 6]), np.array([0.6, 0.15, 0.25])
_PRIOR_OF_NO_ERROR = 0.6
_SURCHARGE = 0.8
_STATED_ERROR_TOLERANCE = 1.15


class Optics(NamedTuple):
    """What is known of the microscope; None is unknown."""

    error_variance: float | None
    """Lateral, in output length units squared."""
    blur: float | None


def label(fits: Fits, unit: Floats, track: Ints, optics: Optics, alpha: float) -> Ints:
    """Return the (segments,) Motion codes, from each segment's length unit and track."""
    starts = np.flatnonzero(np.diff(track, prepend=-1))
    owner = np.cumsum(np.diff(track, prepend=track[0]) > 0)
    typical = float(np.median(unit[starts])) ** 2
    bounds, prior, surcharge = _hypotheses(optics, typical)
    scores = _scores(fits, np.log(unit**2 / typical), bounds)

    prices = _CLASS_PRICES + (np.arange(_CLASSES) > 0) * math.log(0.05 / alpha)
    prices = np.asarray(np.maximum(prices, 0), np.float32)[:, None, None]
    # Classes are made cheap here, or error would be blamed for a movie of subdiffusion.
    lenient = np.add.reduceat(
        (scores - np.asarray(_CLASS_PRICES[:, None, None] / 2, np.float32)).max(axis=0), starts
    )
    log_prior = np.log(learn_prior(lenient - surcharge, prior))
    scores -= prices
    own = scores.max(axis=0)
    rest = (np.add.reduceat(own, starts) + log_prior)[owner] - own
    scores += np.asarray(rest - (rest + own).max(axis=1, keepdims=True), np.float32)
    return np.exp(np.maximum(scores, -50)).sum(axis=2).argmax(axis=0)


def _hypotheses(
    optics: Optics, typical: float
) -> tuple[tuple[np.ndarray, np.ndarray], Floats, Floats]:
    """Return (regimes, hypotheses) bounds on the log power, and the priors and surcharges.

    Error and blur can cancel, and then fit whatever the ideal microscope does. So while the prior
    is learned, a hypothesis that needs both pays a surcharge in every track.
    """
    least, most = _ERROR_EDGES, np.append(_ERROR_EDGES[1:], np.inf)
    error_prior = np.full(len(least), (1 - _PRIOR_OF_NO_ERROR) / (len(least) - 1))
    error_prior[0] = _PRIOR_OF_NO_ERROR
    if optics.error_variance is not None:
        stated = np.full(len(least), optics.error_variance / typical)
        least, most = stated / _STATED_ERROR_TOLERANCE, stated * _STATED_ERROR_TOLERANCE + 1e-9
    blurs = _BLURS if optics.blur is None else np.full(len(_BLURS), optics.blur)
    blur, least, most = np.repeat(blurs, len(least)), *np.tile([least, most], len(blurs))
    both = (blur > 0) & (least > 0) & (optics == Optics(None, None))
    blur = blur * FINE.blur_effect[:, None]
    # The error variance is the power times (roughness - 1 + 4 blur) / (4 roughness).
    low, high = ((edge - 1 + 4 * blur) / (4 * edge) for edge in FINE.roughness.T[::2, :, None])
    lowest = np.where(high > 0, np.log(np.maximum(least, 1e-30) / np.maximum(high, 1e-30)), 100)
    highest = np.log(most / np.maximum(low, 1e-30))
    return (
        (np.asarray(lowest, np.float32), np.asarray(highest, np.float32)),
        np.outer(_BLUR_PRIOR, error_prior).ravel(),
        both * _SURCHARGE,
    )


def _scores(fits: Fits, log_unit: Floats, bounds: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """Return the (classes, segments, hypotheses) log likelihood, less each segment's best."""
    # Diffusion that is lost in the error is no simpler than standing still.
    faint = np.interp(np.log(FINE.roughness[:, 1]), np.log([10, 100]), [0, _CLASS_PRICES[-1] + 0.5])
    extra = _FAMILY_PRICES[FINE.family] - _CLASS_PRICES[FINE.motion]
    extra = np.select(
        [FINE.motion == Motion.BROWNIAN, FINE.motion == Motion.IMMOBILE], [faint, 0], extra
    )
    extra += (FINE.motion == Motion.SUBDIFFUSIVE) * np.interp(
        FINE.roughness[:, 1], [1.2, 2], [0, 2]
    )
    weights, best = np.asarray(FINE.weights, np.float32), fits.best()
    best = np.asarray(best - best.max(axis=1, keepdims=True), np.float32)
    power = np.asarray(fits.log_scale + LOG_POWER + log_unit[:, None], np.float32)
    edges = np.searchsorted(FINE.motion, np.arange(_CLASSES + 1))
    batches = []
    for start in range(0, len(best), _BATCH):
        fit, scale, size = (padded_slice(v, start, _BATCH) for v in (best, power, fits.size))
        fine = (
            weights @ fit.T - np.asarray(extra[:, None], np.float32),
            weights @ scale.T,
            np.asarray(size, np.float32),
        )
        batches.append([class_scores(*fine, bounds, span) for span in pairwise(edges)])
    scores = np.concatenate([np.stack(batch).transpose(0, 2, 1) for batch in batches], axis=1)
    return np.maximum(scores[:, : len(best)], -1e5)
