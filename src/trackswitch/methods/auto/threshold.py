"""The test of a track against one Brownian regime, with a threshold that is simulated.

The null tracks copy the movie's own: their lengths, gaps and D, under the fitted microscope.
"""

import math
from dataclasses import replace

import numpy as np
import scipy

from trackswitch.methods.auto.posterior import (
    MoviePosterior,
    Windows,
    log_bayes_factors,
    windows_of,
)
from trackswitch.methods.auto.segmentation import Segments, change_evidence
from trackswitch.model.bank import regimes_of
from trackswitch.model.expectation import Model
from trackswitch.model.fitting import MovieFit
from trackswitch.model.lanes import batches, own_diffusion
from trackswitch.model.microscope import ERROR_MEMORY, Microscope
from trackswitch.model.priors import alert_prior
from trackswitch.model.recording import Recording, Stretches
from trackswitch.model.shapes import Kind
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Bools, Floats, owners, ranges
from trackswitch.support.threads import in_threads

_GUARDED_SHARE = 0.25
_LENGTH_RATIO = 3
"""Windows whose lengths differ by less share a threshold."""
_NULL_STEPS, _NULL_WINDOWS = 190_000, (384, 1920)
_STANDARD_ERRORS = 1.0
_FEWEST_EXCEEDANCES = 12


def changing_pieces(
    pieces: Pieces, fit: MovieFit, posterior: MoviePosterior, tested: Bools, settings: Settings
) -> tuple[Bools, dict[str, object]]:
    """Return which pieces depart from one Brownian regime. A track's windows share its alpha."""
    optics, changing = fit.optics, np.zeros(len(pieces), bool)
    chosen = np.flatnonzero(tested[optics.stretches.piece])
    if not len(chosen):
        return changing, {"threshold_range": []}
    piece, _, steps = optics.stretches.take(chosen)
    levels = settings.alpha * steps / np.bincount(pieces.track[piece], steps)[pieces.track[piece]]
    windows = windows_of(optics).take(chosen)
    model = fit.model._replace(process=replace(fit.model.process, ending=None))
    statistic, least = posterior.statistic[chosen], 0.0
    if not fit.trusted:  # Each track would be judged by what it had itself taught the model.
        model, least = model._replace(process=alert_prior()), -np.inf
        statistic = _window_statistics(optics.recording, windows, model)
    needed = np.maximum(_thresholds(optics.recording, windows, model, levels, settings.seed), least)
    changing[piece[statistic > needed]] = True
    return changing, {"threshold_range": [float(needed.min()), float(needed.max())]}


def doubtful_pieces(
    fit: MovieFit, posterior: MoviePosterior, found: Segments, alpha: float
) -> Bools:
    """Return the pieces that are mostly not free, and in which no change is sure at this level.

    Such a piece departs from Brownian motion whether it changes or not, so the test is no guard.
    """
    piece, free = np.cumsum(found.opens) - 1, fit.model.process.of_kind(Kind.FREE)[found.state]
    time = found.time.sum(axis=0)
    unguarded = np.bincount(piece, time * free) < np.bincount(piece, time) * _GUARDED_SHARE
    unguarded &= np.bincount(piece) > 1
    if not unguarded.any():
        return unguarded
    surest = np.zeros(len(unguarded))
    np.maximum.at(surest, piece[~found.opens], change_evidence(found, posterior))
    stretches = np.bincount(fit.optics.stretches.piece, minlength=len(surest))
    return unguarded & (np.exp(-surest) > alpha / np.maximum(stretches, 1))


def _window_statistics(recording: Recording, windows: Windows, model: Model) -> Floats:
    """Return the log Bayes factor of each window."""
    bank, camera = regimes_of(model.process).bank, model.microscope.camera(recording.dimension)

    def filtered(batch: slice) -> Floats:
        lanes = windows.lanes(recording, batch, model.microscope.exposure)
        return log_bayes_factors(lanes, lanes.filter(bank, camera))

    return np.concatenate(list(in_threads(filtered, batches(windows.stretches.steps))))


def _thresholds(
    recording: Recording, windows: Windows, model: Model, levels: Floats, seed: int
) -> Floats:
    """Return the (windows,) statistic that Brownian motion exceeds with the chances ``levels``."""
    steps, result = windows.stretches.steps, np.zeros(len(levels))
    groups = np.floor(np.log(steps.max() / steps) / math.log(_LENGTH_RATIO)).astype(int)
    for group in np.unique(groups).tolist():
        members = np.flatnonzero(groups == group)
        members = members[np.argsort(recording.mean_square[windows.stretches.piece[members]])]
        count = int(np.clip(_NULL_STEPS / steps[members].mean(), *_NULL_WINDOWS)) // 64 * 64
        chosen = members[np.arange(count) * len(members) // count]
        copied = windows.take(chosen)
        paths = _brownian_paths(recording, copied, model.microscope, [seed, group])
        null = recording.imitation(copied.stretches, paths)
        whole = Stretches(np.arange(count), null.offsets[:-1], null.lengths - 1)
        statistics = _window_statistics(null, copied._replace(stretches=whole), model)
        result[members] = _upper_quantile(np.sort(statistics)[::-1], levels[members])
    return result


def _brownian_paths(
    recording: Recording, windows: Windows, microscope: Microscope, seed: list[int]
) -> np.ndarray:
    """Return (dimension, slots) recorded positions, in one long path."""
    random, (piece, start, steps) = np.random.default_rng(seed), windows.stretches
    owner, slots = owners(steps + 1), ranges(start, steps + 1)
    shape, exposure = (recording.dimension, len(slots)), microscope.exposure
    level = windows.errors.variance * microscope.error_factor
    diffusion = own_diffusion(recording, piece, level, exposure)[:, owner]
    error = (level + recording.axes.extra_error[:, piece] * microscope.error_factor)[:, owner]
    if recording.error_shape is not None:
        error = error * recording.error_shape[slots]
    error = error * np.exp(np.sqrt(windows.errors.doubt) * random.normal(size=len(steps)))[owner]
    if microscope.error_wander:
        size = math.sqrt(microscope.error_wander * (1 - ERROR_MEMORY**2))
        error *= np.exp(
            scipy.signal.lfilter([size], [1, -ERROR_MEMORY], random.normal(size=len(slots)))
        )
    freedom = 1 / microscope.tail
    weight = (freedom - 2) / random.chisquare(freedom, len(slots))
    kicks = np.sqrt(diffusion * weight) * random.normal(size=shape)
    scatter = error * weight + diffusion * (exposure / 3 - exposure**2 / 4)
    return (
        kicks.cumsum(axis=1) - exposure / 2 * kicks + np.sqrt(scatter) * random.normal(size=shape)
    )


def _upper_quantile(descending: Floats, levels: Floats) -> Floats:
    """Return what is exceeded at most this often, allowing for the chance of the simulation.

    Beyond the reach of the sample the tail is exponential, as that of a log Bayes factor is.
    """
    expected = levels * len(descending)
    rank = np.maximum(expected - _STANDARD_ERRORS * np.sqrt(expected), expected / 2)
    ranks = 1 + np.arange(len(descending))
    inside = np.interp(np.maximum(rank, _FEWEST_EXCEEDANCES), ranks, descending)
    return inside + np.log(np.maximum(_FEWEST_EXCEEDANCES / rank, 1))
