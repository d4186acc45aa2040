"""Why equations cannot be solved, and what to change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from . import _native
from ._arguments import AnyPath, InMemory, Name, Names, Paths, name_of, names, source
from ._changes import Changes
from ._errors import Error, warn
from ._records import Finding


@dataclass(frozen=True, repr=False)
class Fix:
    """An equation to `remove` from a class, or one to `add`.

    Attributes:
        equations: How many flat equations it stands for.
        is_planned: Whether it is among the first fixes, which together mend all.
        set_aside: Why a removal is unlikely.
        cause, variables: Why an equation is missing, and what lacks one.
    """

    action: str
    class_name: str
    file: Path
    line: int
    text: str
    message: str
    equations: int
    is_planned: bool
    set_aside: str | None
    cause: str | None
    variables: list[str]

    def __repr__(self) -> str:
        return f"<Fix {self.message}>"


@dataclass(frozen=True)
class Subsystem:
    """Flat equations, and the variables that they could determine."""

    equations: list[str]
    variables: list[str]


@dataclass(frozen=True)
class Structure:
    """The structural type of a class. It is well-formed if it has no `violations`."""

    interface: list[str]
    contribution: int
    violations: list[int]
    incidence: list[list[bool]]


@dataclass(frozen=True, repr=False)
class Analysis:
    """The verdict on one model or class. The fields are those of `moxml analyze --format json`."""

    name: str
    status: str
    equations: int | None
    unknowns: int | None
    fixes: list[Fix]
    over: Subsystem
    under: Subsystem
    blocks: int
    loops: list[list[str]]
    structure: Structure | None
    skipped: str | None
    blamed: str | None
    findings: list[Finding]

    def __repr__(self) -> str:
        return f"<Analysis {self.name}: {self.status}>"


class Analyses(Mapping[str, Analysis]):
    """An `Analysis` for each model or class, by its full name."""

    def __init__(self, native: _native.Analyzed, is_on_disk: bool, has_html: bool) -> None:
        self._native, self._is_on_disk, self._has_html = native, is_on_disk, has_html
        self._by_name = {it.name: it for it in native.analyses()}

    @property
    def faulty(self) -> list[Analysis]:
        """Those whose status is not `ok`."""
        return [it for it in self._by_name.values() if it.status != "ok"]

    def changes(self) -> Changes:
        """The edits for those that have exactly one fix left."""
        if not self._is_on_disk:
            raise Error("fixes are edits to files, so analyze the path of a saved library")
        return Changes(self._native.changes(), [])

    def to_html(self) -> str:
        """The report as one page. It needs `analyze(…, html=True)`."""
        if not self._has_html:
            raise Error("the page needs `analyze(…, html=True)`")
        return self._native.html()

    def __getitem__(self, name: Name) -> Analysis:
        return self._by_name[name_of(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return f"<Analyses: {len(self.faulty)} of {len(self)} with a fault>"


def analyze(
    path: AnyPath | InMemory, models: Names = (), *, libraries: Paths = (), html: bool = False
) -> Analyses:
    """Analyzes whole `models` of a path or of a `Library`, or else each class on its own."""
    native = _native.analyze(source(path, libraries), names(models), html)
    warn(native.findings())
    return Analyses(native, not isinstance(path, InMemory), html)
