"""Commands for a project folder: ``init`` and ``run``."""

import os
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

import click

from trackswitch.pipeline.shipped import ROOT
from trackswitch.support.errors import InputError
from trackswitch.support.runtime import keep_compiled_kernels

CONFIG_NAME = "config.yaml"


@click.command()
@click.argument("folder", type=Path, metavar="DIR")
@click.option(
    "--study",
    "studies",
    multiple=True,
    metavar="NAME",
    help="Start from a copy of a shipped study, such as sequential; repeat it for several.",
)
def init(folder: Path, studies: tuple[str, ...]) -> None:
    """Start a project in DIR: a commented config, and a small simulated example or a study."""
    keep_compiled_kernels()
    from trackswitch.pipeline.new_project import create_project

    create_project(folder, CONFIG_NAME, studies)
    click.echo(f"Wrote {folder / CONFIG_NAME}. In that folder, start it with: trackswitch run")


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE OPTIONS]")
def run(arguments: tuple[str, ...]) -> None:
    """Run the workflow on config.yaml, or on the file given by --configfile.

    All options go to Snakemake. --profile takes workstation (the default), slurm, cluster-generic
    or a folder of your own.
    """
    command = [sys.executable, "-m", "snakemake", *snakemake_arguments(list(arguments))]
    if sys.platform == "win32":  # There, execv quotes no argument and does not wait.
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)  # Snakemake takes over, so that signals reach it.


def snakemake_arguments(arguments: list[str]) -> list[str]:
    """Add the packaged Snakefile, the project's config and a profile to the user's arguments."""
    parser = ArgumentParser(prog="trackswitch run", add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", default=os.environ.get("SNAKEMAKE_PROFILE", "workstation"))
    parser.add_argument("--configfile", "--configfiles", nargs="+", type=Path)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    known, others = parser.parse_known_args(arguments)

    configs = known.configfile or [known.directory / CONFIG_NAME]
    from trackswitch.pipeline.config import read_yaml

    for config in configs:
        if not config.is_file():
            raise InputError(
                f"{config}: no such file. Name a config with --configfile, or start a project "
                "with `trackswitch init DIR`."
            )
        if not isinstance(read_yaml(config), dict):
            raise InputError(
                f"{config}: this holds no settings. `trackswitch init` writes a model."
            )
    shipped = ROOT / "workflow" / "profiles" / known.profile
    is_own = (Path(known.profile) / "config.yaml").is_file() or not shipped.is_dir()
    return [
        *("--configfile", *(str(config.absolute()) for config in configs)),
        *("--profile", known.profile if is_own else str(shipped)),
        *("--directory", str(known.directory)),
        *("--snakefile", str(ROOT / "workflow" / "Snakefile")),
        *others,
    ]
