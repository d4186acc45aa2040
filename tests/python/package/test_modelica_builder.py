"""Runs both cells of each row of docs/modelica-builder.md."""

import os
import re
import shutil
from pathlib import Path

import moxml
import pytest
from modelica_builder.model import Model
from modelica_builder.modelica_project import ModelicaProject
from modelica_builder.package_parser import PackageParser
from support import ROOT

PAGE = (ROOT / "docs/modelica-builder.md").read_text()
ROWS = re.findall(r"^\| `(.*)` \| `(.*)` \|$", PAGE, re.MULTILINE)
THEIR_NAMES, OUR_NAMES, SHARED_NAMES = PAGE.split("```python\n")[1].split("```")[0].split("\n\n")
IMPORTS = {
    it.__name__: it
    for it in (os, Model, ModelicaProject, PackageParser, moxml, moxml.Expression, moxml.Part)
}


def outcome(here, folder, names, cell, save):
    """The value of a cell that is an expression, once its edits are saved."""
    shutil.copytree(here / "fixtures/Site", here / folder / "Site")
    os.chdir(here / folder)
    scope = dict(IMPORTS)
    exec(f"{names}\n{SHARED_NAMES}", scope)  # noqa: S102
    try:
        code = compile(cell, "cell", "eval")
    except SyntaxError:
        code = compile(cell, "cell", "exec")
    value = eval(code, scope)
    exec(save, scope)  # noqa: S102
    return value


@pytest.mark.filterwarnings("error::moxml.SourceWarning")
@pytest.mark.parametrize(("theirs", "ours"), ROWS, ids=[row[0][:40] for row in ROWS])
def test_a_row(here, monkeypatch, theirs, ours):
    # For the icon that the template of a package has.
    icons = "package Modelica package Icons package Package end Package; end Icons; end Modelica;"
    (here / "Modelica.mo").write_text(icons)
    monkeypatch.setenv("MODELICAPATH", str(here))
    save = "package.save()" if "save" in theirs else "model.save(); package.save()"
    expected = outcome(here, "theirs", THEIR_NAMES, theirs, save)
    value = outcome(here, "ours", OUR_NAMES, ours, "library.save()")
    assert moxml.diff(here / "theirs", here / "ours", min_impact="documentation").classes == []
    orders = [Path(here, side, "Site/package.order").read_text() for side in ("theirs", "ours")]
    assert "Stock" in ours or orders[0].split() == orders[1].split()
    if re.search(r"\.get_|\.order", theirs):
        assert value == expected is not None
    elif ours != "library.save()":
        assert moxml.diff(here / "fixtures/Site", here / "ours/Site")


def test_every_operation_has_a_row():
    reading_only = {"execute", "load", "parse_within_statement", "pretty_print_tree"}
    owners = (Model, PackageParser, ModelicaProject)
    operations = {name for it in owners for name in vars(it) if name[0].islower()}
    used = {name for theirs, _ in ROWS for name in re.findall(r"\.(\w+)", theirs)}
    assert operations - reading_only - used == set()
