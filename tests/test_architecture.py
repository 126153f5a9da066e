"""Imports point one way, the lists of pinned packages agree, and links lead somewhere."""

import ast
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "trackswitch"
LAYERS = [
    ["support"],
    ["records", "settings"],
    ["kernels"],
    ["model"],
    ["calibration", "simulate", "optics"],
    ["estimates"],
    ["io", "methods"],
    ["analysis"],
    ["summaries", "conditions", "plots"],
    ["report"],
    ["api"],
    ["studies"],
    ["pipeline"],
    ["cli"],
    ["__init__", "__main__"],
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}


def import_graph():
    """Each module's imports from the package, those inside functions and for typing included."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):  # The digests of code follow only `from` imports.
                assert not any(one.name.startswith("trackswitch") for one in node.names), module
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, module
                for one in node.names:
                    whole = f"{node.module}.{one.name}"
                    graph[module] |= {whole if whole in paths else node.module} & paths.keys()
    return graph


def test_imports_point_one_way():
    def height(module):
        return HEIGHT[f"{module}.__init__".split(".")[1]]

    graph = import_graph()
    assert not [(one, used) for one in graph for used in graph[one] if height(used) > height(one)]


def test_no_import_circle():
    graph = import_graph()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_the_conda_environment_has_every_dependency_at_its_pin():
    pins = {line.split()[0] for line in (ROOT / "envs/requirements.txt").read_text().splitlines()}
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert set(conda) <= pins
    assert {one.split("==")[0] for one in conda} == {
        re.match(r"[\w-]+", one)[0] for one in declared
    }


def test_the_manual_has_no_dead_link():
    dead = [
        (page.name, target)
        for page in [ROOT / "README.md", ROOT / "config/README.md", *(ROOT / "docs").rglob("*.md")]
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / target).exists()
    ]
    assert not dead


def test_a_job_starts_without_the_slow_parts_of_scipy():
    program = (
        "import sys, trackswitch.analysis.movie, trackswitch.simulate.movie, "
        "trackswitch.methods.sequential; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "trackswitch.model.fitting" in loaded
    assert not {"scipy.signal", "scipy.optimize", "scipy.stats"} & set(loaded)
