"""The likelihood of a movie's blocks, each with its own motion, under the noise that they share.

A block's spectrum is scale * kind(exposure) + error_variance * that of white positions. The scales,
the kinds of motion and their shares are fitted with the noise. So a trap or a run is explained as
such, and only what every block shows is put down to the optics.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trackswitch.optics.blocks import Blocks
from trackswitch.optics.kinds import (
    EXPOSURES,
    KINDS,
    log_spectra,
)
from trackswitch.optics.modes import LONGEST_BLOCK
from trackswitch.support.ragged import Floats

_MOST_SCALES = 8
# Degrees of freedom of a Student law for each block's overall level. It bridges the few scales,
# and lets the error vary by about a quarter between particles.
_LEVEL_FREEDOM = 30
# Brownian motion counts as seen in so many more blocks: the data must argue for anything else.
_BROWNIAN_PRIOR = 2.0
# At one diffusion coefficient, more error and more blur cancel. Claiming both costs this much log
# likelihood, in all and per full block.
_BOTH_COST, _BOTH_COST_PER_BLOCK = 2.0, 0.03
# Where the motion could explain either just as well, less error and less blur are preferred.
_ERROR_COST_PER_BLOCK, _BLUR_COST, _BLUR_COST_PER_BLOCK = 0.02, 0.5, 0.015
_TINY = 1e-12


class Parameters(NamedTuple):
    """The parts of the vector that is searched, each a flat array."""

    error: Floats
    """Variance for each axis group, in the mixture's unit."""
    exposure: Floats
    axial: Floats
    """Log ratio of the motion along z to that in the plane, as z is often scaled wrongly."""
    scales: Floats
    """Logs."""
    scale_roots: Floats
    """Shares are these squared, over their sum."""
    kind_roots: Floats
    kind_levels: Floats
    """Log factor on the scales, for each kind."""
    kind_shapes: Floats
    """Where each kind lies in its range, from -1 to 1."""


class _Components(NamedTuple):
    """Every scale of every kind, at some parameters."""

    motion: Floats
    """(sizes, groups, bands, scales, kinds) Spectra without the error."""
    spectra: Floats
    by_exposure: Floats
    """(sizes, bands, kinds) Derivative of the log of ``motion``."""
    by_shape: Floats
    shares: list[Floats]
    """Of the scales, and of the kinds."""


