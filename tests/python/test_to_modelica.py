"""xslt/to-modelica.xslt"""

import copy
import itertools
import random
import re

import pytest
from lxml import etree
from lxml.builder import E
from modelica_tokens import tokens
from support import (
    PLANT,
    SOURCES,
    Terminated,
    compiled_by_libxslt,
    libxslt,
    short_name,
    to_mo,
    to_xml,
)

SHEET = "to-modelica.xslt"
BINARY = ["or", "and", "lt", "eq", "add", "sub_element_wise", "mul", "div", "pow"]


def with_values(expressions) -> etree._Element:
    components = (E.component(E.modification_equals(it), ident="x", type="T") for it in expressions)
    return E.program(E.definition(*components, ident="M", restriction="model"), version="1")


@pytest.mark.parametrize("path", SOURCES, ids=short_name)
def test_prints_the_tokens_of_the_source(xslt, path):
    assert tokens(xslt(SHEET, to_xml(path))) == tokens(path.read_bytes())


def test_indents_and_ignores_layout(xslt):
    source = """within P; model M "m" parameter Real a=1,b; /* gone */ protected model N Real c; end N;
        equation if a>0 then for i in 1:2 loop b=-a*i; end for; else b=0; end if; end M;"""
    assert xslt(SHEET, to_xml(source)).splitlines() == [
        "within P;",
        'model M "m"',
        "  parameter Real a = 1, b;",
        "protected",
        "  model N",
        "    Real c;",
        "  end N;",
        "equation",
        "  if a > 0 then",
        "    for i in 1:2 loop",
        "      b = -a*i;",
        "    end for;",
        "  else",
        "    b = 0;",
        "  end if;",
        "end M;",
    ]


def test_prints_the_programs_of_a_bundle_in_order(xslt):
    bundle = to_xml(PLANT, "--bundle")
    files = [PLANT / it for it in bundle.xpath("program/@file")]
    assert len(files) == len(list(PLANT.rglob("*.mo")))
    assert tokens(xslt(SHEET, bundle)) == [it for file in files for it in tokens(file.read_bytes())]


def test_refuses_an_older_form(xslt):
    with pytest.raises(Terminated):
        xslt(SHEET, E.program(E.definition(ident="M", restriction="model")))


def test_agrees_with_moxml_on_every_operator_in_every_place(xslt):
    def name():
        return E.component_reference(ident="a")

    shapes = [
        *(lambda it, tag=tag: E(tag, it, name()) for tag in [*BINARY, "range"]),
        *(lambda it, tag=tag: E(tag, name(), it) for tag in [*BINARY, "range"]),
        lambda it: E.sub(it, operation="unary"),
        lambda it: E("not", it),
        lambda it: E("if", it, E.then(name()), E("else", copy.copy(it))),
        lambda it: E.subscripted(it, E.array_subscripts(E.colon())),
        lambda it: E.member_access(it, ident="b"),
        lambda it: E.mul(it, name(), parentheses="3"),
    ]
    tree = with_values(outer(inner(name())) for outer, inner in itertools.product(shapes, shapes))
    assert tokens(xslt(SHEET, tree)) == tokens(to_mo(tree))


@pytest.mark.parametrize(
    ("path", "attribute", "value", "expected"),
    [
        (".", "info", "no token", "replaceable T[2] a, b, c constrainedby U;"),
        (".", "type", "V", "{T} a {U} replaceable V[2] b {U} {T} c {U}"),
        (".", "list", "9", "{T} a {U} {T} b {U} {T} c {U}"),
        (".", "final", "true", "{T} a {U} final {T} b {U} {T} c {U}"),
        (".", "visibility", "protected", "{T} a {U} protected {T} b {U} public {T} c {U}"),
        ("*/integer_literal", "value", "3", "{T} a {U} replaceable T[3] b {U} {T} c {U}"),
        ("*/constrainedby", "type", "V", "{T} a {U} {T} b constrainedby V; {T} c {U}"),
    ],
)
def test_splits_a_list_that_no_longer_agrees(xslt, path, attribute, value, expected):
    tree = to_xml("model M replaceable T[2] a, b, c constrainedby U; end M;")
    tree.find(".//component[@ident='b']").find(path).set(attribute, value)
    body = expected.format(T="replaceable T[2]", U="constrainedby U;")
    assert tokens(xslt(SHEET, tree)) == tokens(f"model M {body} end M;") == tokens(to_mo(tree))


def test_escapes_bare_quotes_and_a_final_backslash(xslt):
    chance = random.Random(1)
    values = ['"', "\\", '\\\\"', "\\" * 1001, "\\" * 1000 + '"', '"' * 5000]
    values += ["".join(chance.choices('\\\\"aé', k=chance.randrange(400))) for _ in range(300)]
    tree = with_values(E.string_literal(value=value) for value in values)

    def escaped(match):
        return match[0] if len(match[0]) == 2 else "\\" + match[0]

    expected = ['"' + re.sub(r'\\.?|"', escaped, value) + '"' for value in values]
    assert [it for it in tokens(xslt(SHEET, tree)) if it[0] == '"'] == expected
    assert [it for it in tokens(to_mo(tree)) if it[0] == '"'] == expected


def test_decodes_the_escape_character_wherever_it_falls(xslt):
    chance = random.Random(2)
    text = "".join(chance.choices(["␛", "␛241B", "x", "yz"], k=8000))
    source = f"model '␛' \"{text}\" end '␛';"
    assert tokens(xslt(SHEET, to_xml(source))) == tokens(source)


def test_leaves_a_control_character_escaped_and_warns():
    assert '"a␛000Cb"' in libxslt(SHEET, to_xml('model M "a\fb" end M;'))
    assert "control character" in str(compiled_by_libxslt(SHEET).error_log)


LARGE = {
    "array": "Real x = {" + ", ".join(["1"] * 50_000) + "};",
    "matrix": "Real x = [" + "; ".join(["1, 2"] * 20_000) + "];",
    "component list": "Real " + ", ".join(f"x{n}" for n in range(20_000)) + ";",
    "members": "Real x; annotation (a=1);" * 10_000 + "equation " + "x = 1;" * 20_000,
    "string": 'String s = "' + '<a href=\\"é\\">\\\\' * 50_000 + '";',
    "chain": "Real x = " + " + ".join(["1"] * 250) + ";",
    "dotted name": "Real x = " + ".".join(["a"] * 250) + ";",
}


@pytest.mark.parametrize("kind", LARGE)
def test_large_input(xslt, kind):
    source = f"model M {LARGE[kind]} end M;"
    assert tokens(xslt(SHEET, to_xml(source))) == tokens(source)
