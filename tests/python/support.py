"""Runs moxml, and the two XSLT processors behind one interface."""

import functools
import os
import subprocess
from pathlib import Path

import saxonche
from lxml import etree

ROOT = Path(__file__).resolve().parents[2]
MOXML = os.environ.get("MOXML") or str(ROOT / "target/release/moxml")
CORPUS = Path(os.environ.get("MOXML_CORPUS") or Path.home() / ".cache/moxml/corpus")
XSLT = ROOT / "xslt"
PLANT = ROOT / "fixtures/Plant"
EVERY_ELEMENT = Path(__file__).with_name("every_element.mo")
SOURCES = [
    EVERY_ELEMENT,
    *sorted(PLANT.rglob("*.mo")),
    *sorted(ROOT.glob("fixtures/cases/accept/*.mo")),
    *sorted(ROOT.glob("fixtures/cases/tolerate/*.mo")),
    *sorted(ROOT.glob("fixtures/classic/*/*.mo")),
]

XSD = etree.XMLSchema(file=str(ROOT / "schemas/modelicaxml.xsd"))
DTD = etree.DTD(str(ROOT / "schemas/modelicaxml.dtd"))


def short_name(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def run(*arguments, stdin: bytes = b"") -> subprocess.CompletedProcess:
    command = [MOXML, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, check=False)


def moxml(*arguments, stdin: bytes = b"") -> bytes:
    """The output of a run that must succeed."""
    done = run(*arguments, stdin=stdin)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def to_xml(source: str | Path, *options: str) -> etree._Element:
    """Converts Modelica text, or a file or library."""
    if isinstance(source, Path):
        return etree.fromstring(moxml("to-xml", *options, source))
    return etree.fromstring(moxml("to-xml", *options, "-", stdin=source.encode()))


def to_mo(tree: etree._Element) -> str:
    return moxml("to-mo", "-", stdin=etree.tostring(tree)).decode()


def refusal(tree: etree._Element) -> str:
    """What `to-mo` says about a document that it must refuse."""
    done = run("to-mo", "-", stdin=etree.tostring(tree))
    # A panic or a signal is a failure too, but not a refusal.
    assert done.returncode in (1, 2), done.stdout.decode() + done.stderr.decode()
    assert done.stdout == b""
    return done.stderr.decode()


class Terminated(Exception):
    """A stylesheet stopped with an error."""


@functools.cache
def compiled_by_libxslt(stylesheet: str) -> etree.XSLT:
    return etree.XSLT(etree.parse(str(XSLT / stylesheet)))


def libxslt(stylesheet: str, tree: etree._Element, parameters: dict | None = None) -> str:
    quoted = {name: etree.XSLT.strparam(value) for name, value in (parameters or {}).items()}
    try:
        return bytes(compiled_by_libxslt(stylesheet)(tree, **quoted)).decode()
    except etree.XSLTApplyError as error:
        raise Terminated(str(error)) from error


@functools.cache
def saxon_processor() -> saxonche.PySaxonProcessor:
    processor = saxonche.PySaxonProcessor(license=False)
    # By default its parser stops at 100 levels, and at 100,000 references such as `&lt;`.
    for limit in ("maxElementDepth", "maxGeneralEntitySizeLimit", "totalEntitySizeLimit"):
        feature = f"http://saxon.sf.net/feature/parserProperty?uri=jdk.xml.{limit}"
        processor.set_configuration_property(feature, "0")
    return processor


def saxon_document(tree: etree._Element) -> saxonche.PyXdmNode:
    return saxon_processor().parse_xml(xml_text=etree.tostring(tree).decode())


@functools.cache
def compiled_by_saxon(stylesheet: str) -> saxonche.PyXsltExecutable:
    compiler = saxon_processor().new_xslt30_processor()
    return compiler.compile_stylesheet(stylesheet_file=str(XSLT / stylesheet))


def saxon(stylesheet: str, tree: etree._Element, parameters: dict | None = None) -> str:
    executable = compiled_by_saxon(stylesheet)
    executable.clear_parameters()
    for name, value in (parameters or {}).items():
        executable.set_parameter(name, saxon_processor().make_string_value(value))
    document = saxon_document(tree)
    try:
        return executable.transform_to_string(xdm_node=document) or ""
    except saxonche.PySaxonApiError as error:
        raise Terminated(str(error)) from error


def files_of(folder: str | Path) -> dict[str, bytes]:
    paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
