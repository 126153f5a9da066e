"""One row of quantities for each file, and one for each replicate."""

from collections.abc import Mapping

import pandas as pd

from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.summary import Summary

Samples = Mapping[str, tuple[str, str]]
"""The condition and replicate of each source."""


def file_table(summary: Summary, samples: Samples) -> pd.DataFrame:
    """Measure each file that was read. A quantity that cannot be measured there is NaN."""
    rows = [
        {"source": source, "condition": condition, "replicate": replicate}
        | summary.within([source]).quantities
        for source, (condition, replicate) in samples.items()
        if source in summary.sources
    ]
    return pd.DataFrame(rows)


def replicate_table(summary: Summary, samples: Samples) -> pd.DataFrame:
    """Measure each replicate, on the tracks of all its files together."""
    files: dict[tuple[str, str], list[str]] = {}
    for source, sample in samples.items():
        files.setdefault(sample, []).append(source)
    parts = {sample: summary.within(sources) for sample, sources in files.items()}
    rows = [
        {"condition": condition, "replicate": replicate, "n_files": len(part.sources)}
        | part.quantities
        for (condition, replicate), part in parts.items()
    ]
    return pd.DataFrame(rows)


def measured_quantities(replicates: pd.DataFrame) -> list[str]:
    """Return the quantities that are not zero or missing in every replicate."""
    return [name for name in QUANTITIES if name in replicates and replicates[name].fillna(0).any()]
