"""Every file of some real libraries, if they have been downloaded."""

import shutil
from pathlib import Path

import pytest
from lxml import etree
from modelica_tokens import tokens
from support import CORPUS, DTD, XSD, libxslt, moxml

LIBRARIES = [
    "msl-4.1.0",
    "msl-4.0.0",
    "msl-3.2.3",
    "msl-2.2.2",
    "buildings-13.0.0",
    "buildings-12.0.0",
    "compliance",
]


class Library:
    def __init__(self, sources: Path, xml: Path):
        self.sources, self.xml = sources, xml
        self.files = sorted(path.relative_to(sources) for path in sources.rglob("*.mo"))
        assert self.files

    def documents(self):
        for file in self.files:
            yield file, etree.parse(f"{self.xml / file}.xml").getroot()

    def has_tokens_of(self, file: Path, printed: str | bytes) -> bool:
        return tokens(printed) == tokens((self.sources / file).read_bytes())


@pytest.fixture(scope="module", params=LIBRARIES)
def library(request, tmp_path_factory):
    sources = CORPUS / request.param
    if not sources.is_dir():
        pytest.skip(f"{request.param} is not in {CORPUS}; MOXML_CORPUS names another folder")
    scratch = tmp_path_factory.mktemp(request.param)
    moxml("to-xml", sources, "-o", scratch / "xml")
    yield Library(sources, scratch / "xml")
    shutil.rmtree(scratch)


def test_every_document_is_valid(library):
    invalid = [
        (file, schema.error_log[0].message)
        for file, tree in library.documents()
        for schema in (XSD, DTD)
        if not schema.validate(tree)
    ]
    assert invalid == []


def test_the_stylesheet_prints_the_tokens_of_the_source(library):
    different = [
        file
        for file, tree in library.documents()
        if not library.has_tokens_of(file, libxslt("to-modelica.xslt", tree))
    ]
    assert different == []


def test_layout_holds_no_token(library):
    bare, printed = library.xml.with_name("bare"), library.xml.with_name("printed")
    for file, tree in library.documents():
        etree.strip_attributes(tree, "layout")
        (bare / file).parent.mkdir(parents=True, exist_ok=True)
        (bare / f"{file}.xml").write_bytes(etree.tostring(tree))
    moxml("to-mo", bare, "-o", printed)
    different = [
        file
        for file in library.files
        if not library.has_tokens_of(file, (printed / file).read_bytes())
    ]
    assert different == []
