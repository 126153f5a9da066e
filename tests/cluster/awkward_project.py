"""Write a project whose files and conditions are named in shell code, or --check its result."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import trackswitch

NAMES = [
    "Jo's $(touch MARK).csv",
    '"quoted" `touch MARK`.csv',
    "<left> {cell} & more; touch MARK.csv",
    "--cores 1 #%j.csv",
    "two\nlines \\ $HOME.csv",
    "µm [1] *?.csv",
]
CONDITIONS = ["control's $(touch MARK)", "<drug> {dose}"]
CONFIG = """
files_per_job: 2
datasets:
  cells: {samples: sheet.csv, method: sequential}
"""


def write(folder):
    (folder / "data").mkdir(parents=True)
    generator = np.random.default_rng(0)
    for name in NAMES:
        steps = generator.normal(size=(10, 300, 2))
        steps[:, 100:175] += 1.5
        table = pd.DataFrame(steps.cumsum(axis=1).reshape(-1, 2), columns=["x", "y"])
        table["track_id"], table["frame"] = np.divmod(table.index, 300)
        table.to_csv(folder / "data" / name, index=False)
    sheet = {"condition": CONDITIONS * 3, "replicate": [1, 1, 2, 2, 3, 3]}
    files = [f"data/{name}" for name in NAMES]
    pd.DataFrame({"file": files, **sheet}).to_csv(folder / "sheet.csv", index=False)
    (folder / "config.yaml").write_text(CONFIG)


def check(folder):
    tracks = trackswitch.load(folder / "results/datasets/cells/sequential").tracks
    expected = dict.fromkeys(zip(NAMES, CONDITIONS * 3, strict=True), 10)
    assert tracks.groupby(["source", "condition"]).size().to_dict() == expected


if __name__ == "__main__":
    (check if "--check" in sys.argv else write)(Path(sys.argv[1]))
