"""The body of a study's table and figure jobs."""

from pathlib import Path
from typing import Any

import matplotlib

from trackswitch.io.csv_files import write_csv
from trackswitch.pipeline.study_steps import call_step
from trackswitch.plots.style import save_figure
from trackswitch.studies.figures import PRINT_STYLE, mark_stand_ins
from trackswitch.studies.published import PublishedItem
from trackswitch.studies.readable import as_markdown
from trackswitch.studies.scoring import score
from trackswitch.support.files import write_text

_PRINT_DPI = 300


def make_item(task: dict[str, Any], tidy: Path) -> None:
    """Write an item's tidy CSV, its readable page and, for a figure, PNG and PDF beside them."""
    stand_ins = {role: one for role, one in task["data"].items() if one["origin"] != "original"}
    with matplotlib.rc_context(PRINT_STYLE):
        item = call_step(task)
        if item.figure is not None:
            if stand_ins:
                mark_stand_ins(item.figure, stand_ins)
            save_figure(item.figure, tidy.with_suffix(".png"), _PRINT_DPI)
            item.figure.set_layout_engine(None)  # The PDF keeps the layout just found.
            save_figure(item.figure, tidy.with_suffix(".pdf"), _PRINT_DPI)
    scored = score(item, PublishedItem.parse(task["published"]), stand_ins)
    page = as_markdown(task["title"], task["caption"], scored.fillna(""))
    write_text(tidy.with_suffix(".md"), page)
    write_csv(scored, tidy)
