"""The config that ``init`` writes must not leak the example into a user's analysis."""

from pathlib import Path

from support import run_cli

from trackswitch.pipeline.config import Dataset, read_yaml
from trackswitch.pipeline.origin import files_of


def test_the_template_names_only_the_example_and_leaves_units_to_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_cli("init", ".")
    Path("data/mine.csv").touch()
    dataset = Dataset.parse(read_yaml(Path("config.yaml"))["datasets"]["tracks"])
    assert files_of(dataset) == [Path("data/example.csv")]
    assert (dataset.dt, dataset.pixel_size) == (None, None)
    assert "Frame interval: 0.1 s" in run_cli("inspect", "data/example.csv").stdout
