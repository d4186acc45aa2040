"""Loading, walking, values, handles and saving."""

import copy
import json
import os
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import moxml
import numpy
import pytest
import support
from moxml import Expression
from support import CORPUS, files_of

HOLDER = """model Holder
  type Mode = enumeration(off, on);
  parameter Real r = 1, v[:] = {1}, m[2, 2] = [1, 2; 3, 4];
  parameter Integer i = 1;
  parameter Boolean b = false;
  parameter String s = "";
  parameter Mode mode = Mode.off;
end Holder;"""


@pytest.fixture
def holder():
    return moxml.load().add(HOLDER)


def test_classes_come_in_the_order_of_their_packages(plant):
    names = [it.name for it in plant]
    order = Path("fixtures/Plant/package.order").read_text().split()
    assert [it for it in names if it.count(".") == 1] == [f"Plant.{it}" for it in order]
    assert len(plant) == len(names) == len(plant.find())
    assert plant.classes == [plant["Plant"]]
    assert plant["Plant"]["Units"]["Area"] is plant["Plant.Units.Area"]
    assert "Plant.Units" in plant and "Plant.Unit" not in plant and 3 not in plant
    assert repr(plant) == "<Library Plant>"


def test_members_are_resolved_and_placed(plant, control):
    opening = control.component("feed.opening")
    assert (opening.type, opening.type_name) == (
        "Plant.Interfaces.RealInput",
        "Interfaces.RealInput",
    )
    assert (opening.prefixes, opening.is_connector) == (("input",), True)
    assert (opening.file.name, opening.line) == ("Valve.mo", 5)
    inherited = plant["Plant.Components.Valve"].equations[1]
    assert inherited.declared_in == "Plant.Interfaces.TwoPort"
    assert inherited.variables == {"a.q": "Plant.Units.FlowRate", "b.q": "Plant.Units.FlowRate"}
    assert control.annotations == {"experiment.StopTime": 300}
    assert [it.name for it in plant["Plant.Components.Tank"].parameters] == ["area", "height"]


def test_hooks_are_those_of_the_command(control):

    listed = support.moxml(
        "hooks", "fixtures/Plant", control.name, "--depth", 2, "--format", "json"
    )
    expected = [(it["name"], it["kind"], it["unit"]) for it in json.loads(listed)["hooks"]]
    assert [(it.name, it.kind, it.unit) for it in control.hooks(depth=2)] == expected


@pytest.mark.parametrize(
    ("hook", "given", "stored"),
    [
        ("r", -2.5e-9, -2.5e-9),
        ("r", Decimal("0.1"), 0.1),
        ("r", Fraction(1, 4), 0.25),
        ("r", numpy.float32(0.5), 0.5),
        ("r", Expression("2*i"), Expression("2*i")),
        ("i", numpy.int64(7), 7),
        ("b", numpy.True_, True),
        ("s", 'say "2*k" \\ ü\n', 'say "2*k" \\ ü\n'),
        ("s", Path("data") / "a.txt", "data/a.txt"),
        ("v", range(3), [0, 1, 2]),
        ("v", [], Expression("fill(0.0, 0)")),
        ("v", (1.5, Expression("r")), Expression("{1.5, r}")),
        ("m", numpy.eye(2), [[1.0, 0.0], [0.0, 1.0]]),
        ("mode", "on", Expression("Mode.on")),
    ],
)
def test_values_go_in_and_come_out(holder, hook, given, stored):
    holder.hook(hook).bind(given)
    assert repr(holder.hook(hook).value) == repr(holder.component(hook).value) == repr(stored)


def endless():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    ("hook", "given"),
    [
        ("i", 1.5),
        ("i", True),
        ("i", "8"),
        ("i", 10**30),
        ("r", None),
        ("r", float("nan")),
        ("r", 1j),
        ("r", Expression("1; Real more")),
        ("s", b"bytes"),
        ("s", "\ud800"),
        ("v", {1, 2}),
        ("v", endless()),
        ("m", [[1, 2], [3]]),
        ("mode", "auto"),
    ],
)
def test_a_wrong_value_is_refused_at_its_class(holder, hook, given):
    before = holder.to_modelica()
    with pytest.raises(moxml.RefusedError, match=f"hook `{hook}`") as caught:
        holder.bind({"b": True, hook: given})
    assert (caught.value.file.name, caught.value.line) == ("Holder.mo", 1)
    assert holder.to_modelica() == before


def test_an_unknown_name_is_a_key_error_with_a_suggestion(plant, control):
    with pytest.raises(KeyError, match="did you mean `Tank`"):
        plant["Plant.Components.Tnak"]
    for ask in (plant.__getitem__, plant.usages):
        with pytest.raises(moxml.UnknownNameError, match="Nope"):
            ask(".Plant.Nope")
    with pytest.raises(moxml.UnknownNameError, match="did you mean `area`"):
        control.hook("tank.aera")


