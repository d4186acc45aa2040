"""Models as flat variables and scalar equations."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import _native
from ._arguments import AnyPath, InMemory, Name, Names, Paths, name_of, names, source
from ._errors import Error, UnknownNameError, raise_errors
from ._records import Finding
from ._values import Value


@dataclass(frozen=True, repr=False)
class Origin:
    """Where a flat variable or equation comes from.

    Attributes:
        reason: `declaration`, `equation`, `binding`, `algorithm`, `connection` or `unconnected`.
        end_line, end_column: Just after its text.
        class_name: The class that has the text.
        instance: The path of its component, which is empty for the model itself.
        connects: The `connect` equations behind it.
    """

    reason: str
    file: Path
    line: int
    column: int
    end_line: int
    end_column: int
    class_name: str
    instance: str
    connects: list[Origin]

    def __repr__(self) -> str:
        return f"<Origin {self.reason} in {self.class_name}, {self.file.name}:{self.line}>"


@dataclass(frozen=True, repr=False)
class FlatVariable:
    """A scalar variable, parameter or constant. Only the last two have a `value`."""

    name: str
    type: str
    variability: str
    is_unknown: bool
    value: Value | None
    attributes: dict[str, Value]
    description: str | None
    origin: Origin

    def __repr__(self) -> str:
        return f"<FlatVariable {self.variability} {self.type} {self.name}>"


@dataclass(frozen=True, repr=False)
class FlatEquation:
    """An `equality`, or an `if`, `when`, `call` or `algorithm` that counts as `count` of them."""

    text: str
    kind: str
    count: int
    unknowns: list[str]
    origin: Origin

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<FlatEquation {self.text}>"


class FlatModel:
    """A model with no components but variables.

    Attributes:
        name: The full name of its class.
        equation_count, unknown_count: Of scalars, without the initial equations.
        warnings: What was assumed in flattening it.
    """

    def __init__(self, native: _native.FlatModel, warnings: list[Finding]) -> None:
        self._native, self.warnings, self.name = native, warnings, native.name()
        self.equation_count, self.unknown_count = native.counts()

    @cached_property
    def variables(self) -> list[FlatVariable]:
        """With the parameters and constants, in the order of the source."""
        return self._native.variables()

    @cached_property
    def equations(self) -> list[FlatEquation]:
        """With the assertions and algorithms."""
        return self._native.equations(False)

    @cached_property
    def initial_equations(self) -> list[FlatEquation]:
        """The same for the start."""
        return self._native.equations(True)

    def to_modelica(self, *, origins: bool = False) -> str:
        """One class that needs no library. `origins` adds a comment to each line."""
        return self._native.to_modelica(origins)

    def to_xml(self) -> str:
        """The same as ModelicaXML, with each origin in `info`."""
        return self._native.to_xml().decode()

    def __repr__(self) -> str:
        counts = f"{self.equation_count} equations, {self.unknown_count} unknowns"
        return f"<FlatModel {self.name}: {counts}>"


def flatten(path: AnyPath | InMemory, model: Name, *, libraries: Paths = ()) -> FlatModel:
    """Flattens one model of a path or of a `Library`, with its unsaved edits."""
    (result,) = flatten_all(path, [name_of(model)], libraries=libraries).values()
    if isinstance(result, Error):
        raise result
    return result


def flatten_all(
    path: AnyPath | InMemory, models: Names, *, libraries: Paths = ()
) -> dict[str, FlatModel | Error]:
    """Flattens many models on all cores. One that fails has its exception instead."""
    wanted = names(models)
    results = _native.flatten(source(path, libraries), wanted)
    return {name: _outcome(*result) for name, result in zip(wanted, results)}


def _outcome(native: _native.FlatModel | None, findings: list[Finding]) -> FlatModel | Error:
    if findings and findings[0].rule == "unknown-class":
        return UnknownNameError(findings[0].message, rule=findings[0].rule)
    try:
        warnings = raise_errors(findings)
    except Error as error:
        return error
    assert native is not None
    return FlatModel(native, warnings)
