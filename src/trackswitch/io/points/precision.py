"""Each point's localisation error, where the file states one."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from trackswitch.io.remedies import option
from trackswitch.io.units import MICROMETRES
from trackswitch.support.errors import InputError, counted
from trackswitch.support.ragged import Floats, Ints


@dataclass(frozen=True)
class Precision:
    """A standard deviation of position for each row."""

    values: Floats
    """(rows,)"""
    name: str
    unit: str | None = None
    """None if it is the unit of x."""
    is_named: bool = False
    """Whether the user chose the column."""

    def take(self, rows: Ints | slice) -> Self:
        return replace(self, values=self.values[rows])


def lateral(errors: list[Floats]) -> Floats:
    """Return the root mean square of the errors in x and y; NaN if either is not positive."""
    return np.sqrt(np.mean([np.where(own > 0, own, np.nan) ** 2 for own in errors], axis=0))


def in_unit_of_x(
    precision: Precision, unit: str | None, pixel_size: float | None
) -> tuple[Floats | None, list[str]]:
    """Return the usable errors, NaN elsewhere, and warnings. x is in ``unit``, of that many µm."""
    usable = np.isfinite(precision.values) & (precision.values > 0)
    name = repr(precision.name)
    if not usable.any():
        return None, [f"{name} holds no positive error, and is ignored."] * precision.is_named
    scale = 1.0
    if precision.unit not in (None, unit):
        own = MICROMETRES.get(precision.unit or "")
        if not own or not pixel_size:
            cause = f"{name} is in {precision.unit}, but x is in {unit or 'no stated unit'}"
            remedy = "state --pixel-size" if own else "convert it to the unit of x"
            if precision.is_named:
                raise InputError(
                    f"{cause}. To use it, {remedy}; or give {option(precision='none')}."
                )
            return None, [f"{cause}, so it is ignored. To use it, {remedy}."]
        scale = own / pixel_size
    warnings = []
    if unusable := int((~usable).sum()):
        warnings.append(
            f"The localisation error in {name} is zero, negative or missing at "
            f"{counted(unusable, 'point')}. Such points take their track's usual error."
        )
    return np.where(usable, precision.values * scale, np.nan), warnings
