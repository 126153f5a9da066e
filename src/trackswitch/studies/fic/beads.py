"""Table 1 and figure 2: real tethered beads. A role's first track plays the paper's."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter
from scipy.stats import kurtosis

from trackswitch.methods.fic.family import COMPARE
from trackswitch.records.tables import ResultTables
from trackswitch.studies.contract import Cell, Context, Finding, Item, Row
from trackswitch.studies.fic import panels
from trackswitch.studies.fic.simulated import segmented
from trackswitch.studies.figures import print_figure
from trackswitch.studies.parameters import Count, Share
from trackswitch.support.errors import InputError, counted

_KEYS = ["source", "track_id", "start_frame"]
_LEAST_EXPONENT = -100


def family_table(context: Context, **options: Any) -> Item:
    """Table 1 for the first bead, then for every other."""
    (role,) = context.roles(1)
    result = _analysed(context, role, options, model=COMPARE)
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


def figure(
    context: Context,
    *,
    stuck_variance: Share = 0.1,
    inset_frames: Count = 150,
    drift_model: str = "LLLG",
    **options: Any,
) -> Item:
    """Figure 2, from the roles of the control and of the looping bead, in this order.

    A bead counts as stuck below ``stuck_variance`` times the variance of its longest state. The
    control is also analysed under ``drift_model``, which allows for a drifting stage.
    """
    control_role, role = context.roles(2)
    control_points, control = _first_track(_analysed(context, control_role, options))
    _, drifting = _first_track(_analysed(context, control_role, options | {"model": drift_model}))
    points, segments = _first_track(_analysed(context, role, options))
    usual, stillest = (
        segments.loc[row] for row in (segments["n_points"].idxmax(), segments["variance"].idxmin())
    )
    margin = max(inset_frames, stillest["n_points"])
    near = points["frame"].between(stillest["start_frame"] - margin, stillest["end_frame"] + margin)
    longest = segments.sort_values("n_points").drop_duplicates("cluster", keep="last")["segment"][
        -2:
    ]

    drawn, axes = print_figure(3, 2, 7, height_ratios=(2, 2.2, 3.2))
    panels.draw_trace(axes[0, 0], control_points)
    panels.draw_trace(axes[0, 1], points)
    panels.draw_trace(axes[1, 0], points[near], width=0.5)
    _state_evidence(axes[1, 0], stillest)
    panels.draw_histograms(axes[1, 1], points, sorted({*longest, stillest["segment"]}))
    panels.draw_regions(axes[2, 0], segments, "level_y", "variance")
    panels.draw_regions(axes[2, 1], segments, "coupling", "variance")
    titles = ["A  No protein", "B  With protein", "C  The stillest state", "D  Positions"]
    titles += ["E  Level and variance", "F  Coupling and variance"]
    for one, title in zip(axes.flat, titles, strict=True):
        one.set_title(title, loc="left")
    for one in axes[2]:
        one.set_yscale("log")
        one.set_ylim(segments["variance_low"].min() / 1.6, segments["variance_high"].max() * 1.6)
        one.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
        one.yaxis.set_major_formatter("{x:g}")

    stuck = segments[segments["variance"] < stuck_variance * usual["variance"]]
    shifted = np.hypot(*(stuck[name] - usual[name] for name in ("level_x", "level_y")))
    flatness = kurtosis(points["y"][points["segment"] == usual["segment"]])
    sticking = f"no state has under {stuck_variance:.0%} of the usual variance"
    if len(stuck):
        sticking = (
            f"still states: {len(stuck)}, {shifted.min():.0f} to {shifted.max():.0f} from the "
            f"usual level, with couplings of {stuck['coupling'].max():.2f} at most"
        )
    offset = (shifted > np.sqrt(stuck["variance"])) & (stuck["coupling"] < usual["coupling"] / 2)
    spread = np.ptp(control[["level_x", "level_y"]].to_numpy(), axis=0).max()
    steady = (
        f"{counted(len(control), 'state')}, with levels up to {spread:.3g} apart; "
        f"{len(drifting)} under {drift_model}"
    )
    findings = [
        Finding("steady control", len(control) == 1, steady, control_role),
        Finding("sticking", bool(offset.any()), sticking, role),
        Finding("flat peak", bool(flatness < 0), f"excess kurtosis {flatness:.2f}", role),
        two_main_clusters(segments, role),
    ]
    cells = [
        Cell({"trace": "control"}, "states", len(control), data=control_role),
        Cell({"trace": f"control under {drift_model}"}, "states", len(drifting), data=control_role),
        Cell({"trace": "looping"}, "states", len(segments), data=role),
    ]
    return Item(cells, findings, drawn)


def two_main_clusters(segments: pd.DataFrame, role: str) -> Finding:
    """Looping changes the coupling, so the two clusters with the most points must differ in it.

    Each is judged by the interval of its longest state. Drift alone also makes clusters, by level.
    """
    points = segments.groupby("cluster")["n_points"].sum()
    longest = segments.sort_values("n_points").drop_duplicates("cluster", keep="last")
    main = longest.set_index("cluster").loc[points.nlargest(2).index]
    differ = main["coupling_low"].max() > main["coupling_high"].min()
    couplings = " and ".join(f"{one:.2f}" for one in main["coupling"])
    measured = f"{counted(len(points), 'cluster')}; coupling in the largest: {couplings}"
    return Finding("two main clusters", bool(differ), measured, role)


def _state_evidence(axes: Axes, state: pd.Series) -> None:
    """Print a state's evidence ratio under the trace, as a power of ten."""
    exponent = np.log10(max(state["evidence_ratio"], np.finfo(float).tiny))
    if np.isfinite(exponent):
        shown = (
            f"under $10^{{{_LEAST_EXPONENT}}}$"
            if exponent < _LEAST_EXPONENT
            else f"$10^{{{exponent:.0f}}}$"
        )
        text = f"evidence ratio of state {state['segment'] + 1}: {shown}"
        axes.text(0.5, 0.01, text, transform=axes.transAxes, ha="center", va="bottom", size=6.5)


def _analysed(context: Context, role: str, options: dict[str, Any], **own: Any) -> ResultTables:
    result = segmented(context, context.data[role].tracks, options, **own)
    if not {"level_y_low", "coupling_low"} <= set(result.segments):
        raise InputError(
            f"{role}: name long 2D tracks, and a family that estimates every parameter."
        )
    return result


def _first_track(result: ResultTables) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the points and the states of the first track that was analysed."""
    source, track = result.segments.iloc[0][["source", "track_id"]]
    points, segments = (
        table[(table["source"] == source) & (table["track_id"] == track)]
        for table in (result.points, result.segments)
    )
    return points, panels.with_variance(segments)
