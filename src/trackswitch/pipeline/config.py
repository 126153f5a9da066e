"""The records of a workflow config and of a study file. docs/config.md describes every key."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from trackswitch.settings.options import METHOD_OPTIONS, ReadSettings, Settings
from trackswitch.settings.registry import DEFAULT_METHOD, METHODS
from trackswitch.simulate.scenario import Scenario
from trackswitch.support.errors import InputError, suggest
from trackswitch.support.validation import Record

NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_-]*"


def check_name(name: str) -> str:
    """Return ``name`` if it is safe in a path and in a command."""
    if not re.fullmatch(NAME_PATTERN, name):
        raise InputError(f"'{name}' names a folder, so use only letters, digits, - and _")
    return name


def _check_results(folder: str) -> str:
    if not folder or re.search(r"[{}]|<[a-z][a-z0-9_]*>", folder):
        raise InputError("name a folder without braces or a <word>, which Snakemake would fill in")
    return folder


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | dict) else value


Name = Annotated[str, BeforeValidator(str), AfterValidator(check_name)]
Texts = Annotated[tuple[str, ...], BeforeValidator(_as_list)]


class SimulatedGroup(Record):
    """Tracks drawn from one scenario."""

    tracks: int = Field(ge=1)
    scenario: Annotated[Scenario, BeforeValidator(Scenario.build)]


class TrackSource(ReadSettings):
    """Where tracks come from. ``simulate`` beside ``public`` serves when the files are absent."""

    files: Texts = ()
    public: Texts = ()
    simulate: Annotated[tuple[SimulatedGroup, ...], BeforeValidator(_as_list)] = ()

    @model_validator(mode="after")
    def _one_dimension(self) -> Self:
        if len({group.scenario.dimension for group in self.simulate}) > 1:
            raise ValueError("the scenarios under simulate must share one dimension")
        return self


class Dataset(TrackSource, Settings):
    """Tracks to analyse. Its settings hold for each of its methods that takes them."""

    samples: str | None = None
    methods: Annotated[tuple[str | dict[str, Any], ...], BeforeValidator(_as_list)] = ()

    @model_validator(mode="after")
    def _suit_the_method(self) -> Self:
        if sum(map(bool, (self.files, self.samples, self.public, self.simulate))) != 1:
            raise ValueError("give exactly one of files, samples, public and simulate")
        if self.methods and "method" in self.model_fields_set:
            raise ValueError("give method or methods, not both")
        self.analyses()
        return self

    def analyses(self, seed: int = 0) -> dict[str, Settings]:
        """Return the settings of each analysis, by the name of its result folder."""
        shared = {"seed": seed} | {
            name: getattr(self, name) for name in self.model_fields_set & {*Settings.model_fields}
        }
        unclaimed, analyses = set(shared) & METHOD_OPTIONS, {}
        for entry in self.methods or (self.method,):
            own = {"method": entry} if isinstance(entry, str) else dict(entry)
            method = str(own.setdefault("method", DEFAULT_METHOD))
            name = check_name(str(own.pop("name", method)))
            if name in analyses:
                raise ValueError(f"two analyses are called '{name}'; give one of them a name")
            foreign = METHOD_OPTIONS - {*METHODS.get(method, METHODS[DEFAULT_METHOD]).options}
            taken = {key: value for key, value in shared.items() if key not in foreign}
            analyses[name] = Settings.parse(taken | own)
            unclaimed &= foreign
        if unclaimed:  # No method takes these: object as the command line would.
            stray = {key: shared[key] for key in unclaimed}
            analyses[name] = Settings.parse(taken | own | stray)
        return analyses


class Step(Record):
    """One function call of a study."""

    run: str
    """module.function, within trackswitch.studies."""
    parameters: dict[str, Any] = {}
    needs: Texts = ()
    data: Texts = ()
    replicates: int = Field(1, ge=1)
    split: str | None = None
    """A list among the parameters, or under ``vary``, whose values each get a job of their own."""
    ms_per_replicate: float = Field(1.0, gt=0)
    """Rough cost of one job, from which its run time on a cluster is requested."""
    caption: str = ""


class Study(Record):
    """What to compute for one paper, or for scenarios of one's own."""

    title: str
    data: dict[Name, TrackSource] = {}
    calibrations: dict[Name, Step] = {}
    experiments: dict[Name, Step] = {}
    items: dict[Name, Step] = {}

    @model_validator(mode="after")
    def _refer_to_known_names(self) -> Self:
        earlier: list[str] = []
        for section in (self.calibrations, self.experiments, self.items):
            for name, step in section.items():
                for wanted, known in ((step.needs, earlier), (step.data, self.data)):
                    if missing := [one for one in wanted if one not in known]:
                        raise ValueError(
                            f"{name} refers to '{missing[0]}', which is not defined above it. "
                            + suggest(missing[0], known)
                        )
                if section is not self.items:
                    if name in earlier:
                        raise ValueError(f"two steps are called '{name}'; rename one")
                    earlier.append(name)
        return self


class Config(Record):
    """A workflow config. It runs only what it names."""

    results: Annotated[str, AfterValidator(_check_results)] = "results"
    seed: int = Field(0, ge=0)
    studies: Texts = ()
    replicate_share: float = Field(1.0, gt=0)
    original_data: dict[Name, TrackSource] = {}
    datasets: dict[Name, Dataset] = {}
    files_per_job: int = Field(40, ge=1)
    rules: Texts = ()


class _UniqueKeyLoader(yaml.SafeLoader):
    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key '{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> Any:
    """Read a YAML file, refusing a repeated key, which would silently replace the first."""
    try:
        return yaml.load(path.read_bytes(), Loader=_UniqueKeyLoader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the name.") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}. Correct the YAML there.") from None
    except yaml.YAMLError:
        raise InputError(f"{path}: this is not text in UTF-8. Save it as such.") from None
