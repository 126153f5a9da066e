"""The same table, however it was saved, gives the same tracks."""

import bz2
import csv
import gzip
import io
import lzma
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

NAMES = {
    "track_id": ["track_id", "particle", "Trajectory", "Track ID", "track.id", "Track n°"],
    "frame": ["frame", "Frame number", "Slice n°"],
    "coordinate": ["{}", "Position {}", "POSITION_{}", "{} (µm)", "{} [nm]", "{}_um"],
}
TEXT_IDS = ["007", "07", "a b", "Zelle ä", "1.10", "1.1", "x,y;z", 'q"q', "9" * 25, "#3", "1E5"]
PACKINGS = (bytes, bytes, gzip.compress, bz2.compress, partial(lzma.compress, preset=0))


def random_tracks(rng):
    count, dimension = rng.integers(1, 6), rng.integers(1, 4)
    ids = rng.permutation(TEXT_IDS if rng.random() < 0.3 else np.arange(-5, 50))[:count]
    parts = []
    for name in sorted(ids.tolist()):
        frames = rng.integers(100) + rng.choice([1, 1, 1, 2, 9], rng.integers(3, 12)).cumsum()
        positions = rng.normal(size=(dimension, len(frames))) * 10.0 ** rng.integers(-7, 5)
        axes = dict(zip("xyz", positions, strict=False))
        parts.append(pd.DataFrame({"track_id": name, "frame": frames, **axes}))
    return pd.concat(parts, ignore_index=True)


def in_random_dialect(table, rng):
    def pick(*options):
        return options[rng.integers(len(options))]

    separator = pick(",", ";", "\t", " ", "|")
    decimal = "." if separator == "," else pick(".", ",")
    coordinate, case = pick(*NAMES["coordinate"]), pick(str, str.lower, str.swapcase)
    whole, padding = pick("{}", "{:.1f}", "{:.7e}"), "" if separator == " " else pick("", " ")
    columns = {}
    for name, values in table.sample(frac=1, random_state=rng).items():
        title = case(pick(*NAMES[name]) if name in NAMES else coordinate.format(name))
        form = (whole if name in NAMES else "{!r}").format
        columns[title.replace("\u039c", "µ")] = [
            one if isinstance(one, str) else padding + form(one).replace(".", decimal) + padding
            for one in values.tolist()
        ]
    columns |= pick({}, {"x_err": ["1"] * len(table)}, {"note": ["so, so; ok"] * len(table)})
    titles = rng.permutation(list(columns)).tolist()
    tail = [] if separator == " " else pick([], [""])
    rows = [[*row, *tail] for row in (titles, *zip(*map(columns.get, titles), strict=True))]
    if rng.random() < 0.3:
        rows.insert(rng.integers(1, len(rows)), pick([], [""] * len(rows[0])))
    stream, ending = io.StringIO(), pick("\n", "\r\n", "\r")
    stream.write(pick("", f"Tracks of 3 May{ending}{ending}", f"# x and y by frame{ending}"))
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(stream, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    text = pick(stream.getvalue(), stream.getvalue().removesuffix(ending))
    data = text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"))
    return pick(*PACKINGS)(data)


def test_random_tracks_in_random_dialects_read_back_exactly(load):
    for seed in range(200):
        rng = np.random.default_rng(seed)
        table = random_tracks(rng)
        movie = load(in_random_dialect(table, rng))
        assert_frame_equal(movie.to_frame(), table, check_exact=True, obj=f"seed {seed}")
        assert movie.positions.flags.f_contiguous


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "sep=,\n" + text,
        lambda text: "exported,2024\nframe,12\n\n" + text,
        lambda text: text + "Total,150,1.5,2.5\n",
        lambda text: text + ",,,\n   \n# the end\n",
        lambda text: text.replace("\n", "\n---,---,---,---\n", 1),
        lambda text: text.replace("\n", "\r\n", 3),
        lambda text: text.replace(",", " , "),
        lambda text: text.replace("\n", ",a b,\n").replace(",", ", "),
        lambda text: "# " + text.replace(",", "   "),
        lambda text: text.replace("_id,frame,x,y", " ID,frame,x (um),y (um)").replace(",", " "),
    ],
)
def test_what_people_add_changes_nothing(change, tidy, load):
    assert_frame_equal(load(change(tidy.to_csv(index=False))).to_frame(), tidy)


def test_row_names_without_a_header_cell_do_not_shift_the_columns(tidy, load):
    assert_frame_equal(load(tidy.to_csv(sep="\t", index_label=False)).to_frame(), tidy)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,200.5", "3.25", "1,300"], [1200.5, 3.25, 1300]),
        (["1.200,5", "3,25", "1.300"], [1200.5, 3.25, 1300]),
        (["1\u00a0200,5", "−3,25", "7"], [1200.5, -3.25, 7]),
        (["12,345", "13", "12,001"], [12.345, 13, 12.001]),
    ],
)
def test_decimal_and_thousands_marks(cells, values, load):
    rows = "".join(f"{frame};{cell}\n" for frame, cell in enumerate(cells))
    assert load("frame;x\n" + rows).positions[:, 0].tolist() == values


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("frame;x\n0;998\n1;1,002\n", "line 3, column 'x': the comma in '1,002' may mark"),
        ("frame;x\n0;1.5\n1;2.5\n2;1,002\n", "line 4, column 'x': '1,002' has another decimal"),
        ("frame,x,y\n0,1,2\n\n1,about 3,4\n", "line 4, column 'x': 'about 3' is not a number"),
        ("frame,x,y\n0,1,2\n\n1.5,3,4\n", "line 4, column 'frame': 1.5 is not a frame number"),
        ("frame,x,y\n0,1,5,2,5\n1,1,6,2,7\n", "line 2 has 5 cells"),
        ("frame,x\n0,1,5\n1,1,6\n", "line 2 has 3 cells"),
        ("frame,x,y,m\n0,1,2,3\n1,1,2,3\n2,1,2", "cut short"),
        ('frame,x,y,note\n0,1,2,"a\n1,1,2,b\n2,1,2,c\n', "line 2 opens a quotation mark"),
        ("track_id,frame,x,y\n", "no rows"),
        ("", "empty"),
        ("\n \n", "empty"),
        ("track_id,frame,x,y\n1,0,,\n", "no row is a point of a track"),
        ("1,5\n2,25\n3,5\n", "--columns x=1,y=2"),
    ],
)
def test_a_bad_table_is_refused_with_the_place_and_cause(text, said, refusal):
    message = refusal(text)
    assert message.startswith("sample.dat: ")
    assert said in message


def test_an_open_quote_far_down_does_not_swallow_rows(refusal):
    rows = [f"{frame},1.5,2.5,ok" for frame in range(1000)]
    rows[900] = '900,1.5,2.5,"oops'
    assert "line 902" in refusal("frame,x,y,note\n" + "\n".join(rows) + "\n")


def test_ids_in_another_code_page_stay_distinct_with_a_warning(load):
    movie = load("track,frame,x\nБ,0,1\nГ,0,2\n".encode("cp1251"))
    assert len(movie.ids) == 2
    assert "UTF-8" in movie.source.warnings[0]
