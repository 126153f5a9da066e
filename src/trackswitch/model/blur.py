"""Whether a movie is blurred, once its states have been chosen without blur.

Blur and error cancel in particles of one D, and blur alone looks like brief persistence. So there
is blur only if no error alone does as well, or if it spares the movie a persistent state.
"""

import math
from dataclasses import replace

import numpy as np

from trackswitch.model.expectation import Model
from trackswitch.model.learning import Fit, Learner
from trackswitch.model.microscope import Microscope
from trackswitch.model.selection import anomaly_price, made_free, optics_price
from trackswitch.model.shapes import Kind

_EXPOSURES = (0.35, 0.7, 1.0)


def blurred_microscope(learner: Learner, sharp: Fit) -> Microscope | None:
    """Return None if ``sharp`` needs no blur."""
    process, time = sharp.model.process, sharp.expected.time.sum(axis=0)
    goal = sharp.expected.log_likelihood + optics_price(learner)
    persistent = process.of_kind(Kind.PERSISTENT)
    trials = [(sharp.model, goal)]
    if persistent.any():
        spared = (
            anomaly_price(learner, sharp, persistent)
            + optics_price(learner) * time[persistent].sum() / time.sum()
        )
        trials.insert(0, (made_free(sharp.model, persistent), goal - spared))
    for model, needed in trials:
        start = learner.sample.likeliest(_blurred(model, time, learner))
        trial = learner.iterate(start, 8, 0.5, needed)
        if trial.expected.log_likelihood >= needed:
            return learner.iterate(trial.model, 3, 1.0).model.microscope
    return None


def _blurred(model: Model, time: np.ndarray, learner: Learner) -> list[Model]:
    """Return the model at several exposures: with its error, and with more to make up for blur."""
    process, microscope = model
    logs = [state.log_diffusion for state in process.states]
    diffusion = math.exp(np.average(logs, weights=time * ~process.of_kind(Kind.IMMOBILE) + 1e-9))
    pairs = [(exposure, 0.0) for exposure in _EXPOSURES]
    if learner.unknowns.error:
        pairs.append((1.0, diffusion / (6 * learner.sample.usual_error)))
    return [
        Model(
            process,
            replace(microscope, exposure=exposure, error_factor=microscope.error_factor + more),
        )
        for exposure, more in pairs
    ]