class Mixture:
    """The model of one sample of blocks."""

    def __init__(self, blocks: Blocks) -> None:
        self.blocks, self.groups = blocks, blocks.power.shape[1]
        modes = blocks.modes[blocks.size_index]
        overall = blocks.power.sum(axis=(1, 2)) / modes.sum(axis=(1, 2))
        self.unit = float(np.quantile(overall, 0.15))
        self.power = blocks.power.reshape(len(blocks), -1) / self.unit
        self.full_blocks = modes[:, 0].sum() / (2 * LONGEST_BLOCK)
        self.exponent = (modes.sum(axis=(1, 2)) + _LEVEL_FREEDOM) / 2
        self.levels = np.clip(blocks.power[:, 0].sum(1) / modes[:, 0].sum(1) / self.unit, 1e-6, 1e9)
        self.white = 2 * blocks.response.sum(axis=2)
        self.kinds, self.kind_changes = log_spectra(blocks)
        spread = np.ptp(np.log(np.quantile(self.levels, [0.02, 0.98])))
        self.scales = int(min(_MOST_SCALES, 2 + 1.5 * spread, (len(blocks) + 1) // 2))
        sizes = [self.groups, 1, 1, self.scales, self.scales, KINDS, KINDS, KINDS]
        self.parts = [slice(*ends) for ends in pairwise(np.cumsum([0, *sizes]).tolist())]

    def unpack(self, vector: Floats) -> Parameters:
        return Parameters(*(vector[part] for part in self.parts))

    def _components(self, at: Parameters) -> _Components:
        node, beyond = divmod(min(at.exposure.item() / EXPOSURES[1], len(EXPOSURES) - 1.000001), 1)
        pair = slice(int(node), int(node) + 2)
        below, above = self.kinds[pair] + at.kind_shapes * self.kind_changes[pair]
        kinds = np.exp(below + beyond * (above - below) + at.kind_levels)
        levels = np.exp(np.arange(self.groups)[:, None] * at.axial + at.scales)
        motion = levels[:, None, :, None] * kinds[:, None, :, None, :]
        lower, upper = self.kind_changes[pair]
        return _Components(
            motion=motion,
            spectra=motion + (at.error[:, None] * self.white[:, None])[..., None, None],
            by_exposure=(above - below) / EXPOSURES[1],
            by_shape=lower + beyond * (upper - lower),
            shares=[(r**2 + _TINY) / (r @ r + _TINY) for r in (at.scale_roots, at.kind_roots)],
        )

    def cost(self, vector: Floats) -> tuple[float, Floats]:
        """Return minus the penalised log likelihood per block, and its gradient."""
        at, count = self.unpack(vector), self.full_blocks
        model = self._components(at)
        value, by_spectrum, members = self._likelihood(model.spectra, np.outer(*model.shares))
        by_motion = by_spectrum * model.motion
        by_level, by_kind = by_motion.sum(axis=(0, 2, 4)), by_motion.sum(axis=(1, 3))

        value += _BROWNIAN_PRIOR * np.log(model.shares[1][0]) - 8 * at.axial[0] ** 2
        value -= at.kind_levels @ at.kind_levels + at.kind_shapes @ at.kind_shapes
        seen = [members.sum(axis=1), members.sum(axis=0)]
        seen[1][0] += _BROWNIAN_PRIOR
        by_roots = [
            2 * roots / (roots @ roots + _TINY) * (blocks / shares - blocks.sum())
            for roots, shares, blocks in zip(
                (at.scale_roots, at.kind_roots), model.shares, seen, strict=True
            )
        ]
        both, noisy = _BOTH_COST + _BOTH_COST_PER_BLOCK * count, at.error[0] + 0.1
        blur_cost = _BLUR_COST + _BLUR_COST_PER_BLOCK * count + both * at.error[0] / noisy
        value -= blur_cost * at.exposure[0] + _ERROR_COST_PER_BLOCK * count * at.error.sum()
        by_error = np.einsum("zgbsk,zb->g", by_spectrum, self.white) - _ERROR_COST_PER_BLOCK * count
        by_error[0] -= both * at.exposure[0] * 0.1 / noisy**2
        gradient = [
            by_error,
            [np.vdot(by_kind, model.by_exposure) - blur_cost],
            by_level[1:].sum() - 16 * at.axial,
            by_level.sum(axis=0),
            *by_roots,
            by_kind.sum(axis=(0, 1)) - 2 * at.kind_levels,
            (by_kind * model.by_shape).sum(axis=(0, 1)) - 2 * at.kind_shapes,
        ]
        return -value / len(self.blocks), -np.concatenate(gradient) / len(self.blocks)

    def information(self, at: Parameters) -> Floats:
        """Return the (2, 2) Fisher information of the x-y plane on the error and the exposure.

        Each component counts for its share of the blocks, with its own scale and shape unknown.
        """
        model = self._components(at)
        motion, modes = model.motion[:, 0], self.blocks.modes[:, 0]
        changes = (
            np.broadcast_arrays(
                self.white[..., None, None],
                motion * model.by_exposure[:, :, None],
                motion,
                motion * model.by_shape[:, :, None],
            )
            / model.spectra[:, 0]
        )
        weights = (modes * np.diff(self.blocks.offsets)[:, None])[..., None, None] / 2
        full = np.einsum("izbsk,jzbsk->skij", changes * weights * np.outer(*model.shares), changes)
        nuisance = full[..., 2:, 2:] + np.diag([1e-6, 0.1])
        lost = full[..., :2, 2:] @ np.linalg.solve(nuisance, full[..., 2:, :2])
        return (full[..., :2, :2] - lost).sum(axis=(0, 1))

    def _likelihood(self, spectra: Floats, shares: Floats) -> tuple[float, Floats, Floats]:
        """Return the log likelihood, its gradient in ``spectra``, and each component's blocks.

        ``spectra`` is (sizes, groups, bands, scales, kinds), and ``shares`` (scales, kinds).
        """
        inverse = 1 / spectra.reshape(len(spectra), -1, shares.size)
        modes = self.blocks.modes.reshape(len(spectra), -1, 1)
        constant = np.log(shares.ravel()) + (modes * np.log(inverse)).sum(axis=1) / 2
        value, gradient, members = 0.0, np.empty_like(inverse), np.zeros(shares.size)
        for size, (start, stop) in enumerate(pairwise(self.blocks.offsets)):
            power, exponent = self.power[start:stop], self.exponent[start]
            misfit = power @ inverse[size]
            misfit += _LEVEL_FREEDOM
            chance = np.log(misfit)  # In place from here on: fresh arrays would double the time.
            chance *= -exponent
            chance += constant[size]
            peak = chance.max(axis=1, keepdims=True)
            chance -= peak
            np.exp(np.maximum(chance, -60, out=chance), out=chance)
            total = chance.sum(axis=1, keepdims=True)
            value += (peak + np.log(total)).sum()
            seen = (1 / total[:, 0]) @ chance
            members += seen
            chance /= misfit
            pull = exponent * ((power / total).T @ chance) * inverse[size]
            gradient[size] = (pull - modes[size] * seen / 2) * inverse[size]
        return value, gradient.reshape(spectra.shape), members.reshape(shares.shape)
