"""Sources that are loaded, with the edits that are not saved yet."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from weakref import WeakValueDictionary

from . import _native, _questions
from ._arguments import (
    AnyPath,
    Codes,
    InMemory,
    Name,
    Names,
    Pairs,
    Paths,
    Source,
    Strings,
    Values,
    bindings,
    checked_path,
    encoded,
    fragment,
    name_of,
    names,
    native_parts,
    pairs,
    paths,
    recipe_json,
    string,
    strings,
)
from ._changes import Changes
from ._class import Class
from ._errors import Error, RefusedError, StaleError, raise_errors, warn
from ._records import Change, Finding, Match, Rows, Usage
from ._values import Part


def load(
    *sources: Paths,
    libraries: Paths = (),
    rules: Paths = (),
    strict: bool = True,
    analyze: bool = False,
) -> Library:
    """Loads files, libraries or folders of them, in Modelica or ModelicaXML.

    Args:
        sources: What may change. A file inside a library brings all of it. With none, new classes
            go into the current folder.
        libraries: What the sources use, besides `MODELICAPATH` and OpenModelica's folder. Their
            classes can be read, copied, extended and wrapped.
        rules: Folders of your own rules, which `check` applies and `save` enforces.
        strict: Whether a syntax error raises. If not, its file is left out with a warning.
        analyze: Whether `save` also refuses edits that make equations too many or too few.
    """
    library = Library([it for given in sources for it in paths(given)], libraries, rules, analyze)
    errors = library._native.syntax_errors()
    warn(raise_errors(errors) if strict else errors)
    return library


def _locate(error: Error, text: str) -> None:
    """Gives a syntax error its place in `text`, which a refusal does not carry."""
    with suppress(Error):
        findings, _ = _native.to_xml(Source("<text>", encoded(text)), None, True, False, False)[1]
        for it in findings:
            if it.message == error.message:
                error.file, error.line, error.column = it.file, it.line, it.column
                return


class Library(InMemory):
    """Classes that can be read and edited in memory. `load` makes one.

    `library["A.B"]` is a class of the sources or of their libraries. Iterating gives every class
    of the sources. An edit that is refused changes nothing.
    """

    def __init__(
        self, sources: Paths = (), libraries: Paths = (), rules: Paths = (), analyze: bool = False
    ) -> None:
        # Files are read when they are first needed, perhaps after a change of folder.
        self._paths, used, self._rules = (
            [os.path.abspath(it) for it in paths(given)] for given in (sources, libraries, rules)
        )
        self._native = _native.Composition(self._paths, used, self._rules, analyze)
        self._handles: WeakValueDictionary[str, Class] = WeakValueDictionary()
        # Keeps the names in the handles in step with the classes.
        self._lock = threading.RLock()

    def __getitem__(self, name: Name) -> Class:
        with self._lock:
            return self._handle(self._native.resolve(name_of(name)))

    def __delitem__(self, name: Name) -> None:
        with self._lock:
            full_name = self[name].name
            if full_name != name_of(name).removeprefix("."):
                raise RefusedError(
                    f"`{name_of(name)}` is inherited",
                    rule="unknown-member",
                    help=f"to take it from every class that has it, delete `{full_name}`",
                )
            self._native.remove_class(full_name)
            self._move_handles(full_name, None)

    def __contains__(self, name: object) -> bool:
        if not isinstance(name, (str, Class, Match)):
            return False
        try:
            self._native.resolve(name_of(name))
        except (RefusedError, StaleError):
            return False
        return True

    def __iter__(self) -> Iterator[Class]:
        with self._lock:
            return iter(self._all(self._native.class_names()))

    def __len__(self) -> int:
        return len(self._native.class_names())

    def __bool__(self) -> bool:
        return bool(self._native.top_level_classes())

    def __repr__(self) -> str:
        tops = self._native.top_level_classes()
        shown = [*tops[:5], "…"] if len(tops) > 5 else tops
        return f"<Library {', '.join(shown) or 'with no classes'}>"

    @property
    def classes(self) -> list[Class]:
        """The outermost classes of the sources."""
        with self._lock:
            return self._all(self._native.top_level_classes())

    def create(
        self,
        name: str,
        kind: str | None = None,
        *,
        description: str | None = None,
        extends: Name | None = None,
        bind: Values | None = None,
        parts: Part | Iterable[Part] = (),
        members: Codes = (),
        equations: Codes = (),
        algorithm: Codes = (),
        connect: Pairs = (),
    ) -> Class:
        """Makes the class with this full name, and any packages round it that are missing.

        Without a `kind` it has that of its base, or is a model. The last five arguments are those of
        `Class.extend`.
        """
        head = kind, description, None if extends is None else name_of(extends)
        added = fragment(members, equations, algorithm, connect)
        with self._lock:
            self._native.create(name, head, bindings(bind), native_parts(parts), added)
            return self._handle(name)

    def add(self, text: str, *, within: Name = "") -> Class:
        """Adds a class that is given as Modelica or ModelicaXML, at the top level or to a package.

        Only `within` places it: such a clause in the text is ignored.
        """
        text = string(text).removeprefix("\ufeff")
        with self._lock:
            try:
                return self._handle(self._native.add(text, name_of(within)))
            except RefusedError as error:
                if error.rule == "syntax" and error.file is None:
                    _locate(error, text)
                raise

    def mix(self, classes: Names, name: str) -> Class:
        """Makes one class with the members of all. A simple `name` puts it beside the first."""
        with self._lock:
            return self._handle(self._native.mix(names(classes), name))

    def rename(self, old: Name, new: str) -> str:
        """Renames a class, component or enumeration literal, and returns its new full name.

        A full name as `new` moves a class. References, files and handles follow.
        """
        with self._lock:
            old = self[old].name if old in self else name_of(old)
            full_name = self._native.rename(old, new)
            self._move_handles(old, full_name)
            return full_name

    def weave(
        self,
        into: Names,
        *,
        members: Codes = (),
        equations: Codes = (),
        algorithm: Codes = (),
        connect: Pairs = (),
    ) -> list[Class]:
        """Adds a fragment to many classes, such as those from `find`, or else to none.

        It returns those that it has changed: one that inherits from another gets it from there.
        """
        added = fragment(members, equations, algorithm, connect)
        with self._lock:
            return self._all(self._native.weave(names(into), added))

    def generate(
        self,
        name: str,
        functions: Mapping[str, object] | Sequence[Mapping[str, object]],
        *,
        connect: Pairs = (),
        exclude: Iterable[Strings] = (),
        extends: Name | None = None,
        description: str | None = None,
        choices: str | None = None,
    ) -> list[Class]:
        """Makes a model for each valid combination in a function-means tree.

        `name` holds `{n}` or columns of the table. `functions` and the other arguments have the keys
        of a recipe's `generate` step. The table is saved as the CSV file `choices`.
        """
        step = {
            "as": name,
            "function": [functions] if isinstance(functions, Mapping) else functions,
            "connect": pairs(connect),
            "exclude": [strings(it) for it in exclude],
            "extends": extends,
            "description": description,
            "choices": choices,
        }
        tree = recipe_json({key: it for key, it in step.items() if it is not None})
        with self._lock:
            designs, left_out = self._native.generate(tree)
            handles = self._all(designs)
        warn(notes=left_out)
        return handles

    def check(self, *, strict: bool = False, ignore: Strings = ()) -> list[Finding]:
        """As `moxml.check`, with the edits so far."""
        return _questions.check(self, strict=strict, ignore=ignore, rules=self._rules)

    def usages(self, name: Name) -> list[Usage]:
        """As `moxml.usages`, with the edits so far."""
        return _questions.usages(self, name)

    def query(
        self,
        sparql: AnyPath | None = None,
        *,
        named: str | None = None,
        parameters: Mapping[str, object] | None = None,
    ) -> Rows:
        """As `moxml.query`, with the edits so far."""
        return _questions.query(self, sparql, named=named, parameters=parameters)

    def find(
        self,
        text: str = "",
        *,
        kind: Strings = (),
        within: Names = (),
        extends: Names = (),
        parameter: Strings = (),
        connector: Names = (),
    ) -> list[Class]:
        """As `moxml.find`, with the edits so far, and as handles."""
        with self._lock:
            found = _questions.find(
                self,
                text,
                kind=kind,
                within=within,
                extends=extends,
                parameter=parameter,
                connector=connector,
            )
            return self._all(match.name for match in found)

    def diff(self) -> str:
        """The edits so far as a unified diff. They are checked as a whole only by `save`."""
        return Changes(self._native.changes(), []).diff()

    def changes(self) -> list[Change]:
        """The files that the edits so far would change."""
        return self._native.changes().files()

    def save(self, folder: AnyPath | None = None) -> list[Finding]:
        """Checks the edits, writes every file or none, and returns the new warnings.

        With a `folder`, all the sources go there with their edits, and stay as they are themselves.
        It raises if the result has an error that the sources did not, or a required hook unbound.
        """
        if folder is None:
            return self._native.write().warnings()
        composed = self._native.finish()
        composed.save(checked_path(folder))
        return composed.warnings()

    def _source(self) -> Source:
        return Source(composition=self._native)

    def _handle(self, name: str) -> Class:
        return self._handles.setdefault(name, Class(self, name))

    def _all(self, full_names: Iterable[str]) -> list[Class]:
        return [self._handle(name) for name in full_names]

    def _move_handles(self, old: str, new: str | None) -> None:
        """Has the handles of `old` and of the classes in it follow a rename, or go stale."""
        for name, handle in list(self._handles.items()):
            if name == old or name.startswith(f"{old}."):
                del self._handles[name]
                if new is None:
                    handle._is_stale = True
                else:
                    handle._name = new + name[len(old) :]
                    self._handles[handle._name] = handle

    def __reduce__(self) -> str:
        raise Error("a `Library` cannot be copied or pickled: load it again where it is needed")
