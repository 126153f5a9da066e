import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from trackswitch import InputError
from trackswitch.pipeline.public_data import Collection, catalogue, download
from trackswitch.support.files import sha256_of


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serve a folder on loopback."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "served").mkdir()
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    with HTTPServer(("127.0.0.1", 0), handler) as http:
        threading.Thread(target=http.serve_forever, daemon=True).start()
        yield tmp_path / "served", f"http://127.0.0.1:{http.server_port}"
        http.shutdown()


def test_only_files_with_the_right_checksum_are_kept(server, tmp_path):
    served, address = server
    (served / "good").write_bytes(b"tracks")
    (served / "altered").write_bytes(b"something else")
    checksum = hashlib.sha256(b"tracks").hexdigest()
    files = {f"{n}.csv": {"remote": n, "sha256": checksum} for n in ("altered", "gone", "good")}
    listed = {"set": Collection(credit="the tests", licence="MIT", address=address, files=files)}
    with pytest.raises(InputError, match=r"(?s)altered\.csv.*gone\.csv"):
        download(listed, tmp_path / "data")
    assert [path.read_bytes() for path in (tmp_path / "data/set").iterdir()] == [b"tracks"]


def test_the_catalogue_describes_the_public_files(public):
    for name, collection in catalogue().items():
        for file, entry in collection.files.items():
            assert sha256_of(public(f"{name}/{file}")) == entry["sha256"]
