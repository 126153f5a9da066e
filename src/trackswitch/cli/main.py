"""The ``trackswitch`` command."""

from typing import Any

import click

from trackswitch.cli.analyze import analyze
from trackswitch.cli.files import convert, inspect
from trackswitch.cli.project import init, run
from trackswitch.support.errors import InputError
from trackswitch.support.version import __version__

BAD_INPUT = 2


class _Commands(click.Group):
    """Turns bad input into one message and exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)


@click.group(
    cls=_Commands,
    commands=[analyze, inspect, convert, init, run],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="trackswitch")
def main() -> None:
    """Find where tracked particles change how they move."""
