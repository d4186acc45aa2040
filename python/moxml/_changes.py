"""Edits to files that are not written yet."""

from __future__ import annotations

from collections.abc import Iterator

from . import _native
from ._arguments import AnyPath, checked_path
from ._records import Change, Finding


class Changes:
    """Edits to preview or to save. Iterating gives a `Change` for each file.

    Attributes:
        warnings: What to look at before saving.
    """

    def __init__(self, native: _native.ChangeSet, warnings: list[Finding]) -> None:
        self._native = native
        self.warnings = warnings

    def diff(self) -> str:
        """The edits as a unified diff. Bytes that are not UTF-8 are shown as escapes."""
        return self._native.diff().decode("utf-8", "backslashreplace")

    def save(self) -> None:
        """Writes every file or none. It raises if one has changed since it was read."""
        self._native.write()

    def __iter__(self) -> Iterator[Change]:
        return iter(self._native.files())

    def __len__(self) -> int:
        return len(self._native)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} to {counted(len(self), 'file')}>"


class Composed(Changes):
    """The checked result of a recipe."""

    def __init__(self, native: _native.Composed, warnings: list[Finding]) -> None:
        super().__init__(native.changes(), warnings)
        self._composed = native

    def save(self, folder: AnyPath | None = None) -> None:
        """Changes the sources, or writes them with their changes into `folder`: all or nothing."""
        if folder is None:
            super().save()
        else:
            self._composed.save(checked_path(folder))


class MergedChanges(Changes):
    """The result of `merge`.

    Attributes:
        conflicts: One for each conflict. Saving writes the markers round them.
    """

    def __init__(self, native: _native.ChangeSet, findings: list[Finding]) -> None:
        super().__init__(native, [it for it in findings if not it.is_error])
        self.conflicts = [it for it in findings if it.is_error]

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, {counted(len(self.conflicts), 'conflict')}>"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
