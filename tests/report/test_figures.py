import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from labelled import labelled_movie, labelled_result, positions_for, with_states
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.image import imread

import trackswitch
from trackswitch import InputError
from trackswitch.conditions.compare import with_conditions
from trackswitch.plots.catalogue import OVERVIEWS
from trackswitch.plots.style import save_figure

STATES = np.repeat([[0, 2, 0]], 20, axis=1)


def movie(name="a.csv", dimension=2, missing=slice(0)):
    positions = positions_for(STATES, np.random.default_rng(0), dimension=dimension)
    positions[0, missing] = np.nan
    return labelled_movie(STATES, positions, name, dt=0.5)


def lines_of(axes):
    return {lines.get_label(): lines.get_segments() for lines in axes.collections}


def test_the_map_draws_each_step_in_its_class_and_none_across_a_long_gap():
    result = labelled_result(movie(missing=slice(46, 55)))
    drawn = lines_of(result.plot("map").axes[0])
    positions = result.points.set_index("frame")[["x", "y"]]
    assert drawn["superdiffusive"][0] == pytest.approx(positions.loc[20:40].to_numpy())
    assert [len(path) for path in drawn["brownian"]] == [21, 6, 6]


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_track_shows_each_coordinate_over_time(dimension):
    result = labelled_result(movie("a.csv", dimension), movie("b.csv"))
    _, *series = result.plot("track", track_id=0, source="a.csv").axes
    assert [axes.get_ylabel()[0] for axes in series] == list("xyz"[:dimension])
    assert lines_of(series[0])["superdiffusive"][0][[0, -1], 0].tolist() == [10, 20]


def test_the_leaf_plot_is_offered():
    result = trackswitch.analyze(
        movie().points[["track_id", "frame", "x", "y"]], "linear-walk", window=10
    )
    assert "direction" in result.plot("leaf", track_id="0").axes[1].get_ylabel()


