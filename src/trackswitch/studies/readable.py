"""A scored item as a person reads it: our value with the published one beside it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

import pandas as pd

from trackswitch.io.csv_files import unguard
from trackswitch.studies.scoring import BASES

LEGEND = "Each cell is ours, then (published). An asterisk marks a deviation."
_MOST_NAMED = 12


def read_item(path: str | Path) -> pd.DataFrame:
    """Read an item's tidy CSV as text, with "" for what is missing."""
    return pd.read_csv(path, dtype=str, keep_default_na=False).map(unguard)


def side_by_side(scored: pd.DataFrame) -> pd.DataFrame:
    """Return a tidy item's numbers, all text, with a row per setting and a column per quantity."""
    numbers = scored[scored["quantity"] != ""]
    table: dict[str, dict[str, str]] = {}
    for cell in numbers.to_dict("records"):
        text = in_printed_digits(cell["reproduced"], cell["published"])
        if cell["published"]:
            text += f" ({cell['published']})" + "*" * (cell["verdict"] == "deviates")
        if cell["beside"]:
            text += f" {beside_text(cell)}"
        table.setdefault(cell["row"], {})[cell["quantity"]] = text
    return pd.DataFrame.from_dict(table, orient="index").fillna("").rename_axis("").reset_index()


def beside_text(cell: Mapping[str, str]) -> str:
    """Return the number that stands beside a cell, in square brackets."""
    mark = "*" * (cell["beside_verdict"] == "deviates")
    return f"[{in_printed_digits(cell['beside'], cell['published'])}{mark}]"


def summary(cells: Sequence[Mapping[str, str]]) -> str:
    """Say how an item's rows were judged, basis by basis, and how those beside them would be."""
    counts = Counter((cell["basis"], cell["verdict"]) for cell in cells)
    parts = [
        f"{basis}: {matches} of {total} match"
        for basis in BASES
        if (total := (matches := counts[basis, "match"]) + counts[basis, "deviates"])
    ]
    text = f"By basis, {'; '.join(parts)}." if parts else ""
    if others := [cell["beside_verdict"] for cell in cells if cell["beside_verdict"]]:
        text += f" Of those in square brackets, {others.count('match')} of {len(others)} would."
    return text


def findings(scored: pd.DataFrame) -> pd.DataFrame:
    """Return what a tidy item has in words, and what the paper has but we do not."""
    return scored.loc[scored["quantity"] == "", ["cell", "published", "reproduced", "verdict"]]


def as_markdown(title: str, caption: str, scored: pd.DataFrame) -> str:
    """Return the page of one item. ``scored`` is all text, with "" for what is missing."""
    parts = [f"# {title}", caption, summary(scored.to_dict("records"))]
    if len(numbers := side_by_side(scored)):
        parts += [*[LEGEND] * any(scored["published"]), _markdown_table(numbers)]
    if len(stated := findings(scored)):
        parts.append(_markdown_table(stated))
    for note, cells in scored[scored["note"] != ""].groupby("note", sort=False)["cell"]:
        named = f"{len(cells)} cells" if len(cells) > _MOST_NAMED else "; ".join(cells)
        parts.append(f"- {note} ({named})")
    return "\n\n".join(filter(None, parts)) + "\n"


def in_printed_digits(value: str, printed: str) -> str:
    """Show as many decimals as the paper, and one where it shows none."""
    if not value:
        return "none"
    if not printed:
        number = float(value)
        return f"{number:.0f}" if math.fabs(number) >= 1e4 else f"{number:.4g}"
    return f"{float(value):.{max(-int(Decimal(printed).as_tuple().exponent), 1)}f}"


def _markdown_table(table: pd.DataFrame) -> str:
    lines = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    lines = [[str(text).replace("|", "\\|") for text in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
