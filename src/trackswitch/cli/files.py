"""Commands that only read track files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from trackswitch.cli.options import given, settings_options
from trackswitch.io.paths import existing_files, source_names
from trackswitch.settings.options import ReadSettings
from trackswitch.support.errors import InputError, counted


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@settings_options(ReadSettings)
def inspect(files: tuple[str, ...], **options: Any) -> None:
    """Show how FILE is read: format, columns, units, lengths, gaps, noise and drift."""
    settings, paths = ReadSettings.parse(given(options)), existing_files(files)
    from trackswitch.analysis.inspection import describe_movie
    from trackswitch.io.reading import read_movies

    failures = []
    for path, name in zip(paths, source_names(paths), strict=True):
        try:
            movies = read_movies(path, name, settings)
        except InputError as error:
            failures.append(str(error))
            continue
        for movie in movies:
            _show(describe_movie(movie))
            if path != paths[-1] or movie is not movies[-1]:
                click.echo()
    if failures:
        raise InputError("\n".join(failures))


@click.command()
@click.argument("file")
@click.option("--out", required=True, type=Path, metavar="TIDY.csv", help="The file to write.")
@settings_options(ReadSettings)
def convert(file: str, out: Path, **options: Any) -> None:
    """Write FILE as track_id, frame, x, y[, z], in its own units; movie too, if it has several."""
    settings, paths = ReadSettings.parse(given(options)), existing_files(file)
    if len(paths) > 1:
        raise InputError(f"{file}: this matches {len(paths)} files. Convert them one at a time.")
    _check_target(out, paths[0])
    import pandas as pd

    from trackswitch.analysis.inspection import conversion_notes
    from trackswitch.io.csv_files import write_csv
    from trackswitch.io.reading import read_movies

    (name,) = source_names(paths)
    movies = read_movies(paths[0], name, settings)
    tables = [movie.to_frame() for movie in movies]
    if len({movie.dimension for movie in movies}) > 1:
        tables = [table.assign(z=table.get("z", 0.0)) for table in tables]
    if len(movies) > 1:
        for table, movie in zip(tables, movies, strict=True):
            table["movie"] = movie.source.name.removeprefix(f"{name}/")
    try:
        write_csv(pd.concat(tables, ignore_index=True), out)
    except OSError as error:
        raise _unwritable(out, error) from None
    tracks = sum((movie.lengths > 0).sum() for movie in movies)
    click.echo(
        f"Wrote {counted(tracks, 'track')}, {sum(map(len, tables))} points, in "
        f"{max(movie.dimension for movie in movies)}D to {click.format_filename(out)}"
    )
    _show(conversion_notes(movies), err=True)


def _check_target(out: Path, original: Path) -> None:
    try:
        if out.exists() and out.samefile(original):
            raise InputError(f"{out}: that would replace the input. Choose another --out.")
        if out.exists() and not out.is_file():
            raise InputError(f"{out}: this is a folder or a device. Give --out the name of a file.")
    except OSError as error:
        raise _unwritable(out, error) from None


def _unwritable(out: Path, error: OSError) -> InputError:
    cause = "its folder is a file" if isinstance(error, FileExistsError) else error.strerror
    return InputError(f"{out}: cannot write here ({cause or error}). Choose another --out.")


def _show(lines: Iterable[tuple[str, str]], err: bool = False) -> None:
    """Print headed lines. Control characters from a file must not reach the terminal."""
    for heading, text in lines:
        safe = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
        click.echo(f"{heading + ':':<16}{safe}", err=err)
