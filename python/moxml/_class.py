"""The handle of a class. It holds only a name, and asks the library for the rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._arguments import (
    Code,
    Codes,
    Name,
    Named,
    Pairs,
    Strings,
    Values,
    bindings,
    code_of,
    codes,
    fragment,
    items,
    name_of,
    native_part,
    native_parts,
    pair,
    string,
    strings,
)
from ._errors import Error, RefusedError, StaleError, UnknownNameError
from ._flat import FlatModel, flatten
from ._hook import Hook
from ._records import Component, Connection, Equation, Outline
from ._values import Adapter, Part, Value

if TYPE_CHECKING:
    from ._library import Library


class Class(Named):
    """A class as it is now, with the operators that change it.

    The handle follows a rename. Once the class is removed, it raises `StaleError`. An operator that
    makes a class takes its `name`: a simple one puts it beside this class, or at the top level if
    this one is in a library. Files and lines are those of the text with the edits so far.
    """

    # So that `cls.k = 2` raises, and does not look like a binding.
    __slots__ = ("__weakref__", "_is_stale", "_library", "_name")

    def __init__(self, library: Library, name: str) -> None:
        self._library, self._name, self._is_stale = library, name, False

    def __getitem__(self, name: str) -> Class:
        """A class that this one declares or inherits."""
        return self._library[f"{self.name}.{string(name)}"]

    def __contains__(self, name: object) -> bool:
        if isinstance(name, Class):
            return name in self.classes
        return f"{self.name}.{name}" in self._library

    def __copy__(self) -> Class:
        # A second handle would edit the original.
        raise Error("a `Class` is a handle", help="make a copy of the class with `copy(name)`")

    def __iter__(self) -> Iterator[Class]:
        return iter(self.classes)

    def __str__(self) -> str:
        return self._name

    def __repr__(self) -> str:
        try:
            return f"<Class {self.kind} {self._name}>"
        except Error:
            return f"<Class {self._name}, stale>"

    @property
    def library(self) -> Library:
        """The one that it belongs to."""
        return self._library

    @property
    def name(self) -> str:
        """Its full name."""
        if self._is_stale:
            raise StaleError(f"the class `{self._name}` has been removed")
        return self._name

    @property
    def kind(self) -> str:
        """`model`, `package`, `expandable connector` or the like."""
        return self._outline().kind

    @property
    def is_partial(self) -> bool:
        """Whether it, or what it is short for, is `partial`."""
        return self._outline().is_partial

    @property
    def description(self) -> str | None:
        """The string after its name."""
        return self._outline().description

    @property
    def annotations(self) -> dict[str, Value]:
        """The values in its annotation, by names such as `experiment.StopTime`."""
        return self._outline().annotations

    @property
    def literals(self) -> list[str]:
        """Those of an enumeration."""
        return self._outline().literals

    @property
    def file(self) -> Path | None:
        """Its file, which for a new class does not exist yet. A predefined class has none."""
        return self._outline().file

    @property
    def line(self) -> int | None:
        """The line of its name."""
        return self._outline().line

    @property
    def bases(self) -> list[Class]:
        """Its direct bases, as far as they are found."""
        with self._open() as native:
            return self._library._all(native.describe(self._name).bases)

    @property
    def classes(self) -> list[Class]:
        """The classes that it declares, in the order of `package.order`."""
        with self._open() as native:
            return self._library._all(native.describe(self._name).classes)

    @property
    def components(self) -> list[Component]:
        """Its components in order, inherited ones too."""
        with self._open() as native:
            return native.components(self._name)

    @property
    def parameters(self) -> list[Component]:
        """Those of its components that are parameters."""
        return [it for it in self.components if it.is_parameter]

    @property
    def equations(self) -> list[Equation]:
        """Its own equations, and then those that it inherits."""
        with self._open() as native:
            return native.equations(self._name)

    @property
    def connections(self) -> list[Connection]:
        """Its own connections, and then those that it inherits."""
        with self._open() as native:
            return native.connections(self._name)

    def component(self, path: str) -> Component:
        """One component. One such as `tank.area` is as the classes round it have modified it."""
        with self._open() as native:
            return native.component(self._name, path)

    def to_modelica(self) -> str:
        """Its text."""
        with self._open() as native:
            return native.to_modelica(self._name)

    def to_xml(self) -> str:
        """Its text as ModelicaXML."""
        with self._open() as native:
            return native.to_xml(self._name)

    def flatten(self) -> FlatModel:
        """Its flat variables and equations."""
        with self._open():
            return flatten(self._library, self._name)

    def hooks(self, depth: int = 1) -> list[Hook]:
        """Its hooks, with the modifiers of its components down to `depth` levels."""
        with self._open() as native:
            return [Hook(self, name) for name in native.hook_names(self._name, max(depth, 1))]

    def hook(self, name: str) -> Hook:
        """One hook at any depth, such as `k`, `shaft.phi.start`, `pump@type` or `@description`."""
        with self._open() as native:
            native.check_hook(self._name, name)
        return Hook(self, name)

    def bind(self, values: Values | None = None, /, **more: object) -> Class:
        """Binds several hooks, or none if one is refused. It returns this class."""
        with self._open() as native:
            native.bind_together(self._name, bindings(values) + bindings(more))
        return self

    def copy(self, name: str) -> Class:
        """Makes a copy. Names that would mean something else there are written in full."""
        with self._open() as native:
            return self._library._handle(native.copy(self._name, name))

    def rename(self, name: str, *, member: str | None = None) -> None:
        """Gives this class, or its `member`, a new name. A full name moves a class."""
        with self._open():
            self._library.rename(self._name if member is None else f"{self._name}.{member}", name)

    def extend(
        self,
        parts: Part | Iterable[Part] = (),
        *,
        members: Codes = (),
        equations: Codes = (),
        algorithm: Codes = (),
        connect: Pairs = (),
    ) -> None:
        """Adds parts, Modelica text and connections, and draws them in the diagram."""
        with self._open() as native:
            added = fragment(members, equations, algorithm, connect)
            native.extend(self._name, native_parts(parts), added)

    def annotate(self, entries: Code, *, member: str | None = None) -> None:
        """Merges entries such as `experiment(StopTime=10)` into its annotation, or a member's."""
        with self._open() as native:
            native.annotate(self._name, member, code_of(entries))

    def remove(self, *members: Strings) -> None:
        """Removes components with their connections, classes, modifiers, `@equation[2]` or `@extends`.

        `del library[name]` removes a class itself.
        """
        removed = [it for given in members for it in strings(given)]
        with self._open() as native:
            native.remove(self._name, removed)
            for member in removed:
                self._library._move_handles(f"{self._name}.{member}", None)

    def remove_equations(self, equations: Codes) -> None:
        """Removes the equations that have the same code as these."""
        with self._open() as native:
            statements = (code.rstrip().removesuffix(";") for code in codes(equations))
            native.remove_equations(self._name, ";\n".join(statements))

    def extract(
        self,
        name: str,
        members: Strings = (),
        *,
        hook: str | None = None,
        description: str | None = None,
        partial: bool = False,
    ) -> Class:
        """Moves `members`, or those marked with a declared `hook`, into a new base class."""
        with self._open() as native:
            base = native.extract(self._name, name, (strings(members), hook), description, partial)
            for moved in native.describe(base).classes:
                self._library._move_handles(self._name + moved[len(base) :], moved)
            return self._library._handle(base)

    def inline(self, base: Name | None = None) -> None:
        """Writes out what it inherits, or only what it inherits from one direct `base`."""
        with self._open() as native:
            native.inline(self._name, None if base is None else name_of(base))

    def wrap(
        self,
        name: str,
        *,
        instance: str | None = None,
        hide: Strings = (),
        bind: Values | None = None,
        adapt: Mapping[str, Part | Adapter] | None = None,
        rename: Mapping[str, str] | None = None,
    ) -> Class:
        """Makes a class round an `instance` of this one, and hands its interface through.

        `hide` leaves parameters and connectors out, `bind` fixes them, `rename` gives them other
        names, and `adapt` puts a part before a connector.
        """
        adapters = [
            (connector, native_part(it.part), it.ports)
            if isinstance(it, Adapter)
            else (connector, native_part(it), None)
            for connector, it in items(adapt)
        ]
        wrapping = instance, strings(hide), bindings(bind), adapters, items(rename)
        with self._open() as native:
            return self._library._handle(native.wrap(self._name, name, wrapping))

    def connect(self, left: str, right: str) -> None:
        """Connects two connectors, if they fit."""
        with self._open() as native:
            native.connect(self._name, left, right)

    def disconnect(self, left: str, right: str | None = None) -> None:
        """Removes the connection of two connectors, or every one of `left`."""
        with self._open() as native:
            native.disconnect(self._name, left, right)

    def splice(
        self, left: str, right: str, part: Part, *, ports: tuple[str, str] | None = None
    ) -> None:
        """Puts a part into a connection. `ports` are its connectors towards `left` and `right`."""
        ends, ports = pair((left, right)), None if ports is None else pair(ports)
        with self._open() as native:
            native.splice(self._name, ends, native_part(part), ports)

    def obfuscate(self) -> dict[str, str]:
        """Scrambles protected names and drops comments and documentation. It returns the mapping."""
        with self._open() as native:
            return dict(native.obfuscate(self._name))

    def _outline(self) -> Outline:
        with self._open() as native:
            return native.describe(self._name)

    @contextmanager
    def _open(self) -> Iterator[_native.Composition]:
        """The library, locked. A refusal that has no place of its own gets that of this class."""
        with self._library._lock:
            native, name = self._library._native, self.name
            try:
                yield native
            except RefusedError as error:
                # An operator can take a class away in passing, as `obfuscate` does.
                if isinstance(error, UnknownNameError) and name not in self._library:
                    raise StaleError(f"the class `{name}` no longer exists") from None
                if error.file is None:
                    with suppress(Error):
                        outline = native.describe(name)
                        error.file, error.line = outline.file, outline.line
                raise
