"""Proofs that a hybrid model stays safe in every run."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from . import _native
from ._arguments import AnyPath, InMemory, Name, Names, Paths, name_of, names, source
from ._errors import UnknownNameError, raise_errors, warn
from ._records import Finding


@dataclass(frozen=True, repr=False)
class Range:
    """Exact bounds, which are `None` if there is none. One may be approached and not attained."""

    min: Fraction | None
    max: Fraction | None
    attains_min: bool
    attains_max: bool

    def __repr__(self) -> str:
        low = f"{'[' if self.attains_min else '('}{'-inf' if self.min is None else self.min}"
        high = f"{'inf' if self.max is None else self.max}{']' if self.attains_max else ')'}"
        return f"<Range {low}, {high}>"


@dataclass(frozen=True)
class Step:
    """One state of a run. `events` has the file and line of each `when` that has fired."""

    time: Fraction
    values: dict[str, Fraction | bool | str]
    events: list[tuple[Path, int]]


@dataclass(frozen=True)
class Counterexample:
    """The values of the free parameters, and a run whose last step violates the property."""

    parameters: dict[str, Fraction]
    trace: list[Step]


@dataclass(frozen=True, repr=False)
class Verification:
    """The answer about one model. It is true only if the property holds.

    Attributes:
        status: `holds`, `violated` or `unknown`.
        is_complete: Whether every run was followed. If not, the ranges may be wider.
        fails_if, unknown_if: Conditions on the free parameters, in Modelica.
        findings: The violation, what has kept it from an answer, and what was assumed.
    """

    name: str
    status: str
    properties: list[str]
    is_complete: bool
    ranges: dict[str, Range]
    fails_if: str | None
    unknown_if: str | None
    counterexample: Counterexample | None
    findings: list[Finding]

    def __bool__(self) -> bool:
        return self.status == "holds"

    def __repr__(self) -> str:
        condition = f" if {self.fails_if}" if self.fails_if else ""
        return f"<Verification {self.name}: {self.status}{condition}>"


def verify(
    path: AnyPath | InMemory,
    model: Name,
    always: str | None = None,
    *,
    ranges: Names = (),
    free: Names = (),
    bound: int | None = None,
    libraries: Paths = (),
) -> Verification:
    """Whether `always`, or else each `assert`, holds in every run of a model.

    `ranges` are variables or expressions whose bounds are wanted. The parameters in `free` may have
    any value between their `min` and `max`. After `bound` events, the answer is `unknown`.
    """
    where = source(path, libraries)
    result = _native.verify(where, name_of(model), always, names(free), names(ranges), bound)
    if result.status == "error":
        _raise(result.findings)
    warn([it for it in result.findings if not it.is_error])
    return result


def to_hytech(
    path: AnyPath | InMemory,
    model: Name,
    always: str | None = None,
    *,
    free: Names = (),
    dot: bool = False,
    libraries: Paths = (),
) -> str:
    """A model as automata for HyTech, or with `dot` as a drawing for Graphviz."""
    texts, findings = _native.translate(
        source(path, libraries), name_of(model), always, names(free)
    )
    _raise(findings)
    warn(findings)
    assert texts is not None
    return texts[1] if dot else texts[0]


def _raise(findings: list[Finding]) -> None:
    if findings and findings[0].rule == "unknown-class":
        raise UnknownNameError(findings[0].message, rule=findings[0].rule)
    raise_errors(findings)
