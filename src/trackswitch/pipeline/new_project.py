"""The files of a new project."""

from pathlib import Path

from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.dataset_simulation import write_simulated
from trackswitch.pipeline.shipped import ROOT
from trackswitch.support.errors import InputError
from trackswitch.support.files import write_text


def create_project(folder: Path, config_name: str) -> None:
    """Write the starting config and the example's tracks. Nothing is ever overwritten."""
    config, example = folder / config_name, folder / "data" / "example.csv"
    for path in (config, example):
        if path.exists():
            raise InputError(f"{path} exists already, so nothing was written. Choose a new folder.")
    groups = read_yaml(ROOT / "config" / "config.yaml")["datasets"]["example"]["simulate"]
    try:
        write_simulated({"name": "example", "seed": 0, "groups": groups}, example)
        write_text(config, (ROOT / "config" / "project.yaml").read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write here ({error.strerror}). Choose another folder."
        ) from None
