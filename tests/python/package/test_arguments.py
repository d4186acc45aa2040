"""Arguments as people write them, rightly or not."""

import copy
from pathlib import Path

import moxml
import numpy as np
import pandas as pd
import pytest
from moxml import Expression, Part

PLANT = "fixtures/Plant"
TANK = "Plant.Components.Tank"


@pytest.fixture
def holder():
    members = "parameter Real x, v[:], t[:, :]; parameter Integer n;"
    return moxml.load().add(f"model Holder {members} end Holder;")


@pytest.mark.parametrize(
    ("hook", "given", "value"),
    [
        ("x", np.float32(0.1), 0.1),
        ("v", pd.Series([0.1, 0.2], dtype="float32"), [0.1, 0.2]),
        ("t", np.array([[0.1, 0.2]], dtype="float32"), [[0.1, 0.2]]),
        ("t", pd.DataFrame({"time": [0, 60], "y": np.float32([0.1, 3])}), [[0, 0.1], [60, 3]]),
        ("v", {"a": 1, "b": 2}.values(), [1, 2]),
    ],
)
def test_values_of_numpy_and_pandas(holder, hook, given, value):
    assert holder.bind({hook: given}).hook(hook).value == value


@pytest.mark.parametrize("kind", ["timedelta64[ns]", "datetime64[ns]"])
def test_a_time_is_no_number(holder, kind):
    times = np.array([5], dtype=kind)
    for values in ({"x": times[0]}, {"v": times}, {"t": pd.DataFrame({"time": times})}):
        with pytest.raises(moxml.RefusedError, match="seconds"):
            holder.bind(values)


def test_a_row_binds_by_its_labels(control):
    row = pd.Series({"area": 1.5, "height": 3})
    control.extend(Part(TANK, "spare", row))
    assert control.hook("spare.area").value == 1.5
    assert control.library[TANK].bind(row).hook("height").value == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.bind("k"), "a dict, not str"),
        (lambda it: it.bind({1: 2}), "a str, not int"),
        (lambda it: it.annotate(None), "Modelica code, not NoneType"),
        (lambda it: it.annotate({"experiment": {}}), "Modelica code, not dict"),
        (lambda it: it.extend("Real x"), "a Part, not str"),
        (lambda it: it.extend(Part("spare", it)), "a str, not Class"),
        (lambda it: it.extend(members=b"Real x"), "Modelica code, not bytes"),
        (lambda it: it.extend(connect="feed.a"), "a pair of connectors, not 'feed.a'"),
        (lambda it: it.extend(connect=["a", "b", "c"]), "a pair of connectors"),
        (lambda it: it.splice("feed.b", "tank.inlet", it), "a Part, not Class"),
        (lambda it: it.wrap("Outer", rename=["tank"]), "a dict, not list"),
        (lambda it: it[0], "a str, not int"),
        (lambda it: it.library.create("New", extends=[it]), "a Class or a full name, not list"),
        (lambda it: Expression(3), "as a str, not int"),
        (lambda it: moxml.load(b"Plant"), "a path, not bytes"),
        (lambda it: moxml.check([PLANT]), "a path, not list"),
        (lambda it: moxml.rename(it.library, TANK, "Vat"), "a path, not Library"),
        (lambda it: moxml.to_xml(Path("A.mo")), "the text of a file"),
        (lambda it: moxml.to_xml(None), "the text of a file"),
        (lambda it: moxml.to_rdf(PLANT, None), "a path, not NoneType"),
        (lambda it: moxml.transform(PLANT, "cat"), "a list of the program"),
    ],
)
def test_a_wrong_type_is_named(control, call, message):
    with pytest.raises(TypeError, match=message):
        call(control)
    assert control.library.changes() == []


def test_an_empty_path_is_not_the_current_folder(here, monkeypatch):
    monkeypatch.chdir(here / "fixtures")
    tank = moxml.load("Plant")[TANK].bind(area=3)
    before = tank.file.read_bytes()
    for call in (moxml.load, tank.library.save, moxml.compose("recipes/bind.toml").save):
        with pytest.raises(moxml.MissingFileError, match="empty"):
            call("")
    assert tank.file.read_bytes() == before


def test_one_may_stand_for_a_list_and_a_list_for_several(plant, control):
    first = control.connections[0]
    control.disconnect(first.left)
    control.extend(connect=first)
    control.extend(connect=("feed.a", "drain.a"))
    assert [it.right for it in control.connections[-2:]] == ["feed.a", "drain.a"]
    control.remove(["controller", "sewer"], "mains")
    assert [it.name for it in control.components] == ["feed", "drain", "tank"]
    assert len(plant.generate("Design{n}", {"name": "store", "means": {"class": TANK}})) == 1


def test_a_query_file_as_a_str(plant):
    Path("areas.rq").write_text('SELECT ?x { ?x mo:unit "m2" }')
    assert plant.query("areas.rq") == plant.query(Path("areas.rq")) != []
    assert plant.query("ASK { ?a ?b ?c } # as in any.rq") == [{"answer": True}]


def test_both_sides_of_a_diff_get_the_libraries(monkeypatch):
    seen, compare = [], moxml._native.compare
    monkeypatch.setattr(moxml._native, "compare", lambda *it: seen.extend(it[:2]) or compare(*it))
    moxml.diff("fixtures/Site", "fixtures/Site", libraries=iter([PLANT]))
    assert [it.libraries for it in seen] == [[PLANT], [PLANT]]


def test_a_bool_as_a_new_argument():
    Path("P.mo").write_text("package P record R Real a; end R; constant R r = R(1); end P;")
    assert "true" in moxml.add_component("P.mo", "P.R", "Boolean on", value=True).diff()


def test_what_only_looks_like_an_edit_or_a_copy_raises(control):
    with pytest.raises(AttributeError):
        control.k = 2
    with pytest.raises(moxml.Error, match=r"copy\(name\)"):
        copy.copy(control)


def test_handles_are_found_among_others(plant, control):
    assert control in plant["Plant.Examples"] and control not in plant["Plant.Components"]
    assert plant[TANK].hook("area") in set(plant[TANK].hooks())


def test_a_class_that_is_left_out_is_not_in_the_library():
    Path(PLANT, "Decay.mo").write_text("within Plant; model Decay Real; end Decay;")
    with pytest.warns(moxml.SourceWarning):
        assert "Plant.Decay" not in moxml.load(PLANT, strict=False)


def test_an_inherited_class_is_not_deleted_from_its_base():
    library = moxml.load()
    library.add("package Base model M end M; end Base;")
    library.add("package Heir extends Base; end Heir;")
    with pytest.raises(moxml.RefusedError, match=r"Base\.M"):
        del library["Heir.M"]
    assert "Base.M" in library


def test_a_handle_follows_its_class_into_a_base():
    outer = moxml.load().add("model Outer model Inner end Inner; end Outer;")
    inner = outer["Inner"]
    assert outer.extract("Base", "Inner")["Inner"] is inner


def test_added_text_has_lines_and_may_have_a_byte_order_mark():
    library = moxml.load()
    with pytest.raises(moxml.RefusedError) as caught:
        library.add("model A\n  Real x = ;\nend A;")
    assert (caught.value.line, caught.value.column) == (2, 12)
    assert library.add("\ufeffmodel A end A;").name == "A"
