"""Fixtures for the readers' tests."""

import numpy as np
import pandas as pd
import pytest

from trackswitch import InputError, read
from trackswitch.api.tracks import movies_of


@pytest.fixture
def saved(tmp_path):
    """Return a function that saves text or bytes under a name that tells nothing."""

    def save(content):
        path = tmp_path / "sample.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load_all(saved):
    """Return a function that reads a path, text or bytes as its movies."""

    def load_all(content, **options):
        path = saved(content) if isinstance(content, str | bytes) else content
        return movies_of(read(path, **options))

    return load_all


@pytest.fixture
def load(load_all):
    """Return a function that reads a path, text or bytes as a movie."""

    def load(content, **options):
        (movie,) = load_all(content, **options)
        return movie

    return load


@pytest.fixture
def refusal(load):
    """Return a function that gives the message with which a file is refused."""

    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            load(content, **options)
        return str(caught.value)

    return refusal


@pytest.fixture
def tidy():
    """Three tracks in order: the second starts late, and the third has a gap."""
    frames = [*range(12), *range(5, 15), 0, 1, 2, 5, 6, 7]
    walk = np.random.default_rng(0).normal(size=(len(frames), 2)).cumsum(axis=0) + 40
    ids = np.repeat([1, 2, 10], [12, 10, 6])
    return pd.DataFrame({"track_id": ids, "frame": frames, "x": walk[:, 0], "y": walk[:, 1]})
