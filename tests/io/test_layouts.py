"""Layouts other than a named row for each position, filled with made-up numbers."""

import io
import struct
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy.io import savemat

from trackswitch import Tracks


def assert_points(movie, tidy):
    assert_array_equal(movie.lengths, tidy.groupby("track_id").size())
    assert_array_equal(movie.frames, tidy["frame"])
    assert_allclose(movie.positions, tidy[["x", "y"]])


def side_by_side(tidy, **more):
    """A column for each track and value, and a row for each frame."""
    wide = tidy.assign(**more).pivot_table(index="frame", columns="track_id")
    return wide.swaplevel(axis=1)[[(t, v) for t in (1, 2, 10) for v in ("x", "y", *more)]]


@pytest.mark.parametrize("name", ["{v}{t}", "{v}_{t} (µm)", "cell {t} {v}", "{v}", "{v}.{t}"])
@pytest.mark.parametrize("has_frames", [True, False])
def test_a_pair_of_columns_for_each_track(name, has_frames, tidy, load):
    wide = side_by_side(tidy)
    numbers = {1: 0, 2: 1, 10: 2}
    wide.columns = [name.format(t=numbers[t], v=v).removesuffix(".0") for t, v in wide.columns]
    movie = load(wide.to_csv(index=has_frames))
    assert_points(movie, tidy)
    assert movie.source.length_unit == ("µm" if "µm" in name else None)


@pytest.mark.parametrize("names", ["x,y,x_err,y_err", "x,y,x0,y0", "x,y,x_um,y_um"])
def test_other_pairs_are_no_tracks(names, tidy, load):
    one = tidy[tidy["track_id"] == 1]
    table = one[["frame", "x", "y", "x", "y"]].set_axis(["frame", *names.split(",")], axis=1)
    assert_points(load(table.to_csv(index=False)), one)


@pytest.mark.parametrize("animal", [(), ("mouse",)])
def test_deeplabcut(animal, tidy, load):
    wide = side_by_side(tidy, likelihood=np.where(tidy.index < 2, 0.1, 0.99)).rename_axis(None)
    parts = {1: "head", 2: "neck", 10: "tail"}
    wide.columns = pd.MultiIndex.from_tuples(
        [("net", *animal, parts[track], value) for track, value in wide.columns],
        names=["scorer", *["individuals"] * len(animal), "bodyparts", "coords"],
    )
    movie = load(wide.to_csv())
    assert_points(movie, tidy)
    assert movie.ids.tolist() == ["/".join((*animal, part)) for part in parts.values()]
    assert "2 points" in movie.source.warnings[0]
    assert_allclose(Tracks.from_frame(wide).to_frame()[["x", "y"]], tidy[["x", "y"]])


def test_mtrack2_in_blocks_with_flags_and_path_lengths(tidy, load):
    tidy["frame"] += 1
    cells = {(t, f): f"{x}\t{y}\t{'* '[f % 2]}" for t, f, x, y in tidy.itertuples(index=False)}
    lines = ["Frame\tX1\tY1\tFlag1\tX2\tY2\tFlag2"]
    for title, block in (("Tracks 1 to 2", (1, 2)), ("Tracks 3 to 3", (10,))):
        lines.append(title)
        for frame in range(1, 17):
            lines.append(
                "\t".join([str(frame), *(cells.get((t, frame), " \t \t ") for t in block)])
            )
    text = "\n".join(
        [*lines, "", "Track \tLength\tDistance traveled\tNr of Frames", "1\t9.5\t3\t12"]
    )
    assert_points(load(text), tidy)
    assert load(text).source.first_frame == 1
    assert_points(load(text, columns="x=X3,y=Y3"), tidy[tidy["track_id"] == 10])


def test_dom(tidy, load):
    table = pd.DataFrame(
        {
            "X_(px)": tidy["x"] / 80 + 0.1 * tidy["frame"],
            "Y_(px)": tidy["y"] / 80,
            "Frame_Number": tidy["frame"],
            "X_(nm)": tidy["x"],
            "Y_(nm)": tidy["y"],
            "Z_(nm)": 0,
            "Track_ID": tidy["track_id"],
            "Particle_ID": tidy.groupby("track_id").cumcount() + 1,
        }
    )
    movie = load(table.to_csv(index=False) + "1,1,3,80,80,0,0,0\n")
    assert_points(movie, tidy)
    assert (movie.source.length_unit, movie.source.left_out) == (
        "nm",
        {"the spot is in no track": 1},
    )


