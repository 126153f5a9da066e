"""Files that are oversized, damaged or not tracks at all end in our own error, and soon."""

import gzip
import io
import pickle
import struct
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from trackswitch import InputError

SEEDS = [
    b"Title\ntrack,frame,time (s),x,y,z,source\n1,0,0,1.5,2,3,a\n1,1,.5,2,3,4,a\n2,0,0,1,1,1,b\n",
    b'"id";"t";"x";"y"\r\n;(ms);(nm);(nm)\r\n"a";0;1,5;2\r\n"a";33;2;3,5\r\n"a";67;2;1\r\nSum;;;',
    b"1 1 1.5 2.5 9 1\n1 2 1.6 2.4 9 2\n1 3 1.7 2.2 9 3\n2 1 4.5 4.5 9 4\n",
    b"track #,0\n,,t,x,y,z,virtual\n,,0,1.5,2,0,0\n,,1,1,2,0,1\ntrack #,1\n,,t,x,y\n,,0,1,2\n",
    b"MTrackJ 1.5 Data File\nCluster 1\nTrack 1\nPoint 1 1.5 2 1 1 1\nPoint 2 1 2 1 2 1\nEnd\n",
    b'<Tracks frameInterval="2" timeUnits="s"><particle><detection t="0" x="1" y="2" z="0"/>'
    b'<detection t="1" x="2" y="2.5"/></particle></Tracks>',
    b'<TrackMate><Model timeunits="s"><Spot ID="1" FRAME="0" POSITION_X="1" POSITION_Y="1"/>'
    b'<Spot ID="2" FRAME="1" POSITION_X="2" POSITION_Y="1"/><Track TRACK_ID="0">'
    b'<Edge SPOT_SOURCE_ID="1" SPOT_TARGET_ID="2"/></Track></Model></TrackMate>',
]


def uncompressed_mat():
    tracks = np.array([(np.eye(2), np.arange(2.0))] * 2, [("xy", "O"), ("Frame", "O")])
    stream = io.BytesIO()
    savemat(stream, {"trackedPar": tracks, "cells": np.fromiter([np.eye(2)], object)})
    return b"MATLAB 5.0".ljust(124) + stream.getvalue()[124:]


SEEDS.append(uncompressed_mat())
TOKENS = [
    *(b"", b",", b";", b"\t", b" ", b"\n", b"\r", b'"', b"\0", b"\xff", b"#", b"-", b"x", b"0"),
    *(b"nan", b"inf", b"1e12", b"1e308", b"1e-320", b"9" * 30, b"<a>", b"\xc2\xb2", b"\x0c"),
]


def mutated(data, rng):
    for _ in range(rng.integers(1, 5)):
        start, other = rng.integers(len(data) + 1, size=2)
        stop = start + rng.choice([0, 0, 1, 1, 3, 20, len(data)], p=[0.16] * 6 + [0.04])
        copied = rng.random() < 0.15
        new = data[other : other + 20] if copied else TOKENS[rng.integers(len(TOKENS))]
        if data.startswith(b"MATLAB"):
            new, stop = bytes([rng.choice([0, 1, 255, rng.integers(256)])]), start + 1
        data = data[:start] + new + data[stop:]
    return data


@pytest.mark.parametrize("index", range(len(SEEDS)))
def test_fuzzed_files_give_sound_tracks_or_an_error_that_we_worded(index, load_all):
    rng, outcomes = np.random.default_rng(index), set()
    for _ in range(150):
        data = mutated(SEEDS[index], rng)
        try:
            movie, *_ = load_all(data)
        except InputError as error:
            assert error.__cause__ is None, data
            outcomes.add("refused")
            continue
        outcomes.add("read")
        assert np.isfinite(movie.positions).all(), data
        assert movie.offsets[-1] == len(movie.frames) == len(movie.positions), data
        for track, frames in enumerate(np.split(movie.frames, movie.offsets[1:-1])):
            assert track in movie.problems or (np.diff(frames) > 0).all(), data
    assert outcomes == {"read", "refused"}


def far_flung_workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000"] = "x", 1
    book.save(stream)
    changed = io.BytesIO()
    with zipfile.ZipFile(stream) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'1000"', b'1000000"'))
    return changed.getvalue()


def swollen_mat():
    packed = zlib.compress(struct.pack("<II", 14, 2**32 - 8) + bytes(1000))
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(packed)) + packed


def boastful_npy():
    stream = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 2)}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: gzip.compress(b"0,1,2\n" * 2**18) * 1000, "unpacks to more than"),
        (lambda: '<!DOCTYPE a [<!ENTITY b "c">]><Tracks>&b;</Tracks>', "entities"),
        (lambda: "<Tracks>" + "<a>" * 10**6, "nested deeper"),
        (lambda: '<Tracks a="' + "b" * 2**23, "tag is longer"),
        (lambda: "x," * 20_000 + "\n" + "1," * 20_000, "columns"),
        (lambda: "x," * 2**22, "line 1 is longer"),
        (far_flung_workbook, "1000000 rows"),
        (swollen_mat, "limit of 1024 MiB"),
        (boastful_npy, "too short"),
    ],
)
def test_past_a_limit_the_refusal_needs_little_memory(make, said, saved, refusal):
    path = saved(make())
    tracemalloc.start()
    try:
        assert said in refusal(path)
        assert tracemalloc.get_traced_memory()[1] < 40 * 2**20
    finally:
        tracemalloc.stop()


class Touch:
    """Unpickling this creates a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path, refusal):
    objects = np.array([Touch(tmp_path / "touched")])
    np.save(tmp_path / "objects.npy", objects)
    np.savez(tmp_path / "objects.npz", tracks=objects)
    for content in (tmp_path / "objects.npy", tmp_path / "objects.npz", pickle.dumps(objects)):
        assert "pickle" in refusal(content)
    assert not (tmp_path / "touched").exists()


def test_truncated_or_foreign_binary_files_are_input_errors(tidy, refusal):
    book = io.BytesIO()
    tidy.to_excel(book)
    whole = (gzip.compress(tidy.to_csv().encode()), tidy.to_parquet(), book.getvalue())
    junk = (np.random.default_rng(0).bytes(999), b"II*\0" + bytes(99), b"\xd0\xcf\x11\xe0" * 200)
    for data in (*(data[:-30] for data in whole), *junk, "x\n1".encode("utf-16")[:-1]):
        assert refusal(data).startswith("sample.dat: ")


def test_an_unreadable_file_is_an_input_error(saved, refusal, monkeypatch):
    def denied(*_, **__):
        raise PermissionError(13, "Permission denied")

    path = saved("x\n1\n")
    monkeypatch.setattr(Path, "open", denied)
    assert "Permission denied" in refusal(path)
