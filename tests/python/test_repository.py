"""The pre-commit hooks and the CI job of docs/git.md, in a library's repository."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import MOXML, PLANT, ROOT, moxml

HOOKS = ROOT / ".pre-commit-hooks.yaml"
CONFIG, WORKFLOW = map(
    yaml.safe_load, re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/git.md").read_text(), re.DOTALL)
)


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    folder = shutil.copytree(PLANT, tmp_path / "library/Plant").parent
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", f"{Path(MOXML).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("BASE", "HEAD")
    moxml("fmt", "Plant", "--write")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "First"]):
        subprocess.run([*git, *arguments], check=True)


def edit(name, old, new):
    path = Path("Plant", name)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def pre_commit(*arguments):
    command = [sys.executable, "-m", "pre_commit", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("given", [[{}, {}], CONFIG["repos"][0]["hooks"]])
def test_the_hooks_check_and_format(given):
    assert pre_commit("validate-manifest", HOOKS).returncode == 0
    # The binary at hand stands in for the one that pre-commit would build.
    pairs = zip(yaml.safe_load(HOOKS.read_text()), given, strict=True)
    hooks = [hook | own | {"language": "system"} for hook, own in pairs]
    Path("config.yaml").write_text(yaml.dump({"repos": [{"repo": "local", "hooks": hooks}]}))
    run = ["run", "-c", "config.yaml", "--files", "Plant/Units.mo", "Plant/Decay.mo"]
    assert pre_commit(*run).returncode == 0
    edit("Units.mo", "type Area =", "type   Surface =")
    done = pre_commit(*run)
    assert done.returncode == 1 and "Tank.mo" in done.stdout
    assert "type Surface =" in Path("Plant/Units.mo").read_text()


@pytest.mark.parametrize(
    ("old", "new", "failing"),
    [
        ("k = 2", "k = 3", []),
        ("-k*x", "-k*y", ["check"]),
        ("k = 2", "k  = 2", ["fmt"]),
        ("parameter Real k", "final parameter Real k", ["diff"]),
    ],
)
def test_the_job_fails_at_the_right_step(old, new, failing):
    edit("Decay.mo", old, new)
    steps = [step.get("run", "") for step in WORKFLOW["jobs"]["moxml"]["steps"]]
    codes = {
        step.split()[1]: subprocess.run(step, shell=True, check=False).returncode
        for step in steps
        if step.startswith("moxml ")
    }
    assert codes == {name: int(name in failing) for name in ("check", "fmt", "diff")}
