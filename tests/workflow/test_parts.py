"""What is kept of each file between runs, and what is not."""

import errno
import gzip
import os
import time
from pathlib import Path

import pytest
from support import brownian, tracks_of

import trackswitch
from trackswitch import InputError
from trackswitch.analysis import run
from trackswitch.io import content
from trackswitch.pipeline import checksums

CONFIG = {"datasets": {"a": {"files": "data/*", "method": "msd", "no_report": True}}}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()
    for seed, name in enumerate(("packed.csv.gz", "plain.csv")):
        tracks_of(brownian(50), 3, seed).to_frame().to_csv(f"data/{name}", index=False)


def parts():
    return {path.name[13:]: path.stat().st_mtime_ns for path in Path("results").rglob("*.zip")}


@pytest.mark.parametrize(
    ("module", "function", "error"),
    [
        (content, "_copy", OSError(errno.ENOSPC, "No space left on device")),
        (content, "_copy", MemoryError()),
        (run, "analyze_movie", MemoryError()),
    ],
)
def test_a_passing_failure_fails_the_job_and_is_tried_again(run_jobs, module, function, error):
    original, calls = getattr(module, function), []

    def fail_once(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise error
        return original(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, function, fail_once)
        with pytest.raises(InputError, match=r"packed.csv.gz: .*(space|memory).*tries again"):
            run_jobs(CONFIG)
    kept = parts()
    assert list(kept) == ["plain.zip"]
    result = run_jobs(CONFIG)
    assert (len(result.tracks), result.run["failed_inputs"]) == (6, [])
    assert kept.items() < parts().items()


def test_a_damaged_file_is_named_and_not_read_again(run_jobs):
    Path("data/packed.csv.gz").write_bytes(gzip.compress(Path("data/plain.csv").read_bytes())[:-50])
    assert [one["name"] for one in run_jobs(CONFIG).run["failed_inputs"]] == ["packed.csv.gz"]
    kept = parts()
    assert len(run_jobs(CONFIG).tracks) == 3
    assert parts() == kept


def test_a_part_that_was_cut_short_is_made_again(run_jobs):
    before = run_jobs(CONFIG)
    for part in Path("results").rglob("*.zip"):
        part.write_bytes(part.read_bytes()[:1000])
    assert run_jobs(CONFIG).segments.equals(before.segments)


def test_a_file_that_changes_while_it_is_analysed_leaves_no_part(run_jobs, monkeypatch):
    def change_first(path, *arguments):
        Path("data/plain.csv").write_text("track_id,frame,x,y\n0,0,0,0\n")
        return run.analyze_movies_in(path, *arguments)

    monkeypatch.setattr("trackswitch.pipeline.dataset_files.analyze_movies_in", change_first)
    with pytest.raises(InputError, match=r"plain\.csv: it changed during the run"):
        run_jobs(CONFIG)
    assert "plain.zip" not in parts()


def test_checksums_follow_content_alone_and_are_remembered(monkeypatch):
    monkeypatch.setattr(checksums, "_COARSEST_CLOCK_SECONDS", -1)
    path = Path("data/plain.csv")

    def listing_after(text, date):
        time.sleep(0.02)  # A tick of the file system's clock.
        path.write_text(text)
        os.utime(path, (date, date))
        return checksums.write_checksums([str(path)])

    first = listing_after("1,2", 1e9)
    assert listing_after("3,4", 1e9) != first  # The same size, date and inode.
    assert listing_after("1,2", 2e9) == first
    monkeypatch.delattr(checksums, "sha256_of")
    assert checksums.write_checksums([str(path)]) == first


def test_each_movie_of_a_file_is_kept(run_jobs):
    table = tracks_of(brownian(50), 4).to_frame().eval("cell = track_id // 2")
    table.to_csv("cells.csv", index=False)
    settings = {"method": "msd", "no_report": True, "columns": {"movie": "cell"}}
    result = run_jobs({"datasets": {"a": {"files": "cells.csv", **settings}}})
    assert result.tracks["source"].nunique() == 2
    assert result.segments.equals(trackswitch.analyze("cells.csv", **settings).segments)


def test_mastodons_table_of_links_is_an_input_too(run_jobs):
    spots = tracks_of(brownian(60), 1).to_frame()[["frame", "x", "y"]]
    heading = "ID,Spot frame,Spot position,Spot position\n,,X,Y\n,,(micron),(micron)\n"
    Path("data/a-Spot.csv").write_text(heading + spots.to_csv(header=False))
    config = {"datasets": {"a": CONFIG["datasets"]["a"] | {"files": "data/*Spot*"}}}

    def lengths_with_a_break_after(last):
        links = "".join(f"link,{n},{n},{n + 1}\n" for n in range(59) if n != last)
        Path("data/a-Link.csv").write_text(f"Label,ID,Source spot id,Target spot id\n{links}")
        return run_jobs(config).tracks["n_points"].tolist()

    assert run_jobs(config).tracks["n_points"].tolist() == [60]
    assert lengths_with_a_break_after(29) == [30, 30]
    assert lengths_with_a_break_after(19) == [20, 40]
    Path("data/a-Link.csv").unlink()
    assert run_jobs(config).tracks["n_points"].tolist() == [60]
