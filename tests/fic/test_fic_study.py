"""The study's schematics show what was simulated."""

import numpy as np
import pytest

from trackswitch.studies.contract import Context
from trackswitch.studies.fic.beads import two_main_clusters
from trackswitch.studies.fic.panels import standard_error, with_variance
from trackswitch.studies.fic.schematics import binary_split
from trackswitch.studies.fic.simulated import segmented, traces

CONTEXT = Context("test", 0)


@pytest.mark.parametrize(("other", "looped"), [({"coupling": 0.5}, True), ({"level": 8}, False)])
def test_two_main_clusters_are_looping_and_not_a_shift_of_level(other, looped):
    free = {"steps": 2000, "variance": 1, "coupling": 0.8}
    result = segmented(CONTEXT, next(traces(CONTEXT, [free, free | other] * 2, 2)), {})
    assert result.segments["cluster"].nunique() >= 2
    assert two_main_clusters(result.segments, "bead").holds == looped


def test_each_parameter_of_the_state_model_is_recovered():
    shown = {"variance": 2, "coupling": 0.9, "level": 5, "slope": -0.02}
    states = [{"steps": 300, "variance": 0.25, name: value} for name, value in shown.items()]
    result = segmented(CONTEXT, next(traces(CONTEXT, states, 1)), {"model": "LLLL"})
    segments = with_variance(result.segments)
    columns = ["variance", "coupling", "level_x", "slope_x"]
    for index, (column, value) in enumerate(zip(columns, shown.values(), strict=True)):
        row = np.searchsorted(segments["end_frame"], 300 * index + 150)
        margin = 4 * standard_error(segments, column)[row]
        assert segments[column][row] == pytest.approx(value, abs=margin)


def test_the_split_of_least_information_is_that_of_least_squares():
    states = [{"steps": 120}, {"steps": 80, "level": 2}]
    top, bottom = binary_split(CONTEXT, states=states, elsewhere=50).figure.axes
    signal, (places, change) = top.lines[0].get_ydata(), bottom.lines[0].get_data()
    squares = [signal[:j].var() * j + signal[j:].var() * (len(signal) - j) for j in places]
    assert change == pytest.approx((np.array(squares) - signal.var() * len(signal)) / 2, abs=1e-6)
