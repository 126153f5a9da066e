"""The accuracy study's measures, on cases worked by hand."""

import numpy as np
import pandas as pd
from support import with_run

from trackswitch.api.tracks import Tracks
from trackswitch.studies.accuracy import recorded, tables
from trackswitch.studies.accuracy.measures import jaccard_index, outcomes
from trackswitch.studies.contract import Context, StudyData


def test_jaccard_index_counts_hits_misses_and_empty_tracks():
    true, found = ([[20, 50], [], [30]], [[29, 60], [], []])
    assert jaccard_index(list(map(np.array, true)), list(map(np.array, found))) == 2 / 5


def test_outcomes_tell_count_place_and_class_apart():
    rows = [(2, 0, 299, "brownian", None)]
    for track, end, middle in ((0, 230, "superdiffusive"), (1, 180, "subdiffusive")):
        rows += [(track, 0, 100, "brownian", None), (track, 100, end, middle, "motion")]
        rows += [(track, end, 299, "brownian", "motion")]
    table = pd.DataFrame(rows, columns=["track_id", "start_frame", "end_frame", "motion", "kind"])
    expected = {"placed": (1, 3), "exact": (1, 3), "diffusivity": (0, 3), "episode": (1, 3)}
    assert outcomes(table, with_run(), 3, within=20) == expected


def test_absent_data_are_said_not_to_be_run():
    data = {"beads": StudyData(Tracks(), "no data", "absent")}
    context, detectors = Context("test", 0, data=data), [{"name": "auto", "method": "auto"}]
    inputs = {
        step.__name__: step(context, detectors=detectors)
        for step in (recorded.beads, recorded.andi)
    }
    item = tables.recorded_table(Context("test", 0, inputs=inputs))
    assert not item.cells
    assert [one.reproduced[:7] for one in item.findings] == ["not run"] * 2
