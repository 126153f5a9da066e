"""Tracks whose states recur at random, and the short tracks of molecules that leave the focus."""

import math
from itertools import count as counting
from typing import NamedTuple

import jax
import numpy as np

from trackswitch.kernels.keys import key_for
from trackswitch.simulate.microscope import generator_of, record, samples_per_frame
from trackswitch.simulate.scenario import Recurring, Scenario
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints, owners, ranges, true_runs

_POINTS_PER_BATCH = 2**17


class RecurringTracks(NamedTuple):
    """Tracks with their truth."""

    positions: Floats
    """(tracks, points, dimension) NaN at lost frames, and after a track's end."""
    states: Ints
    """(tracks, points) The scenario's segment during the step that leaves each point."""


def simulate_recurring(scenario: Scenario, count: int, seed: int, name: str) -> RecurringTracks:
    """Return so many tracks of two points or more. A larger count only adds tracks."""
    batch = max(1, _POINTS_PER_BATCH // (scenario.n_points * samples_per_frame(scenario)))
    parts: list[RecurringTracks] = []
    for index in counting():
        parts.append(_draw(scenario, key_for(seed, "recurring", name, index), batch))
        drawn = sum(len(part.states) for part in parts)
        if drawn >= count:
            break
        if index == 20 and not drawn:
            raise InputError("scenario: no particle is seen twice. Raise focal_depth or lifetime.")
    return RecurringTracks(*(np.concatenate(one)[:count] for one in zip(*parts, strict=True)))


def _draw(scenario: Scenario, key: jax.Array, batch: int) -> RecurringTracks:
    assert scenario.recurring is not None
    random, samples = generator_of(key), samples_per_frame(scenario)
    episodes, states = _episodes(scenario, scenario.recurring, random, batch)
    sigma, speed, spread, turning = (
        np.array([getattr(segment, name, 0) for segment in scenario.segments])[states]
        for name in ("sigma", "speed", "speed_spread", "turning")
    )
    sigma = sigma * math.sqrt(scenario.dt)
    draws = random.normal(size=(episodes.max() + 1, batch))
    speed = speed * np.exp(spread * np.take_along_axis(draws, episodes, axis=0) - spread**2 / 2)
    headings = _headings(episodes, turning, random, scenario.dimension)
    drift, size = (
        np.repeat(one, samples, axis=0)[:-1]
        for one in (speed[:, None] * headings * scenario.dt, sigma[:, None])
    )
    steps = drift / samples + size / math.sqrt(samples) * random.normal(size=drift.shape)
    positions = record(scenario, steps, *jax.random.split(key))
    return _visible(RecurringTracks(positions, states.T), sigma.T, scenario.recurring, random)


def _episodes(
    scenario: Scenario, recurring: Recurring, random: np.random.Generator, batch: int
) -> tuple[Ints, Ints]:
    """Return each frame's (points, batch) episode and state, in the steady state."""
    means, shape = np.array([segment.steps for segment in scenario.segments]), recurring.shape
    state = random.choice(len(means), batch, p=means / means.sum())
    # The episode that a track begins in is picked by its length, and is partly over.
    left = random.gamma(shape + 1, means[state] / shape) * random.random(batch)
    episodes, states = np.zeros((2, recurring.points, batch), np.int64)
    for frame in range(recurring.points):
        states[frame], left = state, left - 1
        ends = left <= 0
        episodes[frame + 1 : frame + 2] = episodes[frame] + ends
        state = (state + ends) % len(means)
        # Rounding up adds half a frame.
        left[ends] = random.gamma(shape, (means[state[ends]] - 0.5) / shape)
    return episodes, states


def _headings(episodes: Ints, turning: Floats, random: np.random.Generator, axes: int) -> Floats:
    """Return (points, axes, batch) unit vectors: a new one for each episode, which then wanders."""
    headings = random.normal(size=(len(episodes), axes, episodes.shape[1]))
    for frame, heading in enumerate(headings):
        if frame:
            turned = headings[frame - 1] + turning[frame] * heading
            np.copyto(heading, turned, where=episodes[frame] == episodes[frame - 1])
        heading /= np.linalg.norm(heading, axis=0)
    return headings


def _visible(
    tracks: RecurringTracks, sigma: Floats, recurring: Recurring, random: np.random.Generator
) -> RecurringTracks:
    """Return each stay in focus before bleaching as a track of its own."""
    batch, points = sigma.shape
    seen = np.ones((batch, points), bool)
    if recurring.lifetime:
        seen &= np.arange(points) < random.geometric(1 / recurring.lifetime, (batch, 1))
    if recurring.focal_depth:
        period = 2 * recurring.thickness  # Reflection at the slab's faces folds a free path.
        start, steps = (
            random.uniform(0, period, (batch, 1)),
            sigma * random.normal(size=sigma.shape),
        )
        depth = np.abs(np.hstack([start, steps[:, :-1]]).cumsum(axis=1) % period - period / 2)
        seen &= np.abs(depth - recurring.thickness / 2) < recurring.focal_depth / 2
    starts, stops = true_runs(np.pad(seen, ((0, 0), (0, 1))).ravel())
    starts, lengths = starts[stops - starts > 1], (stops - starts)[stops - starts > 1]
    source = np.divmod(ranges(starts, lengths), points + 1)
    target = owners(lengths), ranges(0 * lengths, lengths)
    positions = np.full((len(starts), *tracks.positions.shape[1:]), np.nan)
    states = np.full((len(starts), points), -1)
    positions[target], states[target] = tracks.positions[source], tracks.states[source]
    return RecurringTracks(positions, states)
