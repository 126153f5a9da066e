"""Wiggins's change-point analysis by the frequentist information criterion."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from trackswitch.methods.contract import Columns, Findings, segment_rows
from trackswitch.methods.fic.estimates import state_columns
from trackswitch.methods.fic.family import COMPARE, LOCAL, TABLE_FAMILIES, Family
from trackswitch.methods.fic.labels import change_kinds, label_states
from trackswitch.methods.fic.observations import Observations, count_observations
from trackswitch.methods.fic.segmentation import Segmentation
from trackswitch.records.motion import Motion
from trackswitch.records.pieces import Pieces
from trackswitch.settings.options import Settings
from trackswitch.support.progress import with_progress
from trackswitch.support.ragged import Ints

DEFAULT_MODEL = "LLL"
DEFAULT_MIN_SEGMENT = 10
_POINTS_PER_BATCH = 2**17
_SHORT_STATES = (
    f"States of under {DEFAULT_MIN_SEGMENT} points with a stiffness of their own can arise by "
    "chance. To look for states that short, make the stiffness global, as in GLL or G0L."
)
_FREE_DIFFUSION = (
    "Most points lie in states that look Brownian, where a model with a level finds false changes. "
    "For freely diffusing particles use the model L10, or the method auto."
)


class _Batch(NamedTuple):
    """What is found in some of a movie's pieces."""

    changes: Columns
    states: Columns
    pieces: Columns
    families: list[pd.DataFrame]


def min_points(settings: Settings) -> int:
    """Two states must fit, or finding no change would mean nothing."""
    _family(settings)
    return 2 * (settings.min_segment or DEFAULT_MIN_SEGMENT) - 1


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Segment each piece by the least information criterion, and describe its states."""
    family, asked = _family(settings), settings.min_segment or DEFAULT_MIN_SEGMENT
    fewest = max(asked - 1, family.fewest_steps(pieces.dimension))
    counts = count_observations(pieces)
    usable = counts >= 2 * fewest
    skipped = {
        piece: f"only {counts[piece]} steps join successive frames; fic needs {2 * fewest}"
        for piece in np.flatnonzero(~usable).tolist()
    }
    cutoffs: dict = {"model": settings.model or DEFAULT_MODEL, "min_segment": fewest + 1}
    if not usable.any():
        motion = np.full(len(pieces), Motion.UNDETERMINED)
        return Findings(np.empty(0, np.int64), motion, skipped=skipped, cutoffs=cutoffs)

    chosen = np.flatnonzero(usable)
    sizes = np.cumsum(pieces.lengths[chosen]) // _POINTS_PER_BATCH
    groups = np.split(chosen, np.flatnonzero(np.diff(sizes)) + 1)
    batches = [_analyse(pieces, g, fewest, settings) for g in with_progress(groups, "Segmenting")]
    changes = _joined([batch.changes for batch in batches])
    rows = changes.pop("row")
    first, last = segment_rows(pieces, rows)
    states = _joined([batch.states for batch in batches], usable[pieces.piece_of(first)])
    scores = _joined([batch.pieces for batch in batches], usable)
    motion, states["statistic"] = label_states(pieces, rows, settings)
    changes["kind"] = change_kinds(family, motion, states, np.searchsorted(first, rows))
    nesting = scores.pop("nesting")[usable]
    families = [table for batch in batches for table in batch.families]

    warnings = []
    if fewest >= asked:
        warnings.append(f"min_segment was raised to {fewest + 1}: the model fits fewer exactly.")
    if fewest + 1 < DEFAULT_MIN_SEGMENT and family.stiffness == LOCAL:
        warnings.append(_SHORT_STATES)
    brownian = np.average(motion == Motion.BROWNIAN, weights=last - first)
    if brownian > 0.5 and not family.is_walk:
        warnings.append(_FREE_DIFFUSION)
    return Findings(
        changes=rows,
        motion=motion,
        segment_columns=states,
        change_columns=changes,
        piece_columns=scores,
        skipped=skipped,
        extras={"families": pd.concat(families, ignore_index=True)} if families else {},
        cutoffs=cutoffs | {"nesting_complexity": [float(nesting.min()), float(nesting.max())]},
        warnings=warnings,
    )


def _compares(settings: Settings) -> bool:
    return (settings.model or "").lower() == COMPARE


def _family(settings: Settings) -> Family:
    """Return the family whose states are reported."""
    return Family.parse(DEFAULT_MODEL if _compares(settings) else settings.model or DEFAULT_MODEL)


def _analyse(movie: Pieces, chosen: Ints, fewest: int, settings: Settings) -> _Batch:
    pieces = movie.cut(movie.offsets[chosen], movie.offsets[chosen + 1] - 1)
    family = _family(settings)
    observations = Observations(pieces, family.has_slope)
    found = Segmentation.search(observations, family, fewest, settings)
    scores, cluster = found.scores()
    shift = (movie.offsets[chosen] - pieces.offsets[:-1])[observations.piece[found.changes]]
    states = state_columns(found.model, *observations.runs(found.changes))

    families = []
    if _compares(settings):
        span = {
            "piece": chosen,
            "start_frame": pieces.frames[pieces.offsets[:-1]],
            "end_frame": pieces.frames[pieces.offsets[1:] - 1],
        }
        for name in TABLE_FAMILIES:
            own = scores
            if (other := Family.parse(name)) != family:
                own, _ = Segmentation.search(observations, other, fewest, settings).scores()
            families.append(pd.DataFrame({**span, "model": name, **own}))
        families = [_ranked(pd.concat(families, ignore_index=True))]
    return _Batch(
        {"row": observations.rows[found.changes] + shift, "evidence": found.change_evidence()},
        {**states, "evidence_ratio": found.evidence_ratios(), "cluster": cluster},
        {name: scores[name] for name in ("information_criterion", "n_clusters")}
        | {"nesting": found.nesting},
        families,
    )


def _ranked(families: pd.DataFrame) -> pd.DataFrame:
    """Put each piece's best family first, and measure the others from it."""
    best = families.groupby("piece")["information_criterion"].transform("min")
    families.insert(7, "delta_criterion", families["information_criterion"] - best)
    families["delta_clustered"] = families.pop("clustered_criterion") - best
    return families.sort_values(["piece", "delta_criterion"], kind="stable")


def _joined(parts: Sequence[Columns], present: np.ndarray | None = None) -> dict[str, np.ndarray]:
    """Join the batches' columns, leaving zeros where ``present`` is false."""
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    if present is not None:
        for name, values in columns.items():
            columns[name] = np.zeros(len(present), values.dtype)
            columns[name][present] = values
    return columns
