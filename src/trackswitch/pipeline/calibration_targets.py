"""Calibrations asked for by file name, for any length, window, dimension and level."""

import re
from pathlib import Path

from trackswitch.pipeline.config import Step
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.study_checks import step_digest
from trackswitch.settings.options import Settings
from trackswitch.support.errors import InputError

_NAME = re.compile(r"(?:sequential_n(\d+)_k(\d+)|classify_n(\d+))_d([23])_alpha(0\.\d+)")
_PATHS = 100_001
_SECONDS_PER_POINT = 2e-7


def calibration_job(output: str, seed: int) -> Job:
    """Return the job that writes, say, sequential_n300_k30_d2_alpha0.05.csv."""
    named = _NAME.fullmatch(Path(output).stem)
    if not named:
        raise InputError(
            f"{output}: name a calibration as sequential_n300_k30_d2_alpha0.05.csv or "
            "classify_n30_d2_alpha0.05.csv, with d2 or d3."
        )
    length, window, dimension, alpha = int(named[1] or named[3]), named[2], named[4], named[5]
    method = "sequential" if window else "classify"
    settings = Settings.parse({"method": method, "window": window, "alpha": alpha}, output)
    parameters = {"lengths": [length], "dimension": int(dimension), "alpha": settings.alpha}
    if window:
        step = Step(run="sequential.cutoffs.calibrate", parameters={"windows": [int(window)]})
    else:
        step = Step(run="classify.quantiles.calibrate")
    task = {
        "name": f"calibration.{method}",
        "run": step.run,
        "seed": seed,
        "replicates": _PATHS,
        "needs": {},
        "data": {},
        "parameters": parameters | step.parameters,
    }
    code = step_digest(step, ["trackswitch.pipeline.study_steps"])
    return Job([], task, code, seconds=10 + _PATHS * length * _SECONDS_PER_POINT)
