"""The report in a real browser, opened from disk."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from labelled import labelled_movie, labelled_result, positions_for, with_states

from trackswitch.conditions.compare import with_conditions
from trackswitch.plots.colouring import colouring
from trackswitch.plots.style import MOTION_COLOURS
from trackswitch.report.analysis import write_analysis_report
from trackswitch.summaries.summary import Summary

QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
MARKUP = "</script><script>alert(1)</script><img src=x><!--"
PLACES_OF_COLOUR = """(canvas, hex) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const wanted = [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16)), places = [];
  for (let i = 0; i < data.length / 4; i++)
    if (data[4 * i + 3] > 128 && wanted.every((value, c) => Math.abs(data[4 * i + c] - value) < 8))
      places.push({ x: i % canvas.width, y: Math.floor(i / canvas.width) });
  return places;
}"""


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("no Chromium on the PATH; install the package chromium to test the report")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=QUIET.split())
        yield browser
        browser.close()


@pytest.fixture
def page(browser, tmp_path):
    """A page on which any console message, error, dialog or request fails the test."""
    page, faults = browser.new_page(), []
    allowed = ((tmp_path / "report.html").as_uri(), "data:")
    page.on("request", lambda sent: sent.url.startswith(allowed) or faults.append(sent.url))
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield page
    page.close()
    assert faults == []


def movie(name, dimension=2):
    """Track 0 is confined for a while, and track 1 runs from frame 20 to 45."""
    states = np.repeat([[0, 1, 0], [0, 2, 0]], [20, 25, 15], axis=1)
    positions = positions_for(states, np.random.default_rng(0), dimension=dimension)
    return labelled_movie(states, positions, name)


def painted(page, canvas, colour):
    """The pixels that have a colour, or the colour of a class."""
    return page.locator(canvas).first.evaluate(PLACES_OF_COLOUR, MOTION_COLOURS.get(colour, colour))


def show(page, result, folder):
    write_analysis_report(Summary(result), {}, folder / "report.html")
    page.goto((folder / "report.html").as_uri())


def test_picking_a_track_shows_its_plot_and_its_evidence(page, tmp_path):
    result = labelled_result(movie(MARKUP))
    for table in (result.tracks, result.segments, result.changepoints, result.points):
        table["track_id"] = table["track_id"].map({0: "=1+1", 1: MARKUP})
    with_conditions(result, {MARKUP: (MARKUP, "=2")}).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    assert (
        page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 7
    )
    assert page.inner_text("#track-title") == f"Track =1+1 of {MARKUP}"
    assert not painted(page, "#track-path", "superdiffusive")

    page.select_option("#track-list", label=f"{MARKUP} · 2 changes")
    assert page.inner_text("#track-title") == f"Track {MARKUP} of {MARKUP}"
    for canvas in ("#track-path", "#track-series canvas"):
        assert len(painted(page, canvas, "superdiffusive")) > 100
    cells = page.locator("#track-changes tbody tr").first.locator("td").all_inner_texts()
    assert cells == ["20", "20", "motion", "brownian", "superdiffusive", "1"]

    page.locator("#track-segments tbody tr").nth(1).click()
    assert not painted(page, "#track-path", "brownian")
    page.fill("#track-search", "=1")
    assert page.locator("#track-list option").count() == 1


def test_the_map_of_each_file_opens_its_tracks_in_any_dimension(page, tmp_path):
    result = labelled_result(*(movie(f"{dimension}D", dimension) for dimension in (1, 2, 3)))
    show(page, result, tmp_path)
    for dimension in (1, 2, 3):
        page.select_option("#map-source", label=f"{dimension}D")
        run = painted(page, "#map-canvas", "superdiffusive")
        page.click("#map-canvas", position=run[len(run) // 2])
        assert page.inner_text("#track-title") == f"Track 1 of {dimension}D"
        assert page.locator("#track-series canvas").count() == dimension


def test_each_condition_has_a_map_of_its_own_files(page, tmp_path):
    names = ["a1", "a2", "b1", "b2"]
    result = labelled_result(*map(movie, names))
    show(page, with_conditions(result, {name: tuple(name) for name in names}), tmp_path)
    assert page.locator("#map-source option").all_inner_texts() == ["a1", "a2"]
    page.select_option("#map-source1", label="b2")
    run = painted(page, "#map-canvas1", "superdiffusive")
    page.click("#map-canvas1", position=run[len(run) // 2])
    assert page.inner_text("#track-title") == "Track 1 of b2"
    page.select_option("#gallery-filter", "Condition: b")
    assert page.locator("#gallery-tracks button").count() == 4


@pytest.mark.parametrize("name", ["state", "diffusion_coefficient", "speed"])
def test_every_view_takes_the_colours_of_the_figures(page, tmp_path, name):
    result = with_states(labelled_result(movie("a")))
    colours = colouring(Summary(result), name)
    of_the_run = list(colours.palette.values())[colours.codes[4]]
    show(page, result, tmp_path)
    page.select_option("#track-list", index=1)
    canvases = ("#map-canvas", "#track-path", "#gallery-tracks button:nth-child(2) canvas")
    assert not any(painted(page, canvas, of_the_run) for canvas in canvases)
    page.select_option("#gallery .colour-by", label=colours.label)
    for canvas in canvases:
        assert len(painted(page, canvas, of_the_run)) > 30
        assert not painted(page, canvas, "superdiffusive")
    assert ("state 1" if name == "state" else "log scale") in page.inner_text("#map .colour-key")


def test_the_gallery_sorts_pages_and_opens_tracks(page, tmp_path):
    states = np.repeat([[0, 2]], 15, axis=1).repeat(20, axis=0)
    result = labelled_result(
        labelled_movie(states, positions_for(states, np.random.default_rng(0)))
    )
    result.changepoints["evidence"] = np.roll(np.arange(20.0) + 2, 5)
    faults = {31 * 7 + 3: "stray", 31 * 7 + 20: "jump", 31 * 2 + 9: "repeat"}
    show(page, with_states(result, faults), tmp_path)
    tiles = page.locator("#gallery-tracks button")
    for order, first in {
        "Strongest evidence for a change": "Track 4 1 change · evidence 21",
        "Weakest evidence for a change": "Track 5 1 change · evidence 2",
        "Least certain labels": "Track 19 1 change · mean probability 0.6",
        "Most tracking faults": "Track 7 1 change · faults 2",
    }.items():
        page.select_option("#gallery-order", label=order)
        assert tiles.first.inner_text().split() == first.split()
    crosses = "#gallery-tracks button:nth-child({}) canvas"
    assert [bool(painted(page, crosses.format(n), "#cc0000")) for n in (1, 2, 3)] == [1, 1, 0]
    page.check("#gallery-scale")
    page.click("#gallery-next")
    assert (tiles.count(), page.is_disabled("#gallery-next")) == (2, True)
    tiles.last.click()
    assert page.inner_text("#track-title") == "Track 19 of movie.csv"
    stacked = "#track-series canvas:last-child"
    shares = [len(painted(page, stacked, motion)) for motion in ("brownian", "immobile")]
    assert shares[0] / shares[1] == pytest.approx((0.6 + 0.4 / 3) / (0.8 / 3), rel=0.15)


def test_the_gallery_marks_a_change_that_keeps_the_class(page, tmp_path):
    result = labelled_result(movie("a"))
    result.segments["motion"] = "brownian"
    result.points["motion"] = result.points["motion"].where(result.points["frame"] < 0, "brownian")
    show(page, result, tmp_path)
    strip = "#gallery-tracks canvas:nth-child(2)"
    width = page.locator(strip).first.evaluate("(canvas) => canvas.width")
    notches = set(range(width)) - {place["x"] for place in painted(page, strip, "brownian")}
    assert sorted(notches) == pytest.approx(np.repeat([20, 45], 2) / 60 * width, abs=2)


def test_a_tracks_msd_is_that_of_the_table_across_gaps(page, tmp_path):
    states = np.zeros((1, 120), int)
    positions = positions_for(states, np.random.default_rng(0), dimension=3)
    positions[0, [5, 17, 18, *range(60, 70)]] = np.nan
    result = labelled_result(labelled_movie(states, positions, dt=0.5))
    show(page, result, tmp_path)
    drawn = page.evaluate("msdOf(chosen, chosen)")
    table = result.summary("msd").query("motion == 'all' and lag <= 30")
    assert [point["time"] for point in drawn] == table["lag_time"].tolist()
    assert [point["msd"] for point in drawn] == pytest.approx(table["msd"], rel=1e-5)
    highs = [point["msd"] * point["factor"] for point in drawn]
    assert highs == pytest.approx(table["msd_high"], rel=1e-4)
    assert len(painted(page, "#track-msd", "#1c2430")) > 100


def test_no_table_is_cut_off_at_1280_pixels_and_none_loses_a_cell(page, tmp_path):
    names = [f"{condition}{day}_{'long_name_' * 12}" for condition in "ab" for day in "12"]
    result = with_conditions(labelled_result(*map(movie, names)), {n: (n[0], n[1]) for n in names})
    wide = {f"estimate_{number}": 1000 + number for number in range(30)}
    page.set_viewport_size({"width": 1280, "height": 800})
    show(page, replace(result, segments=result.segments.assign(**wide)), tmp_path)
    for folded in page.locator("summary").all():
        folded.click()
    page.wait_for_timeout(100)
    overflow = "(boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).length"
    assert page.locator(".scroll, html").evaluate_all(overflow) == 0
    cells = page.locator("#track-segments tbody tr:first-child td").all_inner_texts()
    assert [text for text in cells if "," in text] == [f"{value:,}" for value in wide.values()]
