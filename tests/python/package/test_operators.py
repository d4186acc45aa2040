"""Each operator gives the bytes of its recipe."""

import subprocess
import sys
from pathlib import Path

import moxml
import pytest
import support
from moxml import Expression, Part
from support import ROOT, files_of

CONTROL = "Plant.Examples.LevelControl"


def of_recipe(name):
    support.moxml("compose", f"fixtures/recipes/{name}.toml", "-o", "expected")
    return files_of("expected")


@pytest.mark.parametrize("name", ["engines", "extract", "mix"])
def test_the_programs_of_the_thesis(name):
    subprocess.run([sys.executable, f"fixtures/recipes/{name}.py", "out"], check=True)
    assert files_of("out") == of_recipe(name) != {}


def bind(library):
    values = {"tank.level.start": 0.5, "sewer.p": Expression("0.1*mains.p")}
    library[CONTROL].bind(values | {"@equation[1].right": 0.4})


def connect(library):
    library[CONTROL].disconnect("drain.b")
    library[CONTROL].connect("drain.b", "mains.port")


def create(library):
    for size, area in [("Small", 0.2), ("Large", 2)]:
        library.create(f"Study.{size}", extends=library[CONTROL], bind={"tank.area": area})


def declared(library):
    checks = Expression('assert(tank.level > 0, "Empty")')
    library["Template"].copy("HalfOpen").bind(opening=0.5, checks=checks)


def extend(library):
    library["Plant.Components.Tank"].extend(
        members='Real volume(unit="m3") "Of the water"', equations="volume = area*level"
    )


def generate(library):
    supply, valve, tank = (library[f"Plant.Components.{it}"] for it in ("Supply", "Valve", "Tank"))
    drive = {"name": "drive", "means": {"class": "Sensors.Gain", "bind": {"u": 1}}}
    driven = {"class": valve, "function": [drive], "connect": [("drive.y", "passage.opening")]}
    sinks = [{"class": supply, "ports": {"in": "port"}}, {"class": tank, "ports": {"in": "inlet"}}]
    designs = library.generate(
        "Designs.Line{n}",
        [
            {"name": "source", "means": {"class": supply, "ranges": {"p": [1e5, 2e5]}}},
            {"name": "passage", "means": [{"class": "Sensors.Flow"}, driven]},
            {"name": "sink", "means": sinks},
        ],
        connect=[("source.port", "passage.a"), ("passage.b", "sink.in")],
        exclude=[["Flow", "Tank"]],
    )
    assert [it.name for it in designs] == [f"Designs.Line{n}" for n in range(1, 7)]


def inline(library):
    library["Plant.Components.Valve"].inline()


def remove(library):
    library[CONTROL].remove("controller", "drain.k")


def rename(library):
    library["Plant.Components.Supply"].rename("Reservoir")
    library["Plant.Components.Tank"].rename("rim", member="height")


def splice(library):
    metered = library.create("Metered", extends=CONTROL)
    metered.splice("feed.b", "tank.inlet", Part("Sensors.Flow", "meter"))


def weave(library):
    for model in library.find(kind="model"):
        for valve in (it.name for it in model.components if it.type == "Plant.Components.Valve"):
            assertion = f'assert({valve}.dp >= 0, "Backflow through {valve}")'
            assert library.weave(model, equations=assertion) == [model]


def wrap(library):
    library["Plant.Components.Valve"].wrap(
        "PercentValve",
        instance="valve",
        adapt={"opening": Part("Sensors.Gain", "scale", {"k": 0.01})},
        rename={"opening": "percent"},
    )


PLANT, SENSORS = "fixtures/Plant", "fixtures/recipes/Sensors.mo"
PROGRAMS = [
    *((it, [PLANT], []) for it in (bind, connect, extend, inline, remove, rename, weave)),
    *((it, [], [PLANT, SENSORS]) for it in (create, generate, splice, wrap)),
    (declared, ["fixtures/recipes/Template.mo"], [PLANT]),
]


@pytest.mark.parametrize(
    ("program", "sources", "libraries"), PROGRAMS, ids=[it[0].__name__ for it in PROGRAMS]
)
def test_an_operator(program, sources, libraries):
    library = moxml.load(sources, libraries=libraries)
    program(library)
    library.save("out")
    assert files_of("out") == of_recipe(program.__name__)


def test_obfuscate_returns_the_mapping(plant):
    mapping = plant["Plant.Components.Controller"].obfuscate()
    plant.save("out")
    expected = of_recipe("obfuscate")
    rows = expected.pop("names.csv").decode().splitlines()[1:]
    assert files_of("out") == expected
    assert [",".join(pair) for pair in mapping.items()] == rows != []


def test_no_operator_is_left_out():
    recipes = {path.stem for path in (ROOT / "fixtures/recipes").glob("*.diff")}
    others = {"engines", "extract", "mix", "obfuscate"}
    assert {it[0].__name__ for it in PROGRAMS} | others == recipes


def test_a_recipe_runs_from_python():
    composed = moxml.compose(Path("fixtures/recipes/engines.toml"))
    assert composed.diff() == support.moxml("compose", "fixtures/recipes/engines.toml").decode()
    composed.save("out")
    assert files_of("out") == of_recipe("engines")
    with pytest.raises(moxml.RefusedError) as caught:
        moxml.compose("fixtures/recipes/wrong-type.toml")
    assert (caught.value.file.name, caught.value.line) == ("wrong-type.toml", 8)


def test_equations_are_removed_by_their_records(plant):
    tank = plant["Plant.Components.Tank"]
    tank.remove_equations([it for it in tank.equations if it.kind == "equality"])
    assert [it.kind for it in tank.equations] == ["call"]


def test_a_class_is_added_from_its_xml(plant):
    other = moxml.load()
    decay = other.add(plant["Plant.Decay"].to_xml())
    assert decay.to_modelica() == plant["Plant.Decay"].to_modelica()
    assert plant.add("type Id = Integer;", within=plant["Plant.Units"]).name == "Plant.Units.Id"
