import shutil

import moxml
import pytest
from support import ROOT


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """The current folder, with a copy of the fixtures and no library of the machine."""
    for name in ("Plant", "Site", "flat", "hybrid", "recipes", "upgrade"):
        shutil.copytree(ROOT / "fixtures" / name, tmp_path / "fixtures" / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MODELICAPATH", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.fixture
def plant():
    return moxml.load("fixtures/Plant")


@pytest.fixture
def control(plant):
    return plant["Plant.Examples.LevelControl"]
