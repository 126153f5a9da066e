from dataclasses import replace

import numpy as np
import pytest
from optics_support import draw, moved_about, pieces_of

import trackswitch
from trackswitch.optics.drift import ensemble_drift

STAGE = draw(1, 200, velocity=0.5, seed=99)


def corrected(positions):
    drift, warnings = ensemble_drift(pieces_of(positions))
    result = positions.copy()
    result[~np.isnan(positions[..., 0])] -= drift
    return result, warnings


@pytest.mark.parametrize("missing", [0, 0.2])
def test_common_motion_is_removed(missing):
    own = draw(60, 200, missing=missing)
    result, warnings = corrected(own + STAGE)
    assert np.nanmean(np.diff(result - own, axis=1) ** 2) < 2 / 60
    assert np.abs(np.mean(result[:, -1] - result[:, 0])) < 2
    assert not warnings


def test_a_frame_lost_by_all_is_bridged():
    positions = np.zeros((12, 200, 2)) + STAGE
    positions[:, 50:53] = np.nan
    assert np.nanmax(np.abs(corrected(positions)[0])) < 1e-9


@pytest.mark.parametrize("speed", [1, 20])
def test_runners_do_not_drag_the_rest(speed):
    own = draw(50, 200)
    own[:8, :, 0] += speed * np.clip(np.arange(200) - 50, 0, 100)
    result, _ = corrected(own + STAGE)
    # A plain mean would give the others a velocity of -0.16 times the speed.
    assert np.mean(result[8:, 150, 0] - result[8:, 50, 0]) / 100 == pytest.approx(0, abs=0.03)


def test_a_wrong_link_stays_in_its_track():
    own = draw(8, 200)
    own[0, 100:] += 200
    assert np.abs(np.diff(corrected(own + STAGE)[0][1:], axis=1)).max() < 6


def test_a_track_keeps_its_own_steps():
    own = draw(3, 200)
    result, [warning] = corrected(own + STAGE)
    before, after = np.diff(own, axis=1), np.diff(result, axis=1)
    # Subtracting the mean of all three would leave two thirds.
    assert (before * after).sum() / (before**2).sum() == pytest.approx(1, abs=0.1)
    assert "few tracks" in warning


def test_one_track_is_left_alone():
    result, [warning] = corrected(STAGE)
    assert np.array_equal(result, STAGE)
    assert "No drift was removed" in warning


def test_a_lone_track_loses_the_steady_drift():
    own = draw(12, 200)
    positions = own + 0.5 * np.arange(200)[:, None]
    positions[1:, 100:] = np.nan
    result, [warning] = corrected(positions)
    assert np.diff((result - own)[0, 100:], axis=0) == pytest.approx(0, abs=0.12)
    assert "steady" in warning


def test_huge_frame_numbers():
    pieces = pieces_of(draw(24, 200) + STAGE)
    late = pieces.per_point(pieces.track % 2)
    near, far = (replace(pieces, frames=pieces.frames + late * gap) for gap in (500, 10**12))
    assert np.array_equal(ensemble_drift(far)[0], ensemble_drift(near)[0])


def test_order_unit_origin_and_rotation_do_not_matter():
    positions = draw(20, 200, missing=0.1, spread=0.5) + STAGE
    other = corrected(moved_about(positions, 1e-9))[0] * 1e9
    assert other == pytest.approx(moved_about(corrected(positions)[0], 1), abs=1e-5, nan_ok=True)


@pytest.mark.slow
def test_beads_in_water_rarely_switch(public):
    path = public("trackpy-bulk-water/bulk_water_tracks.csv")
    result = trackswitch.analyze(path, "sequential", drift="ensemble", noise="estimate")
    assert (result.tracks["n_changepoints"] > 0).mean() <= 0.1
