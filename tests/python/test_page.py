"""The page of `moxml serve`, in headless Chromium."""

import contextlib
import os
import re
import shlex
import shutil
import socket
import subprocess
from urllib.parse import quote, urlencode

import pytest
from playwright.sync_api import expect
from support import MOXML, PLANT, ROOT, moxml

PIXEL = "R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw=="

FAMILY = """
package Family
  partial model Base
    parameter Real k = 1;
    parameter Real m(unit="kg") = 1;
    parameter Real n = 1;
    replaceable package Medium = Family;
  end Base;
  model Middle extends Base(k=2, m=2); end Middle;
  model Leaf
    extends Middle(final k=3, n(unit="s"));
  equation
    if (if k > 0 then true else false) then for i in 1:2 loop m = if k > 1 then 1 else 2; end for;
    else m = 0; end if;
  end Leaf;
  model Egg extends Hen; end Egg;
  model Hen extends Egg; end Hen;
  %s
end Family;
"""

# OTHER stands for a port that the test listens on, and that must hear nothing.
HOSTILE_DOCUMENTATION = f"""<html><head>
<base href="OTHER/"><link rel="stylesheet" href="OTHER/a.css">
<meta http-equiv="refresh" content="0; url=OTHER/">
<style>@import "OTHER/b.css"; body {{ display: none }}</style>
</head><body onload="window.ran = 1" background="OTHER/c.png">
<script>window.ran = 1</script><script src="OTHER/d.js"></script>
<p id="search" class="problem" onclick="window.ran = 1"
  style="position: fixed; inset: 0; background: url(OTHER/e.png); font-style: italic">Visible</p>
<a href="javascript:window.ran = 1">script link</a>
<a href=" jaVa&#9;script:window.ran = 1">disguised link</a>
<a href="data:text/html,x">data link</a> <a href="/sparql">own link</a>
<a href="OTHER/page" ping="OTHER/ping">outward link</a>
<a href="Modelica://Hostile.Target#part">class link</a>
<a href="modelica://Nowhere.Class">dead link</a>
<img src="OTHER/f.png" srcset="OTHER/g.png 2x" onerror="window.ran = 1" alt="remote" name="body">
<img src="modelica://Hostile/Resources/missing.png"><img src="modelica://Hostile/../../sparql">
<img src="modelica://Hostile/Resources/drawing.svg" alt="drawing" onload="window.ran = 1">
<img src="data:image/gif;base64,{PIXEL}" alt="inline">
<iframe src="OTHER/h" srcdoc="<script>parent.ran = 1</script>"></iframe>
<object data="OTHER/i"></object><embed src="OTHER/j"><video src="OTHER/k" autoplay></video>
<form action="OTHER/l"><input name="localName" autofocus onfocus="window.ran = 1"></form>
<svg onload="window.ran = 1"><image href="OTHER/m.png"/></svg>
<math><mtext><table><mglyph><style><img src=x onerror="window.ran = 1"></style></table></math>
<noscript><p title="</noscript><img src=x onerror='window.ran = 1'>"></noscript>
<table background="OTHER/n.png"><tr><td colspan="2">cell</td></tr></table>
{"<div>" * 600}
</body></html>"""
MARKUP = "<img src=x onerror=window.ran=1>"


@contextlib.contextmanager
def serving(*arguments):
    command = [MOXML, "serve", "--port", "0", *arguments]
    environment = os.environ | {"MODELICAPATH": ""}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.kill()


@pytest.fixture(scope="module")
def plant():
    with serving(PLANT) as url:
        yield url


@pytest.fixture(scope="module")
def family(tmp_path_factory):
    heirs = "".join(f"model M{number} extends Base; end M{number};" for number in range(100))
    packages = "".join(f"package {name} {heirs} end {name};" for name in "ABC")
    source = tmp_path_factory.mktemp("family") / "Family.mo"
    source.write_text(FAMILY % packages)
    with serving(source) as url:
        yield url


