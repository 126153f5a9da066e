"""The study's steps at small replication counts, against theory."""

import numpy as np
import pytest

from trackswitch.api.tracks import Tracks
from trackswitch.records.movie import Movie
from trackswitch.studies.classify import mixture_items, mixtures, power, quantiles, rab11a
from trackswitch.studies.contract import Context, StudyData
from trackswitch.support.errors import InputError

MIXTURE = {
    "n_points": 30,
    "alternatives": {
        "confined": {"motion": "ornstein-uhlenbeck", "rate": 0.53},
        "drift": {"motion": "drift", "speed": 0.66},
    },
}


def test_calibration_for_any_length_approaches_the_limit():
    table = quantiles.calibrate(Context("test", 0, 20_000), lengths=[3000], dimension=3, alpha=0.1)
    odd = np.arange(1, 40, 2)
    for side, tail in {"lower": 0.95, "upper": 0.05}.items():
        value = table[side][0] + 0.5826 / np.sqrt(2999)  # Siegmund's correction for discrete time.
        found = np.sqrt(8 / np.pi) * value * np.exp(-((odd * value) ** 2) / 2).sum()
        assert found == pytest.approx(tail, abs=4 * np.sqrt(0.05 * 0.95 / 20_000))
    with pytest.raises(InputError, match="5 points"):
        quantiles.calibrate(Context("test", 0, 100), lengths=[4])


def test_standard_fdr_is_alpha_times_the_null_share():
    context = Context("test", 0, 1000)
    rates = mixtures.error_rates(context, **MIXTURE, sizes=[40], null_shares=[0.2, 0.6])
    standard = rates.query("procedure == 'standard' and quantity == 'FDR'")
    assert (abs(standard["value"] - [1, 3]) < 4 * standard["error"]).all()
    with pytest.raises(InputError, match="cannot be shared"):
        mixtures.error_rates(context, **MIXTURE, sizes=[1], null_shares=[0])


def test_confusion_cells_carry_the_error_of_one_collection():
    table = mixtures.confusions(
        Context("test", 0, 400), **MIXTURE, size=40, null_share=0.5, lag_shares=[1]
    )
    item = mixture_items.confusion_table(Context("test", 0, inputs={"t": table}), method="msd")
    cells = [cell for cell in item.cells if cell.row["truth"] == "brownian"]
    assert sum(cell.value for cell in cells) == pytest.approx(100)
    free = cells[0]  # The rule treats tracks independently, so a collection's 20 are binomial.
    binomial = np.sqrt(free.value * (100 - free.value) / 20)
    assert free.standard_error * np.sqrt(free.replicates) == pytest.approx(binomial, rel=0.15)


def test_cell_table_counts_only_the_tracks_that_pass_the_filter():
    positions = np.random.default_rng(0).normal(3, 1, (10, 40, 2)).cumsum(axis=1)
    positions[:3, 15:] = np.nan
    data = StudyData(Tracks(Movie.from_array(positions)), "a test", "simulated")
    cells = rab11a.table(Context("test", 0, data={"cell": data})).cells
    fast = [cell for cell in cells if cell.quantity == "superdiffusive"]
    assert [(cell.value, cell.replicates, cell.data) for cell in fast] == [(100, 7, "cell")] * 4


def test_the_groups_of_figure_7_mix_tracks_that_are_stored_by_class():
    steps = np.random.default_rng(0).normal(size=(80, 40, 2))
    steps[40:] += 3
    data = StudyData(Tracks(Movie.from_array(steps.cumsum(axis=1))), "a test", "simulated")
    (axes,) = rab11a.spread(Context("test", 0, data={"cell": data}), sequences=4).figure.axes
    superdiffusive_box = axes.patches[2].get_path().vertices[:, 1]
    assert 25 < superdiffusive_box.min() < superdiffusive_box.max() < 75


@pytest.mark.parametrize(("ring", "central"), [(1000, True), (0, False)])
def test_subdiffusion_is_central_only_beyond_chance(ring, central):
    random = np.random.default_rng(0)
    positions = random.normal(size=(80, 40, 2))
    positions[40:] = positions[40:].cumsum(axis=1)
    # Both kinds lie at nearly the same distances: the still ones a hair nearer, or far nearer.
    places = np.linspace(100, 500, 40) * np.exp(0.5j * np.pi * np.arange(40))
    places = np.concatenate([0.98 * places, places * (1 + ring / abs(places))])
    positions += np.column_stack([places.real, places.imag])[:, None]
    data = StudyData(Tracks(Movie.from_array(positions)), "a test", "simulated")
    assert rab11a.maps(Context("test", 0, data={"cell": data})).findings[-1].holds == central


def test_an_option_reaches_the_test():
    processes = {"drift": MIXTURE["alternatives"]["drift"]}
    both, one = (
        power.at_points(Context("test", 0, 200), processes=processes, n_points=30, **options)
        for options in ({}, {"alternative": "subdiffusive"})
    )
    assert both["detected"].item() > 130 and one["detected"].item() < 5
