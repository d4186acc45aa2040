"""Comparing and merging by structure."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic

from . import _native
from ._arguments import AnyPath, InMemory, Paths, Source, Text, checked_path, encoded, paths, source
from ._changes import MergedChanges
from ._errors import warn
from ._records import ClassDiff, Finding


@dataclass(frozen=True)
class Revision(InMemory):
    """A file or folder as it is in a commit of the git repository that holds it."""

    commit: str
    path: AnyPath = "."

    def _source(self) -> Source:
        return Source(self.path, revision=self.commit)

    def __str__(self) -> str:
        return f"{self.commit}:{self.path}"


class Comparison:
    """The classes that differ. It is false if there are none.

    Attributes:
        classes: A `ClassDiff` for each.
        findings: The errors of files that were left out.
    """

    def __init__(self, native: _native.Comparison, titles: tuple[str, str]) -> None:
        self._native, self._titles = native, titles
        self.classes = native.classes()
        self.findings = native.findings()

    @property
    def impact(self) -> str | None:
        """The gravest of `breaking`, `behavior`, `addition`, `documentation` and `graphics`."""
        return self._native.impact()

    def to_html(self) -> str:
        """The report as one page that needs no other file."""
        return self._native.html(*self._titles)

    def to_conversion_script(self) -> str:
        """A script for the renames that were detected, which `upgrade` can apply."""
        return self._native.script()

    def __iter__(self) -> Iterator[ClassDiff]:
        return iter(self.classes)

    def __len__(self) -> int:
        return len(self.classes)

    def __repr__(self) -> str:
        return f"<Comparison: {self._native.summary()}>"


def diff(
    old: AnyPath | InMemory,
    new: AnyPath | InMemory,
    *,
    libraries: Paths = (),
    min_impact: str = "graphics",
    script: AnyPath | None = None,
) -> Comparison:
    """Compares two versions, each a path, a `Library` or a `Revision`.

    `min_impact` hides the lesser changes. With the conversion `script`, only the breaking changes
    that it does not cover are kept. A `Library` has its own `libraries`.
    """
    used = paths(libraries)

    def side(it: AnyPath | InMemory) -> Source:
        return source(it) if source(it).composition else source(it, used)

    native = _native.compare(side(old), side(new), min_impact, script)
    comparison = Comparison(native, (str(old), str(new)))
    warn(comparison.findings)
    return comparison


@dataclass(frozen=True)
class Merged(Generic[Text]):
    """The result of `merge_text`: the text, with markers round each of its conflicts."""

    text: Text
    conflicts: list[Finding]


def merge_text(
    base: Text, ours: Text, theirs: Text, *, name: AnyPath = "<text>", diff3: bool = False
) -> Merged[Text]:
    """Merges three versions of the text of a file. `diff3` shows the base in each conflict.

    `name` tells Modelica, ModelicaXML and a `package.order` apart, or else the contents do.
    """
    versions = encoded(base), encoded(ours), encoded(theirs)
    result, findings = _native.merge(name, versions, diff3)
    warn([it for it in findings if not it.is_error])
    conflicts = [it for it in findings if it.is_error]
    if isinstance(ours, str):
        return Merged(result.decode("utf-8", "surrogatepass"), conflicts)
    return Merged(result, conflicts)


def merge(
    base: AnyPath,
    ours: AnyPath,
    theirs: AnyPath,
    *,
    output: AnyPath | None = None,
    diff3: bool = False,
) -> MergedChanges:
    """Merges three files or three folders, as changes to `output`, or else to `ours`."""
    versions = [checked_path(it) for it in (base, ours, theirs)]
    target = ours if output is None else checked_path(output)
    return MergedChanges(*_native.merge_paths(versions, target, diff3))
