"""Loading the tracks that stand in for a paper's experimental data."""

from typing import Any

from trackswitch.api.tracks import Tracks, read
from trackswitch.io.units import apply_calibration
from trackswitch.pipeline.config import TrackSource
from trackswitch.simulate.movie import simulate_movie
from trackswitch.studies.contract import StudyData


def load_role(role: str, resolved: dict[str, Any], seed: int) -> StudyData:
    """Read the files that the plan found for a role, or else simulate it, if it says how."""
    source = TrackSource.parse(resolved["source"])
    if resolved["files"]:
        tracks = read(
            resolved["files"], columns=source.columns, dt=source.dt, pixel_size=source.pixel_size
        )
    elif not source.simulate:
        tracks = Tracks()
    else:
        groups = [(group.scenario, group.tracks) for group in source.simulate]
        tracks = Tracks(apply_calibration(simulate_movie(groups, seed, role), source))
    return StudyData(tracks, resolved["description"], resolved["origin"])