@pytest.fixture
def hostile(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        address = f"http://127.0.0.1:{other.getsockname()[1]}"
        info = HOSTILE_DOCUMENTATION.replace("OTHER", address).replace('"', '\\"')
        folder = tmp_path / "Hostile"
        (folder / "Resources").mkdir(parents=True)
        (folder / "Resources/drawing.svg").write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
            "<script>window.ran = 1</script></svg>"
        )
        (folder / "package.mo").write_text(f"""package Hostile "{MARKUP}"
          model Target annotation (Documentation(info="<html><a name=part>Part</a></html>"));
          end Target;
          model '{MARKUP}#?/%.' "{MARKUP}" extends Target;
            parameter String '<b>' = "{MARKUP}" "{MARKUP}";
            annotation (Documentation(info="Plain {MARKUP}"), obsolete="{MARKUP}");
          end '{MARKUP}#?/%.';
          annotation (version="{MARKUP}", Documentation(info="{info}"));
        end Hostile;""")
        with serving(folder) as url:
            yield url
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()


@pytest.fixture
def visit(browser):
    """Opens the page. It must ask no other origin, and log no error but the `refusals` named."""
    context = browser.new_context(viewport={"width": 1300, "height": 800})
    page = context.new_page()
    requests, errors, origins, expected = [], [], [], []
    context.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda it: it.type in ("error", "warning") and errors.append(it.text))

    def open_page(url, route="", refusals=()):
        origins.extend([url, f"blob:{url}", "data:"])
        expected.extend(f"status of {status}" for status in refusals)
        page.goto(f"{url}#/{route}")
        page.wait_for_selector(".sheet")
        return page

    yield open_page
    ran = page.evaluate("window.ran")
    context.close()
    assert ran is None
    assert [url for url in requests if not url.startswith(tuple(origins))] == []
    assert [error for error in errors if not any(part in error for part in expected)] == []


def section(page, title):
    return page.get_by_role("region", name=title)


def cells(page, name):
    return page.locator(f'tr[data-anchor="{name}"] td')


def test_the_tree_is_walked_with_the_keyboard(visit, plant):
    page = visit(plant)
    expect(page.locator("h1")).to_have_text("Plant1.0.0")
    page.get_by_role("treeitem", name="Plant").focus()
    for key in ["ArrowDown", "ArrowRight", "ArrowRight", "Enter"]:
        page.keyboard.press(key)
    expect(page).to_have_title("Plant.Components.Controller · moxml")
    expect(page.locator("#sidebar [aria-current]")).to_have_text("Controller")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("treeitem", name="Controller")).to_be_hidden()


def test_search_ranks_names_first_and_is_one_step_of_the_history(visit, plant):
    page = visit(plant)
    page.keyboard.type("/port")
    expect(page.locator(".hit strong")).to_have_text(["Port", "TwoPort", "Controller"])
    page.keyboard.press("Enter")
    expect(page).to_have_title("Plant.Interfaces.Port · moxml")
    page.go_back()
    expect(page.locator("#search")).to_have_value("port")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Plant")
    page.locator("#search").fill("turbulent comp.val")
    expect(page.locator(".hit strong")).to_have_text(["Valve"])
    page.keyboard.press("ArrowDown")
    expect(page.locator(".hit")).to_be_focused()
    page.locator("#search").fill("([\\")
    expect(page.locator("h1")).to_contain_text("0 classes")


def test_a_class_shows_what_it_has_and_who_uses_it(visit, plant):
    page = visit(plant, "class/Plant.Components.Tank")
    expect(page.locator(".facts")).to_contain_text("Plant/Components/Tank.mo:2")
    expect(section(page, "Documentation").locator("code")).to_have_text("area*level")
    expect(cells(page, "area")).to_have_text(["area", "Area", "0.5", "m2", "Cross section"])
    expect(section(page, "Connectors").locator(".name")).to_have_text(["inlet", "outlet", "level"])
    expect(section(page, "Equations")).to_contain_text("area*der(level) = inlet.q + outlet.q;")
    section(page, "Users").get_by_role("link", name="LevelControl").click()
    expect(cells(page, "tank").nth(2)).to_have_text("area = 0.8")
    page = visit(plant, "class/Plant.Components.signedRoot")
    expect(section(page, "Inputs").locator(".name")).to_have_text(["x", "smoothing"])
    page = visit(plant, "class/Plant.Nothing")
    expect(page.locator("h1")).to_have_text("There is no class Plant.Nothing")


