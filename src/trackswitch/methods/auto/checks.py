"""Warnings where the model does not hold for a movie, or cannot tell two causes apart."""

from typing import NamedTuple

import numpy as np

from trackswitch.methods.auto.measurements import FAULTS, JUMP
from trackswitch.methods.contract import Findings
from trackswitch.model.fitting import MovieFit
from trackswitch.model.shapes import Kind, shapes_of
from trackswitch.optics.nulls import stated_optics_warnings
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import counted

_NOTABLE_SHARE = 0.2
_NOTABLE_EXPOSURE = 0.25
_FORGETFUL = 0.4
"""A trap that keeps less of its offset over a frame looks much like error."""
_HEAVY_TAIL = 0.2
_SHARED_REACH, _FEWEST_SHARING = 3, 6
_FAULT_NOUNS = {"stray": "stray point", "jump": "wrong link", "repeat": "repeated frame"}


class Analysis(NamedTuple):
    """What the checks look at."""

    pieces: Pieces
    settings: Settings
    fit: MovieFit
    findings: Findings
    faults: np.ndarray
    """(points,) Indices of ``FAULTS``."""
    misfit: float
    """The share of Brownian time in segments whose own exponent is clearly not 1."""
    short_share: float
    """The share of the steps that lie in pieces too short to segment."""

    def share_of(self, *kinds: Kind) -> float:
        """Return the share of the time in learned states of these kinds."""
        time = self.fit.learned.expected.time.sum(axis=0)
        return float(time[self.fit.learned.model.process.of_kind(*kinds)].sum() / time.sum())


def fit_warnings(analysis: Analysis) -> list[str]:
    """Return every warning that applies, each with its remedy."""
    checks = (_priors, _faults, _blur, _trap, _shared_change, _misfit, _tail, _focus, _stated)
    return [text for check in checks if (text := check(analysis))]


def _priors(analysis: Analysis) -> str | None:
    if analysis.fit.trusted:
        return None
    why = (
        "There are too few tracks to learn much from"
        if analysis.fit.learned.converged
        else "The fit did not converge"
    )
    return (
        f"{why}, so changes were judged by general assumptions about how particles move, not by "
        "what this file shows. Brief or slight changes may be missed, and the file's states, "
        "shares and rates are rough. More tracks in a file help."
    )


def _faults(analysis: Analysis) -> str | None:
    counts = dict(zip(FAULTS, np.bincount(analysis.faults, minlength=len(FAULTS)), strict=True))
    found = [
        counted(int(counts[name]), noun) for name, noun in _FAULT_NOUNS.items() if counts[name]
    ]
    if not found:
        return None
    return (
        f"Faults of tracking were left out of every estimate: {', '.join(found)}. The column fault "
        "of points.csv marks them."
    )


def _blur(analysis: Analysis) -> str | None:
    if not analysis.fit.optics.unknowns.exposure:
        return None
    exposure, opening = (
        analysis.fit.model.microscope.exposure,
        "Successive steps tend the same way.",
    )
    if exposure > _NOTABLE_EXPOSURE:
        return (
            f"{opening} Motion blur and persistent motion both do that, and cannot be told apart "
            f"well. It was read as blur, with the shutter open for {exposure:.0%} of each frame. "
            "If your frames are brief snapshots, give --exposure 0; else give the true share."
        )
    if analysis.share_of(Kind.PERSISTENT) > _NOTABLE_SHARE:
        return (
            f"{opening} This was read as persistent motion, but motion blur can add to it. Give "
            "--exposure, the share of each frame for which the shutter is open."
        )
    return None


