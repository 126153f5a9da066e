"""The sliding-window BIC detector, after Türkcan and Masson (sequential paper, section 7.1)."""

import numpy as np

from trackswitch.kernels.wells import well_advantage
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Bools, Floats, Ints, offsets_of, padded_slice, ranges

DEFAULT_WINDOW = 50
_CHUNK = 2**13


def min_points(settings: Settings) -> int:
    return _window(settings) + 1


def _window(settings: Settings) -> int:
    window, *others = settings.window or (DEFAULT_WINDOW,)
    if others:
        raise InputError(
            f"window: window-bic takes one window, not {len(others) + 1}. "
            "Give one, and run the analysis again for each of the others."
        )
    return window


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Switch between free and confined where enough windows in a row agree."""
    window = _window(settings)
    confirmation, counts = settings.confirmation or window + 1, pieces.lengths - window
    starts = ranges(pieces.offsets[:-1], counts)
    advantage, centres = _scan(pieces, window)[starts], starts + window // 2
    switches, confined = confirmed_switches(advantage > 0, counts, confirmation)

    by_point = np.full(len(pieces.frames), np.nan)
    by_point[centres] = advantage
    changes = centres[switches]
    first, last = segment_rows(pieces, changes)
    first_windows = np.searchsorted(centres, first)
    statistic = np.add.reduceat(advantage, first_windows) / np.diff(
        first_windows, append=len(starts)
    )
    after = np.searchsorted(first, changes)
    return Findings(
        changes=changes,
        motion=np.where(confined, Motion.SUBDIFFUSIVE, Motion.BROWNIAN),
        segment_columns={"statistic": statistic, **_estimates(pieces.cut(first, last), confined)},
        change_columns={"evidence": np.abs(statistic[after] - statistic[after - 1])},
        point_columns={"statistic": by_point},
        cutoffs={"window": window, "confirmation": confirmation},
        warnings=_warn_of_short(pieces, window + 2 * confirmation),
    )


def _scan(pieces: Pieces, window: int) -> Floats:
    """Return the (points,) BIC difference of the window that starts at each point."""
    size = _CHUNK if 4 * window <= _CHUNK else 8 * _CHUNK
    stride, durations = size - window + 1, pieces.durations.astype(np.float32)
    chunks = []
    for start in with_progress(range(0, len(durations), stride), "Scanning"):
        steps = [padded_slice(axis, start, size) for axis in pieces.unit_steps]
        advantage = well_advantage(steps, padded_slice(durations, start, size, 1), window)
        chunks.append(np.asarray(advantage)[:stride])
    return np.concatenate(chunks, dtype=float)


def confirmed_switches(votes: Bools, counts: Ints, confirmation: int) -> tuple[Ints, Bools]:
    """Return the windows at which the model switches, and the model of every segment.

    ``votes`` holds each piece's ``counts`` windows end to end. Only a run of ``confirmation`` equal
    votes establishes a model. A piece starts in the first one established, or with none follows
    its majority.
    """
    firsts = offsets_of(counts)[:-1]
    runs = np.union1d(firsts, np.flatnonzero(np.diff(votes)) + 1)
    runs = runs[np.diff(runs, append=len(votes)) >= confirmation]
    piece = np.searchsorted(firsts, runs, side="right") - 1
    opens = np.diff(piece, prepend=-1) > 0
    switches = runs[1:][~opens[1:] & np.diff(votes[runs])]
    initial = 2 * np.add.reduceat(votes, firsts, dtype=np.int64) > counts
    initial[piece[opens]] = votes[runs[opens]]
    order = np.argsort(np.concatenate([firsts, switches]))
    return switches, np.concatenate([initial, votes[switches]])[order]


def _estimates(segments: Pieces, confined: Bools) -> dict[str, Floats]:
    """Return each segment's D and radius, from its mean squared step and its spread.

    In a well of mean squared radius R^2, a step over the time t has the mean square
    2 R^2 (1 - exp(-rate t)), and D = rate R^2 / dimension.
    """
    first, last = segments.offsets[:-1], segments.offsets[1:] - 1
    elapsed = (segments.frames[last] - segments.frames[first]) * segments.dt
    energy, steps = segments.sum_by_piece(segments.squared_steps), last - first
    places = segments.positions - segments.per_point(segments.positions[first])
    places -= segments.per_point(segments.sum_by_piece(places) / segments.lengths[:, None])
    spread = segments.sum_by_piece((places**2).sum(axis=1)) / segments.lengths
    memory = 1 - energy / (2 * steps * np.where(spread > 0, spread, np.nan))
    rate = -np.log(np.where(memory > 0, memory, np.nan)) * steps / elapsed
    diffusion = np.where(confined, rate * spread, energy / (2 * elapsed)) / segments.dimension
    radius = np.where(confined, np.sqrt(spread), np.nan)
    return {"diffusion_coefficient": diffusion, "confinement_radius": radius}


def _warn_of_short(pieces: Pieces, needed: int) -> list[str]:
    short = len(np.setdiff1d(pieces.track, pieces.track[pieces.lengths >= needed]))
    message = (
        f"window-bic needs {needed} points to confirm a switch, so it can only label {short} of "
        "the tracks as a whole. A smaller window needs fewer."
    )
    return [message] if short else []