def test_the_way_back_leads_to_the_same_place(visit, plant):
    page = visit(plant, "class/Plant.Components.Valve")
    section(page, "Inheritance").get_by_role("link", name="TwoPort").scroll_into_view_if_needed()
    position = page.locator("#view").evaluate("view => view.scrollTop")
    section(page, "Inheritance").get_by_role("link", name="TwoPort").click()
    expect(page.locator("h1")).to_have_text("TwoPortpartial model")
    # A browser may report the last scroll when the address has already changed.
    page.evaluate("onpopstate = () => view.dispatchEvent(new Event('scroll'))")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("Valve")
    assert page.locator("#view").evaluate("view => view.scrollTop") == position > 0


def test_defaults_are_those_in_force(visit, family):
    page = visit(family, "class/Family.Leaf")
    expect(cells(page, "k")).to_have_text(["kfinal", "Real", "3set here", "", ""])
    expect(cells(page, "m")).to_have_text(["m", "Real", "2set in Middle", "kg", ""])
    expect(cells(page, "n")).to_have_text(["n", "Real", "1", "s", ""])
    expect(section(page, "Classes")).to_contain_text("Medium")
    expect(page.locator(".statement > div")).to_have_text(
        [
            "if (if k > 0 then true else false) then",
            "for i in 1:2 loop",
            "m = if k > 1 then 1 else 2;",
            "end for;",
            "else",
            "m = 0;",
            "end if;",
        ]
    )


def test_hundreds_of_descendants_unfold_by_package(visit, family):
    page = visit(family, "class/Family.Base")
    graph = section(page, "Inheritance")
    expect(graph).to_contain_text("302 descendants")
    expect(graph.locator("svg .name")).to_have_text(["Base", "A", "B", "C", "Middle", "Leaf"])
    graph.get_by_role("button", name="Descendants in Family.B").press("Enter")
    expect(graph.locator("a.node")).to_have_count(2 + 14)
    graph.get_by_role("button", name="Show more").click()
    graph.get_by_role("link", name="Family.B.M50").click()
    expect(page).to_have_title("Family.B.M50 · moxml")
    page = visit(family, "class/Family.Egg")
    expect(page.locator("h1")).to_contain_text("Egg")


def test_a_named_query_gives_links_and_files(visit, plant):
    page = visit(plant, "query")
    page.get_by_role("link", name=re.compile("^descendants")).click()
    expect(page.get_by_label("$class")).to_be_focused()
    page.keyboard.type("TwoPort\n")
    expect(page.get_by_role("status")).to_contain_text("1 row")
    expect(page).to_have_url(f"{plant}#/query?named=descendants&class=TwoPort")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "modelica:/Plant.Components.Valve,model" in download.value.path().read_text()
    page.get_by_role("link", name="Plant.Components.Valve").click()
    expect(page.locator("h1")).to_contain_text("Valve")
    page.go_back()
    expect(page.get_by_role("status")).to_contain_text("1 row")


def test_the_editor_marks_a_fault_and_runs_every_form(visit, plant):
    page = visit(plant, "query", refusals=[400])

    def run(query):
        page.get_by_label("SPARQL").fill(query)
        page.keyboard.press("Control+Enter")

    run("SELECT *\n{ ?a mo:name '😀' ; nope:b ?c }")
    expect(page.get_by_role("alert")).to_contain_text("Line 2, column 20")
    expect(page.locator(".fault")).to_have_text("nope:b")
    run("ASK { ?it a mo:Model }")
    expect(page.locator(".output td")).to_have_text(["true"])
    run("CONSTRUCT WHERE { <modelica:/Plant.Units#rho> mo:description ?text }")
    expect(page.locator(".output td")).to_have_text(
        ["Plant.Units.rho", "mo:description", "Density of water at 20 °C"]
    )
    page.get_by_role("link", name="Plant.Units.rho").click()
    expect(page.locator("tr.target .name")).to_have_text("rho")


def test_a_narrow_dark_screen(visit, plant):
    page = visit(plant, "class/Plant.Components.Tank")
    page.set_viewport_size({"width": 360, "height": 640})
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(21, 24, 30)")
    assert page.locator("#view").evaluate("view => view.scrollWidth") == 360
    page.get_by_role("button", name="Packages").click()
    page.get_by_role("treeitem", name="Valve").click()
    expect(page.locator("#sidebar")).to_be_hidden()
    page.get_by_role("button", name="light and dark").click()
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")


