"""xslt/to-html.xslt"""

import lxml.html
import pytest
from support import EVERY_ELEMENT, PLANT, to_xml


def page(xslt, source, *options):
    return lxml.html.document_fromstring(xslt("to-html.xslt", to_xml(source, *options)))


def under(article, heading):
    (found,) = article.xpath("h2[. = $heading]/following-sibling::*[1]", heading=heading)
    return found


def rows(article, heading):
    return [[cell.text_content() for cell in row] for row in under(article, heading)[1:]]


def test_every_class_has_its_kind_name_and_description(xslt):
    html = page(xslt, EVERY_ELEMENT)
    heads = {it.get("id"): [part.text_content() for part in it[:3]] for it in html.iter("article")}
    classes = to_xml(EVERY_ELEMENT).xpath("//definition[not(parent::element_redeclaration)]")
    assert len(heads) == len(classes)
    assert heads["Samples.Every"] == ["encapsulated package", "Samples.Every", "Each element"]
    assert heads["Samples.Every.Vector"] == ["type", "Samples.Every.Vector", "three"]
    assert heads["Samples.Every.Pair.'+'.add"][0] == "pure function"
    literals = rows(html.get_element_by_id("Samples.Every.Size"), "Literals")
    assert literals == [["small", "S"], ["large", ""]]


def test_a_bundle_is_one_page_that_links_only_to_itself(xslt):
    html = page(xslt, PLANT, "--bundle")
    names = html.xpath("//article/@id")
    assert html.findtext(".//title") == names[0] == "Plant"
    assert names[1] == "Plant.Components"
    assert {link for _, _, link, _ in html.iterlinks()} == {f"#{name}" for name in names}
    assert html.xpath("//div[@class='info']//a/@href") == ["#Plant.Examples.LevelControl"]
    assert html.xpath("//script | //link | //*[@src]") == []


def test_a_model(xslt):
    valve = page(xslt, PLANT, "--bundle").get_element_by_id("Plant.Components.Valve")
    assert under(valve, "Base classes").xpath(".//a/@href") == ["#Plant.Interfaces.TwoPort"]
    assert rows(valve, "Parameters") == [
        ["Real", "k", "1e-4", "Flow at a drop of 1 Pa, when fully open"]
    ]
    assert rows(valve, "Connectors") == [
        ["Interfaces.RealInput", "opening", "its type", "From 0 (shut) to 1"]
    ]


def test_a_function(xslt):
    function = page(xslt, PLANT / "Components/signedRoot.mo").find(".//article")
    assert [row[1:3] for row in rows(function, "Inputs")] == [["x", ""], ["smoothing", "0.01"]]
    assert rows(function, "Outputs") == [["Real", "y", "", ""]]
    code = under(function, "Algorithms").text_content()
    assert code == "algorithm\n  y := x/(x^2 + smoothing^2)^0.25;\n"


def test_equations_of_a_nested_class_lose_their_depth_and_annotations(xslt):
    source = """package P model M parameter Real k(min=0) = 1 + 2;
        initial equation x = 0;
        equation if a < b then connect(a, b) annotation (Line()); end if; end M; end P;"""
    model = page(xslt, source).get_element_by_id("P.M")
    assert rows(model, "Parameters") == [["Real", "k(min=0)", "1 + 2", ""]]
    assert under(model, "Equations").text_content().splitlines() == [
        "initial equation",
        "  x = 0;",
        "equation",
        "  if a < b then",
        "    connect(a, b);",
        "  end if;",
    ]


def test_how_connectors_are_known(xslt):
    source = """package P
        connector Pin end Pin;
        connector Plug end Plug;
        package Interfaces record Data end Data; connector Bus end Bus; end Interfaces;
        model M
          import P.Interfaces.{Bus};
          record Plug end Plug;
          Pin pin; Bus bus; Far wired; Lib.Interfaces.Flange flange;
          Plug hidden; Interfaces.Data data; Far part; input Real u;
        equation
          connect(wired, part.p);
        end M;
        model N Far wired; end N; end P;"""
    html = page(xslt, source)
    model = html.get_element_by_id("P.M")
    assert {row[1]: row[2] for row in rows(model, "Connectors")} == {
        "pin": "its type",
        "bus": "its type",
        "wired": "a connection",
        "flange": "the name of its type (a guess)",
    }
    assert [row[1] for row in rows(model, "Components")] == ["hidden", "data", "part"]
    assert [row[1] for row in rows(model, "Inputs")] == ["u"]
    assert html.get_element_by_id("P.N").xpath("h2/text()") == ["Components"]


def test_descriptions_and_code_are_escaped(xslt):
    text = r"<script>a & \"b\"</script>"
    html = page(xslt, f'model M "{text}" parameter String s = "{text}" "{text}"; end M;')
    shown = '<script>a & "b"</script>'
    assert html.xpath("//script") == []
    assert html.find_class("description")[0].text == shown
    assert rows(html.find(".//article"), "Parameters")[0][2:] == [f'"{text}"', shown]


def documented(xslt, info: str):
    html = page(xslt, f'model M annotation (Documentation(info="{info}")); end M;')
    return html.find_class("info")[0]


@pytest.mark.parametrize("count", [1, 5000])
def test_documentation_is_html_with_its_escapes_decoded(xslt, count):
    paragraph = r"<p title=\"t\">\\n\t\'\?\w␛ &lt;<a href=\"modelica://M\">é</a></p>"
    info = documented(xslt, f'\n<HTML>" + "{paragraph * count}</HTML>')
    found = [(it.get("title"), it.text_content(), it[0].get("href")) for it in info]
    assert found == [("t", "\\n\t'?\\w␛ <é", "#M")] * count


def test_documentation_without_the_html_tag_is_plain_text(xslt):
    assert documented(xslt, r"a <b> c\nd").text == "a <b> c\nd"
