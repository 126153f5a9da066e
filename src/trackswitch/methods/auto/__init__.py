"""The default method: it learns a movie's microscope and motion, and then labels every track.

The model and its fit are in ``trackswitch.model``; docs/methods/auto.md gives the equations.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from trackswitch.methods.auto.checks import Analysis, fit_warnings
from trackswitch.methods.auto.columns import (
    change_certainty,
    change_kinds,
    labels,
    point_probabilities,
)
from trackswitch.methods.auto.jumps import jump_table
from trackswitch.methods.auto.measurements import FAULTS, measure, point_faults, sound_points
from trackswitch.methods.auto.posterior import MoviePosterior, movie_posterior
from trackswitch.methods.auto.segmentation import Segments, segments_of
from trackswitch.methods.auto.tables import Reported, process_tables
from trackswitch.methods.auto.threshold import changing_pieces, doubtful_pieces
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.model.fitting import MovieFit, fit_movie
from trackswitch.model.priors import alert_prior
from trackswitch.model.recording import Recording
from trackswitch.model.shapes import Kind
from trackswitch.optics.noise import noise_of, stated_optics
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import counted
from trackswitch.support.ragged import Bools

FEWEST_POINTS_TO_SEGMENT = 10
_OVERLAP, _OVERLAP_UNDER_PRIORS = 0.75, 0.55
"""Neighbouring segments are joined if their states' probabilities have more in common."""


def min_points(settings: Settings) -> int:
    return 2


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Fit the model to all pieces, and segment those that are long enough."""
    recording = Recording.of(pieces)
    fit = fit_movie(recording, stated_optics(pieces, settings))
    posterior, process = movie_posterior(fit.optics, fit.model), fit.model.process
    faults = point_faults(fit, posterior.fault)
    long_enough = pieces.lengths >= FEWEST_POINTS_TO_SEGMENT
    changing, cutoffs = changing_pieces(pieces, fit, posterior, long_enough, settings)
    found, posterior = _segmented(fit, posterior, faults, changing)
    if (doubtful := doubtful_pieces(fit, posterior, found, settings.alpha)).any():
        found, posterior = _segmented(fit, posterior, faults, changing & ~doubtful)
    changes = np.searchsorted(recording.slots, found.start[~found.opens])
    rows, (motion, probability) = segment_rows(pieces, changes), labels(found, process)

    columns, misfit = measure(pieces, rows, motion, faults, fit, posterior.error_factor)
    reported = Reported(found.state, pieces.frames[rows[1]] - pieces.frames[rows[0]], columns)
    tables = process_tables(fit, posterior, reported, pieces.dt, settings.focal_depth)
    number = pd.arrays.IntegerArray(tables.number[found.state], tables.number[found.state] < 0)
    whole = pieces.offsets[:-1], pieces.offsets[1:] - 1
    noise = noise_of(fit, whole, posterior.error_factor)
    assert noise.by_track is not None
    certainty = change_certainty(found, posterior, recording, pieces.frames)
    jumps = jump_table(fit, posterior, tables.number)
    occupancy = posterior.occupancy
    del posterior  # It is the largest thing in memory, and the result is about to be made.
    probabilities = point_probabilities(recording, occupancy, process)
    del occupancy
    findings = Findings(
        changes,
        motion,
        segment_columns={**columns, "state": number, "probability": probability},
        change_columns={
            "kind": change_kinds(found, process, motion, columns["diffusion_coefficient"]),
            **certainty,
        },
        piece_columns={"localization_error": np.sqrt(noise.by_track[:, :2].mean(axis=1))},
        point_columns={**probabilities, "fault": pd.array(FAULTS, dtype="str").take(faults)},
        skipped=_too_short(pieces, long_enough),
        extras={"states": tables.states, "rates": tables.rates, "jumps": jumps},
        cutoffs=cutoffs | _description(fit, faults),
        noise=noise,
    )
    short_share = float(np.average(~long_enough, weights=pieces.lengths - 1))
    analysis = Analysis(pieces, settings, fit, findings, faults, misfit, short_share)
    return replace(findings, warnings=fit_warnings(analysis))


def _segmented(
    fit: MovieFit, posterior: MoviePosterior, faults: np.ndarray, changing: Bools
) -> tuple[Segments, MoviePosterior]:
    """Return the segments, and the posterior that they rest on.

    Under the priors, a piece that fails the test yet looks free throughout is read again, with the
    prior of the test. So its first change is found at alpha, and further ones only if clear.
    """
    recording, process = fit.optics.recording, fit.model.process
    usable = np.zeros(len(recording.seen), bool)
    usable[recording.slots[sound_points(faults)]] = True
    overlap = _OVERLAP if fit.trusted else _OVERLAP_UNDER_PRIORS
    rules = recording.offsets, usable, changing, process.of_kind(Kind.RUN), overlap
    found = segments_of(posterior, *rules)
    free = found.opens & np.roll(found.opens, -1) & process.of_kind(Kind.FREE)[found.state]
    if not process.relative or not (unexplained := changing & free[found.opens]).any():
        return found, posterior
    alert = movie_posterior(fit.optics, fit.model._replace(process=alert_prior()))
    posterior = posterior.with_slots_of(alert, np.repeat(unexplained, recording.lengths))
    return segments_of(posterior, *rules), posterior


def _too_short(pieces: Pieces, long_enough: Bools) -> dict[int, str]:
    reasons = [
        f"too short: {counted(points, 'point')}, and auto needs "
        f"{FEWEST_POINTS_TO_SEGMENT} in a row to find segments; its steps count in states.csv"
        for points in range(FEWEST_POINTS_TO_SEGMENT)
    ]
    short = np.flatnonzero(~long_enough)
    short = short[np.argsort(pieces.lengths[short], kind="stable")]
    return {
        piece: reasons[n]
        for piece, n in zip(short.tolist(), pieces.lengths[short].tolist(), strict=True)
    }


def _description(fit: MovieFit, faults: np.ndarray) -> dict[str, object]:
    """Return what was learned of the microscope, for run.json."""
    microscope, counts = fit.model.microscope, np.bincount(faults, minlength=len(FAULTS))
    return {
        "learned_from_movie": fit.trusted,
        "error_spread_between_tracks": fit.optics.law.spread / 2,
        "error_spread_along_tracks": microscope.error_wander**0.5 / 2,
        "degrees_of_freedom": 1 / microscope.tail,
        "faults": dict(zip(FAULTS[1:], counts[1:].tolist(), strict=True)),
    }