def _trap(analysis: Analysis) -> str | None:
    if analysis.settings.localization_error is None and analysis.pieces.lengths.max() < 3:
        return (
            "No track has three points, so localisation error cannot be told from motion and is "
            "counted in D. Give --localization-error."
        )
    if not analysis.fit.optics.unknowns.error:
        return None
    remedy = (
        "To tell them apart, measure the error on a fixed sample and give --localization-error."
    )
    if (share := analysis.share_of(Kind.IMMOBILE)) > _NOTABLE_SHARE:
        return (
            f"For {share:.0%} of the time, particles only scatter about one place. That was read "
            f"as localisation error, so they are immobile; a very tight trap looks the same. "
            + remedy
        )
    learned, tight = (
        analysis.fit.learned,
        [one.memory < _FORGETFUL for one in shapes_of(Kind.CONFINED)],
    )
    time = learned.expected.time.sum(axis=0)
    trapped = sum(
        own * state.shape_weights[tight].sum()
        for state, own in zip(learned.model.process.states, time, strict=True)
        if state.kind is Kind.CONFINED
    )
    if trapped > time.sum() / 2:
        return (
            "Most of the time is spent in traps that particles cross within about a frame. "
            f"Localisation error looks much the same, so D and the traps' size are unsure. {remedy}"
        )
    return None


def _shared_change(analysis: Analysis) -> str | None:
    pieces, reach = analysis.pieces, _SHARED_REACH
    rows = np.union1d(analysis.findings.changes, np.flatnonzero(analysis.faults == JUMP))
    if len(rows) < _FEWEST_SHARING:
        return None
    frames = np.sort(pieces.frames[rows])
    near = np.searchsorted(frames, frames + reach, "right") - np.searchsorted(
        frames, frames - reach
    )
    frame = int(np.median(frames[np.abs(frames - frames[near.argmax()]) <= reach]))
    first, last = pieces.frames[pieces.offsets[:-1]], pieces.frames[pieces.offsets[1:] - 1]
    present = int(((first < frame) & (last > frame)).sum())
    sharing = len(np.unique(pieces.piece_of(rows[np.abs(pieces.frames[rows] - frame) <= reach])))
    chance = present * len(rows) * (2 * reach + 1) / len(pieces.frames)
    if sharing < max(_FEWEST_SHARING, present / 2, chance + 4 * chance**0.5):
        return None
    return (
        f"{sharing} of {present} tracks change or jump near frame {frame}. Unless something was "
        "done to the sample then, suspect the recording: a knock, or a change of focus or light."
    )


def _misfit(analysis: Analysis) -> str | None:
    if analysis.misfit < 2 * _NOTABLE_SHARE:
        return None
    return (
        f"The model fits poorly: {analysis.misfit:.0%} of the Brownian time lies in segments that "
        "spread clearly faster or slower than free diffusion does. Look at the MSD curves, and "
        "check for drift (--drift ensemble) and for wrongly stated optics."
    )


def _tail(analysis: Analysis) -> str | None:
    tail = analysis.fit.model.microscope.tail
    if tail < _HEAVY_TAIL:
        return None
    return (
        f"Steps vary in size far more than diffusion explains ({1 / tail:.1f} degrees of freedom). "
        "The tests and intervals allow for that. Causes are a compressed video, uneven frame "
        "times, or states that last too few frames to be told apart."
    )


def _focus(analysis: Analysis) -> str | None:
    several = len(analysis.findings.extras["states"]) > 1
    if (
        analysis.settings.focal_depth is not None
        or not several
        or analysis.short_share < _NOTABLE_SHARE
    ):
        return None
    return (
        "Many tracks are short. If they end because molecules leave the focus, which fast ones do "
        "sooner, then the occupancies in states.csv lean towards slow states. To allow for that, "
        "give --focal-depth: the depth in which molecules are seen, often 0.7 µm."
    )


def _stated(analysis: Analysis) -> str | None:
    settings, noise = analysis.settings, analysis.findings.noise
    if noise is None or (settings.localization_error is None and settings.exposure is None):
        return None
    usual = Noise(noise.error_variance, noise.blur)
    return next(iter(stated_optics_warnings(analysis.pieces, usual)), None)
