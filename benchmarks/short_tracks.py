"""Bound shares from short tracks: auto beside saspt and ExTrack, timed in one run.

The peers need older libraries, so give the Python of an environment that has them:

    PEERS/bin/pip install saspt==0.4.0 extrack==1.6.3 "numpy<2" "matplotlib<3.9" "pandas<2.3"
    python -m benchmarks.short_tracks PEERS/bin/python
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import trackswitch
from trackswitch.io.csv_files import write_csv
from trackswitch.records.movie import Movie
from trackswitch.simulate.scenario import Scenario
from trackswitch.simulate.tracks import simulate

OUTPUT = Path("results/bench/short_tracks.csv")
_DT, _DEPTH, _TRACKS = 0.0075, 0.7, 7000
_MOST_SECONDS = float(os.environ.get("PEER_SECONDS", 180))
"""A peer is stopped after this long. ExTrack needs over ten minutes for each case."""
# Each state's D in µm²/s and mean stay in frames.
_SIMULATED = {
    "no switching": ((0.01, 3e6), (5, 7e6)),
    "switching": ((0.01, 25), (3, 50)),
}
_RECORDED = {
    "spoton-mat/U2OS_C32_Halo-CTCF_PA-JF646_1ms-633nm_134Hz_rep1_cell03.mat": (0.0075, 1),
    "saspt-quot/region_0_7ms_trajs.csv": (0.00748, 0.16),
}


def _tables() -> Iterator[tuple[str, pd.DataFrame, float]]:
    """Yield each case's name, its tracks in µm, and its frame interval."""
    for name, states in _SIMULATED.items():
        segments = [
            {"motion": "brownian", "steps": int(n), "sigma": (2 * d) ** 0.5} for d, n in states
        ]
        recurring = {"points": 100, "lifetime": 10, "focal_depth": _DEPTH}
        optics = {"dt": _DT, "localization_error": 0.03, "recurring": recurring}
        positions = simulate(Scenario.build({"segments": segments, **optics}), _TRACKS, 0, name)
        yield name, Movie.from_array(positions).to_frame(), _DT
    for name, (dt, pixel_size) in _RECORDED.items():
        if (path := Path(os.environ.get("TRACKSWITCH_DATA", "resources"), name)).exists():
            table = trackswitch.read(path).to_frame()[["track_id", "frame", "x", "y"]]
            yield (
                path.parent.name,
                table.assign(x=table["x"] * pixel_size, y=table["y"] * pixel_size),
                dt,
            )


def _auto(path: Path, dt: float) -> dict[str, float]:
    began = time.perf_counter()
    result = trackswitch.analyze(path, dt=dt, pixel_size=1, focal_depth=_DEPTH)
    seconds, means = time.perf_counter() - began, result.summary("quantities").iloc[0]
    stays = result.extras["states"]["mean_dwell"].to_numpy() / dt
    found = {"bound": means["bound_fraction"], "fast_d": means["mobile_diffusion_coefficient"]}
    return {**found, "bound_stay": stays[0], "fast_stay": stays[-1], "seconds": seconds}


def _peer(command: list[str]) -> dict[str, float]:
    """Return what a peer found, or only that it was stopped."""
    try:
        return json.loads(subprocess.check_output(command, timeout=_MOST_SECONDS))
    except subprocess.TimeoutExpired:
        return {"stopped_after": _MOST_SECONDS}


def main(peers_python: str) -> None:
    rows, script = [], Path(__file__).with_name("short_track_peers.py")
    with tempfile.TemporaryDirectory() as folder:
        for name, table, dt in _tables():
            write_csv(table, path := Path(folder, "tracks.csv"))
            first = _auto(path, dt)["seconds"]  # It compiles.
            rows.append({"case": name, "tool": "auto", **_auto(path, dt), "first_seconds": first})
            for peer in ("saspt", "ExTrack") if name in _SIMULATED else ("saspt",):
                command = [peers_python, str(script), peer, str(path), str(dt), str(_DEPTH)]
                rows.append({"case": name, "tool": peer, **_peer(command)})
    write_csv(found := pd.DataFrame(rows), OUTPUT)
    print(found.to_string(index=False, float_format="{:.3g}".format), f"\nWrote {OUTPUT}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
