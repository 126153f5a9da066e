"""The physical parameters of any segments, each with a 95% interval (docs/noise.md)."""

from collections.abc import Iterator

import numpy as np

from trackswitch.estimates.exponent import fit_exponent, fractional_family
from trackswitch.estimates.scale import Estimate, fit_scale
from trackswitch.estimates.trap import fit_trap, trap_family
from trackswitch.estimates.velocity import fit_velocity
from trackswitch.optics.spectra import chunks_of, segment_spectra
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats, Ints

_FEWEST_STEPS_FOR_A_SHAPE = 4
_SUFFIXES = ("", "_low", "_high")


def segment_estimates(
    pieces: Pieces, first_rows: Ints, last_rows: Ints, motion: np.ndarray
) -> dict[str, Floats]:
    """Return (segments,) columns in output units, corrected for ``pieces.noise``.

    Rows include both ends and lie within one piece; ``motion`` holds Motion codes. Each quantity
    comes with <name>_low and <name>_high, and is NaN where it does not apply. An upper limit is
    infinite where the data set none. Which columns there are depends only on the dimension.
    """
    angles = ("direction", "elevation") if pieces.dimension == 3 else ("direction",)
    names = ("diffusion_coefficient", "anomalous_exponent", "speed", *angles, "confinement_radius")
    table = {name: np.full((3, len(first_rows)), np.nan) for name in names}
    for name, which, estimate in _estimates(pieces, first_rows, last_rows, np.asarray(motion)):
        table[name][:, which] = estimate
    table["diffusion_coefficient"] /= 2 * pieces.dt
    table["speed"] /= pieces.dt
    table["confinement_radius"] = np.sqrt(pieces.dimension * table["confinement_radius"])
    return {
        name + suffix: column
        for name in names
        for suffix, column in zip(_SUFFIXES, table[name], strict=True)
    }


def _estimates(
    pieces: Pieces, first: Ints, last: Ints, motion: np.ndarray
) -> Iterator[tuple[str, Ints, Estimate]]:
    """Yield estimates for some segments at a time: per frame, with variances per axis."""
    steps, runs = last - first, motion == Motion.SUPERDIFFUSIVE
    for which in chunks_of(steps, runs & (steps > 1)):
        spectra = segment_spectra(pieces, first[which], last[which], centred=True)
        diffusion = fit_scale(spectra, spectra.brownian)
        yield "diffusion_coefficient", which, diffusion
        # Under error a short run's diffusion may be fitted as 0, which would be too sure a guess.
        guess = np.maximum(diffusion.value, diffusion.high / 4 * spectra.noise.any())
        for name, estimate in fit_velocity(pieces, first[which], last[which], guess).items():
            yield name, which, estimate

    fractional, traps = fractional_family(pieces), trap_family(pieces)
    for which in chunks_of(steps, steps > 0):
        spectra = segment_spectra(pieces, first[which], last[which], centred=False)
        still = motion[which] == Motion.IMMOBILE
        shaped = ~still & (steps[which] >= _FEWEST_STEPS_FOR_A_SHAPE)
        shaped &= spectra.power.any(axis=(0, 1))
        confined = shaped & (motion[which] == Motion.SUBDIFFUSIVE)
        free = ~confined & ~runs[which]
        if free.any():
            part = spectra.take(free)
            yield "diffusion_coefficient", which[free], fit_scale(part, part.brownian)
        if shaped.any():
            yield (
                "anomalous_exponent",
                which[shaped],
                fit_exponent(spectra.take(shaped), fractional),
            )
        if confined.any():
            diffusion, spread = fit_trap(spectra.take(confined), traps)
            yield "diffusion_coefficient", which[confined], diffusion
            yield "confinement_radius", which[confined], spread
        if still.any():
            part = spectra.take(still)
            yield (
                "confinement_radius",
                which[still],
                fit_scale(part, part.white + (part.counts == 0)),
            )
