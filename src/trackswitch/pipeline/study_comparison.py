"""What an item may be compared with: the paper's values, as long as its settings are the paper's.

``workflow/published/settings.json`` holds a digest of each parameter of the shipped studies. After
correcting one of those, ``python -m trackswitch.pipeline.study_comparison`` writes it afresh.
"""

import hashlib
import json
from functools import cache
from typing import Any

from trackswitch.pipeline.config import Step, Study, read_yaml
from trackswitch.pipeline.shipped import ROOT
from trackswitch.pipeline.study_captions import caption_of, in_words, steps_behind
from trackswitch.pipeline.study_checks import effective_parameters
from trackswitch.studies.published import PublishedItem, read_published
from trackswitch.support.files import write_text

_PUBLISHED = ROOT / "workflow" / "published"
SETTINGS_FILE = _PUBLISHED / "settings.json"


def comparison(paper: str, study: Study, name: str) -> tuple[PublishedItem, str]:
    """Return the published values that hold for this item of a study, and its caption.

    A value added to or taken from one of the item's ``lists`` only adds or removes rows. Its other
    numbers are still scored, but not its findings, which rest on all of them. After any other
    change nothing is, and the caption says so.
    """
    item = study.items[name]
    caption, published = caption_of(study, item), _published(paper).get(name)
    if published is None:
        return PublishedItem(), caption
    recorded = json.loads(SETTINGS_FILE.read_text(encoding="utf-8"))
    edits = {}
    for step_name, step in {name: item, **steps_behind(study, item)}.items():
        now, then = _digests(step), recorded.get(f"{paper}.{step_name}", {})
        for key in (key for key in now | then if now.get(key) != then.get(key)):
            value = effective_parameters(step).get(key)
            shown = f" = {in_words(value)}" if isinstance(value, str | int | float) else ""
            edits[f"{key}{shown} in {step_name}"] = key in published.lists
    if changed := [edit for edit, is_list in edits.items() if not is_list]:
        told = f"Not scored, as these are not the paper's settings: {', '.join(changed)}."
        return PublishedItem(), f"{caption} {told}".strip()
    if edits:
        caption += f" Only the numbers that the paper has are scored. Edited: {', '.join(edits)}."
        return published.model_copy(update={"findings": {}, "lists_edited": True}), caption
    return published, caption


def shipped_settings() -> str:
    """Return what ``SETTINGS_FILE`` must hold for the shipped studies, a step to a line."""
    lines = []
    for paper in sorted(path.stem for path in _PUBLISHED.glob("*.yaml")):
        study = Study.parse(read_yaml(ROOT / "config" / "studies" / f"{paper}.yaml"))
        for name, step in (study.calibrations | study.experiments | study.items).items():
            lines.append(f'"{paper}.{name}": {json.dumps(_digests(step), sort_keys=True)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


@cache
def _published(paper: str) -> dict[str, PublishedItem]:
    path = _PUBLISHED / f"{paper}.yaml"
    return read_published(path) if path.is_file() else {}


def _digests(step: Step) -> dict[str, str]:
    settings = {"run": step.run, "needs": step.needs, "data": step.data}
    return {
        key: hashlib.sha256(_canonical(value).encode()).hexdigest()[:8]
        for key, value in (settings | effective_parameters(step)).items()
        if value not in (None, ())
    }


def _canonical(value: Any) -> str:
    """Return a text that depends neither on the order of keys nor on writing 1 as 1.0."""
    if isinstance(value, dict):
        return str(sorted(f"{key}: {_canonical(one)}" for key, one in value.items()))
    if isinstance(value, list | tuple):
        return str([_canonical(one) for one in value])
    return str(float(value) if isinstance(value, int) else value)


if __name__ == "__main__":
    write_text(SETTINGS_FILE, shipped_settings())
