"""``Result``, and opening a saved one. Figures and reports are imported on first use."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from trackswitch.io.results import load_tables
from trackswitch.records.tables import ResultTables

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Result(ResultTables):
    """Tables of tracks, segments, change points and positions; docs/outputs.md has the columns.

    ``run`` holds what run.json does. ``extras`` holds further tables by name, such as a
    method's model comparison.
    """

    def save(self, folder: str | PathLike[str], *, no_report: bool | None = None) -> None:
        """Write a result folder. It must be new, empty, or hold only an earlier result.

        ``no_report`` leaves out the report and figures; by default the analysis's setting holds.
        """
        from trackswitch.report.folder import save_result

        save_result(self, Path(folder), no_report)

    def summary(self, name: str, *, by: str | None = None) -> pd.DataFrame:
        """Return a summary of all tracks together, or ``by`` "source" (file) or "condition".

        ``name`` is time_in_class, dwell_times, transitions, episodes, msd, or quantities: those
        by which conditions are compared. docs/report.md has the columns.
        """
        from trackswitch.summaries.catalogue import summary_table
        from trackswitch.summaries.summary import Summary

        return summary_table(Summary(self), name, by)

    def plot(
        self,
        name: str,
        *,
        track_id: int | str | None = None,
        source: str | None = None,
        ax: "Axes | None" = None,
        color_by: str | None = None,
        motion: str | None = None,
        quantity: str | None = None,
    ) -> "Figure":
        """Return one of the report's figures, to adjust or to save with ``savefig``.

        ``name`` is map, msd, time_in_class, dwell_times, transitions, diffusion, speed or
        conditions; or, with a ``track_id``, track, msd or leaf. ``source`` picks one file, and
        ``ax`` is Matplotlib axes of your own to draw in.

        ``color_by`` colours a map or track by motion, state, diffusion_coefficient or speed.
        ``motion`` picks one class of msd, dwell_times, diffusion or speed, and ``quantity`` one
        panel of conditions. Raises InputError if the result holds none of what the figure shows.
        """
        from trackswitch.plots.catalogue import plot

        options = {"ax": ax, "color_by": color_by, "motion": motion, "quantity": quantity}
        return plot(self, name, track_id, source, **options)

    def to_napari(self, *, source: str | None = None, color_by: str = "motion") -> pd.DataFrame:
        """Return the positions of every file, or of one, as napari's tracks layer takes them.

        The columns up to ``x`` are the layer's data, in the file's own units; the others are its
        features: ``viewer.add_tracks(t.loc[:, :"x"], features=t, color_by="motion_code")``.
        The column ``color`` holds the colours of ``plot("map", color_by=...)``.
        """
        from trackswitch.summaries.napari import napari_table
        from trackswitch.summaries.summary import Summary

        return napari_table(Summary(self), source, color_by)

    def __repr__(self) -> str:
        return (
            f"<Result of {self.run['settings']['method']}: {len(self.tracks)} tracks, "
            f"{len(self.segments)} segments, {len(self.changepoints)} change points>"
        )


def load(folder: str | PathLike[str]) -> Result:
    """Open a result folder. Raises InputError if it is unfinished, damaged or too new."""
    return Result(**vars(load_tables(folder)))
