"""The nesting complexity as a calibration step, and the supplement's equation 45."""

import numpy as np
import pandas as pd

from trackswitch.calibration.complexity import (
    MOST_PARAMETERS,
    regular_complexity,
    simulated_complexity,
)
from trackswitch.studies.contract import Cell, Context, Finding, Item
from trackswitch.studies.parameters import Share, Some
from trackswitch.support.errors import InputError


def calibrate(context: Context, *, lengths: Some[int]) -> pd.DataFrame:
    """Return each criterion's complexity in nats, for N observations and d local parameters."""
    rows = []
    for length in lengths:
        if length < 2:
            raise InputError(f"lengths: a change needs 2 observations or more, not {length}.")
        found = simulated_complexity(length, context.replicates, context.seed)
        for index in range(MOST_PARAMETERS):
            others = [
                regular_complexity(c, np.array([length]), index + 1)[0] for c in ("aic", "bic")
            ]
            rows.append((length, index + 1, found["value"][index], found["error"][index], *others))
    table = pd.DataFrame(rows, columns=["N", "d", "fic", "fic_error", "aic", "bic"])
    return table.assign(paths=context.replicates)


def equation(context: Context, *, within: Share = 0.25) -> Item:
    """Equation 45: how the three complexities grow, and what each finds where nothing changes.

    Two complexities count as alike ``within`` this share.
    """
    if len(context.inputs) != 2:
        raise InputError("needs: name the complexity's calibration, then a detection experiment.")
    table, steady = context.inputs.values()
    cells = []
    for one in table.to_dict("records"):
        row = {"N": one["N"], "d": one["d"]}
        cells.append(Cell(row, "fic", one["fic"], one["fic_error"], one["paths"]))
        cells += [Cell(row, name, one[name]) for name in ("aic", "bic")]

    fic, bic = (table.pivot(index="N", columns="d", values=name) for name in ("fic", "bic"))
    least, most = fic.index[[0, -1]]
    excess = fic.div(2 * np.log(np.log(fic.index.to_numpy())), axis=0)
    spread = fic[4] / fic[1]
    states = steady.groupby("criterion")["n_states"].median()

    def span(values: pd.Series) -> str:
        return f"{values[least]:.2f} at N = {least:,}, {values[most]:.2f} at N = {most:,}"

    findings = [
        Finding(
            "slow approach to 2 log log N",
            bool(((excess.loc[most] > 1) & (excess.loc[most] < excess.loc[least])).all()),
            f"FIC over 2 log log N for d = 1: {span(excess[1])}",
        ),
        Finding(
            "dimension fades",
            bool(spread[most] <= 1 + within),
            f"FIC for d = 4 over that for d = 1: {span(spread)}",
        ),
        Finding(
            "BIC crosses FIC",
            bool(((bic.loc[least] < fic.loc[least]) & (bic.loc[most] > fic.loc[most])).all()),
            f"BIC over FIC for d = 4: {span(bic[4] / fic[4])}",
        ),
    ]
    if {"aic", "fic"} <= set(states.index):
        measured = f"median number of states: AIC {states['aic']:g}, FIC {states['fic']:g}"
        findings.append(Finding("AIC does not stop", states["aic"] > 10 * states["fic"], measured))
    return Item(cells, findings)
