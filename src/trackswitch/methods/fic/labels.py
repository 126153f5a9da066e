"""The motion of each state, and the kind of each change."""

import numpy as np

from trackswitch.methods.contract import Columns, segment_rows
from trackswitch.methods.fic.family import Family
from trackswitch.methods.three_decision import label_segments
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.motion import Motion
from trackswitch.records.movie import AXES
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints


def label_states(pieces: Pieces, changes: Ints, settings: Settings) -> tuple[np.ndarray, Floats]:
    """Return each state's Motion code and statistic by the three-decision test.

    The fitted coupling will not do: a fixed one says nothing about the data, and a free one falls
    short of 1 on Brownian tracks. The step into a state is left out, since it may be a jump.
    """
    first, last = segment_rows(pieces, changes)
    first = first + (np.isin(first, changes) & (last - first > 1))
    return label_segments(pieces, step_correlations(pieces), first, last, settings)


def change_kinds(family: Family, motion: np.ndarray, states: Columns, after: Ints) -> np.ndarray:
    """Return the kind of the change into each of the states ``after``.

    Between walks of one class it names the parameter that moved most, for its uncertainty.
    """

    def shift(name: str) -> Floats:
        values, width = states[name], states[f"{name}_high"] - states[f"{name}_low"]
        spread = width[after] ** 2 + width[after - 1] ** 2
        return (values[after] - values[after - 1]) ** 2 / np.where(spread > 0, spread, np.inf)

    kind = np.full(len(after), "state")
    if family.is_walk:
        velocity = sum(shift(f"slope_{axis}") for axis in AXES if f"slope_{axis}" in states)
        kind = np.where(velocity > shift("stiffness"), "velocity", "diffusivity")
    known = motion != Motion.UNDETERMINED
    return np.where(
        (motion[after] != motion[after - 1]) & known[after] & known[after - 1], "motion", kind
    )
