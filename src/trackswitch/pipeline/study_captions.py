"""Captions that follow the settings: ``{{name}}`` stands for that parameter, put in words."""

import re
from typing import Any

from trackswitch.pipeline.config import Step, Study
from trackswitch.pipeline.study_checks import effective_parameters
from trackswitch.support.errors import InputError, suggest

_PLACEHOLDER = re.compile(r"\{\{([^{}:]+)(:%)?\}\}")
_MOTIONS = {"brownian": "Brownian", "ornstein-uhlenbeck": "Ornstein-Uhlenbeck"}


def steps_behind(study: Study, step: Step) -> dict[str, Step]:
    """Return the steps whose tables reach this one, the nearest first."""
    known = study.calibrations | study.experiments
    behind = {name: known[name] for name in step.needs}
    for needed in list(behind.values()):
        behind |= steps_behind(study, needed)
    return behind


def caption_of(study: Study, step: Step) -> str:
    """Fill in a caption from the step's parameters, or else from those of the steps behind it.

    Dots lead into a mapping, or to a step behind: ``{{release.windows}}``. ``{{alpha:%}}`` gives a
    percentage.
    """
    behind = {name: effective_parameters(one) for name, one in steps_behind(study, step).items()}
    known: dict[str, Any] = dict(behind)
    for parameters in (*reversed(behind.values()), effective_parameters(step)):
        known |= parameters

    def fill(found: re.Match[str]) -> str:
        value: Any = known
        for key in found[1].strip().split("."):
            if not isinstance(value, dict) or key not in value:
                remedy = suggest(key, value) if isinstance(value, dict) else "Take it out."
                raise InputError(f"caption: {found[0]} names no parameter. {remedy}")
            value = value[key]
        return in_words(value, bool(found[2]))

    return _PLACEHOLDER.sub(fill, step.caption)


def in_words(value: Any, percent: bool = False) -> str:
    """Return a parameter's value as part of a sentence."""
    if isinstance(value, dict):
        if "motion" in value or ("steps" in value and "directions" not in value):
            return _segment(value)
        if "segments" in value:
            others = {name: one for name, one in value.items() if name != "segments"}
            return in_words(value["segments"]) + (f", with {in_words(others)}" if others else "")
        nested = any(isinstance(one, dict | list) for one in value.values())
        pairs = (f"{str(name).replace('_', ' ')} {in_words(one)}" for name, one in value.items())
        return ("; " if nested else ", ").join(pairs)
    if isinstance(value, list | tuple):
        *first, last = [in_words(one, percent) for one in value] or ["none"]
        joint = ", then " if value and isinstance(value[0], dict) else " and "
        return ", ".join(first) + joint + last if first else last
    if percent and isinstance(value, int | float):
        return f"{100 * value:g}%"
    return f"{value:g}" if isinstance(value, float) else str(value).removeprefix("$")


def _segment(segment: dict[str, Any]) -> str:
    """Put a scenario's segment in words, or a state of ``fic``, which names no motion."""
    motion = _MOTIONS.get(name := segment.get("motion", ""), name)
    length = f"{in_words(segment['steps'])} steps " if "steps" in segment else ""
    others = {key: one for key, one in segment.items() if key not in ("motion", "steps")}
    return f"{length}{motion}".strip() + (f" ({in_words(others)})" if others else "")
