"""The handle of a hook."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._errors import Error, StaleError, UnknownNameError
from ._records import HookState
from ._values import Value

if TYPE_CHECKING:
    from ._class import Class


class Hook:
    """A place in a class that can be bound. Once it is gone, the handle raises `StaleError`.

    Attributes:
        owner: Its class.
        name: What `Class.hook` takes.
    """

    def __init__(self, owner: Class, name: str) -> None:
        self.owner, self.name = owner, name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hook) and (self.owner, self.name) == (other.owner, other.name)

    def __hash__(self) -> int:
        return hash((self.owner, self.name))

    def __repr__(self) -> str:
        try:
            state = self._state()
        except Error:
            return f"<Hook {self.name}, stale>"
        value = "" if state.value is None else f" = {state.value!r}"
        unit = f" [{state.unit}]" if state.unit else ""
        return f"<Hook {self.name}: {state.type or state.kind}{value}{unit}>"

    @property
    def kind(self) -> str:
        """`parameter`, `modifier`, `type`, `superclass` or the like, as `moxml hooks` lists it."""
        return self._state().kind

    @property
    def type(self) -> str | None:
        """The type of its value, or the class that constrains it."""
        return self._state().type

    @property
    def unit(self) -> str | None:
        """That of its value."""
        return self._state().unit

    @property
    def value(self) -> Value | None:
        """What it has now, as `bind` would take it. `@members` and the like give a count."""
        return self._state().value

    @property
    def is_declared(self) -> bool:
        """Whether an annotation names it. Binding such a hook removes it."""
        return self._state().is_declared

    @property
    def is_required(self) -> bool:
        """Whether it must be bound before its class can be saved."""
        return self._state().is_required

    def bind(self, value: object) -> None:
        """Gives it a number, a bool, text, a list, a `Class` or an `Expression`, if that fits."""
        try:
            self.owner.bind({self.name: value})
        except UnknownNameError:
            # Tells a hook that is gone from a value that names nothing.
            self._state()
            raise

    def _state(self) -> HookState:
        try:
            with self.owner._open() as native:
                return native.hook(self.owner.name, self.name)
        except UnknownNameError:
            raise StaleError(f"`{self.owner}` no longer has the hook `{self.name}`") from None
