"""Table 1 and figure 2: real tethered beads. A role's first track plays the paper's."""

import numpy as np
import pandas as pd
from scipy.stats import kurtosis

from trackswitch.methods.fic.family import COMPARE
from trackswitch.plots.style import new_figure
from trackswitch.records.tables import ResultTables
from trackswitch.studies.contract import Cell, Context, Finding, Item, Row
from trackswitch.studies.fic import panels
from trackswitch.studies.fic.simulated import segmented
from trackswitch.support.errors import InputError

_KEYS = ["source", "track_id", "start_frame"]
_STUCK_VARIANCE = 0.1
"""A bead counts as stuck below this share of the variance of its longest state."""


def family_table(context: Context) -> Item:
    """Table 1 for the first bead, then for every other."""
    (role,) = context.data
    result = _analysed(context, role, model=COMPARE)
    beads = [table for _, table in result.extras["families"].groupby(_KEYS, sort=False)]
    cells = [
        cell
        for number, table in enumerate(beads, 1)
        for cell in _family_cells({"bead": number}, table, role)
    ]
    first = beads[0].set_index("model")
    order, clustered = first["delta_criterion"], first["delta_clustered"]["LLL"]
    cost = clustered - order["LLL"]
    best, worst = (", ".join(table["model"].iloc[end] for table in beads) for end in (0, -1))
    findings = [
        Finding("LLL is the best family", order.idxmin() == "LLL", f"best by bead: {best}", role),
        Finding(
            "L0G is the worst family", order.idxmax() == "L0G", f"worst by bead: {worst}", role
        ),
        Finding("clustering does not help", bool(cost > 0), f"it adds {cost:.1f} nats", role),
    ]
    return Item(cells, findings)


def _family_cells(bead: Row, table: pd.DataFrame, role: str) -> list[Cell]:
    cells = []
    for one in table.to_dict("records")[::-1]:
        versions = {one["model"]: one["delta_criterion"]}
        if one["model"] == "LLL":
            versions["LLL clustered"] = one["delta_clustered"]
        for model, delta in versions.items():
            row = {**bead, "model": model}
            cells += [
                Cell(row, "delta FIC", delta, data=role),
                Cell(row, "states", one["n_states"], data=role),
                Cell(row, "parameters per state", one["parameters_per_state"]),
            ]
    return cells


def figure(context: Context) -> Item:
    """Figure 2, from the roles of the control and of the looping bead, in this order."""
    control_role, role = context.data
    control_points, control = _first_track(_analysed(context, control_role))
    _, drifting = _first_track(_analysed(context, control_role, model="LLLG"))
    points, segments = _first_track(_analysed(context, role))
    usual, stillest = (
        segments.loc[row] for row in (segments["n_points"].idxmax(), segments["variance"].idxmin())
    )
    margin = max(150, stillest["n_points"])
    near = points["frame"].between(stillest["start_frame"] - margin, stillest["end_frame"] + margin)
    zoomed = segments[segments["segment"].isin(points["segment"][near])]
    ratios = [f"{one.segment + 1}: {one.evidence_ratio:.0e}" for one in zoomed.itertuples()]
    longest = segments.nlargest(2, "n_points")["segment"].tolist()

    drawn, axes = new_figure(3, 2, panel=(6, 3.1))
    panels.draw_trace(axes[0, 0], control_points)
    panels.draw_trace(axes[0, 1], points)
    panels.draw_trace(axes[1, 0], points[near], width=0.8)
    axes[1, 0].set_xlabel(f"frame\nevidence ratio of state {', '.join(ratios[:6])}")
    panels.draw_histograms(axes[1, 1], points, sorted({*longest, stillest["segment"]}))
    panels.draw_regions(axes[2, 0], segments, "level_y", "variance")
    panels.draw_regions(axes[2, 1], segments, "coupling", "variance")
    titles = ["A  No protein", "B  With protein", "C  The stillest state", "D  Positions"]
    titles += ["E  Level and variance", "F  Coupling and variance"]
    for one, title in zip(axes.flat, titles, strict=True):
        one.set_title(title, loc="left")
    for one in axes[2]:
        one.set_yscale("log")
    drawn.suptitle(context.data[role].description, fontsize="medium", wrap=True)

    stuck = segments[segments["variance"] < _STUCK_VARIANCE * usual["variance"]]
    shifted = np.hypot(*(stuck[name] - usual[name] for name in ("level_x", "level_y")))
    flatness = kurtosis(points["y"][points["segment"] == usual["segment"]])
    sizes = segments["cluster"].value_counts()
    sticking = "no state has under a tenth of the usual variance"
    if len(stuck):
        sticking = (
            f"still states: {len(stuck)}, {shifted.min():.0f} to {shifted.max():.0f} from the "
            f"usual level, with couplings of {stuck['coupling'].max():.2f} at most"
        )
    offset = (shifted > np.sqrt(stuck["variance"])) & (stuck["coupling"] < usual["coupling"] / 2)
    findings = [
        Finding("sticking", bool(offset.any()), sticking, role),
        Finding("flat peak", bool(flatness < 0), f"excess kurtosis {flatness:.2f}", role),
        Finding(
            "two main clusters",
            bool((sizes > 1).sum() >= 2),
            f"{len(sizes)} clusters, {(sizes > 1).sum()} of them of several states",
            role,
        ),
    ]
    cells = [
        Cell({"trace": "control"}, "states", len(control), data=control_role),
        Cell({"trace": "control with a global slope"}, "states", len(drifting), data=control_role),
        Cell({"trace": "looping"}, "states", len(segments), data=role),
    ]
    return Item(cells, findings, drawn)


def _analysed(context: Context, role: str, model: str | None = None) -> ResultTables:
    result = segmented(context, context.data[role].tracks, model=model)
    if "level_y" not in result.segments:
        raise InputError(f"{role}: no track could be analysed in x and y. Name long 2D tracks.")
    return result


def _first_track(result: ResultTables) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the points and the states of the first track that was analysed."""
    source, track = result.segments.iloc[0][["source", "track_id"]]
    points, segments = (
        table[(table["source"] == source) & (table["track_id"] == track)]
        for table in (result.points, result.segments)
    )
    return points, panels.with_variance(segments)
