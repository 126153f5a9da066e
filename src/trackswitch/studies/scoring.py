"""Judging reproduced numbers against published ones.

A number matches if it lies within three standard errors of the difference, counting the paper's
replications and ours, plus half of its last printed digit. Its basis says what that is worth.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from trackswitch.studies.contract import Cell, Finding, Item, row_label
from trackswitch.studies.published import PublishedItem, cell_name, first_match

SCORE_COLUMNS = ("cell", "published", "reproduced", "tolerance", "verdict", "note", "basis")
BASES = {
    "independent": "A number with a tolerance of at most a quarter of its value. Nothing was "
    "chosen to fit it.",
    "loose": "A number with a wider tolerance, such as a rare event. A match says little.",
    "fitted": "The paper leaves a choice open, and ours was made to fit this table. A match shows "
    "that the choice is possible, and confirms nothing else.",
    "finding": "A statement in words, judged by a rule of ours.",
    "public stand-in": "Run on other real tracks, as the paper's are not public.",
    "simulated stand-in": "Run on a simulation, only to show the analysis. Never set beside the "
    "paper's value.",
}
DIFFERS = "The finding differs on these tracks."
_DETAIL_COLUMNS = ("standard_error", "replicates", "row", "beside", "beside_verdict")
_NOT_COMPUTED = "Not computed with this config."
_TIGHT_SHARE = 0.25

StandIns = Mapping[str, Mapping[str, Any]]
"""By role, the ``origin`` and the ``description`` of the data that replace the paper's own."""


def tolerance(cell: Cell, printed: str, paper_replicates: int) -> float:
    """Return the largest difference from the ``printed`` value that counts as a match."""
    half_digit = 10.0 ** int(Decimal(printed).as_tuple().exponent) / 2
    if len(cell.median_of):
        return _median_reach(cell, float(printed), paper_replicates) + half_digit
    ours = cell.standard_error**2 if math.isfinite(cell.standard_error) else 0.0
    if not paper_replicates:
        theirs = 0.0
    elif cell.is_share:
        theirs = float(printed) * (100 - float(printed)) / paper_replicates
    else:
        theirs = ours * cell.replicates / paper_replicates
    return 3 * math.sqrt(ours + theirs) + half_digit


def _median_reach(cell: Cell, published: float, paper_replicates: int) -> float:
    """Return how far our sample's quantile lies at three standard errors of rank from the middle.

    The error of a median's rank is 1 / (2 sqrt(replicates)) for any law, even one on a lattice,
    where the median's own error is no guide. The quantile is taken on the published side.
    """
    ranks = 1.5 * math.sqrt(1 / cell.replicates + (paper_replicates and 1 / paper_replicates))
    order = np.clip(0.5 + math.copysign(ranks, published - cell.value), 0, 1)
    return abs(float(np.quantile(cell.median_of, order, method="inverted_cdf")) - cell.value)


def score(item: Item, published: PublishedItem, stand_ins: StandIns) -> pd.DataFrame:
    """Return the item's tidy table: a row for each cell and finding, ours or the paper's.

    Rows that were not published have no verdict. Nor has the number ``beside`` a cell:
    ``beside_verdict`` says how it would be judged.
    """
    unmet = published.printed() | published.findings
    beside = {_name(cell): cell for cell in item.beside}
    rows: list[dict[str, Any]] = []
    for cell in item.cells:
        name, printed = _name(cell), unmet.pop(_name(cell), None)
        row = {**cell.row, "quantity": cell.quantity, "cell": name, "row": row_label(cell.row)}
        row |= {"reproduced": _rounded(cell.value), "replicates": cell.replicates}
        row["standard_error"] = _rounded(cell.standard_error)
        if printed and cell.data and cell.data in stand_ins:
            row |= _on_stand_in(printed, stand_ins[cell.data])
        elif printed:
            row |= _judge_number(cell, printed, published)
        if other := beside.get(name):
            row["beside"] = _rounded(other.value)
            row["beside_verdict"] = printed and _judge_number(other, printed, published)["verdict"]
        rows.append(row)
    for finding in item.findings:
        row = {"cell": finding.name, "reproduced": finding.reproduced}
        if stated := unmet.pop(finding.name, None):
            row |= _judge_finding(finding, stated, published, stand_ins)
        rows.append(row)
    for name, value in {} if published.lists_edited else unmet.items():
        if stand_ins:
            row = {"reproduced": "none", **_on_stand_in(value, next(iter(stand_ins.values())))}
        else:
            row = {"published": value, "verdict": "deviates", "note": _NOT_COMPUTED}
            row["basis"] = "finding" if name in published.findings else "loose"
        rows.append({"cell": name, **row})
    factors = dict.fromkeys(name for cell in item.cells for name in cell.row)
    columns = [*factors, "quantity", *SCORE_COLUMNS, *_DETAIL_COLUMNS]
    return pd.DataFrame(rows, columns=list(dict.fromkeys(columns)), dtype=object)


def _judge_number(cell: Cell, printed: str, published: PublishedItem) -> dict[str, str]:
    name = _name(cell)
    allowed = tolerance(cell, printed, published.replicates_of(name))
    objection = first_match(published.unconfirmable, name)
    agrees = abs(cell.value - float(printed)) <= allowed and not objection
    tight = allowed <= _TIGHT_SHARE * abs(float(printed)) and not objection
    verdict = _verdict(name, agrees, "independent" if tight else "loose", published)
    return {"published": printed, "tolerance": _rounded(allowed), **verdict}


def _judge_finding(
    finding: Finding, stated: str, published: PublishedItem, stand_ins: StandIns
) -> dict[str, str]:
    if finding.data is None or finding.data not in stand_ins:
        return {"published": stated, **_verdict(finding.name, finding.holds, "finding", published)}
    differs = f"{DIFFERS} {first_match(published.on_stand_in, finding.name)}"
    remark = "The finding holds on these tracks too." if finding.holds else differs
    return _on_stand_in(stated, stand_ins[finding.data], remark)


def _verdict(name: str, agrees: bool, basis: str, published: PublishedItem) -> dict[str, str]:
    choice = first_match(published.fitted, name)
    notes = ["" if agrees else published.cause_of(name), choice and f"Fitted: {choice}"]
    return {
        "verdict": "match" if agrees else "deviates",
        "note": " ".join(filter(None, notes)),
        "basis": "fitted" if choice else basis,
    }


def _on_stand_in(printed: str, data: Mapping[str, Any], remark: str = "") -> dict[str, str]:
    note = f"The paper's data are not public. Run on {data['description']}."
    if data["origin"] == "public":
        row = {"published": printed, "note": f"{remark.strip()} {note}".strip()}
        return row | {"verdict": "stand-in", "basis": "public stand-in"}
    note += " It says nothing of the paper's result; `make data` brings real tracks."
    return {"verdict": "stand-in", "note": note, "basis": "simulated stand-in"}


def _name(cell: Cell) -> str:
    return cell_name(row_label(cell.row), cell.quantity)


def _rounded(value: float) -> str:
    return f"{value:.6g}" if math.isfinite(value) else ""
