"""A paper's published numbers and findings. They are only ever compared against."""

import re
from pathlib import Path

import yaml

from trackswitch.support.validation import Record


class PublishedItem(Record):
    """One table or figure of a file in workflow/published."""

    quantities: tuple[str, ...] = ()
    rows: dict[str, tuple[str, ...]] = {}
    """By row label, a value for each quantity, exactly as printed; "-" where there is none."""
    replicates: int | dict[str, int] = 0
    """The paper's replications: one count, or counts by regular expression on the cell's name,
    of which the first match holds. 0 is an exact value."""
    findings: dict[str, str] = {}
    """By name, what the paper states, in our words."""
    notes: dict[str, str] = {}
    """The cause of a deviation. This and the next three are by regular expression, as above."""
    fitted: dict[str, str] = {}
    """The open choices that were made to fit these very cells."""
    unconfirmable: dict[str, str] = {}
    """Why a printed value could confirm nothing, so that it never matches."""
    on_stand_in: dict[str, str] = {}
    """Why a finding differs on the public stand-in."""
    lists: tuple[str, ...] = ()
    """The parameters, of the item or a step behind it, whose values only add or remove rows."""
    lists_edited: bool = False
    """Set by the workflow: a printed value may then be left without a reproduced one."""

    def printed(self) -> dict[str, str]:
        """Return each printed value by the name of its cell."""
        return {
            cell_name(label, quantity): value
            for label, values in self.rows.items()
            for quantity, value in zip(self.quantities, values, strict=True)
            if value != "-"
        }

    def replicates_of(self, cell: str) -> int:
        if isinstance(self.replicates, int):
            return self.replicates
        return next((n for pattern, n in self.replicates.items() if re.search(pattern, cell)), 0)

    def cause_of(self, cell: str) -> str:
        cause = first_match(self.unconfirmable, cell) or first_match(self.notes, cell)
        return cause or "Cause unknown."


def first_match(texts: dict[str, str], cell: str) -> str:
    """Return the text of the first regular expression that is found in a cell's name, or ""."""
    return next((text for pattern, text in texts.items() if re.search(pattern, cell)), "")


def cell_name(label: str, quantity: str) -> str:
    """Return the scorecard's name for one quantity of one row."""
    return f"{label}: {quantity}" if label else quantity


def read_published(path: Path) -> dict[str, PublishedItem]:
    """Read a paper's file with every value as text, so that "5.0" keeps its last digit."""
    items = yaml.load(path.read_text(encoding="utf-8"), Loader=yaml.BaseLoader) or {}
    return {name: PublishedItem.parse(item, f"{path}: {name}") for name, item in items.items()}