def test_text_stays_editable_and_a_file_name_stays_text(tmp_path):
    figure = labelled_result(movie("$\\oops$ <b>\x01細")).plot("map")
    save_figure(figure, tmp_path / "map.svg")
    assert "$\\oops$ <b> 細" in ElementTree.parse(tmp_path / "map.svg").getroot().itertext()
    labelled_result(movie()).plot("speed").savefig(stream := io.BytesIO(), format="pdf")
    assert b"/FontFile2" in stream.getvalue()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("mapp", {}, "Did you mean 'map'"),
        ("map", {"source": "c.csv"}, "no source 'c.csv'"),
        ("track", {}, "Name it"),
        ("track", {"track_id": 7}, "No track has the id 7"),
        ("track", {"track_id": 0}, "2 files have"),
        ("speed", {"track_id": 0}, "shows all tracks"),
        ("speed", {"source": "c.csv"}, "no source 'c.csv'"),
        ("speed", {"color_by": "speed"}, "color_by does not apply"),
        ("map", {"color_by": "sped"}, "Did you mean 'speed'"),
        ("map", {"color_by": "state"}, "No segment of this result has a state"),
        ("msd", {"motion": "immobile"}, "It has all, brownian and superdiffusive"),
        ("msd", {"ax": [1, 2]}, "one Matplotlib Axes"),
        ("conditions", {}, "sample sheet"),
        ("leaf", {"track_id": 0, "source": "a.csv"}, "linear-walk"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(name, options, message):
    with pytest.raises(InputError, match=message):
        labelled_result(movie("a.csv"), movie("b.csv")).plot(name, **options)


@pytest.mark.parametrize(
    ("ids", "expected"), [([9, 4], [4, 9]), (["b", "a"], [0, 1]), ([-3, 2**40], [0, 1])]
)
def test_napari_gets_sorted_integer_ids_and_the_files_own_pixels(ids, expected):
    table = pd.DataFrame({"track_id": np.repeat(ids, 3), "frame": [0, 1, 2] * 2})
    table[["x", "y", "z"]] = np.arange(18.0).reshape(6, 3)
    layer = trackswitch.analyze(table, "sequential", pixel_size=0.1).to_napari()
    assert list(layer.loc[:, :"x"]) == ["track_id", "frame", "z", "y", "x"]
    assert layer["track_id"].tolist() == np.repeat(expected, 3).tolist()
    joined = layer.merge(table, left_on=["input_id", "frame"], right_on=["track_id", "frame"])
    assert joined[["x_x", "z_x"]].to_numpy() == pytest.approx(joined[["x_y", "z_y"]].to_numpy())
    assert len(joined) == 6


def test_napari_keeps_files_apart_and_gives_1d_tracks_a_plane():
    result = labelled_result(movie("a.csv", 1), movie("b.csv", 1))
    layer = result.to_napari()
    assert layer.groupby("track_id")["source"].first().tolist() == ["a.csv", "b.csv"]
    assert list(layer.loc[:, :"x"]) == ["track_id", "frame", "y", "x"]
    alone = result.to_napari(source="b.csv")
    assert alone["motion_code"].tolist() == [*STATES[0], 0]
    assert set(alone["track_id"]) == {0}


def test_an_id_may_come_as_a_float_from_a_row_of_numbers():
    assert (
        labelled_result(movie()).plot("track", track_id=0.0).get_suptitle().startswith("Track 0 ")
    )


@pytest.fixture(scope="module")
def experiment():
    """Three conditions of two days, each with two cells; each condition runs for longer."""
    rng, movies, samples = np.random.default_rng(1), [], {}
    for run, condition in enumerate(("none", "low", "high"), 1):
        states = np.repeat([[0, 2, 0]] * 2, [20, 10 * run, 20], axis=1)
        for name in (f"{condition} {day}{cell}" for day in "12" for cell in "ab"):
            movies.append(labelled_movie(states, positions_for(states, rng), name))
            samples[name] = (condition, name[-2])
    return with_conditions(labelled_result(*movies, paired=True, primary="speed"), samples)


@pytest.mark.parametrize("name", sorted(OVERVIEWS.keys() - {"states", "jump_lengths"}))
def test_every_figure_names_every_condition_and_fits_a_users_axes(experiment, name):
    texts = experiment.plot(name).findobj(lambda artist: hasattr(artist, "get_text"))
    assert {"none", "low", "high"} <= {word for one in texts for word in one.get_text().split()}
    figure = Figure()
    other, ax = figure.subplots(1, 2)
    assert experiment.plot(name, ax=ax) is figure
    assert (figure.axes, figure.legends) == ([other, ax], [])
    assert (other.has_data(), ax.has_data()) == (False, True)


def test_each_condition_and_file_is_drawn_with_its_own_values(experiment):
    (axes,) = experiment.plot("dwell_times", motion="superdiffusive").axes
    ends = {line.get_label(): line.get_xdata()[-1] for line in axes.lines[::2]}
    assert ends == {"none (8)": 10, "low (8)": 20, "high (8)": 30}
    axes = experiment.plot("dwell_times", motion="superdiffusive", source="low 1a").axes[0]
    assert axes.get_legend().get_texts()[0].get_text() == "superdiffusive (2)"
    axes = experiment.plot("conditions").axes[0]
    assert axes.get_title() == "primary"
    for dots, table in zip(axes.collections, ("files", "replicates"), strict=True):
        assert dots.get_offsets()[:, 1].tolist() == experiment.extras[table]["speed"].tolist()


@pytest.mark.parametrize("name", ["motion", "state", "diffusion_coefficient", "speed"])
def test_napari_has_the_maps_colours_and_the_segments_values(name):
    states = np.concatenate([STATES, STATES])
    positions = positions_for(states, np.random.default_rng(0))
    result = with_states(labelled_result(labelled_movie(states, positions)))
    layer = result.to_napari(color_by=name)
    colour_at = layer.set_index(["x", "y"])["color"]
    drawn = result.plot("map", color_by=name).axes[0].collections
    assert len(drawn) > 1
    for lines in drawn:
        starts = [tuple(point) for path in lines.get_segments() for point in path[1:-1]]
        assert {colour.lower() for colour in colour_at[starts]} == {to_hex(lines.get_color()[0])}
    assert layer["state"].tolist() == [*STATES[0] // 2, 0] * 2
    assert layer["diffusion_coefficient"].tolist() == pytest.approx([0.01] * 61 + [0.1] * 61)
    assert layer["speed"][30] == pytest.approx(
        np.hypot(*(positions[0, 40] - positions[0, 20])) / 20
    )


def test_one_tracks_msd_is_drawn_at_print_resolution():
    figure = labelled_result(movie()).plot("msd", track_id=0)
    assert figure.axes[0].lines[0].get_xdata().tolist() == [0.5 * lag for lag in range(1, 16)]
    figure.savefig(stream := io.BytesIO(), format="png")
    stream.seek(0)
    assert imread(stream).shape[1] == 300 * figure.get_figwidth()
