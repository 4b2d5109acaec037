"""Find variable names for a reader's own objects, such as their q, for "Copy as code"."""

import sys
from typing import Any

import numpy as np

_MOST_ENTRIES = 100  # that are written out


class Code(str):
    """Python, with a note on what the reader must do before it runs."""

    note: str

    def __new__(cls, text: str, note: str = "") -> "Code":
        code = super().__new__(cls, text)
        code.note = note
        return code

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.note


class Reference:
    """An object that the reader passed in. Make it while their call is still running."""

    def __init__(self, value: Any, role: str) -> None:
        self._value, self._role, self._variables = value, role, _variables_of_caller()
        self._literal = _literal(value)
        holders = (name for name, held in self._variables.items() if held is value)
        self._name = next((name for name in holders if not name.startswith("_")), "")

    @property
    def code(self) -> Code:
        """Its numbers, or a variable that still holds it, or else a blank to fill in."""
        if self._literal:
            return Code(self._literal)
        if self._name and self._variables.get(self._name) is self._value:
            return Code(self._name)
        library, name = getattr(self._variables.get("np"), "__dict__", {}), _name_of(self._value)
        if library.get(name) is self._value:
            return Code(f"np.{name}")
        blank = f"YOUR_{self._role.upper()}"
        return Code(blank, f"put your {self._role} in place of {blank}")


def _name_of(value: Any) -> str:
    return str(getattr(value, "__name__", ""))


def _literal(value: Any) -> str:
    """A short array of ordinary numbers, exactly. Otherwise nothing."""
    if not isinstance(value, np.ndarray | np.number | list | tuple | int | float | complex):
        return ""
    try:
        array = np.asarray(value)
    except ValueError:  # its rows differ in length
        return ""
    if array.dtype.kind in "iufc" and array.size <= _MOST_ENTRIES and np.isfinite(array).all():
        return repr(array.tolist())
    return ""


def _variables_of_caller() -> dict[str, Any]:
    """The global variables of the first frame outside this package: in a notebook, the reader's."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("aa_helpers."):
        frame = frame.f_back
    return frame.f_globals


def call_as_code(template: str, *parts: str) -> str:
    """The call, and then its parts' notes as a comment."""
    notes = dict.fromkeys(part.note for part in parts if isinstance(part, Code) and part.note)
    return f"{template}  # {'; '.join(notes)}" if notes else template
