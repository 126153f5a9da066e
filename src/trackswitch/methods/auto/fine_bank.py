"""The bank at finely spaced levels of noise, by interpolation, sorted by class of motion."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from trackswitch.methods.auto.bank import ROUGHNESS, SHAPE, SHAPES, Family
from trackswitch.records.motion import Motion
from trackswitch.support.ragged import Floats, Ints

_SPACING = 0.06
# Beyond this roughness, a likelihood bends too sharply for a spline.
_SMOOTH_UP_TO = 40.0
_IMMOBILE_FROM = 1000.0
_CLASSES = {
    Family.FREE: Motion.BROWNIAN,
    Family.DIRECTED: Motion.SUPERDIFFUSIVE,
    Family.CONFINED: Motion.SUBDIFFUSIVE,
    Family.ANTIPERSISTENT: Motion.SUBDIFFUSIVE,
    Family.PERSISTENT: Motion.SUPERDIFFUSIVE,
}


class FineBank(NamedTuple):
    """Each part is (fine regimes, ...)."""

    weights: Floats
    """(fine regimes, regimes) What interpolates a value that is smooth in the noise."""
    roughness: Floats
    """(fine regimes, 3) The least that it stands for, its own, and the most."""
    blur_effect: Floats
    """How much of its effect blur has: none, if positions are forgotten within a frame."""
    family: Ints
    motion: Ints


def _weight(roughness: Floats) -> Floats:
    """Return the weight of the previous kick in a Brownian step, as a moving average."""
    return 1 - 2 / (np.sqrt(roughness) + 1)


def _refine(index: int) -> FineBank:
    shape = SHAPES[index]
    nodes = _weight(np.array(shape.roughness))
    inner = _SPACING * np.arange(-4, (nodes[-1] - _SPACING / 2) // _SPACING + 1)
    places = np.concatenate([nodes[:1], inner, nodes[-1:]])
    own = np.stack([np.interp(places, nodes, unit) for unit in np.eye(len(nodes))], axis=1)
    smooth = np.less_equal(shape.roughness, _SMOOTH_UP_TO)
    within = places <= nodes[smooth][-1]
    own[within] = CubicSpline(nodes[smooth], np.eye(len(nodes))[smooth])(places[within])
    weights = np.zeros((len(places), len(SHAPE)))
    weights[:, index == SHAPE] = own

    edges = np.concatenate([nodes[:1] - 0.01, (places[1:] + places[:-1]) / 2, nodes[-1:] + 0.01])
    cells = np.stack([edges[:-1], places, edges[1:]], axis=1)
    roughness = ((1 + cells) / (1 - cells)) ** 2
    motion = np.full(len(places), _CLASSES[shape.family])
    if shape.family == Family.FREE:
        motion[roughness[:, 1] > _IMMOBILE_FROM] = Motion.IMMOBILE
    effect = np.full(len(places), shape.decay if shape.family == Family.CONFINED else 1.0)
    return FineBank(weights, roughness, effect, np.full(len(places), shape.family), motion)


def _fine_bank() -> FineBank:
    parts = map(np.concatenate, zip(*map(_refine, range(len(SHAPES))), strict=True))
    bank = FineBank(*parts)
    order = np.argsort(bank.motion, kind="stable")
    return FineBank._make(part[order] for part in bank)


FINE = _fine_bank()
LOG_POWER = np.log(np.array([shape.fine_power for shape in SHAPES])[SHAPE] * ROUGHNESS)
"""(regimes,) The log power of the observed steps at the highest frequency, at the scale 1."""
