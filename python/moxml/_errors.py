"""The exceptions, and how findings become one."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import FrameType

from ._records import Finding


class Error(Exception):
    """The base of all that moxml raises. What is not known about an error is `None`.

    Attributes:
        message: What is wrong, without the place.
        rule: The rule or constraint that is broken, such as `syntax` or `hook-type`.
        help: What to do about it.
        file, line, column: Where it is. Lines and columns start at 1.
        findings: Every error, if the call found several.
    """

    __module__ = "moxml"

    def __init__(
        self,
        message: str,
        *,
        rule: str | None = None,
        help: str | None = None,
        file: Path | None = None,
        line: int | None = None,
        column: int | None = None,
        findings: Sequence[Finding] = (),
    ) -> None:
        super().__init__(message)
        self.message, self.rule, self.help = message, rule, help
        self.file, self.line, self.column = file, line, column
        self.findings = list(findings)

    def __str__(self) -> str:
        place = ":".join(str(it) for it in (self.file, self.line, self.column) if it is not None)
        text = f"{place}: {self.message}" if place else self.message
        if self.help:
            text += f"; {self.help}"
        return text + _and_more(len(self.findings))


class SourceError(Error):
    """A source, query or recipe has errors."""

    __module__ = "moxml"


class RefusedError(Error):
    """An edit would be wrong, and was not made."""

    __module__ = "moxml"


class UnknownNameError(RefusedError, KeyError):
    """There is no such class, member or hook."""

    __module__ = "moxml"


class StaleError(Error):
    """The class of a handle has been removed."""

    __module__ = "moxml"


class FileError(Error, OSError):
    """A file cannot be read or written."""

    __module__ = "moxml"


class MissingFileError(FileError, FileNotFoundError):
    """A file or folder does not exist."""

    __module__ = "moxml"


class SourceWarning(UserWarning):
    """A result may be incomplete, or its source is doubtful."""

    __module__ = "moxml"


def raise_errors(findings: Sequence[Finding], kind: type[Error] = SourceError) -> list[Finding]:
    """Raises if any finding is an error, and else returns them all."""
    errors = [finding for finding in findings if finding.is_error]
    if not errors:
        return list(findings)
    first = errors[0]
    raise {"syntax": SourceError, "io": FileError}.get(first.rule, kind)(
        first.message,
        rule=first.rule,
        help=first.help,
        file=first.file,
        line=first.line,
        column=first.column,
        findings=errors,
    )


def warn(findings: Sequence[Finding] = (), notes: Iterable[str] = ()) -> None:
    """Tells the caller what a result has no room for."""
    summary = [f"{findings[0]}{_and_more(len(findings))}"] if findings else []
    for message in [*summary, *notes]:
        warnings.warn(message, SourceWarning, stacklevel=_levels_to_caller())


def _levels_to_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    levels = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, levels = frame.f_back, levels + 1
    return levels


def _and_more(count: int) -> str:
    return f" (and {count - 1} more)" if count > 1 else ""
