"""One pass over a whole movie: each step's state, given its track and the fitted model."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from trackswitch.kernels.partitions import Likelihood
from trackswitch.model.bank import regimes_of
from trackswitch.model.expectation import Model
from trackswitch.model.lanes import LANES, Errors, Lanes, batches
from trackswitch.model.observation import Optics
from trackswitch.model.recording import Recording, Stretches
from trackswitch.model.shapes import Kind
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Bools, Floats, ranges
from trackswitch.support.runtime import release_memory
from trackswitch.support.threads import in_threads

_MARGIN = 160
"""Steps on either side of a stretch that are filtered with it."""
_LARGE_MOVIE = 2_000_000
"""Slots, from which it pays to compile kernels for this movie's own bank, and for more lanes."""
_LEAST_CHANCE = np.float32(1e-7)


@dataclass(frozen=True)
class MoviePosterior:
    """Arrays over slots describe the frame that leaves the slot, and are 0 at a piece's last."""

    occupancy: np.ndarray
    """(states, slots) The probability of each state."""
    log_staying: np.ndarray
    """(states, slots) The log probability, given the last frame's state, of no change."""
    run_starts: np.ndarray
    """(slots,) The probability that a run begins."""
    fault: np.ndarray
    """(slots,) The probability that the step is a fault."""
    error_factor: np.ndarray
    """(slots,) The factor on the stretch's error variance, as it wanders; empty if it does not."""
    switches: Floats
    """(states, states) The expected changes in the whole movie."""
    statistic: Floats
    """(stretches,) The log Bayes factor of each one's window against a single Brownian regime."""

    def with_slots_of(self, other: "MoviePosterior", chosen: Bools) -> "MoviePosterior":
        """Return this posterior, but ``other`` in the (slots,) chosen."""
        names = ("occupancy", "log_staying", "run_starts", "fault", "error_factor")
        mixed = {
            name: np.where(chosen, getattr(other, name), getattr(self, name))
            for name in names
            if getattr(self, name).size
        }
        return replace(self, **mixed)


class Windows(NamedTuple):
    """Stretches with their margins, and their errors."""

    stretches: Stretches
    errors: Errors

    def take(self, which: np.ndarray | slice) -> "Windows":
        return Windows(self.stretches.take(which), self.errors.take(which))

    def lanes(
        self, recording: Recording, which: slice, exposure: float, lanes: int = LANES
    ) -> Lanes:
        return Lanes.of(recording, *self.take(which), exposure, lanes)


def windows_of(optics: Optics) -> Windows:
    """Return each stretch with as much of its piece around it as a filter could remember."""
    recording, (piece, start, steps) = optics.recording, optics.stretches
    first = np.maximum(start - _MARGIN, recording.offsets[piece])
    if not recording.seen[first].all():
        seen = np.flatnonzero(recording.seen)
        first = seen[np.searchsorted(seen, first)]
    last = np.minimum(start + steps + _MARGIN, recording.offsets[piece + 1] - 1)
    return Windows(Stretches(piece, first, last - first), optics.errors)


def log_bayes_factors(lanes: Lanes, likelihood: Likelihood) -> Floats:
    """Return each window's log likelihood under the process, less that of one Brownian regime."""
    return lanes.total(likelihood.switching) - logsumexp(lanes.total(likelihood.calm), axis=1)


def movie_posterior(optics: Optics, model: Model) -> MoviePosterior:
    """Smooth every piece."""
    recording, windows, process = optics.recording, windows_of(optics), model.process
    count, slots = len(process.states), len(recording.seen)
    if large := slots >= _LARGE_MOVIE:
        release_memory()
    bank, width = regimes_of(process, padded=not large).bank, 2 * LANES if large else LANES
    camera = model.microscope.camera(recording.dimension)
    switching = np.asarray(bank.switching)[:count, :count]
    runs = process.of_kind(Kind.RUN)
    occupancy, log_staying = (np.zeros((count, slots), kind) for kind in (np.float32, np.float16))
    run_starts, fault = np.zeros((2, slots), np.float32)
    error_factor = np.zeros(slots * (model.microscope.error_wander > 0), np.float32)
    lasting = np.zeros(count, np.float32)
    if process.ending is not None:
        lasting = np.log((1 - process.ending) / (1 - process.mean_ending))

    def smooth(batch: slice) -> tuple[Floats, Floats]:
        lanes = windows.lanes(recording, batch, model.microscope.exposure, width)
        likelihood, posterior = lanes.smooth(bank, camera, count)
        during, outflow = posterior.occupancy, posterior.outflow
        outflow[lanes.offsets[:-1]] = 0
        # Not a product by BLAS, whose idle threads would spin on the cores that the kernels need.
        begun = np.einsum("tk,kl->tl", outflow, switching) * posterior.inflow
        before = np.roll(during, 1, axis=0) + np.float32(1e-35)
        staying = np.log(np.clip((during - begun) / before, _LEAST_CHANCE, 1))

        _, start, steps = optics.stretches.take(batch)
        own: np.ndarray | slice = slice(None)
        if steps.sum() < len(during):
            own = ranges(lanes.offsets[:-1] + start - windows.stretches.start[batch], steps)
        place = ranges(start, steps)
        occupancy[:, place], log_staying[:, place] = during[own].T, staying[own].T
        run_starts[place], fault[place] = begun[own][:, runs].sum(axis=1), posterior.fault[own]
        if len(error_factor):
            error_factor[place] = np.exp(likelihood.log_error[own])
        statistic = log_bayes_factors(lanes, likelihood)
        if process.ending is not None:  # The length of a track is no evidence of a change.
            ending = np.log(np.asarray(process.ending) / process.mean_ending) - lasting
            statistic -= lanes.total(during @ lasting) + during[lanes.offsets[1:] - 1] @ ending
        pairs = np.einsum("tk,tl->kl", outflow[own], posterior.inflow[own], dtype=float)
        return statistic, pairs * switching

    work = with_progress(list(batches(windows.stretches.steps, width)), "Detecting")
    statistics, switches = zip(*in_threads(smooth, work), strict=True)
    if large:
        release_memory()
    by_slot = occupancy, log_staying, run_starts, fault, error_factor
    return MoviePosterior(*by_slot, np.sum(switches, axis=0), np.concatenate(statistics))
