import base64
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from labelled import alternating, labelled_movie, labelled_result, positions_for
from pages import read_page
from support import with_run

import trackswitch
from trackswitch.api.tracks import Tracks
from trackswitch.conditions.compare import with_conditions
from trackswitch.io.results import write_tables
from trackswitch.records.movie import Movie
from trackswitch.report.analysis import write_analysis_report
from trackswitch.report.methods import METHOD_TEXTS, methods_paragraph
from trackswitch.report.viewer import viewer_data
from trackswitch.settings.registry import METHODS
from trackswitch.simulate.tracks import simulate
from trackswitch.summaries.summary import Summary


def switching(tracks=5, steps=150, name="movie.csv", dimension=2, seed=0, dt=None, **durations):
    states = alternating(rng := np.random.default_rng(seed), tracks, steps, **durations)
    return labelled_movie(states, positions_for(states, rng, dimension=dimension), name, dt)


def page_of(result, folder):
    """The page alone, without the time that its figures take."""
    write_analysis_report(Summary(result), {}, folder / "report.html")
    return read_page(folder / "report.html")


def test_a_saved_result_has_a_report_whose_links_all_lead_somewhere(tmp_path):
    names = [f"{condition}{replicate}" for condition in "ab" for replicate in range(3)]
    movies = [
        switching(60, name=name, seed=seed, dt=0.1, run=10 if "a" in name else 40)
        for seed, name in enumerate(names)
    ]
    result = with_conditions(labelled_result(*movies), {name: tuple(name) for name in names})
    result.save(tmp_path)
    page = read_page(tmp_path / "report.html")
    changed = (result.tracks["n_changepoints"] > 0).sum()
    assert f"{changed} of 360 analysed tracks" in page.text
    assert "“b” differs from “a”. In “b”, with 95% intervals: run duration ×" in page.text
    assert len(page.sources) == 7
    assert all(source.startswith("data:image/svg") for source in page.sources)
    for link in page.links:
        assert link[1:] in page.ids if link[0] == "#" else (tmp_path / unquote(link)).is_file()
    assert ">run length (file unit)</text>" in (tmp_path / "figures/conditions.svg").read_text()
    dwell = pd.read_csv(tmp_path / "summaries/dwell_times.csv")
    assert dwell["n_ended"].sum() == len(result.changepoints)
    assert page_of(trackswitch.load(tmp_path), tmp_path).text == page_of(result, tmp_path).text


def test_no_report_is_the_argument_or_else_the_setting(tmp_path):
    result = labelled_result(switching(1, 20))
    result.run["settings"]["no_report"] = True
    result.save(tmp_path, no_report=False)
    assert (tmp_path / "report.html").is_file()
    result.save(tmp_path)
    assert len(list(tmp_path.rglob("*.csv"))) == 4
    assert not [*tmp_path.rglob("*.html"), *tmp_path.rglob("*.png")]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_described_and_its_columns_are_shown(method, tmp_path):
    tracks = Tracks(Movie.from_array(simulate(with_run(2.0), 2, 0, "report")))
    result = trackswitch.analyze(tracks, method)
    page = page_of(result, tmp_path)
    assert METHOD_TEXTS[method].sentence[:40] in page.text
    assert not {"nan", "None", "<NA>"} & {word.strip(".,;()") for word in page.words}
    filled = result.segments.dropna(axis=1, how="all").columns
    assert page.viewer["segments"]["columns"] == list(filled[2:])
    drawn = [*page.viewer["traces"], *(f"p_{name}" for name, _ in page.viewer["probabilities"])]
    assert set(drawn) == set(result.points.loc[:, "motion":].select_dtypes("number"))
    assert all(f"{name}.csv" in page.links for name in result.extras)
    assert ("false-alarm rate is 5%" in page.text) == (
        method in ("auto", "sequential", "linear-walk")
    )


