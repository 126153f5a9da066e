from urllib.parse import unquote

import numpy as np
import pytest
from labelled import alternating, labelled_movie, labelled_result, positions_for
from pages import read_page

from trackswitch.io.csv_files import write_csv
from trackswitch.plots.style import new_figure, save_figure
from trackswitch.studies.contract import Cell, Finding, Item
from trackswitch.studies.published import PublishedItem
from trackswitch.studies.report import write_reproduction_report
from trackswitch.studies.scoring import score


@pytest.fixture
def task(tmp_path):
    cells = [Cell({"k": k}, "power", value) for k, value in ((1, 10.0), (2, 25.0), (3, 35.0))]
    published = PublishedItem(
        quantities=("power",),
        rows={f"k={k}": (f"{10 * k}.0",) for k in range(1, 5)},
        notes={"k=[23]": "A <misprint>."},
    )
    write_csv(
        score(Item(cells, beside=[Cell({"k": 2}, "power", 20)]), published, {}),
        tmp_path / "table1.csv",
    )
    stated = PublishedItem(findings={"rises": "Power rises with k.", "one": "One state."})
    findings = [Finding("rises", True, "from 10 to 35"), Finding("one", False, "five", "cells")]
    beads = {"cells": {"origin": "public", "description": "beads"}}
    write_csv(score(Item(findings=findings), stated, beads), tmp_path / "figureS2.csv")
    save_figure(new_figure()[0], tmp_path / "figure.png")
    items = {
        name: {"table": str(tmp_path / f"{name}.csv"), "caption": "Power.", "figure": figure}
        for name, figure in (("table1", None), ("figureS2", str(tmp_path / "figure.png")))
    }
    return {"papers": {"p": {"title": "A paper", "items": items}}, "datasets": {}, "notices": []}


def test_totals_then_deviations_by_cause_then_each_item(task, tmp_path):
    write_reproduction_report(task | {"notices": ["A quick run."]}, tmp_path / "report.html")
    page = read_page(tmp_path / "report.html")
    expected = [
        *("1 of 3 independent", "loose 0 1", "finding 1 0", "public stand-in 1", "A quick run."),
        *("A <misprint>. 2 in Table 1", "Not computed with this config. 1 in Table 1"),
        *("differ on the public stand-ins", "One state. five", "k=2 25.0 (20.0) * [20.0]"),
        *("Figure S2", "Power rises with k. from 10 to 35 match", "Run on beads."),
    ]
    rest = page.text
    for text in expected:
        assert text in rest
        rest = rest.partition(text)[2]
    assert [source[:15] for source in page.sources] == ["data:image/png;"]
    assert {link[1:] for link in page.links if link.startswith("#")} <= page.ids


def test_data_sets_are_linked_by_relative_paths(tmp_path):
    states = alternating(rng := np.random.default_rng(0), 3, 100)
    folder = tmp_path / "datasets" / "my cells #1" / "auto"
    labelled_result(labelled_movie(states, positions_for(states, rng))).save(folder, no_report=True)
    (folder / "report.html").touch()
    task = {"papers": {}, "datasets": {"cells/auto": str(folder)}, "notices": []}
    write_reproduction_report(task, tmp_path / "report.html")
    page = read_page(tmp_path / "report.html")
    links = [unquote(link) for link in page.links if "#" not in link]
    assert links == ["datasets/my cells #1/auto/report.html"]
    assert "published" not in page.text
