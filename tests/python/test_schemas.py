"""The XSD, the DTD and `moxml to-mo` agree on what a document is."""

import copy
import json
import random
import re
import shutil
import tomllib

import jsonschema
import pytest
from lxml import etree
from support import (
    DTD,
    EVERY_ELEMENT,
    PLANT,
    ROOT,
    SOURCES,
    XSD,
    refusal,
    run,
    short_name,
    to_mo,
    to_xml,
)

ELEMENTS = sorted(it.name for it in DTD.iterelements())
ATTRIBUTES = sorted({it.name for element in DTD.iterelements() for it in element.iterattributes()})


@pytest.mark.parametrize("option", ["", "--bare", "--positions", "--bundle"])
@pytest.mark.parametrize("path", SOURCES, ids=short_name)
def test_documents_are_valid(path, option):
    tree = to_xml(path, *option.split())
    XSD.assertValid(tree)
    DTD.assertValid(tree)


def test_one_file_and_a_bundle_use_every_element(tmp_path):
    library = shutil.copytree(PLANT, tmp_path / "Plant")
    (library / "Resources/Empty").mkdir()
    trees = [to_xml(EVERY_ELEMENT), to_xml(library, "--bundle")]
    # This one is only ever read.
    trees.append(etree.fromstring(in_class('<hook name="more" required="true"/>')))
    for tree in trees:
        XSD.assertValid(tree)
        DTD.assertValid(tree)
    assert sorted({it.tag for tree in trees for it in tree.iter()}) == ELEMENTS


def in_class(members: str) -> str:
    definition = f'<definition ident="M" restriction="model">{members}</definition>'
    return f'<program version="1">{definition}</program>'


def in_component(children: str) -> str:
    return in_class(f'<component ident="x" type="Real">{children}</component>')


def as_value(expression: str) -> str:
    return in_component(f"<modification_equals>{expression}</modification_equals>")


ONE = '<integer_literal value="1"/>'

WRONG_SHAPES = {
    "unknown element": in_class("<variable/>"),
    "unknown attribute": in_class('<component ident="x" type="Real" colour="red"/>'),
    "attribute of another element": in_class('<extends type="B" ident="x"/>'),
    "missing attribute": in_class('<component ident="x"/>'),
    "unknown keyword": in_class('<component ident="x" type="Real" variability="fixed"/>'),
    "flag that is a number": in_class('<component ident="x" type="Real" final="1"/>'),
    "text": in_class("Real x;"),
    "later version": '<program version="2"/>',
    "component outside a class": '<program version="1"><component ident="x" type="T"/></program>',
    "expression as a member": in_class(ONE),
    "members of a short class": in_class('<derived type="B"/><extends type="C"/>'),
    "empty equation": in_class("<equation/>"),
    "statement as an equation": in_class("<equation><alg_break/></equation>"),
    "connected literals": in_class(f"<equation><equ_connect>{ONE * 2}</equ_connect></equation>"),
    "children out of order": in_component(f"<comment/><conditional>{ONE}</conditional>"),
    "no subscripts": in_component("<array_subscripts/>"),
    "two values": as_value(ONE * 2),
    "one factor": as_value(f"<mul>{ONE}</mul>"),
    "three terms": as_value(f"<add>{ONE * 3}</add>"),
    "no else": as_value(f"<if>{ONE}<then>{ONE}</then></if>"),
    "colon as a value": as_value("<colon/>"),
}

# A DTD knows nothing about the spelling of a value.
WRONG_VALUES = {
    "name with a space": in_class('<component ident="x y" type="Real"/>'),
    "empty name": in_class('<component ident="" type="Real"/>'),
    "type that ends in a dot": in_class('<component ident="x" type="A."/>'),
    "dotted reference": as_value('<component_reference ident="a.b"/>'),
    "signed literal": as_value('<integer_literal value="-1"/>'),
    "fraction as an integer": as_value('<integer_literal value="1.5"/>'),
    "word as a real": as_value('<real_literal value="pi"/>'),
    "count that is a word": as_value('<integer_literal value="1" parentheses="two"/>'),
}


