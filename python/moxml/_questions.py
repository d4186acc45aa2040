"""Checks, queries and searches. Each takes a path or a `Library`, with its unsaved edits."""

from __future__ import annotations

from collections.abc import Mapping

from . import _native
from ._arguments import (
    AnyPath,
    InMemory,
    Name,
    Names,
    Paths,
    Strings,
    name_of,
    names,
    paths,
    question,
    source,
    strings,
)
from ._errors import warn
from ._records import Finding, Match, Rows, Usage


def check(
    path: AnyPath | InMemory,
    *,
    libraries: Paths = (),
    strict: bool = False,
    ignore: Strings = (),
    rules: Paths = (),
    data: Paths = (),
) -> list[Finding]:
    """What the rules of the language and of consistency find. Errors are returned, not raised.

    `strict` makes warnings errors, `ignore` switches rules off, `rules` are folders of your own,
    and `data` are RDF files to check too.
    """
    return _native.check(source(path, libraries, data), strict, strings(ignore), paths(rules))


def usages(path: AnyPath | InMemory, name: Name, *, libraries: Paths = ()) -> list[Usage]:
    """The references to the class, component or enumeration literal with this full name."""
    found, findings = _native.usages(source(path, libraries), name_of(name))
    warn(findings)
    return found


def query(
    path: AnyPath | InMemory,
    sparql: AnyPath | None = None,
    *,
    named: str | None = None,
    parameters: Mapping[str, object] | None = None,
    libraries: Paths = (),
    data: Paths = (),
) -> Rows:
    """Answers SPARQL text, the query in the file of a `Path`, or one of `named_queries`.

    It describes only what this query needs. For many queries, make a `Graph`.
    """
    asked = question(sparql, named, parameters)
    rows, report = _native.query(source(path, libraries, data), asked)
    warn(*report)
    return rows


def named_queries() -> dict[str, str]:
    """The queries that come with moxml, each with its text."""
    return dict(_native.named_queries())


def find(
    path: AnyPath | InMemory,
    text: str = "",
    *,
    kind: Strings = (),
    within: Names = (),
    extends: Names = (),
    parameter: Strings = (),
    connector: Names = (),
    libraries: Paths = (),
) -> list[Match]:
    """The classes that meet every condition, as for `moxml find`."""
    conditions = strings(kind), names(within), names(extends), strings(parameter), names(connector)
    found, report = _native.find(source(path, libraries), text, conditions)
    warn(*report)
    return found


class Graph:
    """The whole RDF graph of a path, or of a `Library` as it is now, for many queries."""

    def __init__(
        self, path: AnyPath | InMemory, *, libraries: Paths = (), data: Paths = ()
    ) -> None:
        self._origin = path
        self._native = _native.Graph(source(path, libraries, data))
        warn(*self._native.report())

    def query(
        self,
        sparql: AnyPath | None = None,
        *,
        named: str | None = None,
        parameters: Mapping[str, object] | None = None,
    ) -> Rows:
        """As `moxml.query`. Several threads can ask at once."""
        return self._native.rows(question(sparql, named, parameters))

    def __repr__(self) -> str:
        return f"<Graph of {self._origin}>"
