"""Arguments as people write them, in the few shapes that the extension module takes."""

from __future__ import annotations

import json
import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, ValuesView
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, Union

from ._errors import Error, MissingFileError, RefusedError
from ._records import Connection, Equation, Match
from ._values import Expression, Part, Value

if TYPE_CHECKING:
    from . import _native
    from ._class import Class

AnyPath = Union[str, "os.PathLike[str]"]
Paths = Union[AnyPath, Iterable[AnyPath]]
Name = Union[str, "Class", Match]
Names = Union[Name, Iterable[Name]]
Code = Union[str, Expression, Equation, Connection]
Codes = Union[Code, Iterable[Code]]
Strings = Union[str, Iterable[str]]
Pair = Union[tuple[str, str], list[str], Connection]
Pairs = Union[Pair, Iterable[Pair]]
Text = TypeVar("Text", str, bytes)

Bindings = list[tuple[str, Value]]
NativePart = tuple[str, str, Bindings]
Fragment = tuple[list[str], list[str], list[str], list[tuple[str, str]]]

MOST_DIMENSIONS = 64
_SURROGATE = re.compile("[\ud800-\udfff]")


class Values(Protocol):
    """Values by the names of hooks: a `dict`, or a row of pandas."""

    def items(self) -> Iterable[tuple[Any, object]]: ...


class Named:
    """A handle that stands for its full name."""

    __slots__ = ()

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

    def __post_init__(self) -> None:
        if self.composition is None:
            checked_path(self.path)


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
    values = [(key, _parameter(it)) for key, it in items(parameters)]
    if isinstance(sparql, str) and ("{" in sparql or not sparql.endswith((".rq", ".sparql"))):
        return Question(sparql, None, named, values)
    return Question(None, None if sparql is None else checked_path(sparql), named, values)


def _parameter(given: object) -> str:
    plain = native_value(given)
    return json.dumps(plain) if isinstance(plain, bool) else str(plain)


def mistaken(given: object, wanted: str) -> TypeError:
    return TypeError(f"expected {wanted}, not {type(given).__name__}")


def _each(given: object) -> list[Any]:
    """The items of a collection, or else the one thing. Text and handles are no collections."""
    if isinstance(given, Iterable) and not isinstance(given, (str, bytes, Named, InMemory)):
        return list(given)
    return [given]


def checked_path(given: object) -> AnyPath:
    if not isinstance(given, (str, os.PathLike)):
        raise mistaken(given, "a path")
    # An unset variable must not stand for the current folder, least of all in `save`.
    if not os.fspath(given):
        raise MissingFileError("the path is empty", help="the current folder is `.`")
    return given


def paths(given: Paths) -> list[AnyPath]:
    return [
        checked_path(it) for it in ([given] if isinstance(given, os.PathLike) else _each(given))
    ]


def string(given: object) -> str:
    if not isinstance(given, str):
        raise mistaken(given, "a str")
    return given


def strings(given: Strings) -> list[str]:
    return [string(it) for it in _each(given)]


def name_of(given: Name) -> str:
    if isinstance(given, (Named, Match)):
        return given.name
    if not isinstance(given, str):
        raise mistaken(given, "a Class or a full name")
    return given


def names(given: Names) -> list[str]:
    return [name_of(it) for it in _each(given)]


def code_of(given: Code) -> str:
    if not isinstance(given, (str, Expression, Equation, Connection)):
        raise mistaken(given, "Modelica code")
    return given if isinstance(given, str) else str(given)


def codes(given: Codes) -> list[str]:
    return [code_of(it) for it in _each(given)]


def pair(given: Pair) -> tuple[str, str]:
    if isinstance(given, Connection):
        return given.left, given.right
    ends = _each(given)
    if len(ends) != 2:
        raise TypeError(f"expected a pair of connectors, not {given!r}")
    return string(ends[0]), string(ends[1])


def pairs(given: Pairs) -> list[tuple[str, str]]:
    several = _each(given)
    is_one = isinstance(given, (tuple, list)) and several and isinstance(several[0], str)
    return [pair(several)] if is_one else [pair(it) for it in several]


def items(given: Values | None) -> list[tuple[str, Any]]:
    if given is None:
        return []
    if not hasattr(given, "items"):
        raise mistaken(given, "a dict")
    return [(string(key), it) for key, it in given.items()]


def encoded(text: str | bytes) -> bytes:
    if not isinstance(text, (str, bytes, bytearray)):
        raise mistaken(text, "the text of a file as str or bytes")
    # A lone surrogate goes through, to be refused at its line like any other fault.
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text


def _unpacked(given: Any) -> Any:
    """An array, table or scalar of NumPy or pandas as Python's own. Anything else stays."""
    if hasattr(given, "itertuples"):
        # By columns, since each has its own type.
        return list(zip(*(_unpacked(column) for _, column in given.items())))
    if not hasattr(given, "tolist"):
        return given
    dtype = getattr(given, "dtype", None)
    kind = getattr(dtype, "kind", None)
    if kind in ("m", "M"):
        # `tolist` would give a bare count of nanoseconds.
        raise RefusedError(
            f"a {dtype} is no Modelica value", rule="hook-type", help="give a number of seconds"
        )
    if kind == "f" and getattr(dtype, "itemsize", 8) < 8:
        # By its digits, or a `float32` of 0.1 would be 0.10000000149011612.
        return list(getattr(given, "array", given)) if given.ndim else float(str(given))
    return given.tolist()


def native_value(given: object, depth: int = 0) -> Value:
    """`given` in built-in types, whether it comes from NumPy, pandas or elsewhere."""
    given = _unpacked(given)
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
    if isinstance(given, (Sequence, Iterator, ValuesView)) and not isinstance(
        given, (bytes, bytearray)
    ):
        if depth == MOST_DIMENSIONS:
            raise RefusedError(f"an array has at most {depth} dimensions", rule="hook-dimensions")
        return [native_value(item, depth + 1) for item in given]
    raise RefusedError(
        f"a {type(given).__name__} is no Modelica value",
        rule="hook-type",
        help="give a number, a bool, a str, a list of those, or an Expression",
    )


def bindings(given: Values | None, outer: str = "") -> Bindings:
    """The pairs of `given`. `{"phi": {"start": 1}}` is `{"phi.start": 1}`."""
    bound: Bindings = []
    for key, it in items(given):
        hook = f"{outer}.{key}" if outer and not key.startswith("@") else outer + key
        if isinstance(it, Mapping):
            bound += bindings(it, hook)
            continue
        try:
            bound.append((hook, native_value(it)))
        except Error as error:
            error.message = f"hook `{hook}`: {error.message}"
            raise
    return bound


def native_part(part: Part) -> NativePart:
    if not isinstance(part, Part):
        raise mistaken(part, "a Part")
    return name_of(part.type), string(part.name), bindings(part.bind)


def native_parts(parts: Part | Iterable[Part]) -> list[NativePart]:
    return [native_part(it) for it in _each(parts)]


def fragment(members: Codes, equations: Codes, algorithm: Codes, connect: Pairs) -> Fragment:
    return codes(members), codes(equations), codes(algorithm), pairs(connect)


def recipe_json(step: Mapping[str, object]) -> str:
    """A step of a recipe, for an operator whose arguments are a tree."""

    def plain(given: object) -> Any:
        value = native_value(given)
        return {"expression": value.code} if isinstance(value, Expression) else value

    try:
        return json.dumps(step, default=plain, allow_nan=False)
    except ValueError as error:
        raise RefusedError(str(error), rule="recipe") from None
