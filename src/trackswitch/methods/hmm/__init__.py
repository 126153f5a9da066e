"""Brownian and directed hidden states, after Monnier et al. (sequential paper, section 7.2)."""

import numpy as np
import pandas as pd
from scipy.special import softmax

from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.hmm.models import DIRECTED, MODELS, ONE_STATE_MODELS, log_model_prior
from trackswitch.methods.hmm.selection import CLOSE_CALL_ROUNDS, Selection, select_models
from trackswitch.methods.hmm.steps import UnitSteps
from trackswitch.methods.hmm.two_states import DRAWS_PER_ROUND
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints

_KINDS = np.array(["", "", "diffusivity", "motion", "velocity"])


def min_points(settings: Settings) -> int:
    return 5


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Choose each piece's model by marginal likelihood, and cut where its likeliest path turns."""
    steps, log_prior = UnitSteps(pieces), log_model_prior(settings.model_prior)
    found = select_models(steps, settings.seed, log_prior)
    switches = np.diff(found.state, prepend=0) != 0
    switches[pieces.offsets[:-1]] = switches[pieces.offsets[1:] - 1] = False
    changes = np.flatnonzero(switches)
    first, _ = segment_rows(pieces, changes)
    piece, state, changed = pieces.piece_of(first), found.state[first], pieces.piece_of(changes)

    log_posterior = found.log_evidence + log_prior
    probability = softmax(log_posterior, axis=1)
    gain = log_posterior.max(axis=1) - log_posterior[:, :ONE_STATE_MODELS].max(axis=1)
    directed = DIRECTED[found.model[piece], state]
    return Findings(
        changes=changes,
        motion=np.where(directed, Motion.SUPERDIFFUSIVE, Motion.BROWNIAN),
        segment_columns=_state_estimates(steps, found, piece, state),
        change_columns={"kind": _KINDS[found.model[changed]], "evidence": gain[changed]},
        piece_columns={
            "model": np.array(MODELS)[found.model],
            "model_probability": probability.max(axis=1),
        },
        extras={"models": _comparison(steps, found, probability)},
        cutoffs={
            "models": list(MODELS),
            "draws": DRAWS_PER_ROUND,
            "close_call_draws": CLOSE_CALL_ROUNDS * DRAWS_PER_ROUND,
        },
    )


def _state_estimates(
    steps: UnitSteps, found: Selection, piece: Ints, state: Ints
) -> dict[str, np.ndarray]:
    """Return the parameters of each segment's state, in output units."""
    scale, dt = steps.scale[piece], steps.pieces.dt
    velocity = np.einsum("sij,sj->is", steps.axes[piece], found.velocity[piece, state])
    speed = np.linalg.norm(velocity, axis=0)
    angles = {"direction": np.arctan2(velocity[1], velocity[0])}
    if len(velocity) == 3:
        angles["elevation"] = np.arctan2(velocity[2], np.hypot(velocity[0], velocity[1]))
    return {
        "state": state,
        "diffusion_coefficient": found.variance[piece, state] * scale**2 / (2 * dt),
        "speed": speed * scale / dt,
        **{name: np.where(speed > 0, np.degrees(one), np.nan) for name, one in angles.items()},
        "exit_probability": found.exit_probability[piece, state],
    }


def _comparison(steps: UnitSteps, found: Selection, probability: Floats) -> pd.DataFrame:
    """Return a row for each piece and model, with the density of the steps in output units."""
    pieces = steps.pieces
    log_unit = steps.count * np.log(steps.scale) + pieces.sum_by_piece(np.log(pieces.durations)) / 2
    piece = np.repeat(np.arange(len(pieces)), len(MODELS))
    return pd.DataFrame(
        {
            "piece": piece,
            "start_frame": pieces.frames[pieces.offsets[piece]],
            "model": pd.array(MODELS * len(pieces), dtype="str"),
            "probability": probability.ravel(),
            "log_evidence": found.log_evidence.ravel() - pieces.dimension * log_unit[piece],
            "log_evidence_error": found.error.ravel(),
        }
    )
