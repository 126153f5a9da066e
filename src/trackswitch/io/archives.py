"""Zip files, which may be workbooks or NumPy archives."""

import zipfile

from trackswitch.io.arrays.numpy_files import read_npz
from trackswitch.io.content import Content
from trackswitch.io.limits import check_unpacked
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables.workbooks import check_sheet_sizes, read_workbook
from trackswitch.support.errors import InputError


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\3\4", b"PK\5\6"))


def read_zip(content: Content, choice: Choice) -> Spots:
    """Check the unpacked size, then read the archive as what it holds."""
    with zipfile.ZipFile(content.path) as archive:
        check_unpacked(content.size, sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
        if names and all(name.endswith(".npy") for name in names):
            return read_npz(archive, choice)
        if "model.raw" in names:
            raise InputError(
                "this is a Mastodon project. In Mastodon, compute the features, open the table, "
                "and export it to CSV. Then name the file that ends in Spot.csv."
            )
        if "xl/workbook.xml" not in names:
            raise InputError(
                "this zip file is neither an xlsx workbook nor a NumPy archive. Unpack it and name "
                "the files or, if it is a spreadsheet of another kind, save it as xlsx or CSV."
            )
        check_sheet_sizes(archive)
    return read_workbook(content, choice)