@pytest.mark.parametrize(
    "names",
    [
        {"centroid-0": "y", "centroid-1": "x"},
        {"centroid-0": "z", "centroid-1": "y", "centroid-2": "x"},
        {"Centroid_1": "x", "Centroid_2": "y"},
    ],
)
def test_numbered_centroids(names, tidy, load):
    tidy["z"] = tidy["x"] - tidy["y"]
    table = tidy[["frame", "track_id"]].assign(label=3, frame_y=tidy["frame"], tree_id=0)
    table = table.assign(**{name: tidy[axis] for name, axis in names.items()})
    expected = tidy[["track_id", "frame", *sorted(names.values())]]
    assert_frame_equal(load(table.to_csv()).to_frame(), expected)


@pytest.mark.parametrize(
    ("name", "interval", "units"),
    [("a.trxyt", 0.02, ("µm", 0.02)), ("a.txt", 0.02, (None, 0.02)), ("a.trxyt", 1, (None, None))],
)
def test_trxyt(name, interval, units, tidy, load, tmp_path):
    table = tidy[["track_id", "x", "y"]].assign(time=tidy["frame"] * interval)
    table.to_csv(tmp_path / name, sep=" ", header=False, index=False)
    movie = load(tmp_path / name)
    assert_points(movie, tidy)
    assert (movie.source.length_unit, movie.source.dt) == units


@pytest.mark.parametrize(("step", "dt"), [(1, None), (2, 2)])
def test_imaris_times_that_only_count_frames(step, dt, tidy, load):
    table = tidy.set_axis(["TrackID", "Birth [s]", "Position X", "Position Y"], axis=1)
    table = table.assign(Unit="um", Category="Spot", **{"Birth [s]": tidy["frame"] * step})
    source = load(table.to_csv(index=False)).source
    assert (source.dt, any("exactly 1 s" in one for one in source.warnings)) == (dt, dt is None)
    assert not load(table.to_csv(index=False), dt=step).source.warnings


@pytest.mark.parametrize(("unit", "is_doubted"), [("um", False), ("px", True)])
def test_z_is_doubted_only_if_it_is_in_pixels(unit, is_doubted, tidy, load):
    table = tidy.assign(z=tidy["x"] - tidy["y"])
    table.columns = ["track", "frame", "x (px)", "y (px)", f"z ({unit})"]
    warnings = load(table.to_csv(index=False), pixel_size=0.16).source.warnings
    assert any("pixels or slices" in one for one in warnings) == is_doubted


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ("Track n°,Slice n°,X,Y", 1),
        ("TrackID,Time,Position X,Position Y,Category", 1),
        ("particle,frame,x,y", 0),
    ],
)
def test_the_first_frame_is_the_formats_and_not_the_tracks(header, first, tidy, load):
    rows = tidy.assign(frame=tidy["frame"] + 7, kind="Spot").iloc[:, : header.count(",") + 1]
    assert load(rows.to_csv(index=False, header=header.split(","))).source.first_frame == first


def mastodon(folder, columns, with_links):
    """Cell 7 divides after frame 3. Return the table of spots, and the points of each branch."""
    frames = [range(4), range(4, 9), range(4, 7), range(6)]
    spots = pd.DataFrame({"frame": np.concatenate(frames)})
    spots["Branch spot ID"] = np.repeat([0, 1, 2, 3], [4, 5, 3, 6])
    spots["Spot track ID"] = np.where(spots["Branch spot ID"] < 3, 7, 8)
    spots[["x", "y"]] = np.random.default_rng(0).normal(size=(18, 2))
    ids = 100 + spots.index
    links = [(n - 1, n) for n in range(1, 18) if n not in (9, 12)] + [(3, 9)]
    blanks = "," * len(columns)
    heading = [",".join(["ID", "Spot frame", *["Spot position"] * 2, *columns])]
    heading += [f",,X,Y{blanks}", f",,(micron),(micron){blanks}", ""]
    rows = spots.set_axis(ids)[["frame", "x", "y", *columns]].to_csv(header=False)
    (folder / "a-Spot.csv").write_text("\n".join(heading) + rows)
    if with_links:
        lines = [
            "Label,ID,Link target IDs,Link target IDs",
            ",,Source spot id,Target spot id",
            ",,,",
        ]
        lines += [f"link,{n},{ids[a]},{ids[b]}" for n, (a, b) in enumerate(links)]
        (folder / "a-Link.csv").write_text("\n".join(lines))
    return folder / "a-Spot.csv", spots.assign(track_id=spots["Branch spot ID"])


@pytest.mark.parametrize(
    ("columns", "with_links"),
    [
        (["Branch spot ID", "Spot track ID"], False),
        (["Branch spot ID"], False),
        (["Spot track ID"], True),
        ([], True),
    ],
)
def test_mastodon_gives_a_track_for_each_branch(columns, with_links, load, tmp_path):
    _, branches = mastodon(tmp_path, columns, with_links)
    movie = load(tmp_path)
    assert_points(movie, branches)
    if "Spot track ID" in columns:
        assert movie.ids.tolist() == ["7_branch1", "7_branch2", "7_branch3", "8"]


