"""How well a table of segments agrees with the truth."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from trackswitch.simulate.scenario import Fractional, Scenario
from trackswitch.support.ragged import Ints

_HIT_FRAMES = 10


def outcomes(
    segments: pd.DataFrame, truth: Scenario, tracks: int, within: int
) -> dict[str, tuple[int, int]]:
    """Return each measure that applies, as a count and what it is out of.

    ``alarm``: any change point. ``class``: the right class for most frames. ``exact``: the right
    number of segments, each of the right class. ``placed``: the right number of change points,
    each ``within`` so many frames. ``diffusivity``: the same, and all of that kind. ``episode``: a
    segment of the right class shares half its union with the true second one. ``place_covered``
    and ``d_covered``: 95% intervals that hold the truth, where the number of segments is right.
    """
    track, is_change = segments["track_id"].to_numpy(int), segments["kind"].notna().to_numpy()
    changes = np.bincount(track, is_change, tracks)
    wanted = len(truth.segments)
    right = segments[
        ((changes == wanted - 1) & (np.bincount(track, minlength=tracks) == wanted))[track]
    ]
    labelled = (segments["motion"] != "undetermined").any()

    def grid(column: str) -> np.ndarray:
        return right[column].to_numpy().reshape(-1, wanted)

    counts: dict[str, np.ndarray] = {}
    if wanted == 1:
        counts["alarm"] = changes > 0
        frames = (segments["end_frame"] - segments["start_frame"]).to_numpy()
        agreed = np.bincount(track, frames * (segments["motion"] == truth.motions[0]), tracks)
        if labelled:
            counts["class"] = agreed > truth.n_points / 2
    else:
        counts["placed"] = (abs(grid("start_frame")[:, 1:] - truth.changes) <= within).all(axis=1)
        if labelled:
            counts["exact"] = (grid("motion") == np.array(truth.motions, object)).all(axis=1)
            counts["diffusivity"] = counts["placed"] & (grid("kind")[:, 1:] == "diffusivity").all(
                axis=1
            )
            counts["episode"] = _episodes(segments, truth)
    result = {name: (int(values.sum()), tracks) for name, values in counts.items()}

    covered = {}
    if "frame_low" in right and wanted > 1:
        low, high = (grid(name)[:, 1:].astype(int) for name in ("frame_low", "frame_high"))
        covered["place_covered"] = (low <= truth.changes) & (high >= np.array(truth.changes))
    has_d = [not isinstance(one, Fractional) and one.sigma > 0 for one in truth.segments]
    if "diffusion_coefficient_low" in right and any(has_d):
        true = np.array([one.sigma**2 / 2 * truth.dt for one in truth.segments])
        true *= np.mean(np.square(truth.anisotropy or 1))
        low, high = (grid(f"diffusion_coefficient_{side}") for side in ("low", "high"))
        covered["d_covered"] = ((low <= true) & (true <= high))[:, has_d]
    return result | {name: (int(values.sum()), values.size) for name, values in covered.items()}


def _episodes(segments: pd.DataFrame, truth: Scenario) -> np.ndarray:
    start, end = [*truth.changes, truth.n_points - 1][:2]
    first, last = segments["start_frame"].to_numpy(), segments["end_frame"].to_numpy()
    shared = np.minimum(last, end) - np.maximum(first, start)
    union = np.maximum(last, end) - np.minimum(first, start)
    return (2 * shared > union) & (segments["motion"] == truth.motions[1]).to_numpy(bool)


def jaccard_index(true: Sequence[Ints], found: Sequence[Ints]) -> float:
    """Return the AnDi 2 challenge's index of agreement, from each track's change frames.

    Points are paired by least total distance, and a pair under 10 frames apart is a hit. Every
    other point is a miss. A track with no point on either side is one hit.
    """
    hits = misses = 0
    for ours, theirs in zip(true, found, strict=True):
        distances = np.abs(np.subtract.outer(ours, theirs))
        paired = int((distances[linear_sum_assignment(distances)] < _HIT_FRAMES).sum())
        hits += paired + (len(ours) + len(theirs) == 0)
        misses += len(ours) + len(theirs) - 2 * paired
    return hits / (hits + misses)
