"""What hooks are bound to, and what operators are given."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Union

if TYPE_CHECKING:
    from ._arguments import Values
    from ._class import Class


@dataclass(frozen=True)
class Expression:
    """Modelica code. A plain `str` is always text, and is never read as code."""

    code: str

    def __post_init__(self) -> None:
        if not isinstance(self.code, str):
            raise TypeError(f"expected Modelica code as a str, not {type(self.code).__name__}")

    def __str__(self) -> str:
        return self.code

    def __repr__(self) -> str:
        return f"Expression({self.code!r})"


Value = Union[bool, int, float, str, Expression, list["Value"]]
"""A literal as the Python value, and any other code as an `Expression`."""


@dataclass(frozen=True)
class Part:
    """A component to add: its class, its name, and values for its hooks."""

    type: Class | str
    name: str
    bind: Values = field(default_factory=dict)


@dataclass(frozen=True)
class Adapter:
    """A part that a wrapper puts before a connector.

    `ports` are its connectors towards the outside and towards the instance. They may be left out if
    only one pair fits.
    """

    part: Part
    ports: tuple[str, str] | None = None
