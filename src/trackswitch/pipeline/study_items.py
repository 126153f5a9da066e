"""The body of a study's table and figure jobs."""

from pathlib import Path
from typing import Any

from trackswitch.io.csv_files import write_csv
from trackswitch.pipeline.study_steps import call_step
from trackswitch.studies.published import PublishedItem
from trackswitch.studies.readable import as_markdown
from trackswitch.studies.scoring import score
from trackswitch.support.files import write_text


def make_item(task: dict[str, Any], tidy: Path) -> None:
    """Write an item's tidy CSV, its readable page and, for a figure, PNG and PDF beside them."""
    item = call_step(task)
    scored = score(item, PublishedItem.parse(task["published"]), task["stand_ins"])
    if item.figure is not None:
        from trackswitch.plots.style import save_figure

        for suffix in (".png", ".pdf"):
            save_figure(item.figure, tidy.with_suffix(suffix))
    page = as_markdown(task["title"], task["caption"], scored.fillna(""))
    write_text(tidy.with_suffix(".md"), page)
    write_csv(scored, tidy)
