"""What may stand in a result's folder when it is replaced."""

import pytest
from support import brownian, tracks_of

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
