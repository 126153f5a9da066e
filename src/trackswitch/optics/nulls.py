"""The noise that a method's null allows for, and warnings where the movie contradicts it."""

from trackswitch.optics.checks import unexplained_correlation
from trackswitch.optics.common_motion import moves_together
from trackswitch.optics.noise import estimate_noise, stated_optics
from trackswitch.records.pieces import Noise, Pieces
from trackswitch.settings.options import Settings
from trackswitch.settings.registry import METHODS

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
    """Return the noise that the method's null should allow for, and warnings about the optics.

    For auto it is None, since that method fits the noise together with the motion.
    """
    warnings = [_DRIFT] if settings.drift == "none" and moves_together(pieces) else []
    if "noise" not in METHODS[settings.method].options:
        return None, warnings
    stated, fits_its_own = stated_optics(pieces, settings), settings.method == "auto"
    given = settings.localization_error is not None or settings.exposure is not None
    if (settings.noise or ("estimate" if given or fits_its_own else "none")) == "none":
        if shift := unexplained_correlation(pieces, None):
            warnings.append(_ERROR if shift < 0 else _BLUR)
        return None, warnings
    if fits_its_own:
        return None, warnings
    noise = estimate_noise(pieces, stated)
    return noise, warnings + (stated_optics_warnings(pieces, noise) if given else [])


def stated_optics_warnings(pieces: Pieces, noise: Noise) -> list[str]:
    """Warn if the steps contradict noise of which the user stated some."""
    shift = unexplained_correlation(pieces, noise)
    more, less = ("error", "blur") if shift < 0 else ("blur", "error")
    return [_STATED.format(f"more {more} or less {less}")] if shift else []