def test_an_rdf_file_is_browsed_like_a_library(visit, tmp_path):
    moxml("to-rdf", PLANT, "-o", tmp_path / "plant.ttl")
    (tmp_path / "other.ttl").write_text("<urn:a> <urn:b> <javascript:window.ran=1> .")
    with serving(tmp_path / "plant.ttl") as url:
        expect(section(visit(url, "class/Plant.Components.Valve"), "Parameters")).to_be_visible()
    with serving(tmp_path / "other.ttl") as url:
        expect(visit(url).locator("h1")).to_have_text("No classes")
        page = visit(url, "query?" + urlencode({"q": "SELECT ?o { ?s ?p ?o }"}))
        page.locator(".output td a").click()
        expect(page.get_by_role("status")).to_contain_text("0 rows")


def test_hostile_documentation_is_only_text(visit, hostile):
    page = visit(hostile, "class/Hostile", refusals=[404])
    text = page.locator(".documentation")
    absent = ["remote", "missing.png", "sparql"]
    expect(text.locator(".absent-image")).to_contain_text(absent)
    for name, width in [("drawing", 9), ("inline", 1)]:
        expect(text.get_by_alt_text(name)).to_have_js_property("naturalWidth", width)
    names = "all => all.flatMap(it => [it.localName, ...it.getAttributeNames()])"
    assert set(text.locator("*").evaluate_all(names)) <= {
        *("a", "div", "img", "p", "span", "table", "tbody", "td", "tr"),
        *(
            "alt",
            "class",
            "colspan",
            "data-anchor",
            "href",
            "rel",
            "src",
            "style",
            "target",
            "title",
        ),
    }
    expect(text.get_by_text("Visible")).to_have_attribute("style", "font-style: italic;")
    expect(text.locator("a")).to_have_text(["outward link", "class link"])
    expect(text.get_by_text("outward link")).to_have_attribute("rel", "noopener noreferrer")
    for words in ["Visible", "script link", "disguised link", "dead link", "class link"]:
        text.get_by_text(words).click()
    expect(page).to_have_title("Hostile.Target · moxml")
    expect(page.locator(".target")).to_have_text("Part")


def test_an_image_that_is_opened_runs_no_script(browser, hostile):
    page = browser.new_page()
    assert page.goto(f"{hostile}images/Hostile/Resources/drawing.svg").ok
    assert page.evaluate("window.ran") is None
    page.close()


def test_hostile_names_are_only_text(visit, hostile):
    name = f"'{MARKUP}#?/%.'"
    for route in [
        "",
        "search?q=img",
        "query?named=descendants&class=Target",
        "class/Hostile.Target",
    ]:
        page = visit(hostile, route)
        page.locator("#view a", has_text=name).last.click()
        expect(page.locator("h1")).to_contain_text(name)
        assert quote("#?/%", safe="") in page.url
    expect(cells(page, "'<b>'")).to_have_text(["'<b>'", "String", f'"{MARKUP}"', MARKUP])
    expect(page.locator(".documentation")).to_have_text(f"Plain {MARKUP}")
    expect(page.locator("#view img, #view b, #sidebar img")).to_have_count(0)


def manual(pattern):
    return re.findall(pattern, (ROOT / "docs/serve.md").read_text(), re.MULTILINE)


def test_the_addresses_in_the_manual_lead_to_views(visit, plant):
    search, model, query = manual(r"^\| `/#/(.*?)`")
    expect(visit(plant, search).locator(".hit strong")).to_have_text(["Valve"])
    expect(visit(plant, model).locator("h1")).to_contain_text("Valve")
    expect(visit(plant, query).locator(".output")).to_contain_text("Plant.Components.Tank")


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_commands_in_the_manual_are_answered():
    (path,) = manual(r"^moxml serve (\S+)$")
    with serving(ROOT / path) as url:
        commands = [it.replace("http://127.0.0.1:8765/", url) for it in manual(r"^curl .*")]
        quiet = ["--silent", "--noproxy", "*"]
        rows, truth = (subprocess.check_output(shlex.split(it) + quiet) for it in commands)
    assert b"modelica:/Plant.Components.Valve,model" in rows
    assert b'"boolean":true' in truth
