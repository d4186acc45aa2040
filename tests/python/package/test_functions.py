"""The functions give what the commands give."""

import json
import subprocess
from pathlib import Path

import moxml
import pandas
import pytest
import support
from support import SOURCES, files_of, short_name

PLANT = Path("fixtures/Plant")


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.filterwarnings("ignore::moxml.SourceWarning")
@pytest.mark.parametrize("path", SOURCES, ids=short_name)
def test_bytes_and_text_come_back(path):
    source = path.read_bytes()
    xml = moxml.to_xml(source)
    assert xml == support.moxml("to-xml", path)
    assert moxml.to_modelica(xml) == source
    text = moxml.to_modelica(xml.decode())
    assert moxml.to_modelica(moxml.to_xml(text)) == text


@pytest.mark.filterwarnings("ignore::moxml.SourceWarning")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_text_is_decoded_whatever_the_file_had(encoding):
    text = 'model A "20 °C"\r\nend A;'
    xml = moxml.to_xml(text.encode(encoding)).decode().replace("UTF-8", "UTF-16", 1)
    assert moxml.to_modelica(xml) == text


@pytest.mark.parametrize(
    ("function", "text"),
    [
        (moxml.to_xml, "model A\nReal ;\nend A;"),
        (moxml.format_text, "model A\nReal ;\nend A;"),
        (moxml.to_modelica, "<program version='1'>\n<oops/></program>"),
    ],
)
def test_bad_text_has_a_line(function, text):
    with pytest.raises(moxml.SourceError) as caught:
        function(text)
    assert caught.value.line == 2


def test_folders_come_back():
    assert moxml.convert_to_xml(PLANT, "all.xml", bundle=True) == []
    moxml.convert_to_modelica("all.xml", Path("restored"))
    assert files_of("restored") == files_of(PLANT)


def test_rdf_is_written_for_a_path_and_for_a_library(plant):
    moxml.to_rdf(PLANT, "a.nt")
    assert Path("a.nt").read_bytes() == support.moxml("to-rdf", PLANT, "--format", "n-triples")
    plant.create("Plant.Unsaved")
    moxml.to_rdf(plant, "b.nt")
    assert "<modelica:/Plant.Unsaved>" in Path("b.nt").read_text()


def test_check_returns_its_findings(plant):
    edit(PLANT / "Components/Valve.mo", "k*opening", "k*openin")
    fields = ("rule", "severity", "message", "line", "column")
    expected = json.loads(support.run("check", PLANT, "--format", "json").stdout)["findings"]
    found = moxml.check(PLANT)
    assert [[getattr(it, key) for key in fields] for it in found] == [
        [it[key] for key in fields] for it in expected
    ]
    assert found and moxml.check(PLANT, ignore=found[0].rule) == []


def test_questions_see_unsaved_edits(plant):
    plant.create("Plant.Pipe", extends="Plant.Interfaces.TwoPort")
    rows = plant.query(named="descendants", parameters={"class": plant["Plant.Interfaces.TwoPort"]})
    assert {row["descendant"] for row in rows} == {"Plant.Pipe", "Plant.Components.Valve"}
    assert "Plant.Pipe" in [it.class_name for it in plant.usages("Plant.Interfaces.TwoPort")]
    assert [it.name for it in moxml.find(PLANT, extends="TwoPort")] == ["Plant.Components.Valve"]
    assert [(it.name, it.status) for it in moxml.diff(PLANT, plant)] == [("Plant.Pipe", "added")]


def test_rows_are_for_pandas():
    Path("q.rq").write_text(
        "SELECT ?class (COUNT(?it) AS ?parts) (COUNT(?it) > 3 AS ?large) ?none"
        " { ?class a mo:Model ; mo:hasComponent ?it } GROUP BY ?class ?none ORDER BY ?class"
    )
    rows = moxml.Graph(PLANT).query(Path("q.rq"))
    assert rows == moxml.query(PLANT, Path("q.rq"))
    frame = pandas.DataFrame(rows).set_index("class")
    assert [str(it) for it in frame.dtypes] == ["int64", "bool", "object"]
    assert frame.loc["Plant.Examples.LevelControl", "parts"] == 6
    assert moxml.query(PLANT, "SELECT ?a { ?a a mo:Nothing }").columns == ["a"]
    assert "descendants" in moxml.named_queries()


