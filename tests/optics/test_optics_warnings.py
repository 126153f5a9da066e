import numpy as np
import pytest
from optics_support import draw, pieces_of, trap

from trackswitch.optics.nulls import resolve_noise
from trackswitch.optics.summary import describe
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError


def warnings_for(positions, **options):
    return resolve_noise(pieces_of(positions), Settings(**{"method": "sequential", **options}))[1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"error": 0.5}, "localisation error"),
        ({"exposure": 1}, "motion blur"),
        ({"error": 0.41, "exposure": 1, "spread": 0.8}, "Successive steps"),
    ],
)
def test_the_ideal_null_is_contradicted(case, cause):
    [warning] = warnings_for(draw(100, 150, **case))
    assert cause in warning
    assert "--noise estimate" in warning
    assert not warnings_for(draw(100, 150, **case), noise="estimate")


def test_ideal_data_rarely_warn():
    shapes = [(1, 200), (4, 60), (30, 60), (100, 10)]
    warned = [warnings_for(draw(*shape, seed=seed)) for shape in shapes for seed in range(50)]
    assert sum(map(bool, warned)) <= 3


def test_confinement_and_runs_are_no_fault_of_the_optics():
    assert not warnings_for(draw(100, 150, trap(0.5)))
    assert not warnings_for(
        draw(100, 150, velocity=np.random.default_rng(0).normal(size=(100, 1, 2)))
    )


@pytest.mark.parametrize(("stated", "text"), [(0.1, "more error"), (1.5, "less error")])
def test_stated_optics_are_checked(stated, text):
    positions = draw(100, 150, error=0.7)
    [warning] = warnings_for(positions, localization_error=stated, exposure=0)
    assert text in warning
    assert not warnings_for(positions, localization_error=0.7, exposure=0)


@pytest.mark.parametrize("drift", [0.05 * np.arange(200), 8 * np.sin(np.arange(200) * np.pi / 33)])
def test_common_drift_names_its_remedy(drift):
    positions = draw(60, 200) + drift[:, None]
    [warning] = warnings_for(positions, method="auto")
    assert "--drift ensemble" in warning
    assert not warnings_for(positions, method="auto", drift="ensemble")


def test_too_many_errors_for_the_axes():
    with pytest.raises(InputError, match="3 values"):
        warnings_for(draw(2, 20), localization_error=(1, 1, 1))


def test_describe():
    found = describe(pieces_of(draw(200, 150, error=1, velocity=(0.1, 0))))
    assert found["step_correlation"] == pytest.approx(-1 / 3, abs=0.02)
    assert found["localization_error"] == pytest.approx([1, 1], abs=0.04)
    assert found["drift_per_frame"] == pytest.approx([0.1, 0], abs=0.025)
    assert found["drift_significant"] is True


def test_describe_single_points():
    assert not any(describe(pieces_of(np.ones((5, 1, 2)))).values())
