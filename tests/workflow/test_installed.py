"""The tutorial's commands, run from a wheel in a folder with a space, away from the checkout."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import trackswitch

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Return a working folder and an environment whose trackswitch is the wheel's."""
    folder = tmp_path_factory.mktemp("installed") / "my lab"
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    venv.create(folder / "env", symlinks=True)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = f"{folder / 'env/bin'}{os.pathsep}{environment['PATH']}"
    pip = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python", "install"]
    wheel = next(folder.glob("*.whl"))
    subprocess.run([*pip, "--no-deps", "--no-index", wheel], env=environment, check=True)
    # Borrow the dependencies. A folder added so does not bring the checkout's editable install.
    (packages,) = folder.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder, environment


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="the tutorial's commands are for a POSIX shell")
def test_the_tutorial_runs(shell):
    folder, environment = shell
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    script = ["python -c 'import trackswitch; assert \"my lab\" in trackswitch.__file__'"]
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        script.append(block if language == "sh" else f"python - <<'END'\n{block}END")
    subprocess.run(["bash", "-ec", "\n".join(script)], cwd=folder, env=environment, check=True)

    direct = trackswitch.load(folder / "my-project/first-look")
    through_workflow = trackswitch.load(folder / "my-project/results/datasets/tracks/auto")
    assert direct.changepoints["frame"].tolist() == through_workflow.changepoints["frame"].tolist()
    assert (direct.tracks["motion"] == "mixed").sum() >= 24  # The example has 28 such tracks.
    assert (folder / "my-project/results/datasets/tracks/auto/report.html").is_file()
    assert not (folder / "my-project/results/scorecard.csv").exists()
