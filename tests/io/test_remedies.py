"""Options that a message offers, copied as they stand, give the right tracks."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat


@pytest.fixture(params=[0, 1, 2])
def truth(request):
    """Tracks that start at different frames, beside columns that are easily taken for others."""
    rng = np.random.default_rng(request.param)
    lengths = rng.integers(8, 30, 7)
    track = np.repeat(np.arange(1, 8), lengths)
    frame = np.concatenate([np.arange(n) + rng.integers(1, 9) for n in lengths])
    walks = [rng.normal(0, 0.3, (n, 3)).cumsum(axis=0) + rng.uniform(5, 40, 3) for n in lengths]
    x, y, z = np.vstack(walks).T
    count = len(track)
    return pd.DataFrame({"track": track, "frame": frame, "x": x, "y": y, "z": z}).assign(
        time=frame * 0.05 + track * 1e-15,
        wobbly=frame + rng.uniform(0, 0.9, count) ** 4 * 3,
        one=1,
        row=np.arange(count),
        state=rng.integers(1, 3, count),
        glow=rng.normal(900, 80, count),
        rank=lambda table: table.sample(frac=1, random_state=0).groupby("frame").cumcount(),
    )


def offered(message):
    """Return the value of the first --columns in a message."""
    return shlex.split(re.search(r"--columns ('.*?'|\S+?)[.,]?(?: |$)", message)[1])[0]


def assert_tracks(movie, truth, axes="xy"):
    assert_array_equal(movie.lengths, truth.groupby("track").size())
    assert_allclose(movie.positions, truth[list(axes)])
    assert_array_equal(np.diff(movie.frames)[np.diff(truth["track"]) == 0], 1)


def text(truth, columns, names=None):
    header = names.split(";") if names else False
    return truth[columns.split()].to_csv(header=header, index=False)


def mat(**variables):
    stream = io.BytesIO()
    savemat(stream, variables)
    return stream.getvalue()


@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize(
    ("columns", "names", "given", "axes"),
    [
        ("track frame x y", None, None, "xy"),
        ("track frame one x y", None, None, "xy"),
        ("x y frame track", None, None, "xy"),
        ("frame track x y z", None, None, "xyz"),
        ("track x y glow time", None, None, "xy"),
        ("row state glow x y time track", None, None, "xy"),
        ("track frame one x y state", None, "track=1,frame=2", "xy"),
        ("y frame track x", "east;bild;spur;north", None, "yx"),
        ("time x y state track", "t;x;y;state;path number", None, "xy"),
        ("frame x y rank track", "frame;x;y;nth;who", None, "xy"),
        ("frame x y track", "frame;a;b;cell's, no.", "x=a,y=b", "xy"),
        ("track row frame x y", "track;line;bild;x;y", None, "xy"),
        ("track frame x y", "who;when;x;y", None, "xy"),
        ("row track frame x y", ";;;x;y", None, "xy"),
        ("rank track frame x y", "particle;track;frame;x;y", None, "xy"),
        ("track frame x y z glow", "track;frame;pos_x;pos_y;centroid_x;centroid_y", None, "xy"),
        ("track frame x y", "track;frame;x;y_fit", None, "xy"),
        ("track frame x y z", "track;frame;x;y;z_slice", None, "xyz"),
        ("track frame x y z", "track;frame;x (px);y (px);z (um)", None, "xy"),
        ("track frame x z y", "track;frame;x;x;y", "x=x", "xy"),
        ("track time x y", "track;frame;x;y", None, "xy"),
        ("track time x y", "who;t;x;y", "track=who,frame=t", "xy"),
        ("track frame wobbly x y", "who;frame;time;x;y", "track=who", "xy"),
        ("track frame x y glow z", "track;frame;x;y;err (px);z (um)", "z=none,precision=5", "xy"),
        ("track frame x y z glow", "track;frame;head.x;head.y;tail.x;tail.y", None, "xy"),
        ("track x y", "track;x;y", None, "xy"),
    ],
)
def test_tables(columns, names, given, axes, interleaved, truth, load, refusal):
    rows = truth.sort_values("frame", kind="stable") if interleaved else truth
    content = text(rows, columns, names)
    assert_tracks(load(content, columns=offered(refusal(content, columns=given))), truth, axes)


@pytest.mark.parametrize(
    ("columns", "names"), [("time x y", None), ("x y frame", None), ("row x y", ";x;y")]
)
def test_one_track(columns, names, truth, load, refusal):
    truth = truth[truth["track"] == 1].assign(row=lambda table: table["row"] + (table["row"] > 4))
    content = text(truth, columns, names)
    movie = load(content, columns=offered(refusal(content)))
    assert_allclose(movie.positions, truth[["x", "y"]])
    assert_array_equal(np.diff(movie.frames), np.diff(truth["row" if names else "frame"]))


def test_uneven_times_without_frames(truth, load, refusal):
    times = np.random.default_rng(0).exponential(size=len(truth)).cumsum()
    content = text(truth.assign(time=times), "track time x y", "who;time;x;y")
    assert_tracks(load(content, columns=offered(refusal(content, columns="track=who"))), truth)


@pytest.mark.parametrize("given", [None, "track=paths"])
def test_a_cell_array_among_other_variables(given, truth, load, refusal):
    cells = [own[["x", "y", "z", "state"]].to_numpy() for _, own in truth.groupby("track")]
    content = mat(rates=np.array([[-2.0, 2], [5, -5]]), paths=np.array(cells, object))
    assert_tracks(load(content, columns=offered(refusal(content, columns=given))), truth, "xyz")


def test_a_matrix_among_other_variables(truth, load, refusal):
    colours = np.linspace(0, 1, 256)[:, None] * np.ones(3)
    steps = truth[["track", "frame", "x", "y"]].to_numpy()
    content = mat(colours=colours, image=np.eye(200), steps=steps)
    assert_tracks(load(content, columns=offered(refusal(content))), truth)


def test_a_sheet_and_then_its_columns(truth, load, refusal):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as book:
        for name in ("day 1", "day 2"):
            table = truth[["track", "frame", "x", "y"]].rename(columns={"track": "who"})
            table.to_excel(book, sheet_name=name, index=False)
    content = stream.getvalue()
    columns = offered(refusal(content, columns=offered(refusal(content))))
    assert_tracks(load(content, columns=columns), truth)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ("frame x y rank", "frame;x;y;nth"),
        ("track frame glow state", "track;frame;a;b"),
        ("track frame x y", "track;frame;velocity_x;velocity_y"),
    ],
)
def test_nothing_is_offered_that_does_not_fit(columns, names, truth, refusal):
    assert not re.search(r"--columns '?\w+=", refusal(text(truth, columns, names)))


@pytest.mark.parametrize(("x", "said"), [(3, "never changes"), (4, "only rises")])
def test_a_column_that_is_no_coordinate_is_questioned(x, said, truth, load):
    content = text(truth, "track frame one time x y")
    (warning,) = load(content, columns=f"track=1,frame=2,x={x},y=5").source.warnings
    assert f"x (column {x}) {said}" in warning
    assert not load(content, columns="track=1,frame=2,x=5,y=6").source.warnings
