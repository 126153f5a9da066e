import numpy as np
import pytest
from optics_support import draw, pieces_of, true_noise
from support import binomial_margin

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.methods import sequential
from trackswitch.model.observation import Stated
from trackswitch.optics.correlation import step_correlations
from trackswitch.optics.noise import estimate_noise
from trackswitch.records.movie import Movie
from trackswitch.settings.options import Settings


def labels(positions, **options):
    tracks = Tracks(Movie.from_array(positions))
    return trackswitch.analyze(tracks, "classify", correction="none", **options).tracks["motion"]


def test_correlations_are_those_of_the_true_diffusion():
    pieces = pieces_of(draw(500, 30, error=1.5), noise=true_noise(error=1.5))
    long_run = 1 + 2 * step_correlations(pieces)
    # A piece's own mean square would give anything from 0.01 to 0.4.
    assert np.quantile(long_run, [0.05, 0.95]) == pytest.approx(1 / 5.5, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"noise": "estimate"}, {"localization_error": 1.5}])
def test_classify_holds_its_level_when_error_dominates(options):
    rejected = np.mean(labels(draw(3000, 40, error=1.5), **options) != "brownian")
    assert rejected == pytest.approx(0.05, abs=binomial_margin(0.05, 3000))


def test_classify_still_finds_drift():
    found = labels(draw(300, 150, error=1.5, velocity=0.4), noise="estimate")
    assert np.mean(found == "superdiffusive") > 0.95


def test_sequential_holds_its_level_before_merging():
    pieces = pieces_of(draw(2000, 150, error=1.5))
    pieces = pieces.with_noise(estimate_noise(pieces, Stated()))
    correlations = step_correlations(pieces)
    windows = sequential.calibrated_windows(pieces, correlations, Settings(method="sequential"))
    rows = sequential.find_changes(pieces, correlations, *windows).rows
    alarmed = len(np.unique(pieces.piece_of(rows))) / 2000
    assert alarmed == pytest.approx(0.05, abs=binomial_margin(0.05, 2000))
