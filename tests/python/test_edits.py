"""What an edit with an ordinary XML library does to the source."""

import pytest
from lxml.builder import E
from modelica_tokens import tokens
from support import refusal, to_mo, to_xml

SOURCE = """\
model M
  // About a
  parameter Real a   = 1 "first";  // beside a

  /* About b */
  Real b( start = 2 ); // beside b
  Real c;
equation
  c = a * b;
end M;
"""


def component(tree, name):
    return tree.find(f".//component[@ident='{name}']")


def test_a_changed_literal_changes_one_token():
    tree = to_xml(SOURCE)
    component(tree, "b").find(".//integer_literal").set("value", "300")
    assert to_mo(tree) == SOURCE.replace("start = 2", "start = 300")


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("a", '  // About a\n  parameter Real a   = 1 "first";  // beside a\n'),
        ("b", "\n  /* About b */\n  Real b( start = 2 ); // beside b\n"),
        ("c", "  Real c;\n"),
    ],
)
def test_a_deleted_component_takes_only_its_own_lines(name, lines):
    tree = to_xml(SOURCE)
    tree[0].remove(component(tree, name))
    assert lines in SOURCE
    assert to_mo(tree) == SOURCE.replace(lines, "")


def test_a_moved_component_takes_its_comments_along():
    tree = to_xml(SOURCE)
    component(tree, "c").addnext(component(tree, "a"))
    lines = '  // About a\n  parameter Real a   = 1 "first";  // beside a\n'
    assert to_mo(tree) == SOURCE.replace(lines, "").replace("equation", lines + "equation")


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("newline", ["\n", "\r\n"], ids=["lf", "crlf"])
@pytest.mark.parametrize("step", ["  ", "    ", "\t"], ids=["two", "four", "tab"])
def test_a_new_component_is_indented_like_its_neighbours(step, newline, place):
    def source(members):
        body = [step * 2 + member for member in members]
        return newline.join(["package P", step + "model M", *body, step + "end M;", "end P;", ""])

    members = ["Real a; // one", "Real b; // two"]
    tree = to_xml(source(members))
    tree[0][0].insert(place, E.component(ident="added", type="Integer"))
    members.insert(place, "Integer added;")
    assert to_mo(tree) == source(members)


def test_a_sum_under_a_product_gains_parentheses():
    tree = to_xml(SOURCE)
    product = tree.find(".//mul")
    product[1] = E.add(E.component_reference(ident="b"), E.integer_literal(value="1"))
    assert to_mo(tree) == SOURCE.replace("a * b", "a * (b + 1)")


@pytest.mark.parametrize(
    ("attribute", "value", "second"),
    [("type", "Integer", "Integer b;"), ("variability", "parameter", "parameter Real b;")],
)
def test_a_list_splits_when_its_members_disagree(attribute, value, second):
    tree = to_xml("model M\n  Real a, b;\nend M;\n")
    component(tree, "b").set(attribute, value)
    assert to_mo(tree) == f"model M\n  Real a;\n  {second}\nend M;\n"


@pytest.mark.parametrize(
    "layout",
    [
        "before(Real added;)",
        "after( /* a */ Real added; /* b */)",
        "after( // a\nReal added;\n)",
        "after( // a\rReal added;\n)",
        "after( // a␛000AReal added;\n)",
        "before(/* never closed )",
        "name( ) Real added;",
    ],
)
def test_code_in_layout_is_refused(layout):
    tree = to_xml(SOURCE)
    component(tree, "c").set("layout", layout)
    assert "layout" in refusal(tree)


@pytest.mark.parametrize("layout", ["before(// a\neof)", "name(// a\neof)", "after(// a\neof)"])
def test_a_comment_in_layout_cannot_swallow_code(layout):
    tree = to_xml(SOURCE)
    component(tree, "b").set("layout", layout)
    assert tokens(to_mo(tree)) == tokens(SOURCE)


@pytest.mark.parametrize(
    ("path", "attribute", "value"),
    [
        (".//component", "ident", "a; Real added"),
        (".//component", "ident", "'a'; Real 'added'"),
        (".//component", "ident", "a/**/"),
        (".//component", "ident", "equation"),
        (".//component", "type", "Real added; Real"),
        (".//component", "type", "input Real"),
        (".//component_reference", "ident", "a + 1"),
        (".//integer_literal", "value", "1; Real added = 2"),
        (".", "within", "P; model Added end Added"),
    ],
)
def test_code_in_a_name_or_number_is_refused(path, attribute, value):
    tree = to_xml(SOURCE)
    tree.find(path).set(attribute, value)
    assert f"`{attribute}`" in refusal(tree)


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        ('"; Real added "', r'"\"; Real added \""'),
        (r'\\"; Real added "', r'"\\\"; Real added \""'),
        ("␛0022; Real added ␛0022", r'"\"; Real added \""'),
        ("ends in \\", r'"ends in \\"'),
    ],
)
def test_code_in_a_string_is_escaped(value, printed):
    tree = to_xml(SOURCE)
    tree.find(".//string_literal").set("value", value)
    assert to_mo(tree) == SOURCE.replace('"first"', printed)
