import numpy as np
import pytest
from optics_support import draw, fractional, moved_about, pieces_of, trap, true_noise
from support import binomial_margin

from trackswitch.estimates.segments import segment_estimates
from trackswitch.model.observation import Stated
from trackswitch.optics.noise import estimate_noise
from trackswitch.records.motion import Motion

COUNT = 500
MICROSCOPES = [{}, {"error": 1}, {"error": 0.5, "exposure": 1, "missing": 0.15}]
D, EXPONENT, RADIUS = "diffusion_coefficient", "anomalous_exponent", "confinement_radius"
MOTIONS = {
    "free": (Motion.BROWNIAN, {}, {D: 0.5, EXPONENT: 1}),
    "run": (
        Motion.SUPERDIFFUSIVE,
        {"velocity": (-1, 1)},
        {D: 0.5, "speed": 2**0.5, "direction": 135},
    ),
    "trap": (Motion.SUBDIFFUSIVE, {"motion": trap(0.4)}, {D: 0.5, RADIUS: 2.5**0.5}),
    "slow": (Motion.SUBDIFFUSIVE, {"motion": fractional(0.6)}, {EXPONENT: 0.6}),
    "fast": (Motion.SUPERDIFFUSIVE, {"motion": fractional(1.4)}, {EXPONENT: 1.4}),
}


def whole(pieces, motion):
    labels = np.full(len(pieces), motion)
    return segment_estimates(pieces, pieces.offsets[:-1], pieces.offsets[1:] - 1, labels)


def coverage(found, name, truth):
    return np.mean((found[f"{name}_low"] <= truth) & (truth <= found[f"{name}_high"]))


@pytest.mark.parametrize("microscope", MICROSCOPES)
@pytest.mark.parametrize("n_points", [10, 200])
@pytest.mark.parametrize("kind", MOTIONS)
def test_intervals_cover(kind, n_points, microscope):
    motion, process, truths = MOTIONS[kind]
    positions = draw(COUNT, n_points, **process, **microscope)
    found = whole(pieces_of(positions, noise=true_noise(**microscope)), motion)
    for name, truth in truths.items():
        covered = coverage(found, name, truth)
        assert covered > 0.95 - binomial_margin(0.95, COUNT), name
        if n_points > 100:
            assert covered < 0.99, name
            assert np.median(found[name]) == pytest.approx(truth, rel=0.07), name


@pytest.mark.slow
@pytest.mark.parametrize("microscope", MICROSCOPES)
def test_diffusion_is_covered_with_estimated_noise(microscope):
    pieces = pieces_of(draw(COUNT, 60, **microscope))
    assert (
        coverage(
            whole(pieces.with_noise(estimate_noise(pieces, Stated())), Motion.BROWNIAN), D, 0.5
        )
        > 0.91
    )


@pytest.mark.slow
def test_noise_estimated_from_the_track_itself_widens_the_interval():
    pieces = pieces_of(draw(1, 200, error=0.5))
    noise = estimate_noise(pieces, Stated())
    stated = true_noise(error=noise.error_variance[0] ** 0.5, exposure=6 * noise.blur)
    loose, tight = (whole(pieces.with_noise(one), Motion.BROWNIAN) for one in (noise, stated))
    assert loose[f"{D}_high"] - loose[f"{D}_low"] > 1.2 * (tight[f"{D}_high"] - tight[f"{D}_low"])


def test_ideal_diffusion_is_the_mean_squared_step():
    positions = draw(5, 41)
    expected = (np.diff(positions, axis=1) ** 2).mean(axis=(1, 2)) / (2 * 0.1)
    assert whole(pieces_of(positions, dt=0.1), Motion.BROWNIAN)[D] == pytest.approx(expected)


def test_a_run_in_3d_with_noisier_z():
    optics = {"dimension": 3, "error": (0.5, 0.5, 2)}
    pieces = pieces_of(draw(COUNT, 40, velocity=(0, -1, 1), **optics), noise=true_noise(**optics))
    found = whole(pieces, Motion.SUPERDIFFUSIVE)
    for name, truth in {D: 0.5, "speed": 2**0.5, "direction": -90, "elevation": 45}.items():
        assert coverage(found, name, truth) == pytest.approx(0.95, abs=binomial_margin(0.95, COUNT))


