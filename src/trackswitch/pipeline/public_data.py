"""The public data sets: where they are, and the one command that downloads them."""

import os
import sys
from functools import cache
from pathlib import Path

from trackswitch.pipeline.config import read_yaml
from trackswitch.pipeline.shipped import ROOT
from trackswitch.support.errors import InputError
from trackswitch.support.validation import Record


class Collection(Record):
    """The files of one folder of the data directory."""

    credit: str
    licence: str
    address: str
    """What each file's ``remote`` path is relative to."""
    files: dict[str, dict[str, str]]
    """By file name: its ``sha256`` and its ``remote`` path."""


def data_folder() -> Path:
    return Path(os.environ.get("TRACKSWITCH_DATA") or "resources")


@cache
def catalogue() -> dict[str, Collection]:
    """Return the shipped list of public data, by folder."""
    listed = read_yaml(ROOT / "config" / "public_data.yaml")
    return {name: Collection.parse(entry, name) for name, entry in listed.items()}


def download(collections: dict[str, Collection], folder: Path) -> None:
    """Fetch each file that is absent or altered. One failure does not stop the others."""
    import pooch

    failures = []
    for name, collection in collections.items():
        for file, entry in collection.files.items():
            try:
                address = f"{collection.address}/{entry['remote']}"
                pooch.retrieve(address, f"sha256:{entry['sha256']}", file, folder / name)
            except (OSError, ValueError) as error:
                failures.append(f"{name}/{file}: {error}")
    if failures:
        raise InputError("Not downloaded; run this again to retry:\n" + "\n".join(failures))


if __name__ == "__main__":
    try:
        download(catalogue(), data_folder())
    except InputError as failure:
        sys.exit(f"Error: {failure}")
    print(f"The public data are in {data_folder()}; config/public_data.yaml has their credits.")
