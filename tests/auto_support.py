"""Running and scoring the default method in tests."""

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.simulate.recurring import simulate_recurring
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate
from trackswitch.studies.accuracy.detectors import Detector, detect
from trackswitch.studies.accuracy.measures import outcomes


def analyse(positions, **options):
    return trackswitch.analyze(Tracks(Movie.from_array(positions)), **options)


def shares(scenario, count, within=20, alone=False, **options):
    """Return the accuracy study's measures, as shares."""
    movie = Movie.from_array(simulate(scenario, count, 0, "auto test"))
    (found,) = detect(Detector(name="auto", method="auto", alone=alone), movie, [options], 0)
    return {key: a / b for key, (a, b) in outcomes(found, scenario, count, within).items() if b}


def one(motion, steps, **parameters):
    return {"motion": motion, "steps": steps, **parameters}


def recurring(segments, count, recurring=None, **microscope):
    """Return positions, and the true state of the step that leaves each point."""
    described = {"segments": segments, "recurring": recurring or {"points": 300}, **microscope}
    return simulate_recurring(Scenario.build(described), count, 0, "auto test")


def changed(result):
    return (result.tracks["n_changepoints"] > 0).to_numpy()


def warned(result, text):
    return any(text in warning for warning in result.run["warnings"])
