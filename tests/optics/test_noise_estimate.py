import numpy as np
import pytest
from optics_support import draw, fractional, moved_about, pieces_of, trap
from scipy.signal import lfilter

from trackswitch.model.observation import Stated
from trackswitch.optics.modes import lag_shares
from trackswitch.optics.noise import estimate_noise
from trackswitch.optics.variograms import blurred, power_law
from trackswitch.records.pieces import Noise


def fitted(positions, **stated):
    noise = estimate_noise(pieces_of(positions), Stated(**stated))
    return np.sqrt(noise.error_variance), 6 * noise.blur


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"error": 2},
        {"error": 0.5, "exposure": 0.6, "spread": 0.8},
        {"exposure": 1, "missing": 0.2},
        {"error": (0.5, 0.5, 1.5), "dimension": 3},
        {"error": 0.5, "dimension": 1},
        {"error": 0.7, "motion": fractional(1.5)},
        {"error": 0.7, "motion": trap(0.3)},
    ],
)
def test_recovers_the_optics(case):
    error, exposure = fitted(draw(300, 190, **case))
    assert error**2 == pytest.approx(np.square(case.get("error", 0)), rel=0.12, abs=0.02)
    assert exposure == pytest.approx(case.get("exposure", 0), abs=0.12)


@pytest.mark.slow
@pytest.mark.parametrize("motion", [trap(0.5), fractional(1.5)])
def test_correlated_motion_is_not_read_as_optics(motion):
    """Their steps correlate at -0.2 and 0.4, as under an error of 0.6 or full blur."""
    error, exposure = fitted(draw(300, 190, motion))
    assert error[0] < 0.25
    assert exposure < 0.25


@pytest.mark.slow
def test_a_cameras_afterglow_counts_as_blur():
    positions = draw(200, 190)
    glow = lfilter([0.5], [1, -0.5], positions, axis=1)
    recorded = 0.75 * positions + 0.25 * glow
    # Under an exposure t, successive steps correlate by t / (6 - 2 t).
    steps = np.diff(recorded, axis=1)
    correlation = np.mean(steps[:, 1:] * steps[:, :-1]) / np.mean(steps**2)
    assert fitted(recorded)[1] == pytest.approx(6 * correlation / (1 + 2 * correlation), abs=0.05)


@pytest.mark.slow
def test_a_messy_movie():
    random = np.random.default_rng(1)
    positions = draw(240, 190, spread=0.4)
    positions[:40, 70:] += np.minimum(np.arange(120), 50)[:, None] * 1.5  # Runs.
    positions[40:80, 100:] = positions[40:80, 100:101]  # Stuck.
    positions[80:120] = draw(40, 190, trap(1), seed=2)
    positions[120:160, 90:] = 3 * positions[120:160, 90:] - 2 * positions[120:160, 90:91]
    positions += 0.4 * random.normal(size=positions.shape)
    positions[random.random(positions.shape[:2]) < 0.01] += 15  # Wrong links.
    specks = np.full((3000, 190, 2), np.nan)
    specks[:, :2] = 20 * random.normal(size=(3000, 2, 2))
    error, exposure = fitted(np.concatenate([positions, specks]))
    assert error == pytest.approx(0.4, rel=0.1)
    assert exposure < 0.15


@pytest.mark.slow
def test_one_track():
    errors = [fitted(draw(1, 300, error=1, seed=seed))[0][0] for seed in range(20)]
    assert np.mean(errors) == pytest.approx(1, abs=0.08)


@pytest.mark.slow
def test_stating_one_settles_the_other():
    positions = draw(200, 190, error=0.5, exposure=1)
    assert fitted(positions, exposure=1.0)[0] == pytest.approx(0.5, abs=0.03)
    assert fitted(positions, error=(0.5, 0.5))[1] == pytest.approx(1, abs=0.1)
    assert estimate_noise(pieces_of(positions), Stated((0.5, 0.25), 0.6)) == Noise(
        (0.25, 0.0625), 0.6 / 6
    )


@pytest.mark.slow
def test_order_unit_origin_and_rotation_do_not_matter():
    positions = draw(500, 190, error=0.5, exposure=1, spread=0.6, missing=0.05)
    error, exposure = fitted(positions)
    other_error, other_exposure = fitted(moved_about(positions, 1e-9))
    assert other_error * 1e9 == pytest.approx(error, rel=1e-4)
    assert other_exposure == pytest.approx(exposure, abs=1e-4)


@pytest.mark.parametrize(
    "positions", [np.ones((3, 50, 2)), np.arange(300.0).reshape(3, 50, 2), draw(5, 3), draw(1, 2)]
)
def test_tracks_that_show_nothing_give_a_finite_noise(positions):
    assert np.isfinite(fitted(positions)[0]).all()


def test_blur_of_brownian_motion_is_berglunds():
    lags = np.arange(1.0, 6)
    assert blurred(power_law(np.ones(1)), lags, 0.6)[:, 0] == pytest.approx(lags - 0.2)


def test_lags_keep_their_mean_across_long_gaps():
    lags, shares = lag_shares(np.array([1, 1, 2, 300]))
    assert shares @ lags == pytest.approx(76 * np.arange(1, 65))
