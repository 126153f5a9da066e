import math

import numpy as np
import pytest
from scipy.special import ndtri

from trackswitch.pipeline.shipped import ROOT
from trackswitch.studies.contract import Cell, Finding, Item, median, share
from trackswitch.studies.published import PublishedItem, read_published
from trackswitch.studies.scoring import score, tolerance


def test_tolerance_is_three_errors_of_the_difference_and_half_a_digit():
    ours = share({}, "found", 500, 1000)
    assert tolerance(ours, "40.0", 100) == pytest.approx(3 * math.sqrt(2.5 + 24) + 0.05)
    assert tolerance(Cell({}, "mean", 1, 0.1, 300), "2", 100) == pytest.approx(3 * 0.2 + 0.5)
    assert tolerance(Cell({}, "exact", 2.944), "2.940", 0) == pytest.approx(0.0005)


def test_a_medians_tolerance_follows_its_ranks_even_on_a_lattice():
    near_the_edge = median({}, "switch", [97] * 480 + [100] * 520)
    assert tolerance(near_the_edge, "97", 1000) == 3.5
    assert tolerance(near_the_edge, "103", 1000) == 0.5
    assert near_the_edge.standard_error == pytest.approx(3 * math.sqrt(0.103 * 0.897), rel=0.02)
    assert tolerance(median({}, "switch", [97] * 300 + [100] * 700), "97", 1000) == 0.5
    normal = median({}, "x", ndtri(np.arange(0.5, 4000) / 4000))
    assert tolerance(normal, "0.500", 4000) == pytest.approx(3 * math.sqrt(math.pi / 4000), 0.03)


def scored(item, published, stand_ins=None):
    return score(item, published, stand_ins or {}).set_index("cell").fillna("")


def test_every_published_value_gets_a_verdict_and_a_basis():
    published = PublishedItem(
        quantities=tuple("abcdefg"),
        rows={"k=1": ("1.0", "2.0", "0", "4.0", "5.0", "6.0", "7.0")},
        findings={"rises": "It rises."},
        notes={": b": "A misprint."},
        fitted={": f": "the window."},
        unconfirmable={": g": "One track."},
    )
    values = {"a": 1.04, "b": 2.06, "c": 0.2, "e": math.nan, "f": 6, "g": 7, "unpublished": 7}
    cells = [Cell({"k": 1}, name, value) for name, value in values.items()]
    beside = [Cell({"k": 1}, "a", 1.5), Cell({"k": 1}, "b", 2)]
    table = scored(Item(cells, [Finding("rises", False, "Falls.")], beside=beside), published)
    assert dict(
        zip(table.index, table[["verdict", "basis", "note"]].to_numpy().tolist(), strict=True)
    ) == {
        "k=1: a": ["match", "independent", ""],
        "k=1: b": ["deviates", "independent", "A misprint."],
        "k=1: c": ["match", "loose", ""],
        "k=1: d": ["deviates", "loose", "Not computed with this config."],
        "k=1: e": ["deviates", "independent", "Cause unknown."],
        "k=1: f": ["match", "fitted", "Fitted: the window."],
        "k=1: g": ["deviates", "loose", "One track."],
        "k=1: unpublished": ["", "", ""],
        "rises": ["deviates", "finding", "Cause unknown."],
    }
    assert table["beside_verdict"][:3].tolist() == ["deviates", "match", ""]


@pytest.mark.parametrize("origin", ["public", "simulated"])
def test_only_a_real_stand_in_is_set_beside_the_papers_value(origin):
    published = PublishedItem(
        quantities=("a", "b"), rows={"": ("62", "75")}, findings={"one": "One."}
    )
    item = Item([Cell({}, "a", 62, data="bead")], [Finding("one", False, "Five.", "bead")])
    table = scored(item, published, {"bead": {"origin": origin, "description": "other beads"}})
    assert set(table["verdict"]) == {"stand-in"}
    assert set(table["basis"]) == {f"{origin} stand-in"}
    assert table["published"].tolist() == (["62", "One.", "75"] if origin == "public" else [""] * 3)
    assert ("finding differs" in table["note"]["one"]) == (origin == "public")


def test_published_values_keep_their_printed_digits():
    printed = read_published(ROOT / "workflow/published/sequential.yaml")["table1"].printed()
    assert printed["n=150, k=20: strict"] == "0.60"
