"""The formats, each known by its content. To add one, write its module and a line here."""

from collections.abc import Callable
from typing import NamedTuple

from trackswitch.io import archives
from trackswitch.io.arrays import matlab, numpy_files
from trackswitch.io.content import Content
from trackswitch.io.points.spots import Choice, Spots
from trackswitch.io.tables import delimited, frames, workbooks
from trackswitch.io.trackers import mosaic, mtrackj, xml_tracks
from trackswitch.support.errors import InputError


class Format(NamedTuple):
    """A family of files."""

    name: str
    recognises: Callable[[bytes], bool]
    """Given the first bytes."""
    read: Callable[[Content, Choice], Spots]


FORMATS = (
    Format("a MATLAB file", matlab.is_mat, matlab.read_mat),
    Format("a Parquet file", frames.is_parquet, frames.read_parquet),
    Format("a NumPy file", numpy_files.is_npy, numpy_files.read_npy),
    Format("a workbook or archive", archives.is_zip, archives.read_zip),
    Format("a workbook", workbooks.is_xls, workbooks.read_workbook),
    Format("XML", xml_tracks.is_xml, xml_tracks.read_xml),
    Format("an MTrackJ file", mtrackj.is_mdf, mtrackj.read_mdf),
    Format("a MOSAIC report", mosaic.is_report, mosaic.read_report),
    Format("a table of text", delimited.is_text, delimited.read_delimited),
)

_REFUSED = {
    (b"II*\0", b"MM\0*", b"II+\0", b"\x89PNG", b"\xff\xd8\xff"): (
        "this is an image. Track the particles first, as with TrackMate or trackpy."
    ),
    (b"format (columnwise)",): (
        "this is Diatrack's text export, which is not read. In Diatrack, save the session, and "
        "name that .mat file."
    ),
    (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5"): (
        "this is a Python pickle, which is never opened because it can run code. Save the table "
        "with to_csv or to_parquet."
    ),
    (b'{"', b"{\n", b"{\r", b"[{", b"[[", b"[\n"): (
        "this looks like JSON, which is not read. Save a CSV file with the columns track_id, "
        "frame, x, y."
    ),
    (b"version https://git-lfs",): "this is only a Git LFS pointer. Fetch it with 'git lfs pull'.",
}
# By a name near the start of the file.
_HDF5_KINDS = {
    b"ImarisDataSet": (
        "this is an Imaris scene. In Imaris, export Position from Statistics > Detailed, and name "
        "that file."
    ),
    b"df_with_missing": (
        "this is DeepLabCut's HDF5 file. Convert it with "
        "deeplabcut.analyze_videos_converth5_to_csv, and name the CSV file."
    ),
    b"pandas_type": "this is a pandas store. Load it with read_hdf, and save it with to_csv.",
    b"objects\0": (
        "this is btrack's HDF5 file. Load its tracks with btrack.io.HDF5FileHandler, and save them "
        "with btrack.io.export_CSV."
    ),
}


def format_of(head: bytes) -> Format:
    """Return the format of a file that starts with ``head``."""
    if head.startswith(b"\x89HDF"):
        found = (advice for mark, advice in _HDF5_KINDS.items() if mark in head)
        raise InputError(next(found, "this is an HDF5 file. Export the tracks from it as CSV."))
    for marks, message in _REFUSED.items():
        if head.startswith(marks):
            raise InputError(message)
    for family in FORMATS:
        if family.recognises(head):
            return family
    raise InputError(
        "this is binary data of no known track format. Export the tracks as a CSV file with the "
        "columns track_id, frame, x, y."
    )
