from pathlib import Path

import numpy as np
import pytest
from scipy.stats import ncx2

from trackswitch.api.tracks import Tracks
from trackswitch.methods.recurrence.means import approximate_chance
from trackswitch.records.movie import Movie
from trackswitch.studies.contract import Context, StudyData, row_label
from trackswitch.studies.example_tracks import example_tracks
from trackswitch.studies.published import cell_name, read_published
from trackswitch.studies.recurrence.experiment import regimes_figure
from trackswitch.studies.recurrence.switches import (
    counted_batches,
    first_switch,
    locate,
    median_table,
)
from trackswitch.support.errors import InputError

PUBLISHED = Path(__file__).parents[2] / "workflow" / "published" / "recurrence.yaml"


def test_the_switch_is_the_first_block_at_or_below_the_quantile():
    sums = np.array([[9, 4, 7, 0, 0], [0, 5, 5, 5, 5]])
    assert first_switch(sums, [10, 50]).tolist() == [[10, 1], [4, 1]]


def test_medians_of_well_separated_exponents_are_within_a_block_of_the_paper():
    found = locate(Context("test", 3, 400), first=[0.05, 0.2], second=[0.6, 0.9], percents=[10])
    cells = median_table(Context("test", 3, inputs={"switches": found}), percent=10).cells
    printed = read_published(PUBLISHED)["table1"].printed()
    misses = [c.value - float(printed[cell_name(row_label(c.row), c.quantity)]) for c in cells]
    assert len(misses) == 4 and max(np.abs(misses)) <= 3


def test_examples_are_the_papers_own_or_else_the_widest_laid_flat():
    tracks = np.random.default_rng(0).normal(size=(4, 50, 3)) * [0, 1, 1]
    tracks *= np.array([1, 5, 3, 9])[:, None, None]
    tracks[3, 20:] = np.nan

    def examples(origin, fewest_points=40):
        data = StudyData(Tracks(Movie.from_array(tracks)), "these", origin)
        return example_tracks(data, 2, fewest_points, paper_ids=[0, 77])

    assert (list(examples("public")), list(examples("original"))) == (["1", "2"], ["0", "1"])
    flat = examples("public")["1"]
    assert flat.dimension == 2
    assert flat.squared_steps[:-1] == pytest.approx((np.diff(tracks[1], axis=0) ** 2).sum(axis=1))
    with pytest.raises(InputError, match="60 points"):
        examples("public", 60)


def test_a_tenth_of_the_blocks_is_at_or_below_the_threshold_despite_gaps():
    track = np.random.default_rng(1).normal(size=(1, 300, 2)).cumsum(axis=1)
    track[:, 7::13] = np.nan
    data = {"nav16": StudyData(Tracks(Movie.from_array(track)), "these", "simulated")}
    above, below, line = regimes_figure(Context("test", 0, data=data)).figure.axes[1].lines
    assert below.get_ydata().max() <= line.get_ydata()[0] < above.get_ydata().min()
    assert len(below.get_ydata()) >= len(above.get_ydata()) / 9


def test_the_subdiffusive_part_is_the_more_compact_but_less_so_near_one_half():
    def contrast(hurst):
        ((_, counts),) = counted_batches(Context("test", 0, 200), [hurst, 0.6], 100)
        before, after = np.split(counts.reshape(200, -1)[:, :-1], [99], axis=1)
        return before.mean() / after.mean()

    assert contrast(0.05) > contrast(0.25) > contrast(0.45) > 1


def test_equation_14_approximates_the_noncentral_chi_squared_law():
    bound, noncentrality = np.meshgrid([0.5, 2, 6, 20], [0, 1, 5, 15])
    exact = ncx2.cdf(bound, 2, noncentrality)
    assert approximate_chance(bound, noncentrality) == pytest.approx(exact, abs=0.015)
