"""Whether the comparison that the settings ask for can be made. It is checked before any work."""

from collections.abc import Sequence

from trackswitch.conditions.sheet import Sample
from trackswitch.settings.options import Settings
from trackswitch.summaries.quantities import QUANTITIES, WHOLE_TRACK_METHODS
from trackswitch.support.errors import InputError


def check_design(samples: Sequence[Sample], settings: Settings, sheet: str = "") -> None:
    """Raise InputError unless ``paired`` and ``primary`` suit the samples, of which may be none."""
    for name in settings.primary or ():
        _check_primary(name, settings.method)
    asked = [name for name in ("paired", "primary") if getattr(settings, name)]
    if asked and not samples:
        raise InputError(
            f"{asked[0]} applies to a comparison of conditions. Give a sample sheet (--samples) "
            f"in place of the files, or leave {asked[0]} out."
        )
    if settings.paired:
        _check_pairs(samples, sheet)


def _check_primary(name: str, method: str) -> None:
    possible = [
        known
        for known, quantity in QUANTITIES.items()
        if not (quantity.needs_changes and method in WHOLE_TRACK_METHODS)
    ]
    if name not in possible:
        cause = (
            f"the method {method} looks for no change within a track, so it cannot measure {name}"
            if name in QUANTITIES
            else f"unknown quantity '{name}'"
        )
        raise InputError(f"primary: {cause}. Use one of: {', '.join(possible)}.")


def _check_pairs(samples: Sequence[Sample], sheet: str) -> None:
    """Every replicate needs a partner in the reference; the reference's need one elsewhere."""
    present = dict.fromkeys((one.condition, one.replicate) for one in samples)
    reference, *others = dict.fromkeys(condition for condition, _ in present)
    if not others:
        raise InputError(
            f"{sheet}: the only condition is '{reference}', so there is nothing to pair. Add the "
            "other conditions' files, or leave paired out."
        )
    for condition, replicate in present:
        partners = others if condition == reference else [reference]
        if not any((partner, replicate) in present for partner in partners):
            names = ", ".join(f"'{own}'" for one, own in present if one == partners[0])
            raise InputError(
                f"{sheet}: replicate '{replicate}' of '{condition}' cannot be paired, because "
                f"'{partners[0]}' has no replicate of that name (it has {names}). Give replicates "
                "that belong together the same name, remove the one without a partner, or leave "
                "paired out."
            )
