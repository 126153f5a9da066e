"""What the study's figures share."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from trackswitch.plots.style import PALETTE
from trackswitch.support.ragged import Floats

MODEL_COLOURS = {"LW": PALETTE[0], "RW": PALETTE[2]}
_MODEL_LINES = {"LW": "-", "RW": "--"}


def draw_path(axes: Axes, track: Floats, **style: Any) -> None:
    style = {"color": "0.55", "linewidth": 0.7, **style}
    axes.plot(*track.T, **style)
    axes.set(xlabel="x", ylabel="y")
    axes.set_aspect("equal", adjustable="datalim")


def draw_found(axes: Axes, places: Floats, model: str) -> None:
    """Ring the change points that a model found; the RW's rings go around the LW's."""
    size, colour = 6 if model == "LW" else 12, MODEL_COLOURS[model]
    axes.plot(*places.T, "o", c=colour, ms=size, mfc="none", mew=1.5, label=f"found as {model}")


def title(axes: Axes, text: str) -> None:
    axes.set_title(text, loc="left", fontsize="medium", parse_math=False)


def draw_rates(axes: Axes, counts: pd.DataFrame, x: str, colour: str, column: str) -> None:
    """Draw ``column`` as a percentage of ``tracks``: solid for the LW and dashed for the RW."""
    for shade, (value, group) in zip(PALETTE, counts.groupby(colour), strict=False):
        others = ["model", *(["h"] if colour != "h" and "h" in group else [])]
        for index, ((model, *_), rows) in enumerate(group.groupby(others)):
            name = f"{colour} = {value:g}" if index == 0 else None
            rates = 100 * rows[column] / rows["tracks"]
            axes.plot(rows[x], rates, _MODEL_LINES[model], c=shade, marker=".", label=name)
    axes.axhline(5, color="0.4", linewidth=0.7)
    axes.set_ylim(bottom=0)
    axes.legend(fontsize="small", title="LW solid, RW dashed", title_fontsize="small")