def test_handles_follow_a_rename_and_a_move(plant):
    tank = plant["Plant.Components.Tank"]
    area = tank.hook("area")
    plant["Plant.Components"].rename("Parts")
    assert tank.name == "Plant.Parts.Tank"
    tank.rename("Plant.Examples.Vessel")
    area.bind(3)
    assert plant["Plant.Examples.Vessel"].component("area").value == 3


def test_a_stale_handle_raises(plant, control):
    hook = control.hook("tank.area")
    del plant["Plant.Examples"]
    # Another class of the same name is not the one that the handle had.
    plant.create("Plant.Examples.LevelControl")
    for use in (control.to_xml, lambda: control.name, lambda: hook.bind(1), lambda: hook.value):
        with pytest.raises(moxml.StaleError):
            use()
    assert "stale" in repr(control) and "stale" in repr(hook)


def test_a_hook_goes_stale_with_its_member(control):
    hook = control.hook("controller.setPoint")
    control.remove("controller")
    with pytest.raises(moxml.StaleError):
        hook.bind(1)


def test_a_handle_keeps_its_library_alive():
    assert moxml.load("fixtures/Plant")["Plant.Decay"].hook("k").value == 2


def test_nothing_is_written_before_save(plant, control):
    before = files_of("fixtures")
    control.copy("Other").bind({"tank.area": 3})
    assert [(it.path.name, it.before is None) for it in plant.changes()] == [
        ("Other.mo", True),
        ("package.order", False),
    ]
    assert "+  Tank tank(area=3);" in plant.diff()
    assert files_of("fixtures") == before
    plant.save()
    assert plant.diff() == ""
    control.bind({"tank.area": 4})
    plant.save()
    again = moxml.load("fixtures/Plant")["Plant.Examples"]
    assert [it.component("tank.area").value for it in again] == [4, 3]


def test_a_result_with_an_error_is_not_saved(plant, control):
    before = files_of(".")
    plant["Plant.Decay"].bind(k=3)
    plant["Plant.Components.Tank"].remove("height")
    for folder in (None, "out"):
        with pytest.raises(moxml.RefusedError, match="height") as caught:
            plant.save(folder)
        assert {it.file.name for it in caught.value.findings} == {"Tank.mo", "LevelControl.mo"}
    assert files_of(".") == before


def test_a_file_that_changed_on_disk_stops_the_whole_save(plant, control):
    plant["Plant.Decay"].bind(k=3)
    control.bind({"tank.area": 3})
    with open(control.file, "a") as file:
        file.write("// meanwhile\n")
    before = files_of(".")
    with pytest.raises(moxml.Error, match="LevelControl.mo"):
        plant.save()
    assert files_of(".") == before


def test_a_change_of_folder_does_not_matter(plant, here):
    os.chdir("fixtures/recipes")
    plant["Plant.Decay"].bind(k=3)
    plant.save()
    assert "k = 3" in (here / "fixtures/Plant/Decay.mo").read_text()


def test_a_syntax_error_has_its_place():
    Path("fixtures/Plant/Decay.mo").write_text("within Plant;\nmodel Decay\n  Real ;\nend Decay;\n")
    with pytest.raises(moxml.SourceError) as caught:
        moxml.load("fixtures/Plant")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file.name, error.line, error.column, error.rule) == ("Decay.mo", 3, 8, "syntax")
    assert str(error) == str(caught.value) and "Decay.mo:3:8: expected" in str(error)
    with pytest.warns(moxml.SourceWarning, match="Decay.mo:3:8") as warned:
        library = moxml.load("fixtures/Plant", strict=False)
    assert warned[0].filename == __file__
    assert "Plant.Decay" not in [it.name for it in library]


def test_a_missing_file_is_the_usual_error():
    with pytest.raises(FileNotFoundError, match="Nowhere.mo") as caught:
        moxml.load(Path("Nowhere.mo"))
    assert isinstance(caught.value, moxml.Error)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_library_is_not_copied_by_halves(plant):
    with pytest.raises(moxml.Error, match="load it again"):
        copy.copy(plant)


def test_every_class_of_the_standard_library_can_be_walked():
    msl = CORPUS / "msl-4.1.0"
    if not msl.is_dir():
        pytest.skip(f"there is no library at {msl}")
    library = moxml.load(msl / "Modelica", libraries=msl)
    members = [it for each in library for it in each.components]
    assert len(members) > 50_000
    assert [it for it in members if it.type is None] == []
