"""``trackswitch analyze``."""

from pathlib import Path
from typing import Any

import click

from trackswitch.cli.options import given, settings_options
from trackswitch.io.paths import existing_files
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError
from trackswitch.support.runtime import keep_compiled_kernels, tune_memory, use_serial_blas


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--out", required=True, type=Path, metavar="DIR", help="The result folder to write.")
@settings_options(Settings)
def analyze(files: tuple[str, ...], out: Path, **options: Any) -> None:
    """Segment and label the tracks in FILES."""
    settings, paths = Settings.parse(given(options)), existing_files(files)
    keep_compiled_kernels()
    tune_memory()
    use_serial_blas()
    from trackswitch.analysis.movie import check_method
    from trackswitch.analysis.run import analyze_files
    from trackswitch.io.results import check_destination
    from trackswitch.report.folder import save_result

    check_destination(out)
    check_method(settings)
    result = analyze_files(paths, settings)
    save_result(result, out)

    analysed = result.tracks[result.tracks["status"] == "analysed"]
    classes = ", ".join(f"{n} {name}" for name, n in analysed["motion"].value_counts().items())
    click.echo(
        f"{settings.method}: analysed {len(analysed)} of {len(result.tracks)} tracks"
        f"{f' ({classes})' if classes else ''}; {len(result.changepoints)} change points."
    )
    click.echo(f"Results are in {out if settings.no_report else out / 'report.html'}")
    for warning in result.run["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    if failed := [failure["name"] for failure in result.run["failed_inputs"]]:
        raise InputError(
            f"could not analyse {', '.join(failed)}, for the reasons above. "
            "The other files' results were saved."
        )
