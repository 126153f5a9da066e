"""The report of a workflow run: each paper, published beside reproduced, and the data sets."""

import json
import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from trackswitch.io.results import RUN_FILE
from trackswitch.report.pages import write_page
from trackswitch.studies.readable import beside_text, in_printed_digits, read_item, summary
from trackswitch.studies.scoring import BASES, DIFFERS
from trackswitch.summaries.words import number

VERDICTS = ("match", "deviates", "stand-in")
Cell = dict[str, str]


@dataclass(frozen=True)
class ShownItem:
    """A table or figure, laid out for the page."""

    paper: str
    title: str
    anchor: str
    caption: str
    figure: str | None
    link: str
    """To its tidy CSV."""
    cells: list[Cell]

    @property
    def counts(self) -> Counter[str]:
        return Counter(cell["verdict"] for cell in self.cells if cell["verdict"])

    @property
    def summary(self) -> str:
        return summary(self.cells)

    @property
    def statements(self) -> list[Cell]:
        return [cell for cell in self.cells if not cell["quantity"]]

    @property
    def grids(self) -> list[tuple[list[str], dict[str, dict[str, Cell]]]]:
        """The numbers by row and quantity; rows with no quantity in common get separate tables."""
        rows: dict[str, dict[str, Cell]] = {}
        for cell in self.cells:
            if cell["quantity"]:
                rows.setdefault(cell["row"], {})[cell["quantity"]] = cell
        grids: list[tuple[list[str], dict[str, dict[str, Cell]]]] = []
        for label, cells in rows.items():
            grid = next((grid for grid in grids if cells.keys() & grid[0]), None)
            if grid is None:
                grids.append(grid := ([], {}))
            grid[0].extend(quantity for quantity in cells if quantity not in grid[0])
            grid[1][label] = cells
        return grids

    def notes(self, verdict: str) -> list[str]:
        """The distinct notes of the numbers with this verdict; a finding shows its own."""
        numbers = (cell for cell in self.cells if cell["quantity"] and cell["verdict"] == verdict)
        return list(dict.fromkeys(cell["note"] for cell in numbers if cell["note"]))


def write_reproduction_report(task: dict[str, Any], output: Path) -> None:
    """Write the page for ``task``, which holds ``papers``, ``datasets`` and ``notices``.

    A paper has a ``title`` and ``items``, each with a ``table`` (its tidy CSV), a ``caption`` and
    a ``figure`` (its PNG, or None). ``datasets`` gives the folder of each analysis by name.
    """
    papers = []
    for name, paper in task["papers"].items():
        items = [_item(name, key, item, output) for key, item in paper["items"].items()]
        counts = Counter((c["basis"], c["verdict"]) for item in items for c in item.cells)
        papers.append({"name": name, "title": paper["title"], "shown": items, "counts": counts})
    shown = [item for paper in papers for item in paper["shown"]]
    write_page(
        "reproduction.html",
        output,
        papers=papers,
        verdicts=VERDICTS,
        bases=BASES,
        totals=sum((paper["counts"] for paper in papers), Counter[tuple[str, str]]()),
        deviations=_deviations(shown),
        differences=[(item, c) for item in shown for c in item.cells if DIFFERS in c["note"]],
        datasets=[_dataset(name, Path(path), output) for name, path in task["datasets"].items()],
        notices=task["notices"],
    )


def _item(paper: str, name: str, item: dict[str, Any], output: Path) -> ShownItem:
    cells = read_item(item["table"]).to_dict("records")
    for cell in cells:
        numeric = bool(cell["quantity"])
        ours = cell["reproduced"]
        cell["shown"] = in_printed_digits(ours, cell["published"]) if numeric else ours
        cell["beside"] = cell["beside"] and beside_text(cell)
        cell["tolerance"] = cell["tolerance"] and "±" + number(float(cell["tolerance"]), 2)
    title = re.sub(r"^([a-z]+)(?=[A-Z\d])", r"\1 ", name).replace("_", " ")
    link = _link(Path(item["table"]), output)
    title = title[:1].upper() + title[1:]
    return ShownItem(paper, title, f"{paper}-{name}", item["caption"], item["figure"], link, cells)


def _deviations(items: list[ShownItem]) -> list[dict[str, Any]]:
    """Group each paper's deviating cells by their note."""
    groups: dict[tuple[str, str], list[tuple[ShownItem, Cell]]] = {}
    for item in items:
        for cell in item.cells:
            if cell["verdict"] == "deviates":
                groups.setdefault((item.paper, cell["note"]), []).append((item, cell))
    return [
        {
            "paper": paper,
            "note": note,
            "cells": cells,
            "places": {item.anchor: item.title for item, _ in cells},
        }
        for (paper, note), cells in groups.items()
    ]


def _dataset(name: str, folder: Path, output: Path) -> dict[str, Any]:
    run = json.loads((folder / RUN_FILE).read_text(encoding="utf-8"))
    tracks = pd.read_csv(folder / "tracks.csv", usecols=["status", "n_changepoints"])
    page = folder / "report.html"
    return {
        "name": name,
        "link": _link(page if page.is_file() else folder, output),
        "files": len(run["inputs"]),
        "tracks": len(tracks),
        "analysed": (tracks["status"] == "analysed").sum(),
        "changed": (tracks["n_changepoints"] > 0).sum(),
        "warnings": len(run["warnings"]),
    }


def _link(target: Path, page: Path) -> str:
    return quote(Path(os.path.relpath(target, page.parent)).as_posix())
