"""Fitting a family of motions with one parameter, by profile likelihood over its scale."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trackswitch.estimates.scale import Z_95, band_sum, best_scale
from trackswitch.optics.modes import BANDS, LONGEST_BLOCK, lag_shares, modes_of
from trackswitch.optics.spectra import Spectra
from trackswitch.optics.variograms import Variogram, blurred
from trackswitch.records.pieces import Pieces
from trackswitch.support.ragged import Floats

_TABLE_NODES = 129
_TRIALS = 9
_MODES_DISCOUNTED = 3
_MOST_ZOOMS = 5
# The noise is fitted with a leaning to Brownian motion. Without it, it is about this much looser.
_LOOSER = 1.8


class Family:
    """The spectra of a family under one movie's blur and gaps. A member has a place from 0 to 1."""

    def __init__(self, variogram: Callable[[Floats], Variogram], pieces: Pieces) -> None:
        members = variogram(np.linspace(0, 1, _TABLE_NODES))
        exposure = 6 * pieces.noise.blur if pieces.noise else 0
        timings = [np.ones(1, np.int64)]
        if pieces.has_gaps:
            timings.append(pieces.durations[pieces.per_point(_has_gap(pieces))])
        self._variograms = [
            shares @ blurred(members, lags, exposure) for lags, shares in map(lag_shares, timings)
        ]
        self._duration = timings[-1].mean()
        self._logs = np.zeros((len(timings), BANDS, LONGEST_BLOCK + 1, _TABLE_NODES))
        self._tabulated: set[int] = set()

    def shapes(self, spectra: Spectra, places: Floats) -> Floats:
        """Return the (bands, trials, segments) spectra of the members at (trials, segments)."""
        for size in set(np.unique(spectra.size).tolist()) - self._tabulated:
            modes = modes_of(size, False)
            table = np.where(modes.counts[:, None] > 0, modes.response @ self._variograms, 1)
            self._logs[:, :, size] = np.log(table)
            self._tabulated.add(size)
        node = np.minimum((places * (_TABLE_NODES - 1)).astype(int), _TABLE_NODES - 2)
        index, flat = (
            spectra.size * _TABLE_NODES + node,
            self._logs.reshape(*self._logs.shape[:2], -1),
        )
        logs = flat.take(index, axis=2)
        logs += (places * (_TABLE_NODES - 1) - node) * (flat.take(index + 1, axis=2) - logs)
        if len(logs) > 1:  # Between the tables without gaps and with the movie's usual ones.
            logs[0] += (logs[1] - logs[0]) * (np.log(spectra.duration) / np.log(self._duration))
        shapes = np.exp(logs[0])
        return shapes if len(spectra.power) == BANDS else np.concatenate([shapes, shapes])


def _has_gap(pieces: Pieces) -> np.ndarray:
    return pieces.sum_by_piece(pieces.durations) > pieces.lengths


def tempered(spectra: Spectra) -> Spectra:
    """Discount a few modes, as a short segment's likelihood ratio runs high (Bartlett, 1937)."""
    modes = spectra.counts.sum(axis=0)
    return replace(spectra, counts=spectra.counts * (modes / (modes + _MODES_DISCOUNTED)))


class Profile(NamedTuple):
    """The places of a family that suit each segment, each (segments,)."""

    best: Floats
    low: Floats
    high: Floats
    """The ends of the 95% interval, if the noise is exact; 0 or 1 where the data set none."""
    least: Floats
    """The deviance at the best place."""


def profile(spectra: Spectra, family: Family) -> Profile:
    """Try evenly spread places, closing in until several lie within the interval."""
    count = len(spectra.unit)
    places, deviances = np.empty((2, _TRIALS, count))
    start, stop, open_ = np.zeros(count), np.ones(count), np.arange(count)
    for _ in range(_MOST_ZOOMS):
        part, tried = spectra.take(open_), np.linspace(start, stop, _TRIALS)
        shapes = family.shapes(part, tried)
        found = part.deviance(shapes, best_scale(part, shapes))
        places[:, open_], deviances[:, open_] = tried, found
        before, after = _bracket(found <= found.min(axis=0) + Z_95**2)
        coarse = np.flatnonzero(after - before < 3)
        if not len(coarse):
            break
        start, stop = (
            tried[np.clip(end, 0, _TRIALS - 1)[coarse], coarse] for end in (before, after)
        )
        open_ = open_[coarse]
    return _read_off(places, deviances)


def _bracket(inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the trial before the first that is inside, and that after the last."""
    return inside.argmax(axis=0) - 1, _TRIALS - inside[::-1].argmax(axis=0)


def _read_off(places: Floats, deviances: Floats) -> Profile:
    """Interpolate a parabola at the best trial, and the deviance's nearly straight root."""
    every, spacing = np.arange(places.shape[1]), places[1] - places[0]
    lowest = deviances.argmin(axis=0)
    middle = np.clip(lowest, 1, _TRIALS - 2)
    left, centre, right = (deviances[middle + side, every] for side in (-1, 0, 1))
    slope, bend = (right - left) / 2, np.maximum(left + right - 2 * centre, 1e-9)
    move = np.clip(-slope / bend, -1, 1)
    best = np.clip(places[middle, every] + move * spacing, 0, 1)
    least = np.minimum(centre + slope * move + bend * move**2 / 2, deviances[lowest, every])
    least = np.maximum(least, deviances[lowest, every] - 2)
    roots = np.sqrt(deviances - least) * np.where(places < best, -1, 1)
    ends = []
    for outer, side in zip(_bracket(np.abs(roots) <= Z_95), (-1, 1), strict=True):
        inner, beyond = outer - side, np.clip(outer, 0, _TRIALS - 1)
        near, far = side * roots[inner, every], side * roots[beyond, every]
        share = np.clip((Z_95 - near) / np.maximum(far - near, 1e-9), 0, 1)
        ends.append(places[inner, every] + share * (places[beyond, every] - places[inner, every]))
    return Profile(best, np.minimum(ends[0], best), np.maximum(ends[1], best), least)


def noise_shifts(spectra: Spectra, family: Family, place: Floats) -> tuple[Floats, Floats]:
    """Return how far one standard error of the noise moves the place, and the log of the scale."""
    if not spectra.noise_doubt.any():
        return np.zeros_like(place), np.zeros_like(place)
    around = np.clip(place + np.array([[-0.01], [0.01]]), 0, 1)
    shapes = family.shapes(spectra, around)
    shape = shapes.mean(axis=1, keepdims=True)
    scale = np.maximum(best_scale(spectra, shape), 1e-3 / shape.max(axis=0))
    weights = spectra.counts / spectra.expected(shape, scale) ** 2
    by_scale, by_place = scale * shape, scale * np.diff(shapes, axis=1) / np.diff(around, axis=0)
    information = band_sum(weights * by_scale, by_scale)
    overlap, taken = (
        band_sum(weights * by_scale, v) / information for v in (by_place, spectra.white)
    )
    own = by_place - overlap * by_scale
    moved = band_sum(weights * own, spectra.white) / (band_sum(weights * own, own) + 1)
    doubt = _LOOSER * spectra.doubt(scale)
    return (doubt * moved)[0], (doubt * (taken - overlap * moved))[0]
