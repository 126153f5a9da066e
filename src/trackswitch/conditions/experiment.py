"""A sample sheet to a result with its comparison, for the command line and Python."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from trackswitch.analysis.run import analyze_files
from trackswitch.conditions.compare import with_conditions
from trackswitch.conditions.design import check_design
from trackswitch.conditions.replicates import Samples
from trackswitch.conditions.sheet import Sample, parse_sheet, read_sheet
from trackswitch.io.paths import at_home, source_names
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError

Sheet: TypeAlias = str | PathLike[str] | pd.DataFrame


def checked_samples(sheet: Sheet | None, settings: Settings) -> list[Sample]:
    """Return the sheet's samples, once it is sure that they can be compared as the settings ask."""
    samples: list[Sample]
    if sheet is None:
        name, samples = "", []
    elif isinstance(sheet, pd.DataFrame):
        name = "samples"
        samples = parse_sheet(sheet.to_csv(index=False), name, Path())
    elif isinstance(sheet, str | PathLike):
        name, samples = str(sheet), read_sheet(at_home(sheet))
    else:
        raise InputError(
            f"samples cannot be read from this {type(sheet).__name__}. Give the name of a sample "
            "sheet, or a DataFrame with the columns file, condition and replicate."
        )
    check_design(samples, settings, name)
    return samples


def labels_of(samples: Sequence[Sample]) -> Samples:
    """Return each file's condition and replicate, by the name that it has in a result."""
    names = source_names([one.file for one in samples])
    return {name: (one.condition, one.replicate) for name, one in zip(names, samples, strict=True)}


def analyze_samples(samples: Sequence[Sample], settings: Settings) -> ResultTables:
    """Analyse the samples' files, and compare their conditions."""
    result = analyze_files([one.file for one in samples], settings)
    return with_conditions(result, labels_of(samples))
