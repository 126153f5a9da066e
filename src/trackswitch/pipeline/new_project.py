"""The files of a new project."""

from collections.abc import Sequence
from pathlib import Path

from trackswitch.io.csv_files import write_csv
from trackswitch.pipeline.config import Dataset, read_yaml
from trackswitch.pipeline.shipped import ROOT
from trackswitch.simulate.movie import simulate_movie
from trackswitch.support.errors import InputError, suggest
from trackswitch.support.files import write_text

_STUDY_CONFIG = """\
# Edit these files, then start `trackswitch run`; results/report.html shows what came of it.
# Under its own name, a study is scored against its paper wherever its settings are unchanged.
studies: [{}]

seed: 0
# The share of each study's replications to run: 0.05 gives a quick first look.
replicate_share: 1
"""


def create_project(folder: Path, config_name: str, studies: Sequence[str] = ()) -> None:
    """Write the starting config, with the example's tracks or with copies of these ``studies``.

    Nothing is ever overwritten.
    """
    config, example = folder / config_name, folder / "data" / "example.csv"
    texts = _study_files(folder, config, studies) if studies else {config: _shipped("project")}
    for path in texts if studies else (config, example):
        if path.exists():
            raise InputError(f"{path} exists already, so nothing was written. Choose a new folder.")
    try:
        if not studies:
            _write_example(example)
        for path, text in texts.items():
            write_text(path, text)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write here ({error.strerror}). Choose another folder."
        ) from None


def _write_example(path: Path) -> None:
    """Write the default config's example tracks, with their units in the header."""
    example = Dataset.parse(read_yaml(ROOT / "config" / "config.yaml")["datasets"]["example"])
    groups = [(group.scenario, group.tracks) for group in example.simulate]
    table = simulate_movie(groups, 0, "example").to_frame()
    table.insert(2, "time (s)", (table["frame"] * example.dt).round(6))
    write_csv(table.rename(columns={"x": "x (µm)", "y": "y (µm)"}), path)


def _study_files(folder: Path, config: Path, studies: Sequence[str]) -> dict[Path, str]:
    known = sorted(path.stem for path in (ROOT / "config" / "studies").glob("*.yaml"))
    for study in studies:
        if study not in known:
            raise InputError(f"--study: there is no study '{study}'. {suggest(study, known)}")
    copies = {f"studies/{study}.yaml": _shipped(f"studies/{study}") for study in studies}
    texts = {folder / name: text for name, text in copies.items()}
    return texts | {config: _STUDY_CONFIG.format(", ".join(copies))}


def _shipped(name: str) -> str:
    return (ROOT / "config" / f"{name}.yaml").read_text(encoding="utf-8")