def test_the_frame_of_the_wrong_trees_is_right():
    tree = etree.fromstring(as_value(ONE))
    assert XSD.validate(tree) and DTD.validate(tree)
    assert to_mo(tree) == "model M\n  Real x = 1;\nend M;\n"


@pytest.mark.parametrize("fault", WRONG_SHAPES | WRONG_VALUES)
def test_a_wrong_tree_is_rejected(fault):
    tree = etree.fromstring((WRONG_SHAPES | WRONG_VALUES)[fault])
    assert not XSD.validate(tree)
    assert DTD.validate(tree) == (fault in WRONG_VALUES)
    assert "error" in refusal(tree)


VALUES = ["", " ", "true", "false", "0", "1", " 1", "+1", "-1", "1.5", "1e", "x", "x ", "a.b", ".a"]
VALUES += ["'q'", "'", "é", "end", "public", "unary", "model", "99999999999999999999"]


def mutate(tree, chance: random.Random):
    """Spares the root, where a missing `version` would select an older form."""
    elements = list(tree.iterdescendants())
    element, other = chance.choice(elements), chance.choice(elements)
    own = sorted(element.attrib) or ["info"]
    match chance.randrange(9):
        case 0:
            element.getparent().remove(element)
        case 1:
            element.addnext(copy.deepcopy(element))
        case 2:
            element.insert(chance.randint(0, len(element)), copy.deepcopy(other))
        case 3:
            element.getparent().insert(0, element)
        case 4:
            element.tag = chance.choice(ELEMENTS)
        case 5:
            element.attrib.pop(chance.choice(own), None)
        case 6:
            element.set(chance.choice(own), chance.choice(VALUES))
        case 7:
            element.set(chance.choice(ATTRIBUTES), chance.choice(VALUES))
        case 8:
            element.text = chance.choice(["1", "x"])


@pytest.mark.parametrize("seed", range(4))
def test_to_mo_rejects_every_mutant_that_the_xsd_rejects(seed, tmp_path):
    chance = random.Random(seed)
    classes = to_xml(EVERY_ELEMENT).xpath("definition/definition")
    seeds = [to_xml(path) for path in SOURCES]
    for definition in classes:
        seeds.append(etree.Element("program", version="1"))
        seeds[-1].append(definition)
    weights = [len(list(tree.iter())) for tree in seeds]

    (tmp_path / "xml").mkdir()
    rejected = {}
    for number, tree in enumerate(chance.choices(seeds, weights, k=1000)):
        mutant = copy.deepcopy(tree)
        mutate(mutant, chance)
        if not XSD.validate(mutant):
            rejected[f"m{number}.mo.xml"] = XSD.error_log[0].message
            (tmp_path / f"xml/m{number}.mo.xml").write_bytes(etree.tostring(mutant))
    assert len(rejected) > 400

    done = run("to-mo", tmp_path / "xml", "-o", tmp_path / "mo")
    assert done.returncode in (1, 2)
    refused = set(re.findall(r"(m\d+\.mo\.xml)[:\d]* error", done.stderr.decode()))
    assert {name: why for name, why in rejected.items() if name not in refused} == {}
    assert list(tmp_path.glob("mo/*")) == []


def test_the_schema_for_recipes_takes_ours_and_no_misspelt_key():
    schema = jsonschema.Draft7Validator(
        json.loads((ROOT / "schemas/recipe.schema.json").read_text())
    )
    recipes = [path.read_text() for path in ROOT.glob("fixtures/recipes/**/*.toml")]
    assert len(recipes) > 15
    for recipe in recipes:
        schema.validate(tomllib.loads(recipe))
        assert not schema.is_valid(tomllib.loads(recipe.replace("op = ", "clas = 1\nop = ", 1)))
        assert not schema.is_valid(tomllib.loads(f"source = []\n{recipe}"))
