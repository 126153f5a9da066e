"""Positions in the layout of napari's tracks layer."""

import numpy as np
import pandas as pd

from trackswitch.plots.colouring import colouring, colourings, segment_of_points
from trackswitch.summaries.rows import axes_of, points_of, tracks_in
from trackswitch.summaries.summary import Summary
from trackswitch.support.ragged import Ints

# napari keeps a sparse matrix with a row for every id up to the largest.
_LARGEST_ID = 10**7


def napari_table(
    summary: Summary, source: str | None = None, color_by: str = "motion"
) -> pd.DataFrame:
    """Return track_id, frame, [z,] y, x and the features, sorted by id and then by frame.

    Positions are in each file's own units and keep their drift, so that they lie on its images.
    The layer needs two axes or three, and ids and frames that are integers from 0.
    """
    result, colours = summary.result, colouring(summary, color_by)
    tracks = tracks_in(result, source)
    ids = _integer_ids(result.tracks["track_id"].iloc[tracks], tracks)
    order = np.argsort(ids, kind="stable")
    points = points_of(result, tracks[order]).reset_index(drop=True)
    sizes = {one["name"]: one["pixel_size"] or 1.0 for one in result.run["inputs"]}
    scale = points["source"].map(sizes).to_numpy(float)
    firsts = {one["name"]: one.get("first_frame", 0) for one in result.run["inputs"]}
    frames = points["frame"] - points["source"].map(firsts).to_numpy(np.int64)
    axes = ["z", "y", "x"] if "z" in axes_of(points) else ["y", "x"]
    segment = segment_of_points(summary, tracks[order])
    shade_of_code, shades = pd.factorize(pd.Index(colours.palette.values()))
    return pd.DataFrame(
        {
            "track_id": np.repeat(ids[order], result.tracks["n_points"].to_numpy()[tracks[order]]),
            "frame": frames - frames.to_numpy().min(initial=0),
            **{axis: points[axis].fillna(0) / scale if axis in points else 0.0 for axis in axes},
            "motion": points["motion"],
            "motion_code": points["motion"].cat.codes,
            "source": points["source"],
            "input_id": points["track_id"],
            **{
                name: own.values.astype(np.float32)[segment]
                for name, own in colourings(summary).items()
                if name != "motion"
            },
            "color": pd.Categorical.from_codes(shade_of_code[colours.codes][segment], shades),
        },
        copy=False,
    )


def _integer_ids(ids: pd.Series, rows: Ints) -> Ints:
    """Keep the input's ids if napari can take them; otherwise use rows of the tracks table."""
    fit = pd.api.types.is_integer_dtype(ids) and ids.is_unique and ids.between(0, _LARGEST_ID).all()
    return ids.to_numpy(np.int64) if fit else rows
