"""Localisation error and blur of a movie: as stated, or estimated from its steps."""

from trackswitch.optics.checks import unexplained_correlation
from trackswitch.optics.common_motion import moves_together
from trackswitch.optics.estimate import estimate_noise
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import METHODS
from trackswitch.support.errors import InputError

_DRIFT = (
    "The tracks move together, which can pass for directed motion. If the stage or the sample "
    "drifts, remove that with --drift ensemble."
)
_ERROR = (
    "Successive steps are negatively correlated, as localisation error makes them, so free "
    "particles may be called subdiffusive or show false switches. Use --noise estimate, or state "
    "--localization-error and --exposure."
)
_BLUR = (
    "Successive steps are positively correlated, as motion blur makes them, so free particles may "
    "be called superdiffusive or show false switches. Use --noise estimate, or state --exposure "
    "and --localization-error."
)
_STATED = (
    "The steps show {} than the stated optics explain, so alpha may not hold. "
    "--localization-error is a standard deviation in output length units, and --exposure a share "
    "of the frame: check them, or replace them by --noise estimate."
)


def resolve_noise(pieces: Pieces, settings: Settings) -> tuple[Noise | None, list[str]]:
    """Return the noise that the method's null should allow for, and warnings about the optics."""
    warnings = [_DRIFT] if settings.drift == "none" and moves_together(pieces) else []
    if "noise" not in METHODS[settings.method].options:
        return None, warnings
    stated = settings.localization_error is not None or settings.exposure is not None
    wanted = settings.noise or ("estimate" if stated or settings.method == "auto" else "none")
    if wanted == "none":
        if shift := unexplained_correlation(pieces, None):
            warnings.append(_ERROR if shift < 0 else _BLUR)
        return None, warnings
    error = _per_axis(settings.localization_error, pieces.dimension)
    noise = estimate_noise(pieces, error, settings.exposure)
    if stated and (shift := unexplained_correlation(pieces, noise)):
        more, less = ("error", "blur") if shift < 0 else ("blur", "error")
        warnings.append(_STATED.format(f"more {more} or less {less}"))
    return noise, warnings


def _per_axis(error: tuple[float, ...] | None, dimension: int) -> tuple[float, ...] | None:
    if error is None:
        return None
    if len(error) > dimension:
        raise InputError(
            f"localization_error has {len(error)} values, but the tracks have {dimension} "
            "dimensions. Give one value, or one for each axis."
        )
    return (error[0],) * (dimension - len(error)) + error
