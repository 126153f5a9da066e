"""What every analysis promises, whatever the method."""

import numpy as np
import pandas as pd
import pytest
from support import brownian, tracks_of, with_run

import trackswitch
from trackswitch import InputError
from trackswitch.records.motion import MOTIONS
from trackswitch.records.tables import tables_of
from trackswitch.settings.registry import METHODS


@pytest.fixture(scope="module")
def awkward():
    """0 is whole, 1 too short, 2 has a long gap, 3 is still, 4 in crumbs, 5 one point."""
    table = tracks_of(with_run(2.0), 6).to_frame()
    track, frame = table["track_id"], table["frame"]
    table.loc[track == 3, ["x", "y"]] = 1.0
    lost = (
        ((track == 1) & (frame >= 2))
        | ((track == 2) & frame.between(280, 297))
        | ((track == 4) & (frame % 20 > 1))
        | ((track == 5) & (frame > 0))
    )
    return table[~lost].assign(frame=frame + 1000)


@pytest.mark.parametrize("method", METHODS)
def test_every_track_and_point_is_accounted_for(method, awkward, tmp_path):
    result = trackswitch.analyze(awkward, method, no_report=True)
    tracks, segments, changes = result.tracks, result.segments, result.changepoints
    assert tracks["status"].tolist() == ["analysed", "skipped", "analysed", *["skipped"] * 3]
    expected = [
        "^$",
        "too short: 2 points",
        "2 points lie",
        "never moves",
        "between gaps",
        "1 point,",
    ]
    for reason, pattern in zip(tracks["reason"], expected, strict=True):
        assert pd.Series([reason]).str.contains(pattern).all(), reason
    columns = ["track_id", "frame", "x", "y"]
    np.testing.assert_array_equal(result.points[columns], awkward[columns])

    whole = segments.query("track_id == 0")
    inner = changes.query("track_id == 0")["frame"].tolist()
    assert whole["start_frame"].tolist() == [1000, *inner]
    assert whole["end_frame"].tolist() == [*inner, 1299]
    assert segments.iloc[-1][["start_frame", "motion"]].tolist() == [1298, "undetermined"]
    assert segments["motion"].isin(MOTIONS).all()
    assert changes["kind"].isin(["motion", "diffusivity", "velocity", "state"]).all()
    assert tracks["n_changepoints"].sum() == len(changes)
    joined = result.points.merge(segments, on=["track_id", "segment"])
    assert len(joined) == tracks.query("status == 'analysed'")["n_points"].sum()
    assert (joined["motion_x"].astype(str) == joined["motion_y"]).all()
    assert joined["frame"].between(joined["start_frame"], joined["end_frame"]).all()

    result.save(tmp_path)
    loaded = trackswitch.load(tmp_path)
    assert loaded.run == result.run
    for name, table in tables_of(result).items():
        pd.testing.assert_frame_equal(tables_of(loaded)[name], table, check_exact=True)


@pytest.mark.parametrize("method", METHODS)
def test_skipping_every_track_still_gives_the_tables(method, awkward, tmp_path):
    result = trackswitch.analyze(awkward.query("track_id == 1"), method, no_report=True)
    result.save(tmp_path)
    assert any("1 of 1 tracks were skipped" in warning for warning in result.run["warnings"])
    header = "source,track_id,frame,time,kind,before,after"
    assert (tmp_path / "changepoints.csv").read_text().startswith(header)
    assert trackswitch.load(tmp_path).segments.empty


def test_estimates_are_in_physical_units():
    result = trackswitch.analyze(tracks_of(brownian(), 200), "sequential", dt=0.05, pixel_size=0.1)
    whole = result.segments.query("n_points == 300")["diffusion_coefficient"]
    assert abs(whole.mean() - 0.1**2 / (2 * 0.05)) < 4 * whole.sem()
    assert result.run["units"] == {"length": "µm", "time": "s"}
    assert len(result.changepoints)
    np.testing.assert_allclose(result.changepoints["time"], result.changepoints["frame"] * 0.05)


def test_a_gap_is_not_one_frame():
    table = tracks_of(brownian(900), 200).to_frame().query("frame % 3 == 0")
    whole = trackswitch.analyze(table, "sequential").segments.query("n_points == 300")
    assert (
        abs(whole["diffusion_coefficient"].mean() - 0.5) < 4 * whole["diffusion_coefficient"].sem()
    )
    assert (trackswitch.analyze(table, "sequential", max_gap=1).tracks["status"] == "skipped").all()


def test_files_are_analysed_apart_and_a_bad_one_is_named(tmp_path):
    table = tracks_of(with_run(), 3).to_frame()
    for folder, own in (
        ("a", table),
        ("b", table.assign(track_id="t" + table["track_id"].astype(str))),
    ):
        (tmp_path / folder).mkdir()
        own.to_csv(tmp_path / folder / "cell.csv", index=False)
    (tmp_path / "b" / "notes.csv").write_text("dear diary\n")
    result = trackswitch.analyze(tmp_path / "*" / "*.csv", "sequential")
    assert result.tracks["source"].tolist() == ["a/cell.csv"] * 3 + ["b/cell.csv"] * 3
    assert result.tracks["track_id"].tolist() == ["0", "1", "2", "t0", "t1", "t2"]
    assert [failure["name"] for failure in result.run["failed_inputs"]] == ["notes.csv"]
    alone = trackswitch.analyze(table, "sequential").changepoints["frame"].tolist()
    assert result.changepoints["frame"].tolist() == alone * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sequentail"}, "Did you mean 'sequential'"),
        ({"windw": 30}, "Did you mean 'window'"),
        ({"method": "sequential", "window": 1}, "window 1 is impossible"),
        ({"method": "sequential", "window": 2.5}, "window"),
        ({"method": "classify", "window": 30}, "does not apply.*sequential"),
        ({"method": "linear-walk", "model": "GLG"}, "unknown model"),
        ({"alpha": 5}, "alpha"),
        ({"dt": float("nan")}, "dt"),
        ({"noise": "none", "exposure": 1}, "contradicts"),
        ({"columns": "x"}, "ROLE=COLUMN"),
        ({"columns": "trak=ID"}, "Did you mean 'track'"),
    ],
)
def test_a_bad_setting_is_explained_before_any_file_is_opened(options, message):
    with pytest.raises(InputError, match=message):
        trackswitch.analyze("absent.csv", **options)


def test_a_method_says_where_it_is_not_defined():
    with pytest.raises(InputError, match=r"not defined in 1D.*fic"):
        trackswitch.analyze(tracks_of(brownian(dimension=1), 1), "sequential")


def test_warnings_name_their_remedy(tmp_path):
    for dimension in (2, 3):
        table = tracks_of(brownian(60, dimension=dimension), 2).to_frame()
        table.to_csv(tmp_path / f"{dimension}.csv", index=False)
    warnings = " ".join(trackswitch.analyze(tmp_path / "*.csv", "sequential").run["warnings"])
    assert "--columns z=none" in warnings
    assert "smaller --window" in warnings


def test_editing_a_result_changes_neither_the_tracks_nor_the_table():
    tracks = tracks_of(brownian(50), 3)
    table, before = tracks.to_frame(), tracks.to_frame().copy()
    for given in (tracks, table):
        points = trackswitch.analyze(given, "msd").points
        points.loc[0, ["frame", "x", "y"]] = -7
        assert points.loc[0, "x"] == -7
    assert (tracks.to_frame().equals(before), table.equals(before)) == (True, True)
