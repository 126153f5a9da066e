"""What may stand in a result's folder when it is replaced."""

import pytest
from support import brownian, run_cli, tracks_of

import trackswitch


@pytest.fixture
def saved(tmp_path):
    result = trackswitch.analyze(tracks_of(brownian(50), 3), "msd", no_report=True)
    result.save(tmp_path / "out")
    return result, tmp_path / "out"


def test_the_attribute_files_of_macos_are_no_obstacle(saved):
    result, folder = saved
    for name in ("._tracks.csv", "._.trackswitch"):
        (folder / name).write_bytes(b"\0\5\26\7")
    (folder / "tracks.csv").write_text("stale")
    result.save(folder)
    assert len(trackswitch.load(folder).tracks) == 3


def test_an_input_is_never_overwritten(saved):
    _, folder = saved
    before = (folder / "points.csv").read_bytes()
    done = run_cli("analyze", folder / "../out/points.csv", "--out", folder, "--method", "msd")
    assert (done.exit_code, "would overwrite it" in done.output) == (2, True)
    again = trackswitch.analyze(folder / "points.csv", "msd", no_report=True)
    with pytest.raises(trackswitch.InputError, match="would overwrite it"):
        again.save(folder)
    assert (folder / "points.csv").read_bytes() == before
