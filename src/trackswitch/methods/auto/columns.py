"""The labels of segments, and the columns that describe change points and points."""

import numpy as np

from trackswitch.methods.auto.posterior import MoviePosterior
from trackswitch.methods.auto.segmentation import Segments, change_evidence, change_intervals
from trackswitch.model.process import Process
from trackswitch.model.recording import Recording
from trackswitch.model.shapes import Kind
from trackswitch.records.motion import MOTIONS, Motion
from trackswitch.support.ragged import Floats, Ints

_CLASSES = (Motion.BROWNIAN, Motion.SUBDIFFUSIVE, Motion.SUPERDIFFUSIVE, Motion.IMMOBILE)
_LEAST_CLASS_PROBABILITY = 0.5
_DIFFERENT_DIFFUSION = 1.5


def labels(found: Segments, process: Process) -> tuple[np.ndarray, Floats]:
    """Return each segment's Motion code, and the mean probability of its state's class."""
    classes = np.array([state.kind.motion for state in process.states])
    in_class = (classes[:, None] == classes[found.state]) * found.time
    probability = in_class.sum(axis=0) / found.time.sum(axis=0)
    unsure = probability < _LEAST_CLASS_PROBABILITY
    return np.where(unsure, Motion.UNDETERMINED, classes[found.state]), probability


def change_kinds(
    found: Segments, process: Process, motion: np.ndarray, diffusion: Floats
) -> np.ndarray:
    """Return what it is that changes at each change point."""
    after, running = np.flatnonzero(~found.opens), process.of_kind(Kind.RUN)[found.state]
    lower, higher = np.sort([diffusion[after - 1], diffusion[after]], axis=0)
    return np.select(
        [
            motion[after - 1] != motion[after],
            running[after - 1] & running[after],
            (motion[after] == Motion.BROWNIAN) | (higher > _DIFFERENT_DIFFUSION * lower),
        ],
        ["motion", "velocity", "diffusivity"],
        "state",
    )


def change_certainty(
    found: Segments, posterior: MoviePosterior, recording: Recording, frames: Ints
) -> dict[str, np.ndarray]:
    """Return each change point's evidence and interval. ``frames`` is (points,)."""
    low, high = change_intervals(found, posterior)
    return {
        "evidence": change_evidence(found, posterior),
        "frame_low": frames[np.searchsorted(recording.slots, low, side="right") - 1],
        "frame_high": frames[np.searchsorted(recording.slots, high)],
    }


def point_probabilities(
    recording: Recording, occupancies: np.ndarray, process: Process
) -> dict[str, np.ndarray]:
    """A point has the probabilities of the step that leaves it; a last point, of its arrival.

    ``occupancies`` is (states, slots).
    """
    classes = np.array([state.kind.motion for state in process.states])
    slots = recording.slots.copy()
    slots[np.searchsorted(slots, recording.offsets[1:] - 1)] -= 1
    chances = np.zeros((len(_CLASSES), len(slots)), np.float32)
    for motion, occupancy in zip(classes, occupancies, strict=True):
        chances[_CLASSES.index(motion)] += occupancy[slots]
    chances /= chances.sum(axis=0)
    return {f"p_{MOTIONS[motion]}": own for motion, own in zip(_CLASSES, chances, strict=True)}
