"""Arguments as people write them, in the few shapes that the extension module takes."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, TypeVar, Union

from ._errors import Error, RefusedError
from ._records import Equation, Match
from ._values import Expression, Part, Value

if TYPE_CHECKING:
    from . import _native
    from ._class import Class

AnyPath = Union[str, "os.PathLike[str]"]
Paths = Union[AnyPath, Iterable[AnyPath]]
Name = Union[str, "Class", Match]
Names = Union[Name, Iterable[Name]]
Code = Union[str, Expression, Equation]
Codes = Union[Code, Iterable[Code]]
Strings = Union[str, Iterable[str]]
Text = TypeVar("Text", str, bytes)

Bindings = list[tuple[str, Value]]
NativePart = tuple[str, str, Bindings]
Fragment = tuple[list[str], list[str], list[str], list[tuple[str, str]]]

MOST_DIMENSIONS = 64
_SURROGATE = re.compile("[\ud800-\udfff]")


class Named:
    """A handle that stands for its full name."""

    @property
    def name(self) -> str:
        raise NotImplementedError


@dataclass
class Source:
    """What a function reads: `path`, or else `text`, `composition` or a `revision` of `path`."""

    path: AnyPath = ""
    text: bytes | None = None
    composition: _native.Composition | None = None
    revision: str | None = None
    libraries: list[AnyPath] = field(default_factory=list)
    others: list[AnyPath] = field(default_factory=list)
    data: list[AnyPath] = field(default_factory=list)


class InMemory:
    """Sources that are not read from a path."""

    def _source(self) -> Source:
        raise NotImplementedError


def source(origin: AnyPath | InMemory, libraries: Paths = (), data: Paths = ()) -> Source:
    if not isinstance(origin, InMemory):
        return Source(origin, libraries=paths(libraries), data=paths(data))
    result = origin._source()
    if result.composition and paths(libraries):
        raise Error("a `Library` has the libraries that were given to `load`")
    result.libraries, result.data = paths(libraries), paths(data)
    return result


@dataclass
class Question:
    text: str | None
    file: AnyPath | None
    named: str | None
    parameters: list[tuple[str, str]]


def question(
    sparql: AnyPath | None, named: str | None, parameters: Mapping[str, object] | None
) -> Question:
    values = [(key, _parameter(it)) for key, it in (parameters or {}).items()]
    if isinstance(sparql, str):
        return Question(sparql, None, named, values)
    return Question(None, sparql, named, values)


def _parameter(given: object) -> str:
    plain = native_value(given)
    return json.dumps(plain) if isinstance(plain, bool) else str(plain)


def paths(given: Paths) -> list[AnyPath]:
    return [given] if isinstance(given, (str, os.PathLike)) else list(given)


def strings(given: Strings) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def name_of(given: Name) -> str:
    return given.name if isinstance(given, (Named, Match)) else given


def names(given: Names) -> list[str]:
    if isinstance(given, (str, Named, Match)):
        return [name_of(given)]
    return [name_of(it) for it in given]


def codes(given: Codes) -> list[str]:
    several = [given] if isinstance(given, (str, Expression, Equation)) else given
    return [it if isinstance(it, str) else str(it) for it in several]


def encoded(text: str | bytes) -> bytes:
    # A lone surrogate goes through, to be refused at its line like any other fault.
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text


def native_value(given: object, depth: int = 0) -> Value:
    """`given` in built-in types, whether it comes from NumPy, pandas or elsewhere."""
    if hasattr(given, "tolist"):
        given = given.tolist()
    if isinstance(given, (str, Expression)) and _SURROGATE.search(str(given)):
        raise RefusedError("the text has a lone surrogate, which is no character", rule="hook-type")
    if isinstance(given, (bool, str, Expression)):
        return given
    if isinstance(given, (Named, Match)):
        return given.name
    if isinstance(given, numbers.Integral):
        if not -(2**63) <= int(given) < 2**63:
            raise RefusedError("an Integer has at most 64 bits", rule="hook-type")
        return int(given)
    if isinstance(given, (numbers.Real, Decimal)):
        return float(given)
    if isinstance(given, PurePath):
        return given.as_posix()
    if isinstance(given, (Sequence, Iterator)) and not isinstance(given, (bytes, bytearray)):
        if depth == MOST_DIMENSIONS:
            raise RefusedError(f"an array has at most {depth} dimensions", rule="hook-dimensions")
        return [native_value(item, depth + 1) for item in given]
    raise RefusedError(
        f"a {type(given).__name__} is no Modelica value",
        rule="hook-type",
        help="give a number, a bool, a str, a list of those, or an Expression",
    )


def bindings(given: Mapping[str, object] | None, outer: str = "") -> Bindings:
    """The pairs of `given`. `{"phi": {"start": 1}}` is `{"phi.start": 1}`."""
    pairs: Bindings = []
    for key, it in (given or {}).items():
        hook = f"{outer}.{key}" if outer and not key.startswith("@") else outer + key
        if isinstance(it, Mapping):
            pairs += bindings(it, hook)
            continue
        try:
            pairs.append((hook, native_value(it)))
        except Error as error:
            error.message = f"hook `{hook}`: {error.message}"
            raise
    return pairs


def native_part(part: Part) -> NativePart:
    return name_of(part.type), part.name, bindings(part.bind)


def native_parts(parts: Part | Iterable[Part]) -> list[NativePart]:
    return [native_part(it) for it in ([parts] if isinstance(parts, Part) else parts)]


def fragment(
    members: Codes, equations: Codes, algorithm: Codes, connect: Iterable[tuple[str, str]]
) -> Fragment:
    return codes(members), codes(equations), codes(algorithm), list(connect)


def recipe_json(step: Mapping[str, object]) -> str:
    """A step of a recipe, for an operator whose arguments are a tree."""

    def plain(given: object) -> Any:
        value = native_value(given)
        return {"expression": value.code} if isinstance(value, Expression) else value

    try:
        return json.dumps(step, default=plain, allow_nan=False)
    except ValueError as error:
        raise RefusedError(str(error), rule="recipe") from None
