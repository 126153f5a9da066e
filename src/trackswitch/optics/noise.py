"""Localisation error and blur of a movie, in the form that estimates and null laws take them."""

import numpy as np

from trackswitch.model.fitting import MovieFit, fit_movie
from trackswitch.model.observation import Stated
from trackswitch.model.recording import Recording
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints

_NEGLIGIBLE = 0.004
"""An error variance under this share of the squared steps is reported as none."""
_LEAST_DOUBT = 0.008
"""What the shapes of motion leave unexplained, as a share of the squared steps."""
_IMPOSSIBLE = 2.0
"""An error alone makes steps 1.41 times its size, so it cannot be this many times theirs."""


def stated_optics(pieces: Pieces, settings: Settings) -> Stated:
    """Return what the settings say of the optics. Raises InputError if that cannot be true."""
    if settings.noise == "none":
        return Stated((0.0,) * pieces.dimension, 0.0)
    error = settings.localization_error
    if error is None:
        return Stated(None, settings.exposure)
    if len(error) > pieces.dimension:
        raise InputError(
            f"localization_error has {len(error)} values, but the tracks have {pieces.dimension} "
            "dimensions. Give one value, or one for each axis."
        )
    error = (error[0],) * (pieces.dimension - len(error)) + error
    count = int((pieces.lengths - 1).sum())
    steps = np.sqrt((pieces.steps**2).sum(axis=0) / max(count, 1))
    for axis, (stated, step) in enumerate(zip(error, steps, strict=True)):
        if count >= 8 and stated > _IMPOSSIBLE * step > 0:
            raise InputError(
                f"localization_error is {stated:g}, but the steps along {'xyz'[axis]} measure only "
                f"{step:.3g} (root mean square, in output length units), and an error alone would "
                "make them larger than itself. Give it in the unit of the results: micrometres if "
                "the pixel size is known, so 30 nm is 0.03."
            )
    return Stated(error, settings.exposure)


def estimate_noise(pieces: Pieces, stated: Stated) -> Noise:
    """Fit the model to the pieces that move, and return the noise of every track."""
    moving = pieces.select(pieces.step_scale > 0)
    if not len(moving) or (stated.error is not None and stated.exposure is not None):
        error = np.square(stated.error or (0.0,) * pieces.dimension)
        return Noise(tuple(error.tolist()), (stated.exposure or 0.0) / 6)
    fit = fit_movie(Recording.of(moving), stated)
    first = np.flatnonzero(np.diff(moving.track, prepend=-1))
    rows = moving.offsets[first], np.append(moving.offsets[first[1:]], moving.offsets[-1]) - 1
    found = noise_of(fit, rows)
    assert found.by_track is not None and found.doubt is not None
    by_track = np.tile(found.error_variance, (pieces.track.max() + 1, 1))
    doubt = np.full(len(by_track), np.median(found.doubt))
    by_track[moving.track[first]], doubt[moving.track[first]] = found.by_track, found.doubt
    return Noise(found.error_variance, found.blur, by_track, doubt, found.blur_doubt)


def noise_of(fit: MovieFit, rows: tuple[Ints, Ints], wander: np.ndarray | None = None) -> Noise:
    """Return the mean noise between these first and last rows, each range as a track of its own.

    ``wander`` (slots,) is a further factor on the error variance.
    """
    optics, covariance = fit.optics, fit.optics_covariance
    recording, (piece, start, _) = optics.recording, optics.stretches
    first, last = (recording.slots[one] for one in rows)
    # Each stretch's values hold up to the start of the next.
    edges = np.append(start, len(recording.seen))

    def mean(by_stretch: Floats) -> Floats:
        running = np.append(0, np.cumsum(by_stretch * np.diff(edges)))
        return (np.interp(last, edges, running) - np.interp(first, edges, running)) / (last - first)

    factor = np.full(len(first), optics.microscope.error_factor)
    for by_slot in (wander if optics.microscope.error_wander else None, recording.error_shape):
        if by_slot is not None:
            running = np.append(0, np.cumsum(by_slot, dtype=float))
            factor *= (running[last] - running[first]) / (last - first)
    variance = np.array(
        [mean(optics.errors.variance + extra[piece]) for extra in recording.axes.extra_error]
    ).T
    variance *= factor[:, None]
    if recording.dimension > 1 and optics.unknowns.error:  # Each piece has axes of its own.
        variance[:, :2] = variance[:, :2].mean(axis=1, keepdims=True)
    level, squares = variance[:, :2].mean(axis=1), mean(recording.mean_square[piece])
    doubt = 0 * level
    if optics.unknowns.error:
        own = (
            mean(optics.errors.doubt) * (optics.law.spread > 0)
            + optics.microscope.error_wander / 10
        )
        doubt = (
            level**2 * (own + covariance[0, 0])
            + (_LEAST_DOUBT * np.minimum(squares, np.median(squares))) ** 2
        )
        variance *= np.quantile(variance / squares[:, None], 0.95, axis=0) > _NEGLIGIBLE
    area = recording.unit**2
    usual = tuple((np.median(variance, axis=0) * area).tolist())
    blur = optics.microscope.exposure / 6
    return Noise(
        usual,
        blur,
        variance * area,
        doubt * area**2,
        float(covariance[1, 1]) / 36,
        optics.microscope.tail,
    )
