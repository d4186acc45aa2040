"""xslt/find-parameters.xq"""

from lxml import etree
from support import PLANT, XSLT, saxon_document, saxon_processor, to_xml

SOURCE = """within Lib;
model M
  parameter Real plain = 1, modified(unit="m", start=3) = 2.5, unset;
  parameter Integer n = 4;
  constant Real c = 5;
  Real x = 6;
  R r(redeclare parameter Real other = 7);
  model N
    parameter Real inside(nominal=8) :=   -k;
  end N;
end M;
"""


def find(tree, type_name=None):
    query = saxon_processor().new_xquery_processor()
    query.set_context(xdm_item=saxon_document(tree))
    if type_name:
        query.set_parameter("type", saxon_processor().make_string_value(type_name))
    result = query.run_query_to_string(query_file=str(XSLT / "find-parameters.xq"))
    return etree.fromstring(result.encode())


def summary(found):
    return [
        (it.get("class"), it.get("name"), {part.tag: part.xpath(".//@*") for part in it})
        for it in found
    ]


def test_finds_real_parameters_with_their_values():
    assert summary(find(to_xml(SOURCE, "--positions"))) == [
        ("Lib.M", "plain", {"binding": ["1"]}),
        ("Lib.M", "modified", {"binding": ["2.5"], "start": ["3"]}),
        ("Lib.M", "unset", {}),
        ("Lib.M.N", "inside", {"binding": ["unary", "k"]}),
    ]


def test_another_type():
    assert summary(find(to_xml(SOURCE), "Integer")) == [("Lib.M", "n", {"binding": ["4"]})]
    assert summary(find(to_xml(SOURCE), "Boolean")) == []


def test_a_bundle():
    assert [(it.get("class"), it.get("name")) for it in find(to_xml(PLANT, "--bundle"))] == [
        ("Plant.Components.Controller", "gain"),
        ("Plant.Components.Valve", "k"),
        ("Plant.Decay", "k"),
    ]
