"""Turning a template into one self-contained page. All values are escaped."""

import base64
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from trackswitch.summaries.words import counted, number, percent
from trackswitch.support.files import write_text
from trackswitch.support.version import __version__

_TEMPLATES = Path(__file__).parent / "templates"
_MEDIA_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}
_LONGEST_CELL = 300


class Table(NamedTuple):
    """A table as text."""

    header: list[str]
    numeric: list[bool]
    rows: list[list[str]]


def text_table(table: pd.DataFrame, headings: Mapping[str, str] | None = None) -> Table:
    """Format a table, under the ``headings`` of its columns where it has them."""
    header = [(headings or {}).get(name, name.replace("_", " ")) for name in table.columns]
    numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in table.dtypes]
    columns = [[_cell(name, value) for value in table[name].tolist()] for name in table.columns]
    return Table(header, numeric, [list(row) for row in zip(*columns, strict=True)])


def write_page(template: str, output: Path, **values: Any) -> None:
    """Fill a template and write it atomically."""
    write_text(output, _environment().get_template(template).render(values))


def _cell(column: str, value: Any) -> str:
    """Ids and frames are names, not amounts, so they are neither rounded nor grouped."""
    if (column == "track_id" or "frame" in column) and pd.notna(value):
        value = f"{value:.16g}" if isinstance(value, float) else str(value)
    text = number(value, 6 if column == "time" else 3)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"


def _embedded(path: str | Path) -> str:
    content = base64.b64encode(Path(path).read_bytes()).decode()
    return f"data:{_MEDIA_TYPES[Path(path).suffix]};base64,{content}"


def _asset(name: str) -> Markup:
    return Markup((_TEMPLATES / name).read_text(encoding="utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, percent=percent, counted=counted, embedded=_embedded)
    environment.globals.update(asset=_asset, version=__version__)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment
