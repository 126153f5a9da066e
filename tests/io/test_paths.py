"""Names of files and folders that cannot be used end in a message."""

import io
import os
import shlex
from pathlib import Path

import pandas as pd
import pytest

from trackswitch import InputError, load, read
from trackswitch.conditions.sheet import read_sheet
from trackswitch.io.paths import existing_files
from trackswitch.io.results import check_destination, replacing


@pytest.mark.parametrize("use", [read, load, check_destination, read_sheet])
def test_a_name_that_the_system_refuses(tmp_path, use):
    with pytest.raises(InputError):
        use(tmp_path / ("x" * 300))


def test_a_tilde_may_begin_a_name(tmp_path, monkeypatch, tidy):
    monkeypatch.chdir(tmp_path)
    tidy.to_csv(tmp_path / "~draft.csv")
    (tmp_path / "sheet.csv").write_text("file,condition,replicate\n~draft.csv,a,1\n", "utf-16-le")
    assert len(read("~draft.csv")) == 3
    assert read_sheet(tmp_path / "sheet.csv")[0].file.name == "~draft.csv"


def test_a_result_may_be_saved_under_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    with replacing(Path("~/out")) as staging:
        (staging / "run.json").write_text("{}")
    assert (tmp_path / "home/out/run.json").is_file()


@pytest.mark.parametrize("given", [pd.DataFrame({"x": [1]}), io.StringIO("x\n1"), None, [[1, 2]]])
def test_what_is_no_name_points_to_from_frame(given):
    with pytest.raises(InputError, match="from_frame"):
        read(given)


def test_a_read_only_destination_is_refused_before_the_work(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="read-only"):
        check_destination(tmp_path / "new")


@pytest.mark.parametrize(
    ("folder", "names", "taken"),
    [
        (
            "day [1]",
            "b.CSV a.csv.gz c.xml .d.csv ~$e.xlsx README.txt f.tif",
            "a.csv.gz b.CSV c.xml",
        ),
        ("out", "a_spots.csv a_edges.csv a_tracks.csv b_tracks.csv", "a_spots.csv b_tracks.csv"),
        ("a_Statistics", "a_Speed.csv a_Position.csv a_Track_Position.csv", "a_Position.csv"),
    ],
)
def test_a_folder_stands_for_its_track_files(folder, names, taken, tmp_path):
    (tmp_path / folder).mkdir()
    for name in names.split():
        (tmp_path / folder / name).touch()
    assert [path.name for path in existing_files(tmp_path / folder)] == taken.split()


@pytest.mark.parametrize("names", [["a.xml", "a_spots.csv"], ["day 1/a.xml"]])
def test_the_pattern_offered_for_a_doubtful_folder_works(names, tmp_path):
    folder = tmp_path / "my [cells]"
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    with pytest.raises(InputError) as caught:
        existing_files(folder)
    pattern = shlex.split(str(caught.value).partition("as in ")[2].removesuffix("."))
    assert existing_files(pattern) == [folder / names[0]]
