"""Flat models."""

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
