"""Runs the `console` blocks of the manual. In their output, `...` stands for any lines."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support import MOXML, PLANT, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```console\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def commands(page):
    return [found for block in BLOCK.findall(page.read_text()) for found in COMMAND.findall(block)]


def pattern(shown):
    lines = shown.splitlines(keepends=True)
    return "".join("(?:.*\n)*" if line == "...\n" else re.escape(line) for line in lines)


@pytest.fixture
def scratch():
    """A stand-in for the root, from which cargo still finds the workspace."""
    (ROOT / "target").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        for name in ("fixtures", "schemas", "xslt"):
            shutil.copytree(ROOT / name, Path(folder, name))
        yield folder


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda p: p.name)
def test_commands_print_what_the_page_shows(page, scratch):
    if any("xsltproc" in command for command, _ in commands(page)) and not shutil.which("xsltproc"):
        pytest.skip("xsltproc is not installed")
    programs = [Path(MOXML).parent, Path(sys.executable).parent, os.environ["PATH"]]
    environment = os.environ | {
        "PATH": os.pathsep.join(map(str, programs)),
        "CARGO_INSTALL_ROOT": scratch,
        "CARGO_TERM_QUIET": "true",
    }
    for command, shown in commands(page):
        done = subprocess.run(
            command,
            shell=True,
            cwd=ROOT if command.startswith("cargo install") else scratch,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        assert re.fullmatch(pattern(shown), done.stdout), f"$ {command}\n{done.stdout}"
        assert (done.returncode == 0) != ("error[" in shown), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    text = re.sub(r"`[^`]*`", "", page.read_text())
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_benchmark_prints_its_ratios():
    command = [sys.executable, ROOT / "tests/benchmark/speed.py", PLANT, "--runs", "1"]
    command += ["--model", PLANT / "Examples/LevelControl.mo"]
    table = subprocess.check_output(command, env=os.environ | {"MOXML": MOXML}, text=True)
    assert re.search(r"^to-xml .* B/\d", table, re.MULTILINE)
    assert re.search(r"^to-mo, 10 copies .*\dx", table, re.MULTILINE)
