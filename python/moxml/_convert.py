"""Modelica to ModelicaXML and back, and to RDF."""

from __future__ import annotations

import codecs
import re

from . import _native
from ._arguments import AnyPath, InMemory, Paths, Source, Text, checked_path, encoded, source
from ._errors import raise_errors, warn
from ._records import Finding

_DECLARED_ENCODING = re.compile(r"""\A(\ufeff?<\?xml[^>]*?)\s+encoding\s*=\s*["'][^"']*["']""")


def to_xml(text: Text, *, bare: bool = False, positions: bool = False) -> Text:
    """ModelicaXML for the text of a file. Give `bytes` to keep its encoding too.

    `bare` leaves out white space and comments, and `positions` adds lines and columns.
    """
    given = Source("<text>", encoded(text))
    return _like(text, *_native.to_xml(given, None, bare, positions, False))


def to_modelica(xml: Text) -> Text:
    """The text that a ModelicaXML document stands for. `bytes` come in the source's encoding."""
    # A `str` has been decoded, whatever its declaration says.
    document = encoded(_DECLARED_ENCODING.sub(r"\1", xml) if isinstance(xml, str) else xml)
    return _like(xml, *_native.to_modelica(Source("<xml>", document), None))


def convert_to_xml(
    path: AnyPath,
    output: AnyPath,
    *,
    bare: bool = False,
    positions: bool = False,
    bundle: bool = False,
) -> list[Finding]:
    """Converts a file or folder as `moxml to-xml` does, and returns the warnings.

    If a file has errors, the others are converted, and then it raises.
    """
    return _judged(_native.to_xml(Source(path), checked_path(output), bare, positions, bundle)[1])


def convert_to_modelica(path: AnyPath, output: AnyPath) -> list[Finding]:
    """The way back from `convert_to_xml`."""
    return _judged(_native.to_modelica(Source(path), checked_path(output))[1])


def to_rdf(path: AnyPath | InMemory, output: AnyPath, *, libraries: Paths = ()) -> list[Finding]:
    """Writes a path or a `Library` as RDF, in the syntax that the ending of `output` names."""
    return _judged(_native.to_rdf(source(path, libraries), checked_path(output))[1])


def _judged(report: tuple[list[Finding], list[str]]) -> list[Finding]:
    findings, notes = report
    warn(notes=notes)
    return raise_errors(findings)


def _like(given: Text, result: bytes, report: tuple[list[Finding], list[str]]) -> Text:
    warn(_judged(report))
    if not isinstance(given, str):
        return result
    return result.decode() if result.startswith(codecs.BOM_UTF8) else _native.decode(result)
