"""Small builders that many tests share."""

import math

from click.testing import CliRunner

from trackswitch.api.tracks import Tracks
from trackswitch.cli.main import main
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate


def brownian(n_points=300, **microscope):
    segments = [{"motion": "brownian", "steps": n_points - 1}]
    return Scenario.build({"segments": segments, **microscope})


def _episode(middle, microscope):
    segments = [
        {"motion": "brownian", "steps": 100},
        {**middle, "steps": 75},
        {"motion": "brownian", "steps": 124},
    ]
    return Scenario.build({"segments": segments, **microscope})


def with_run(speed=1.0, **microscope):
    """Scenario 1: a run from frame 100 to 175."""
    return _episode({"motion": "drift", "speed": speed}, microscope)


def with_trap(rate=1.0, **microscope):
    """Scenario 2: confinement from frame 100 to 175."""
    return _episode({"motion": "ornstein-uhlenbeck", "rate": rate}, microscope)


def tracks_of(scenario, count, seed=0):
    return Tracks(Movie.from_array(simulate(scenario, count, seed, "test")))


def binomial_margin(share, count):
    """Four standard errors: a correct implementation fails about once in 16,000 seeds."""
    return 4 * math.sqrt(share * (1 - share) / count)


def run_cli(*arguments):
    """Run the command line in this process; any exception but an exit is raised."""
    return CliRunner().invoke(main, [str(one) for one in arguments], catch_exceptions=False)
