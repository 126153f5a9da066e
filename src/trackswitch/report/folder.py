"""Saving a result: its tables, and the report and figures that go with them."""

from pathlib import Path

from trackswitch.io.csv_files import write_csv
from trackswitch.io.results import replacing, write_tables
from trackswitch.records.tables import ResultTables


def save_result(result: ResultTables, folder: Path, no_report: bool | None = None) -> None:
    """Write the folder whole, or leave it as it was."""
    with replacing(folder, [one["path"] for one in result.run["inputs"]]) as staging:
        write_tables(result, staging)
        if not (result.run["settings"].get("no_report") if no_report is None else no_report):
            _write_report(result, staging)


def _write_report(result: ResultTables, folder: Path) -> None:
    # Imported here so that a run without a report does not wait for Matplotlib.
    from trackswitch.plots.catalogue import save_overviews
    from trackswitch.report.analysis import write_analysis_report
    from trackswitch.summaries.catalogue import saved_tables
    from trackswitch.summaries.napari import napari_table
    from trackswitch.summaries.summary import Summary

    summary = Summary(result)
    for name, table in saved_tables(summary).items():
        write_csv(table, folder / "summaries" / f"{name}.csv")
    write_csv(napari_table(summary), folder / "napari.csv")
    figures = save_overviews(summary, folder / "figures")
    write_analysis_report(summary, figures, folder / "report.html")