def test_the_methods_paragraph_follows_the_settings():
    result = labelled_result(switching(dt=0.02))
    result.run["settings"] |= {"alpha": 0.01, "drift": "ensemble", "exposure": 0.5}
    result.run["cutoffs"]["movie.csv"] = {"windows": [20, 40]}
    result.run["inputs"][0]["noise"] = {"localization_error": [0.031, 0.031], "exposure": 0.5}
    text, references = methods_paragraph(result)
    for part in ("0.02 s per frame", "alpha 0.01", "window 20 and 40", "drift", "[1]", "[2]"):
        assert part in text
    assert "0.031 file units in x, estimated" in text
    assert "50% of the frame, stated" in text
    assert ["sequential algorithm" in one for one in references] == [True, False, False]


def test_finding_nothing_and_skipping_everything_are_said(tmp_path):
    states = np.zeros((3, 50), int)
    positions = positions_for(states, np.random.default_rng(0))
    labelled_result(labelled_movie(states, positions)).save(tmp_path)
    assert "No change of motion was found in the 3" in read_page(tmp_path / "report.html").text

    skipped = trackswitch.analyze(Tracks(Movie.from_array(positions[:, :1])), "sequential")
    with_conditions(skipped, {"simulated": ("a", "1")}).save(tmp_path)
    text = read_page(tmp_path / "report.html").text
    for part in (
        "No track could be analysed",
        "too short",
        "The default method, auto, learns",
        "Give --dt",
    ):
        assert part in text


def test_changes_that_chance_explains_are_not_oversold(tmp_path):
    states = np.zeros((100, 20), int)
    states[:6, 10:] = 2
    result = labelled_result(
        labelled_movie(states, positions_for(states, np.random.default_rng(0)))
    )
    assert (
        "would flag up to about 5. The number found is not clearly"
        in page_of(result, tmp_path).text
    )


@pytest.mark.parametrize("dimension", [1, 2])
def test_auto_is_advised_only_where_it_is_defined(dimension, tmp_path):
    result = labelled_result(switching(dimension=dimension))
    result.run["settings"] = {"method": "fic", "drift": "none", "max_gap": 5}
    advised = "The default method, auto" in page_of(result, tmp_path).text
    assert advised == (dimension in METHODS["auto"].dimensions)


def test_50000_tracks_fit_and_the_page_says_what_it_sampled(tmp_path):
    result = labelled_result(switching(50_000, 60, dimension=3, rest=8, run=8))
    page = page_of(result, tmp_path)
    shown = len(page.viewer["tracks"]["id"])
    assert f"a random sample of {shown:,} of the 50,000 tracks" in page.text
    assert shown > 1000
    assert int(page.viewer["tracks"]["id"][-1]) > 49_000
    assert (tmp_path / "report.html").stat().st_size < 10e6


@pytest.mark.parametrize(("tracks", "thinned"), [(1, False), (12, True)])
def test_long_tracks_fit_and_keep_their_changes(tracks, thinned, tmp_path):
    result = labelled_result(switching(tracks, 99_999, rest=300, run=100))
    result = replace(result, points=result.points.assign(x=result.points["x"] + 1e9))
    data = page_of(result, tmp_path).viewer
    assert [stride > 1 for stride in data["tracks"]["stride"]] == [thinned] * tracks
    assert (tmp_path / "report.html").stat().st_size < 10e6
    flags = np.frombuffer(base64.b64decode(data["flags"]), "u1")
    frames, x = (np.frombuffer(base64.b64decode(data["series"][n]), "<f4") for n in ("frame", "x"))
    assert frames[flags & 8 > 0].tolist() == result.changepoints["frame"].tolist()
    expected = result.points["x"].iloc[-1] - data["origins"]["x"][-1]
    assert x[-1] == pytest.approx(expected, abs=0.01)


def test_an_interval_with_no_upper_limit_is_shown_and_survives_saving(tmp_path):
    result = labelled_result(switching())
    limits = {"confinement_radius": 2.0, "confinement_radius_high": np.inf}
    result = replace(result, segments=result.segments.assign(**limits))
    segments = viewer_data(Summary(result))["segments"]
    column = segments["columns"].index("confinement_radius_high")
    assert {row[column] for row in segments["rows"]} == {"∞"}
    assert "5 analysed tracks" in page_of(result, tmp_path).text
    write_tables(result, tmp_path)
    assert np.isposinf(trackswitch.load(tmp_path).segments["confinement_radius_high"]).all()
