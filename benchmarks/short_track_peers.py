"""Run saspt or ExTrack on a table, and print what it found as JSON. See ``short_tracks``.

This script runs in the peers' own environment, so it imports nothing of trackswitch.
"""

import json
import sys
import time
from contextlib import redirect_stdout

import numpy as np
import pandas as pd

BOUND_BELOW = 0.1


def saspt(table: pd.DataFrame, dt: float, depth: float) -> dict[str, float]:
    from saspt import RBME, StateArray

    optics = {"pixel_size_um": 1.0, "frame_interval": dt, "focal_depth": depth}
    detections = table.rename(columns={"track_id": "trajectory"})
    array = StateArray.from_detections(detections, likelihood_type=RBME, **optics)
    shares, values = array.posterior_occs.sum(axis=1), array.likelihood.diff_coefs
    fast = values >= BOUND_BELOW
    return {
        "bound": float(shares[~fast].sum()),
        "fast_d": float(np.average(values[fast], weights=shares[fast])),
    }


def extrack(table: pd.DataFrame, dt: float, depth: float) -> dict[str, float]:
    from extrack.tracking import generate_params, param_fitting

    lengths = table.groupby("track_id")["frame"].transform("size")
    tracks = {
        str(length): own[["x", "y"]].to_numpy().reshape(-1, int(str(length)), 2)
        for length, own in table[lengths > 1].groupby(lengths)
    }
    start = generate_params(nb_states=2, nb_dims=2, D_max=10, estimated_Ds=[0.001, 1])
    found = param_fitting(tracks, dt, start, verbose=0, cell_dims=[depth]).params.valuesdict()
    stays = {"bound_stay": 1 / found["p01"], "fast_stay": 1 / found["p10"]}
    return {"bound": found["F0"], "fast_d": found["D1"], **stays}


if __name__ == "__main__":
    name, path, interval, focal_depth = sys.argv[1:]
    given, began = pd.read_csv(path), time.perf_counter()
    with redirect_stdout(sys.stderr):
        values = {"saspt": saspt, "ExTrack": extrack}[name](
            given, float(interval), float(focal_depth)
        )
    print(json.dumps({**values, "seconds": time.perf_counter() - began}))
