"""Edits to files on disk. Each returns `Changes`, and nothing is written until those are saved."""

from __future__ import annotations

import numbers
import os
from collections.abc import Sequence
from typing import cast

from . import _native
from ._arguments import AnyPath, Code, Paths, Source, Text, code_of, encoded, mistaken, paths
from ._changes import Changes, Composed
from ._errors import Error, RefusedError, SourceError, raise_errors
from ._records import Finding


def rename(
    path: Paths,
    old: str,
    new: str,
    *,
    libraries: Paths = (),
    together: bool = False,
    conversion_script: AnyPath | None = None,
) -> Changes:
    """Renames what has the full name `old`, with every reference in one or more libraries.

    A full name as `new` moves a class. `together` also renames what must keep the same name, and
    `conversion_script` records the change for the library's users.
    """
    sources = _several(path, libraries)
    return _checked(*_native.rename(sources, old, new, together, conversion_script))


def add_component(
    path: Paths,
    record: str,
    declaration: str,
    *,
    before: str | None = None,
    value: Code | float | None = None,
    libraries: Paths = (),
) -> Changes:
    """Adds a component to a record. Calls of its constructor get the expression `value`."""
    sources, code = _several(path, libraries), _code(value)
    return _checked(*_native.add_argument(sources, False, record, declaration, before, code))


def add_input(
    path: Paths,
    function: str,
    declaration: str,
    *,
    before: str | None = None,
    value: Code | float | None = None,
    libraries: Paths = (),
) -> Changes:
    """Adds an input to a function. Its calls get the expression `value`."""
    sources, code = _several(path, libraries), _code(value)
    return _checked(*_native.add_argument(sources, True, function, declaration, before, code))


def upgrade(
    path: Paths,
    to: AnyPath,
    *,
    scripts: Paths = (),
    from_version: str | None = None,
    libraries: Paths = (),
) -> Changes:
    """Moves libraries to the version of a dependency at `to`, by its conversions or by `scripts`."""
    return _checked(*_native.upgrade(_several(path, libraries), to, paths(scripts), from_version))


def format(path: AnyPath, *, width: int | None = None) -> Changes:
    """Lays out a file or folder as `moxml fmt` does. The result is empty if it has the style."""
    return _checked(*_native.format(Source(path), width), SourceError)


def format_text(text: Text, *, width: int | None = None) -> Text:
    """The text of a file in the style of `moxml fmt`."""
    changes = _checked(*_native.format(Source("<text>", encoded(text)), width), SourceError)
    result = next((change.after for change in changes), None)
    if result is None:
        return text
    return result.decode() if isinstance(text, str) else result


def transform(path: AnyPath, command: Sequence[AnyPath]) -> Changes:
    """Sends each file as ModelicaXML through a program, as `moxml transform` does."""
    if isinstance(command, (str, os.PathLike)):
        raise mistaken(command, "a list of the program and its arguments")
    return _checked(*_native.transform(Source(path), command), SourceError)


def compose(recipe: AnyPath, *, libraries: Paths = (), rules: Paths = ()) -> Composed:
    """Runs the recipe in a TOML file, and checks its result."""
    composed, findings = _native.compose(recipe, paths(libraries), paths(rules))
    warnings = raise_errors(findings, RefusedError)
    assert composed is not None
    return Composed(composed, warnings)


def _several(path: Paths, libraries: Paths) -> Source:
    all = paths(path)
    if not all:
        raise Error("give at least one path")
    return Source(all[0], others=all[1:], libraries=paths(libraries))


def _code(value: Code | float | None) -> str | None:
    if isinstance(value, numbers.Real):
        # Modelica has `true` where Python has `True`.
        return str(value).lower()
    return None if value is None else code_of(cast(Code, value))


def _checked(
    changes: _native.ChangeSet, findings: list[Finding], kind: type[Error] = RefusedError
) -> Changes:
    return Changes(changes, raise_errors(findings, kind))
