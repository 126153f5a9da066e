"""``trackswitch analyze``."""

from pathlib import Path
from typing import Any

import click

from trackswitch.cli.options import given, settings_options
from trackswitch.io.paths import existing_files
from trackswitch.settings.options import Settings
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.support.errors import InputError
from trackswitch.support.runtime import keep_compiled_kernels, tune_memory, use_serial_blas


@click.command(
    epilog="An option with methods in [brackets] applies only to those. "
    f"A QUANTITY is one of: {', '.join(QUANTITIES)}."
)
@click.argument("files", nargs=-1)
@click.option("--out", required=True, type=Path, metavar="DIR", help="The result folder to write.")
@click.option(
    "--samples",
    type=Path,
    metavar="SHEET",
    help="Compare conditions: in place of FILES, a CSV file with the columns file, condition and "
    "replicate. Its first condition is the control.",
)
@settings_options(Settings)
def analyze(files: tuple[str, ...], out: Path, samples: Path | None, **options: Any) -> None:
    """Find where the tracks in FILES change how they move.

    Each track is cut into segments, and each segment is labelled as free diffusion (brownian),
    confined (subdiffusive), directed (superdiffusive) or immobile. Open report.html in the
    result folder. Most analyses need no option beyond these:

    \b
      trackswitch analyze cell1.csv --dt 0.1 --pixel-size 0.16 --out results
      trackswitch analyze --samples sheet.csv --paired --primary run_rate --out results
    """
    if bool(files) == bool(samples):
        raise InputError(
            "the sample sheet names the files, so give FILES or --samples, not both."
            if files
            else "no file was named. Give track files, or a sample sheet with --samples."
        )
    settings, paths = Settings.parse(given(options)), existing_files(files) if files else []
    keep_compiled_kernels()
    tune_memory()
    use_serial_blas()
    from trackswitch.analysis.movie import check_method
    from trackswitch.analysis.run import analyze_files
    from trackswitch.conditions.experiment import analyze_samples, checked_samples
    from trackswitch.io.results import check_destination
    from trackswitch.report.findings import closing_lines
    from trackswitch.report.folder import save_result

    listed = checked_samples(samples, settings)
    check_destination(out, [*paths, *(one.file for one in listed)])
    check_method(settings)
    result = analyze_samples(listed, settings) if listed else analyze_files(paths, settings)
    save_result(result, out)

    click.echo("\n".join(closing_lines(result)))
    click.echo(f"Results are in {out if settings.no_report else out / 'report.html'}")
    for warning in result.run["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    if failed := [failure["name"] for failure in result.run["failed_inputs"]]:
        raise InputError(
            f"could not analyse {', '.join(failed)}, for the reasons above. "
            "The other files' results were saved."
        )
