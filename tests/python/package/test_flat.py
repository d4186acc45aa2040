"""Flat models."""

import shutil

import moxml
import pytest
import support


def test_a_flat_model_is_that_of_the_command(control):
    flat = control.flatten()
    command = ["flatten", "fixtures/Plant", "--model", control.name]
    assert flat.to_modelica() == support.moxml(*command).decode()
    assert moxml.to_modelica(flat.to_xml()).split() == flat.to_modelica().split()
    assert sum(it.count for it in flat.equations) == flat.equation_count
    assert sum(it.is_unknown for it in flat.variables) == flat.unknown_count
    (level,) = (it for it in flat.variables if it.name == "tank.level")
    assert level.attributes == {"unit": "m", "start": 0.2, "fixed": True}
    assert (level.origin.file.name, level.origin.line, level.origin.instance) == (
        "Tank.mo",
        12,
        "tank",
    )
    assert flat.equations[-1].unknowns == ["drain.b.q", "sewer.port.q"]


def test_unsaved_edits_are_flattened_and_failures_kept_apart(plant):
    broken = plant["Plant.Decay"].copy("Broken")
    broken.extend(equations="x = {1, 2}")
    results = moxml.flatten_all(plant, ["Plant.Decay", broken, "Plant.Nothing"])
    assert [type(it) for it in results.values()] == [
        moxml.FlatModel,
        moxml.SourceError,
        moxml.UnknownNameError,
    ]
    with pytest.raises(moxml.SourceError, match="two sides") as caught:
        broken.flatten()
    assert caught.value.file.name == "Broken.mo"


def test_a_fault_is_found_refused_and_fixed(plant, control):
    surplus = "inlet.p = 23"
    strict = moxml.load("fixtures/Plant", analyze=True)
    for library in (plant, strict):
        library["Plant.Components.Tank"].extend(equations=surplus)
    with pytest.raises(moxml.RefusedError, match="equations and"):
        strict.save()
    assert [it.name for it in moxml.analyze(plant).faulty] == ["Plant.Components.Tank"]
    analyses = moxml.analyze(plant, control, html=True)
    assert (analyses[control].status, analyses[control].fixes[0].text) == ("over", surplus)
    assert surplus in analyses.to_html()
    with pytest.raises(moxml.Error, match="saved"):
        analyses.changes()


def test_the_only_fix_is_saved():
    shutil.copytree(support.ROOT / "fixtures/flat", "flat")
    moxml.analyze("flat", "Faults.Circuit").changes().save()
    assert moxml.analyze("flat", "Faults.Circuit").faulty == []
