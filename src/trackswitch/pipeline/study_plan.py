"""The jobs of one study."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from trackswitch.pipeline.config import Config, Step, Study, TrackSource, check_name, read_yaml
from trackswitch.pipeline.job import Job
from trackswitch.pipeline.origin import absence_notice, files_of
from trackswitch.pipeline.shipped import ROOT
from trackswitch.pipeline.study_checks import check_step, split_parameters, step_digest
from trackswitch.pipeline.study_comparison import comparison
from trackswitch.support.errors import InputError

_FEWEST_SCALED_REPLICATES = 20


class StudyPlan:
    """``jobs`` maps each job's first output to its description."""

    def __init__(self, reference: str, config: Config) -> None:
        shipped = ROOT / "config" / "studies" / f"{reference}.yaml"
        path = shipped if shipped.is_file() else Path(reference)
        if not path.is_file():
            known = ", ".join(sorted(one.stem for one in shipped.parent.glob("*.yaml")))
            raise InputError(f"studies: '{reference}' is neither a file nor one of {known}.")
        self.name, self.config = check_name(path.stem), config
        self.study = Study.parse(read_yaml(path), str(path))
        self.folder = f"{config.results}/{self.name}"
        self.notices: list[str] = []
        self.jobs: dict[str, Job] = {}
        self.items: dict[str, dict[str, Any]] = {}
        """Each item's tidy table, caption and figure, by name."""
        self._data = {role: self._resolve(role, one) for role, one in self.study.data.items()}
        self._outputs: dict[str, list[str]] = {}

        steps = {
            "calibration": (f"{config.results}/calibration/{self.name}", self.study.calibrations),
            "experiment": (f"{self.folder}/experiments", self.study.experiments),
            "item": (self.folder, self.study.items),
        }
        for kind, (folder, section) in steps.items():
            for name, step in section.items():
                try:
                    check_step(step)
                    add = self._add_item if kind == "item" else self._add_parts
                    add(folder, name, step, {"paper": self.name, kind: name})
                except InputError as error:
                    raise InputError(f"{path}: {name}: {error}") from None

    def _resolve(self, role: str, stand_in: TrackSource) -> dict[str, Any]:
        source = self.config.original_data.get(role, stand_in)
        files = [str(path) for path in files_of(source)]
        if source.files:
            origin, description = "original", "the data named in the config"
        elif files:
            folders = dict.fromkeys(name.split("/")[0] for name in source.public)
            origin, description = "public", f"the public stand-in {', '.join(folders)}"
        elif source.simulate:
            origin, description = "simulated", "a simulated stand-in"
        elif source.public:
            origin, description = "absent", "no data"
        else:
            raise InputError(f"study {self.name}: give data '{role}' files, public or simulate.")
        if source.public and not files:
            consequence = "a simulation stands in" if source.simulate else "its rows are not run"
            self.notices.append(absence_notice(f"Study {self.name}", source, consequence))
        described = source.model_dump(mode="json")
        return {"origin": origin, "description": description, "files": files, "source": described}

    def _add_parts(self, folder: str, name: str, step: Step, wildcards: dict[str, str]) -> None:
        parts = split_parameters(step)
        self._outputs[name] = [f"{folder}/{name}.{part}.csv" for part in parts]
        for output, (part, parameters) in zip(self._outputs[name], parts.items(), strict=True):
            job = self._job(name, step, "study_steps", {"parameters": parameters})
            self.jobs[output] = replace(job, wildcards=wildcards | {"part": part})

    def _add_item(self, folder: str, name: str, step: Step, wildcards: dict[str, str]) -> None:
        published, caption = comparison(self.name, self.study, name)
        step = step.model_copy(update={"caption": caption})
        task = {
            "parameters": step.parameters,
            "title": f"{self.name}, {name}",
            "caption": caption,
            "published": published.model_dump(mode="json"),
        }
        stem, is_figure = f"{folder}/{name}", name.startswith("figure")
        further = (".md", ".png", ".pdf") if is_figure else (".md",)
        self.jobs[f"{stem}.csv"] = replace(
            self._job(name, step, "study_items", task),
            wildcards=wildcards,
            further_outputs=tuple(stem + suffix for suffix in further),
        )
        figure = f"{stem}.png" if is_figure else None
        self.items[name] = {"table": f"{stem}.csv", "caption": step.caption, "figure": figure}

    def _job(self, name: str, step: Step, runner: str, task: dict[str, Any]) -> Job:
        scaled = round(step.replicates * self.config.replicate_share)
        replicates = max(scaled, min(step.replicates, _FEWEST_SCALED_REPLICATES))
        needs = {needed: self._outputs[needed] for needed in step.needs}
        data = {role: self._data[role] for role in step.data}
        runners = [runner, *["study_data"] * bool(data)]
        return Job(
            inputs=[path for paths in needs.values() for path in paths],
            track_files=[path for one in data.values() for path in one["files"]],
            task={
                "name": f"{self.name}.{name}",
                "run": step.run,
                "seed": self.config.seed,
                "replicates": replicates,
                "needs": needs,
                "data": data,
                **task,
            },
            code=step_digest(step, [f"trackswitch.pipeline.{one}" for one in runners]),
            seconds=10 + replicates * step.ms_per_replicate / 1000,
            caption=f"{step.caption} Seed {self.config.seed}.",
        )