def test_mastodon_without_its_links_says_what_to_export(load, refusal, tmp_path):
    assert "'Spot track ID'" in refusal(mastodon(tmp_path, [], False)[0])
    assert "a-Link.csv" in load(mastodon(tmp_path, ["Spot track ID"], False)[0]).source.warnings[0]


@pytest.mark.parametrize("has_parents", [True, False])
def test_a_cell_that_divides_in_cellprofiler(has_parents, load):
    rows = [(1, 1, 1, 0, 0), (1, 2, 2, 0, 0), (2, 1, 1, 1, 1), (2, 2, 2, 1, 2), (2, 3, 1, 1, 1)]
    rows += [(image, n, 1 + (n == 2), image - 1, n) for image in range(3, 20) for n in (1, 2, 3)]
    tracked = [
        f"TrackObjects_{name}_15" for name in ("Label", "ParentImageNumber", "ParentObjectNumber")
    ]
    table = pd.DataFrame(rows, columns=["ImageNumber", "ObjectNumber", *tracked])
    table[["x", "y"]] = np.random.default_rng(0).normal(size=(len(table), 2))
    movie = load(table.drop(columns=[] if has_parents else tracked[1:]).to_csv(index=False))
    expected = ([1, 18, 18, 19], []) if has_parents else ([37, 19], [0])
    assert (movie.lengths.tolist(), list(movie.problems)) == expected


def test_diatrack_session(tidy, load):
    tidy = tidy[tidy["track_id"] < 10].assign(frame=tidy["frame"] + 1)
    frames = [own.sample(frac=1, random_state=n) for n, own in tidy.groupby("frame")]
    cells = np.empty(len(frames), object)
    for index, (now, then) in enumerate(zip(frames, [*frames[1:], tidy[:0]], strict=True)):
        successors = pd.Index(then["track_id"]).get_indexer(now["track_id"]) + 1
        cells[index] = {"Successor": successors} | {
            f"RefinedCoo{axis.upper()}": now[axis].to_numpy() for axis in "xy"
        }
    savemat(stream := io.BytesIO(), {"colormap": np.ones((64, 3)), "tracks": cells})
    assert_points(load(stream.getvalue()), tidy)


def test_sessions_name_their_export(refusal):
    with h5py.File(btrack := io.BytesIO(), "w") as file:
        file["segmentation/images"] = np.ones((2, 400, 400))
        file["objects/obj_type_1/coords"] = np.zeros((3, 5))
    assert "export_CSV" in refusal(btrack.getvalue())
    with zipfile.ZipFile(project := io.BytesIO(), "w") as archive:
        archive.writestr("model.raw", "")
    assert "Spot.csv" in refusal(project.getvalue())


def xls_out_of_order(values):
    """The smallest xls of these numbers, with a long name to the left of a short one."""

    def record(kind, form="", *fields):
        return struct.pack(f"<HH{form}", kind, struct.calcsize(f"<{form}"), *fields)

    def entry(name, kind, left, child, start, size):
        coded = f"{name}\0".encode("utf-16-le")
        return struct.pack(
            "<64sHBB3i36xiQ", coded, len(coded), kind, 1, left, -1, child, start, size
        )

    start, end = (record(0x809, "HH12x", 0x600, kind) for kind in (5, 16)), record(0xA)
    book = next(start) + record(0x85, "IHBBc", 37, 0, 1, 0, b"a") + end + next(start)
    book += b"".join(record(0x203, "3Hd", *at, 0, value) for at, value in np.ndenumerate(values))
    header = struct.pack(
        "<8s16x5H10x2I4xI5i", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 1, 9, 4096,
        -2, 0, -2, 0, 8,
    )  # fmt: skip
    sectors = struct.pack("<10i", *range(1, 8), -2, -3, -2)
    directory = entry("Root Entry", 5, -1, 2, -2, 0) + entry(
        "\5SummaryInformation", 2, -1, -1, -2, 0
    )
    directory += entry("Workbook", 2, 1, -1, 0, 4096) + struct.pack("<68x3i48x", -1, -1, -1)
    parts = header.ljust(512, b"\xff"), (book + end).ljust(4096, b"\0"), sectors.ljust(512, b"\xff")
    return b"".join(parts) + directory


def test_an_xls_whose_directory_is_out_of_order(tidy, load):
    values = tidy[["x", "y"]].to_numpy()
    assert_array_equal(load(xls_out_of_order(values)).positions, values)
