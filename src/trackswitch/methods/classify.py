"""The three-decision test of Briane, Kervrann and Vimond, for whole tracks and collections."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from trackswitch.calibration.limit_law import limit_quantiles, limit_scale
from trackswitch.calibration.tails import SCORES
from trackswitch.calibration.three_decision import null_quantiles, null_scores
from trackswitch.methods.contract import Findings, segment_rows
from trackswitch.methods.discoveries import decide, p_value
from trackswitch.methods.stalled import stalled_pieces
from trackswitch.methods.three_decision import FEWEST_POINTS_TO_LABEL, segment_statistics
from trackswitch.optics.correlation import step_correlations
from trackswitch.records.motion import MOTIONS, Motion
from trackswitch.records.pieces import Pieces
from trackswitch.records.tables import ResultTables
from trackswitch.settings.options import Settings
from trackswitch.support.ragged import Floats, Ints

ONE_SIDED = ("p_value_subdiffusive", "p_value_superdiffusive")
_SEGMENT_COLUMNS = ("statistic", "p_value", "adjusted_p_value")


def min_points(settings: Settings) -> int:
    return FEWEST_POINTS_TO_LABEL


def detect(pieces: Pieces, settings: Settings) -> Findings:
    """Test each track on its own; ``finish`` then corrects for the number of tests."""
    changes, correlations = np.empty(0, np.int64), step_correlations(pieces)
    first, last = segment_rows(pieces, changes)
    statistics = segment_statistics(pieces, correlations, first, last, settings.estimator)
    scores = _pool_by_track(pieces, _scores(statistics, pieces.lengths, correlations, settings))
    below, above = ndtr(scores), ndtr(-scores)
    motion, _ = decide(below, above, "none", settings.alpha, settings.alternative)
    single = p_value(below, above, settings.alternative)
    columns = dict(zip(_SEGMENT_COLUMNS, (statistics, single, single), strict=True))
    return Findings(
        changes,
        motion,
        segment_columns=columns,
        piece_columns=columns | dict(zip(ONE_SIDED, (below, above), strict=True)),
        skipped=stalled_pieces(pieces) if settings.filter_stalled else {},
        cutoffs={"examples": _example_cutoffs(pieces, correlations, settings)},
    )


def finish(result: ResultTables, settings: Settings) -> ResultTables:
    """Control the false discovery rate over the analysed tracks of all files, and relabel."""
    tracks = _with_columns(result.tracks, (*_SEGMENT_COLUMNS, *ONE_SIDED))
    segments = _with_columns(result.segments, _SEGMENT_COLUMNS)
    tested = (tracks["status"] == "analysed").to_numpy()
    below, above = (tracks[name].to_numpy(float)[tested] for name in ONE_SIDED)
    motion, adjusted = np.full(len(tracks), Motion.UNDETERMINED), np.full(len(tracks), np.nan)
    motion[tested], adjusted[tested] = decide(
        below, above, settings.correction, settings.alpha, settings.alternative
    )
    names = pd.array(MOTIONS, dtype="str")
    tracks = tracks.assign(motion=names.take(motion), adjusted_p_value=adjusted)

    # The tables list tracks in one order, and only an analysed track has segments.
    owner = np.flatnonzero(tested)[(segments["segment"] == 0).to_numpy(bool).cumsum() - 1]
    segments = segments.assign(
        motion=names.take(_relabel(segments, motion[owner])),
        adjusted_p_value=np.where(segments["p_value"].notna(), adjusted[owner], np.nan),
    )
    codes = _relabel(result.points, np.repeat(motion.astype(np.int8), tracks["n_points"]))
    points = result.points.assign(motion=pd.Categorical.from_codes(codes, MOTIONS))
    run = result.run | {"warnings": [*result.run["warnings"], *_warnings(tracks, settings)]}
    return replace(result, tracks=tracks, segments=segments, points=points, run=run)


def _scores(statistics: Floats, lengths: Ints, correlations: Floats, settings: Settings) -> Floats:
    """Return each piece's normal score: standard normal under the null, and large if T is."""
    if settings.null_law == "finite":
        return null_scores(statistics, lengths, correlations, settings.seed, settings.estimator)
    ideal = statistics / limit_scale(correlations, settings.estimator)
    return np.interp(ideal, limit_quantiles(SCORES, correlations.shape[1]), SCORES)


def _pool_by_track(pieces: Pieces, scores: Floats) -> Floats:
    """Give the pieces of a track one score, so that a track split by long gaps is tested once.

    Under the null its pieces are independent, so their sum, each weighted by the root of its
    number of steps, is standard normal again once scaled (Stouffer's method).
    """
    steps = pieces.lengths - 1
    total = np.bincount(pieces.track, np.sqrt(steps) * scores)[pieces.track]
    pooled = total / np.sqrt(np.bincount(pieces.track, steps)[pieces.track])
    return np.clip(pooled, SCORES[0], SCORES[-1])


def _example_cutoffs(pieces: Pieces, correlations: Floats, settings: Settings) -> list[dict]:
    """Return the single test's cut-offs for the shortest, a middle and the longest piece."""
    order = np.argsort(pieces.lengths, kind="stable")[[0, len(pieces) // 2, -1]]
    lengths, places = np.unique(pieces.lengths[order], return_index=True)
    own, both = correlations[order[places]], settings.alternative == "two-sided"
    scores = ndtri(settings.alpha / (1 + both)) * np.array([1, -1])
    if settings.null_law == "finite":
        table = null_quantiles(scores, lengths, own, settings.seed, settings.estimator)
    else:
        scale = limit_scale(own, settings.estimator)
        table = np.outer(scale, limit_quantiles(scores, pieces.dimension))
    unused = {"subdiffusive": "upper", "superdiffusive": "lower"}.get(settings.alternative)
    return [
        {"n_points": length}
        | {
            side: value
            for side, value in zip(("lower", "upper"), row, strict=True)
            if side != unused
        }
        for length, row in zip(lengths.tolist(), table.tolist(), strict=True)
    ]


def _with_columns(table: pd.DataFrame, names: tuple[str, ...]) -> pd.DataFrame:
    """Add the columns that are absent because no track could be tested."""
    return table.assign(**{name: np.nan for name in names if name not in table})


def _relabel(table: pd.DataFrame, motion: np.ndarray) -> np.ndarray:
    """Return ``motion``, except in the stretches between long gaps that were not tested."""
    untested = (table["motion"] == MOTIONS[Motion.UNDETERMINED]).to_numpy(bool)
    return np.where(untested, np.int8(Motion.UNDETERMINED), motion)


def _warnings(tracks: pd.DataFrame, settings: Settings) -> list[str]:
    alpha = settings.alpha
    weak = int(((tracks["adjusted_p_value"] <= alpha) & (tracks["p_value"] > alpha)).sum())
    if not weak:
        return []
    return [
        f"So few tracks look Brownian that adaptive-bh also rejects {weak} with a p_value above "
        f"{alpha:g}. The false discovery rate holds for the collection; use --correction bh if "
        "each label must stand on its own."
    ]