def test_a_faulty_query_has_a_line():
    with pytest.raises(moxml.SourceError) as caught:
        moxml.query(PLANT, "SELECT ?a\n{ ?a ?b }")
    assert caught.value.line == 2


STATION, PUMPS = "fixtures/upgrade/Station.mo", "fixtures/upgrade/Pumps"
ROOT_FUNCTION = "Plant.Components.signedRoot"
SED = ["sed", 's/ident="k"/ident="rate"/']


@pytest.mark.filterwarnings("ignore::moxml.SourceWarning")
@pytest.mark.parametrize(
    ("call", "command"),
    [
        (
            lambda: moxml.rename(PLANT, ROOT_FUNCTION, "Plant.root"),
            ["rename", PLANT, ROOT_FUNCTION, "Plant.root"],
        ),
        (
            lambda: moxml.add_input(PLANT, ROOT_FUNCTION, "Real gain", value="1"),
            ["add-input", PLANT, ROOT_FUNCTION, "Real gain", "--value", "1"],
        ),
        (lambda: moxml.upgrade(STATION, PUMPS), ["upgrade", STATION, "--to", PUMPS]),
        (lambda: moxml.format(PLANT, width=60), ["fmt", PLANT, "--width", 60]),
        (lambda: moxml.transform(PLANT, SED), ["transform", PLANT, "--", *SED]),
    ],
)
def test_changes_are_previewed_and_then_saved(call, command):
    before, changes = files_of("."), call()
    assert changes.diff() == support.moxml(*command).decode() != ""
    assert files_of(".") == before
    changes.save()
    for change in changes:
        assert (change.path.read_bytes() if change.path.exists() else None) == change.after
    with pytest.raises(moxml.Error):
        changes.save()


def test_a_record_gets_a_component():
    Path("R.mo").write_text("package R record P Real a; end P; constant P p = P(1); end R;")
    moxml.add_component("R.mo", "R.P", "Real b", value="2").save()
    assert moxml.load("R.mo")["R"].hook("p").value == moxml.Expression("P(1, 2)")


def test_a_refused_rename_has_its_place():
    with pytest.raises(moxml.RefusedError) as caught:
        moxml.rename(PLANT, "Plant.Components.Tank.height", "area")
    assert caught.value.file.name == "Tank.mo"


def test_text_is_formatted():
    text = moxml.format_text("model A Real x; end A;")
    assert text == moxml.format_text(text) == "model A\n  Real x;\nend A;\n"


def test_a_revision_is_compared():
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "First"]):
        subprocess.run([*git, *arguments], check=True)
    old = moxml.Revision("HEAD", PLANT)
    assert not moxml.diff(old, PLANT)
    moxml.rename(PLANT, "Plant.Components.Tank", "Vessel").save()
    comparison = moxml.diff(old, PLANT, min_impact="breaking")
    assert [(it.old_name, it.status) for it in comparison] == [("Plant.Components.Tank", "renamed")]
    assert comparison.impact == "breaking" and "Vessel" in comparison.to_html()
    Path("to2.mos").write_text(comparison.to_conversion_script())
    assert not moxml.diff(old, PLANT, script="to2.mos")
    with pytest.raises(moxml.Error, match="only .*breaking"):
        moxml.diff(old, PLANT, min_impact="grave")


def version(a, b):
    return f"model M\n  P p(a={a}, b={b});\nend M;\n"


def test_text_is_merged():
    assert moxml.merge_text(version(1, 1), version(2, 1), version(1, 3)) == moxml.Merged(
        version(2, 3), []
    )
    merged = moxml.merge_text(version(1, 1), version(2, 1), version(3, 1), diff3=True)
    assert "|||||||" in merged.text and [it.line for it in merged.conflicts] == [2]


@pytest.mark.parametrize("inside", ["", "M.mo"])
def test_files_and_folders_are_merged(inside):
    for side, text in [("base", version(1, 1)), ("ours", version(2, 1)), ("theirs", version(1, 3))]:
        Path(side).mkdir()
        Path(side, "M.mo").write_text(text)
    merged = moxml.merge(*(Path(side, inside) for side in ("base", "ours", "theirs")))
    assert repr(merged) == "<MergedChanges to 1 file, 0 conflicts>"
    merged.save()
    assert files_of("ours") == {"M.mo": version(2, 3).encode()}
