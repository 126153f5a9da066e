"""Experiments on collections that mix Brownian tracks with the alternatives (section 5.2)."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, Literal

import numpy as np
import pandas as pd

from trackswitch.methods.discoveries import decide, p_value
from trackswitch.records.motion import MOTIONS, Motion
from trackswitch.settings.options import Settings
from trackswitch.studies.classify.processes import (
    BROWNIAN,
    CLASSES,
    draw,
    msd_labels,
    one_sided_p_values,
    scenario_of,
    single_test,
)
from trackswitch.studies.contract import Context
from trackswitch.studies.parameters import Count, Length, Level, Named, Share, Some
from trackswitch.support.errors import InputError
from trackswitch.support.ragged import Floats, Ints

PROCEDURES = {"standard": "bh", "adaptive": "adaptive-bh"}


class Mixture:
    """Brownian tracks, and the alternatives shared evenly, in ``context.replicates`` copies."""

    def __init__(self, context: Context, alternatives: dict[str, Any], n_points: int) -> None:
        if "brownian" in alternatives:
            raise InputError("alternatives: 'brownian' names the null. Choose another name.")
        self.context, self.n_points = context, n_points
        self.processes = {"brownian": BROWNIAN, **alternatives}

    def counts(self, size: int, null_share: float) -> Ints:
        """Return the number of tracks of each process in a collection of ``size``."""
        nulls, kinds = round(size * null_share), len(self.processes) - 1
        each, left = divmod(size - nulls, kinds)
        if not each:
            raise InputError(
                f"{size - nulls} tracks cannot be shared among {kinds} alternatives. "
                "Raise the size, or lower the null share."
            )
        return np.array([nulls, *[each + 1] * left, *[each] * (kinds - left)])

    def truth(self, counts: Ints) -> Ints:
        """Return each track's true Motion code."""
        motions = [scenario_of(process, 2).motions[0] for process in self.processes.values()]
        return np.repeat([MOTIONS.index(motion) for motion in motions], counts)

    def measure(self, counts: Ints, method: Callable[[Floats], np.ndarray]) -> list[np.ndarray]:
        """Return for each process the (..., replicates, count) outputs of ``method``."""
        outputs, replicates = [], self.context.replicates
        for (name, process), count in zip(self.processes.items(), counts.tolist(), strict=True):
            batches = draw(self.context, name, process, self.n_points, replicates * max(count, 1))
            values = np.concatenate([method(positions) for positions in batches], axis=-1)
            outputs.append(values.reshape(*values.shape[:-1], replicates, -1)[..., :count])
        return outputs

    def p_values(self, counts: Ints, test: Settings) -> list[Floats]:
        """Return for each process the (2, replicates, count) one-sided p-values."""
        return self.measure(counts, partial(one_sided_p_values, settings=test))


def error_rates(
    context: Context,
    *,
    alternatives: Named[dict],
    n_points: Length,
    sizes: Some[Count],
    null_shares: Some[Share],
    alpha: Level = 0.05,
    **options: Any,
) -> pd.DataFrame:
    """Return each procedure's FDR, mdFDR and average powers, in percent, with their errors.

    Replicates are independent. Within one, the settings take their tracks from the same draws.
    """
    mixture, test = Mixture(context, alternatives, n_points), single_test(context, alpha, options)
    settings = {setting: mixture.counts(*setting) for setting in product(sizes, null_shares)}
    drawn = mixture.p_values(np.max(list(settings.values()), axis=0), test)
    rows = []
    for (setting, counts), (name, correction) in product(settings.items(), PROCEDURES.items()):
        below, above = np.concatenate([p[..., :n] for p, n in zip(drawn, counts, strict=True)], -1)
        motion = decide(below, above, correction, alpha, test.alternative)[0]
        truth = mixture.truth(counts)
        rejected = motion != Motion.BROWNIAN
        discoveries = np.maximum(rejected.sum(axis=1), 1)
        rates = {
            "FDR": (rejected & (truth == Motion.BROWNIAN)).sum(axis=1) / discoveries,
            "mdFDR": (rejected & (motion != truth)).sum(axis=1) / discoveries,
            **{
                f"{MOTIONS[code]} power": (motion[:, truth == code] == code).mean(axis=1)
                for code in np.unique(truth[truth != Motion.BROWNIAN])
            },
        }
        rows += [(*setting, name, rate, *_percent(values)) for rate, values in rates.items()]
    names = ["m", "null_share", "procedure", "quantity", "value", "error"]
    return pd.DataFrame(rows, columns=names).assign(alpha=alpha, replicates=context.replicates)


def confusions(
    context: Context,
    *,
    alternatives: Named[dict],
    n_points: Length,
    size: Count,
    null_share: Share,
    lag_shares: Some[Share],
    alpha: Level = 0.05,
    correction: Literal["none", "bh", "adaptive-bh"] = "adaptive-bh",
    **options: Any,
) -> pd.DataFrame:
    """Return the percentage of each true class given each label, averaged over collections.

    The test and the slope rule, at each of ``lag_shares``, see the same tracks.
    """
    mixture, test = Mixture(context, alternatives, n_points), single_test(context, alpha, options)
    counts = mixture.counts(size, null_share)
    below, above = np.concatenate(mixture.p_values(counts, test), axis=-1)
    labels = {("classify", np.nan): decide(below, above, correction, alpha, test.alternative)[0]}
    for lag_share in lag_shares:
        outputs = mixture.measure(counts, partial(msd_labels, lag_share=lag_share))
        labels["msd", lag_share] = np.concatenate(outputs, axis=-1)
    truth, rows = mixture.truth(counts), []
    for (rule, motion), true in product(labels.items(), np.unique(truth)):
        for label in (*CLASSES, "immobile") if rule[0] == "msd" else CLASSES:
            shares = (motion[:, truth == true] == MOTIONS.index(label)).mean(axis=1)
            rows.append((*rule, MOTIONS[true], label, *_percent(shares)))
    names = ["method", "lag_share", "truth", "label", "value", "error"]
    return pd.DataFrame(rows, columns=names).assign(replicates=context.replicates)


def one_collection(
    context: Context,
    alternatives: dict[str, Any],
    n_points: int,
    size: int,
    null_share: float,
    test: Settings,
) -> pd.DataFrame:
    """Return the true class and the p-value of each track of the first collection."""
    mixture = Mixture(context, alternatives, n_points)
    counts = mixture.counts(size, null_share)
    below, above = np.concatenate(mixture.p_values(counts, test), axis=-1)[:, 0]
    truth = np.take(MOTIONS, mixture.truth(counts))
    return pd.DataFrame({"truth": truth, "p_value": p_value(below, above, test.alternative)})


def _percent(shares: Floats) -> tuple[float, float]:
    """Return the mean of (replicates,) shares and its standard error, in percent."""
    values = pd.Series(100 * shares)
    return values.mean(), values.sem()