def test_a_run_buried_in_error_uses_all_its_points():
    random = np.random.default_rng(0)
    positions = np.arange(60)[:, None] * [1, 0] + 2 * random.normal(size=(COUNT, 60, 2))
    found = whole(pieces_of(positions, noise=true_noise(error=2)), Motion.SUPERDIFFUSIVE)
    assert found["speed"].std() < 0.6 * 2 * 2**0.5 / 59  # The ends alone would give 1 for 0.6.
    assert coverage(found, "speed", 1) > 0.95 - binomial_margin(0.95, COUNT)


def test_an_immobile_particle_shows_what_exceeds_the_error():
    positions = np.random.default_rng(0).normal(size=(COUNT, 100, 2))
    found = whole(pieces_of(positions, noise=true_noise(error=0.6)), Motion.IMMOBILE)
    assert coverage(found, RADIUS, 0.8 * 2**0.5) == pytest.approx(0.95, abs=0.04)
    found = whole(pieces_of(positions, noise=true_noise(error=1)), Motion.IMMOBILE)
    assert min(coverage(found, name, 0) for name in (D, RADIUS)) > 0.93


def test_a_very_long_segment():
    random = np.random.default_rng(0)
    positions = random.normal(size=(1, 100_000, 2)).cumsum(axis=1)
    positions += random.normal(size=positions.shape)
    found = whole(pieces_of(positions, noise=true_noise(error=1)), Motion.BROWNIAN)
    for name, truth in ((D, 0.5), (EXPONENT, 1)):
        width = found[f"{name}_high"] - found[f"{name}_low"]
        assert abs(found[name] - truth) < width < 0.03 * truth


def test_segments_of_one_track_are_estimated_apart():
    pieces = pieces_of(draw(1, 300, error=0.3), noise=true_noise(error=0.3))
    first, last, motion = np.array([0, 90, 97]), np.array([90, 97, 299]), np.array([2, 0, 1])
    together = segment_estimates(pieces, first, last, motion)
    for index in range(3):
        alone = whole(pieces.cut(first[[index]], last[[index]]), motion[index])
        for name, values in together.items():
            assert values[index] == pytest.approx(alone[name][0], nan_ok=True)
    assert np.isnan(together["speed"]).tolist() == [False, True, True]
    assert np.isnan(together[RADIUS]).tolist() == [True, True, False]


@pytest.mark.parametrize("motion", Motion)
def test_units_origin_and_rotation(motion):
    positions = draw(20, 70, error=0.5, missing=0.1)
    found = whole(pieces_of(positions, noise=true_noise(error=0.5)), motion)
    other = pieces_of(moved_about(positions, 1e-9), noise=true_noise(error=0.5e-9), dt=0.01)
    units = {"diffusion": 1e-16, "anomalous": 1, "speed": 1e-7, "confinement": 1e-9}
    for name, values in whole(other, motion).items():
        if unit := units.get(name.split("_")[0]):
            assert values[::-1] / unit == pytest.approx(found[name], 1e-5, 1e-6, nan_ok=True)


@pytest.mark.parametrize("motion", Motion)
@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("error", [0, 0.5, 50])
def test_awkward_segments_get_ordered_intervals(motion, dimension, error):
    positions = draw(40, 12, dimension=dimension, missing=0.1)
    positions[0], positions[1] = 7, np.arange(12)[:, None]
    positions[2] = (np.arange(12) % 2)[:, None]
    for points in range(2, 8):
        positions[points + 1, points:] = np.nan
    found = whole(pieces_of(positions, noise=true_noise(dimension, error)), motion)
    for name in (name for name in found if f"{name}_low" in found):
        low, value, high = (found[name + suffix] for suffix in ("_low", "", "_high"))
        assert np.array_equal((low <= value) & (value <= high), np.isfinite(value)), name
    assert np.isfinite(np.delete(found[D], 3)).all()
    assert found[D][0] == 0


def test_a_straight_line():
    found = whole(pieces_of(np.arange(30.0)[None, :, None] * [3, 4]), Motion.SUPERDIFFUSIVE)
    assert [found[name][0] for name in (D, EXPONENT, "speed")] == pytest.approx([0, 2, 5])


def test_no_segments_give_the_same_columns():
    pieces, nothing = pieces_of(draw(1, 20)), np.empty(0, np.int64)
    assert list(segment_estimates(pieces, nothing, nothing, nothing)) == list(whole(pieces, 0))
