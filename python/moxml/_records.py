"""Results as plain data. The extension module builds them by the names of their fields."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._values import Value


@dataclass(frozen=True, repr=False)
class Finding:
    """An `error` or a `warning` at a place in the sources."""

    severity: str
    rule: str
    message: str
    help: str | None
    file: Path
    line: int
    column: int

    @property
    def is_error(self) -> bool:
        """Whether it is more than a warning."""
        return self.severity == "error"

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}"
        return f"{place}: {self.severity}[{self.rule}]: {self.message}"

    def __repr__(self) -> str:
        return f"<Finding {self}>"


@dataclass(frozen=True, repr=False)
class Component:
    """A component, under the modifiers and redeclarations of the class that has it.

    Attributes:
        type: The full name of its class, or `None` if that is not found.
        type_name: Its type as it is written.
        primitive: `Real`, `enumeration` or the like, if its class comes down to one.
        prefixes: Its keywords, with those of its type, and `protected`.
        value: The one that is in force.
        unit: Its own, or that of its type.
        condition: What follows `if`.
        modifiers: The values that its declaration gives, by names such as `phi.start`.
        annotations: The values in its annotation, named likewise.
        declared_in: The full name of the class whose text declares it.
    """

    name: str
    type: str | None
    type_name: str
    primitive: str | None
    is_connector: bool
    prefixes: tuple[str, ...]
    dimensions: list[Value]
    value: Value | None
    unit: str | None
    condition: Value | None
    description: str | None
    modifiers: dict[str, Value]
    annotations: dict[str, Value]
    declared_in: str
    file: Path | None
    line: int | None

    @property
    def is_parameter(self) -> bool:
        """Whether it has the prefix `parameter`."""
        return "parameter" in self.prefixes

    def __repr__(self) -> str:
        sizes = f"[{', '.join(map(str, self.dimensions))}]" if self.dimensions else ""
        value = "" if self.value is None else f" = {self.value!r}"
        head = " ".join([*self.prefixes, self.type or self.type_name, self.name])
        return f"<Component {head}{sizes}{value}>"


@dataclass(frozen=True, repr=False)
class Equation:
    """An equation other than a `connect`. A `for`, `if` or `when` is one, with all that it holds.

    Attributes:
        text: Its code on one line.
        kind: `equality`, `call`, `if`, `for` or `when`.
        left, right: The sides of an equality.
        variables: What it names, each with the full name of its class.
    """

    text: str
    kind: str
    left: str | None
    right: str | None
    is_initial: bool
    variables: dict[str, str | None]
    description: str | None
    declared_in: str
    file: Path | None
    line: int | None

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Equation {self.text}>"


@dataclass(frozen=True, repr=False)
class Connection:
    """A `connect`, with the full name of the class of each connector, as far as that is found."""

    left: str
    right: str
    left_type: str | None
    right_type: str | None
    declared_in: str
    file: Path | None
    line: int | None

    def __str__(self) -> str:
        return f"connect({self.left}, {self.right})"

    def __repr__(self) -> str:
        return f"<Connection {self.left}, {self.right}>"


@dataclass(frozen=True)
class Outline:
    """What the properties of a `Class` show."""

    kind: str
    is_partial: bool
    description: str | None
    bases: list[str]
    classes: list[str]
    literals: list[str]
    annotations: dict[str, Value]
    file: Path | None
    line: int | None


@dataclass(frozen=True)
class HookState:
    """What the properties of a `Hook` show."""

    kind: str
    type: str | None
    unit: str | None
    value: Value | None
    is_declared: bool
    is_required: bool


@dataclass(frozen=True)
class Match:
    """A class that `find` has found. `file` starts from the folder that holds its library."""

    name: str
    kind: str
    description: str | None
    file: Path
    line: int


@dataclass(frozen=True)
class Usage:
    """A reference to a name. `kind` says how it is used, and `class_name` in which class."""

    kind: str
    class_name: str
    file: Path
    line: int
    column: int


class Rows(list[dict[str, Any]]):
    """The answer to a query: a list with a `dict` for each row, which `pandas.DataFrame` takes.

    Numbers and truth values are Python's, classes and components are their Modelica names, and an
    unbound variable is `None`. `columns` has the variables, also when there are no rows.
    """

    def __init__(self, rows: Iterable[dict[str, Any]] = (), columns: Iterable[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)


@dataclass(frozen=True, repr=False)
class Change:
    """The bytes of one file. `before` is `None` for a new one, and `after` for one that goes."""

    path: Path
    before: bytes | None
    after: bytes | None

    def __repr__(self) -> str:
        action = "adds" if self.before is None else "removes" if self.after is None else "edits"
        return f"<Change {action} {self.path}>"


@dataclass(frozen=True)
class Passage:
    """A piece of one version, and where it starts."""

    text: str
    file: Path
    line: int
    column: int


@dataclass(frozen=True, repr=False)
class Difference:
    """One change in a class. The fields are those of `moxml diff --format json`."""

    kind: str
    action: str
    impact: str
    element: str | None
    old_element: str | None
    message: str
    old: Passage | None
    new: Passage | None

    def __repr__(self) -> str:
        return f"<Difference {self.impact}: {self.message}>"


@dataclass(frozen=True, repr=False)
class ClassDiff:
    """A class that is `added`, `removed`, `renamed` or `changed`, with its gravest impact."""

    name: str
    old_name: str | None
    kind: str
    status: str
    impact: str
    changes: list[Difference]

    def __repr__(self) -> str:
        return f"<ClassDiff {self.name} {self.status}, {self.impact}>"
