"""The export and the named queries, held against rdflib, owlrl and the XML."""

import json
import re
from collections import Counter
from io import BytesIO

import owlrl
import pytest
from lxml import etree
from rdflib import OWL, RDF, RDFS, Graph, Namespace
from rdflib.compare import isomorphic
from rdflib.query import Result
from support import CORPUS, PLANT, ROOT, moxml

MO = Namespace("urn:moxml:ontology#")
WORKSHOP = ROOT / "fixtures/ontology/Workshop.mo"
NAMED = re.findall(
    r"^\$ (\S+)(?: -p (\w+)=(\S+))?",
    (ROOT / "fixtures/ontology/named-queries.txt").read_text(),
    re.MULTILINE,
)


def export(path):
    graph = Graph().parse(data=moxml("to-rdf", path), format="turtle")
    graph.bind("mo", MO)
    return graph


@pytest.fixture(scope="module")
def workshop():
    return export(WORKSHOP)


@pytest.mark.parametrize("source", [WORKSHOP, PLANT], ids=lambda path: path.name)
@pytest.mark.parametrize("ending", ["nt", "rdf", "jsonld"])
def test_every_syntax_holds_the_same_graph(source, ending, tmp_path):
    file = tmp_path / f"export.{ending}"
    moxml("to-rdf", source, "-o", file)
    graph = Graph().parse(file)
    assert len(graph) > 500
    assert isomorphic(graph, export(source))


@pytest.mark.parametrize(("name", "parameter", "value"), NAMED)
def test_rdflib_answers_a_named_query_as_we_do(workshop, name, parameter, value):
    text = (ROOT / f"ontology/queries/{name}.rq").read_text()
    if parameter:
        kind = re.search(rf"^# \${parameter}: (\w+)", text, re.MULTILINE)[1]
        terms = {
            "class": f"<modelica:/{value}>",
            # The one in the fixture is inherited.
            "component": "<modelica:/Workshop.Tool#speed>",
            "text": json.dumps(value),
        }
        text = text.replace(f"${parameter}", terms[kind])
    options = ["-p", f"{parameter}={value}"] if parameter else []
    ours = moxml("query", WORKSHOP, "--named", name, *options, "--format", "json")
    rows = list(Result.parse(BytesIO(ours), format="json"))
    assert rows
    assert Counter(rows) == Counter(workshop.query(text))


@pytest.mark.parametrize("source", [WORKSHOP, PLANT], ids=lambda path: path.name)
def test_a_reasoner_infers_the_stored_hierarchy(source):
    graph = export(source)
    stored = set(graph.subject_objects(MO.inheritsFrom))
    graph.remove((None, MO.inheritsFrom, None))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    inferred = {
        (derived, base)
        for derived, base in graph.subject_objects(RDFS.subClassOf)
        if derived != base and derived.startswith("modelica:") and base.startswith("modelica:")
    }
    assert stored
    assert inferred == stored
    errors = [str(error) for _, predicate, error in graph if predicate.endswith("#error")]
    # owlrl takes zero for too small to be a double.
    assert [error for error in errors if "the literal '0.0'" not in error] == []


def test_the_vocabulary_explains_exactly_the_terms_in_use(workshop):
    vocabulary = Graph().parse(ROOT / "ontology/modelica.ttl")
    terms = {term for term in vocabulary.subjects() if term.startswith(MO)}
    for term in terms:
        assert vocabulary.value(term, RDFS.label) and vocabulary.value(term, RDFS.comment), term
    used = {*workshop.predicates(), *workshop.objects(None, RDF.type), MO.Dependency}
    assert {term for term in used if term.startswith(MO)} == terms


def count_in_xml(folder):
    """The number of base clauses of each class, by its full name."""
    counts = {}

    def visit(definition, outer):
        name = ".".join([*outer, definition.get("ident")])
        counts[name] = len(definition.xpath("extends | derived | pder | extended_class"))
        for nested in definition.findall("definition"):
            visit(nested, [name])

    for file in set(folder.rglob("*.mo.xml")) - set(folder.glob("Resources/**/*")):
        program = etree.parse(file).getroot()
        for definition in program.findall("definition"):
            visit(definition, [program.get("within")] if program.get("within") else [])
    return counts


@pytest.mark.parametrize("library", ["msl-4.1.0/Modelica", "buildings-13.0.0/Buildings"])
def test_the_classes_and_bases_of_a_public_library_are_those_in_its_xml(library, tmp_path):
    if not (CORPUS / library).is_dir() or not (CORPUS / "msl-4.1.0").is_dir():
        pytest.skip(f"the corpus has no {library}")
    moxml("to-xml", CORPUS / library, "--bare", "-o", tmp_path)
    query = f"""SELECT ?name (COUNT(?base) AS ?bases) {{
        ?class a <{OWL.Class}> ; mo:fullName ?name FILTER NOT EXISTS {{ ?class a mo:Dependency }}
        OPTIONAL {{ ?class rdfs:subClassOf ?base FILTER isIRI(?base) }}
    }} GROUP BY ?name"""
    others = CORPUS / "msl-4.1.0"
    answer = moxml("query", CORPUS / library, "-L", others, "-e", query, "--format", "json")
    rows = json.loads(answer)["results"]["bindings"]
    ours = {row["name"]["value"]: int(row["bases"]["value"]) for row in rows}
    counted = count_in_xml(tmp_path)
    print(f"{len(counted)} classes, {sum(counted.values())} bases")
    assert ours == counted
