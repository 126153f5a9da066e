"""The E step: what a sample of a movie is expected to hold under the current model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trackswitch.kernels.partitions import Posterior
from trackswitch.kernels.scores import Scores
from trackswitch.model.bank import regimes_of
from trackswitch.model.lanes import Errors, Lanes, batches
from trackswitch.model.microscope import Microscope
from trackswitch.model.process import Process
from trackswitch.model.recording import Recording, Stretches
from trackswitch.model.shapes import shapes_of
from trackswitch.support.ragged import Floats, Ints, ranges
from trackswitch.support.threads import in_threads


class Model(NamedTuple):
    """All that is learned from a movie, apart from each track's level of error."""

    process: Process
    microscope: Microscope


@dataclass(frozen=True)
class Expected:
    """Expected counts and scores. Arrays that begin with ``stretches`` give the intervals."""

    log_likelihood: float
    time: Floats
    """(stretches, states) Frames in each state."""
    first: Floats
    last: Floats
    """(stretches, states) The probability of each state in a stretch's first and last frame."""
    switches: Floats
    """(stretches, states, states)"""
    diffusion_score: Floats
    speed_score: Floats
    """(stretches, states)"""
    faults: Floats
    """(2,) Strays and jumps."""
    unsure: Floats
    """(states,) The sum over frames of p (1 - p), where p is the state's probability."""
    scores: Scores
    """Summed within states."""
    shapes: list[Floats]
    """For each state, its segments of each shape."""


class Sample:
    """Stretches of a recording, ready for repeated passes."""

    def __init__(
        self, recording: Recording, stretches: Stretches, errors: Errors, exposure: float
    ) -> None:
        self.dimension, self.steps = recording.dimension, int(stretches.steps.sum())
        self.count = len(stretches.steps)
        self.usual_error = float(np.median(errors.variance))
        self._parts = []
        for batch in batches(stretches.steps):
            some = stretches.take(batch)
            returns = recording.returns[ranges(some.start + 1, some.steps)]
            self._parts.append((Lanes.of(recording, some, errors.take(batch), exposure), returns))

    def log_likelihood(self, model: Model) -> float:
        bank, camera = regimes_of(model.process).bank, model.microscope.camera(self.dimension)
        found = in_threads(lambda part: part[0].filter(bank, camera), self._parts)
        return sum(float(one.switching.sum(dtype=float)) for one in found)

    def likeliest(self, models: list[Model]) -> Model:
        """Return the model of highest likelihood. They are filtered side by side."""
        if len(models) == 1:
            return models[0]
        return models[np.argmax(list(in_threads(self.log_likelihood, models)))]

    def expect(self, model: Model) -> Expected:
        states, regimes = model.process.states, regimes_of(model.process)
        camera, count = model.microscope.camera(self.dimension), len(states)
        laws = np.array([(state.log_diffusion, state.spread**2) for state in states], np.float32)
        population = laws[regimes.state, :1], laws[regimes.state, 1:]
        switching = np.asarray(regimes.bank.switching)[:count, :count]

        def expect_part(part: tuple[Lanes, np.ndarray]) -> tuple[list, list]:
            lanes, returns = part
            likelihood, posterior, by_state, scores = lanes.score(
                regimes.bank, camera, population, count
            )
            by_stretch = [
                lanes.total(posterior.occupancy),
                posterior.occupancy[lanes.offsets[:-1]],
                posterior.occupancy[lanes.offsets[1:] - 1],
                expected_switches(posterior, switching, lanes.offsets),
                *map(lanes.total, by_state),
            ]
            faults = np.bincount(~returns, posterior.fault, 2)
            unsure = (posterior.occupancy * (1 - posterior.occupancy)).sum(axis=0, dtype=float)
            return by_stretch, [likelihood.switching.sum(dtype=float), faults, unsure, *scores]

        by_stretch, sums = zip(*in_threads(expect_part, self._parts), strict=True)
        log_likelihood, faults, unsure, *scores = (
            np.sum(one, 0) for one in zip(*sums, strict=True)
        )
        own = [regimes.state == index for index in range(count)]
        shapes = [
            np.bincount(regimes.shape[rows], scores[0][rows], len(shapes_of(state.kind))).astype(
                float
            )
            for state, rows in zip(states, own, strict=True)
        ]
        time, first, last, switches, diffusion, speed = (
            np.concatenate(parts).astype(float) for parts in zip(*by_stretch, strict=True)
        )
        return Expected(
            float(log_likelihood),
            *(time, first, last, switches, diffusion, speed),
            faults,
            unsure,
            Scores(*(np.array([one[rows].sum(axis=0) for rows in own]) for one in scores)),
            shapes,
        )


def expected_switches(posterior: Posterior, switching: np.ndarray, offsets: Ints) -> Floats:
    """Return the (stretches, states, states) expected changes within each run of steps."""
    outflow = np.array(posterior.outflow)
    outflow[offsets[:-1]] = 0
    sums = [
        np.add.reduceat(outflow[:, [k]] * posterior.inflow, offsets[:-1])
        for k in range(len(switching))
    ]
    return np.stack(sums, axis=1) * switching
