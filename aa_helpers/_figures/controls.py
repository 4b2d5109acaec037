"""Definitions of the controls: sliders, menus and text boxes. `State` holds their values.

A control is one argument of an explorer. On the page it is one input, or several for a matrix. An
input's value is sent to the browser and back as an exact JSON number.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from .. import _arguments as require
from . import numerals


class Control:
    default: Any
    label: str
    required = False  # the code that opens its figure must always give its value

    def checked(self, name: str, value: Any) -> Any:
        """`value` in the form that the view expects, or a ValueError."""
        raise NotImplementedError

    def is_one_value(self, sequence: Sequence[Any]) -> bool:
        """Whether a list is a single value of this control, and not several to go through."""
        return False

    def written(self, value: Any) -> str:
        return str(value)

    def as_code(self, value: Any) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)

    def as_text(self, value: Any) -> str:
        """Text that `typed` reads as exactly this value."""
        return str(value).replace("None", "inf")

    def note(self, value: Any) -> str:
        """What to say beside it."""
        return ""

    def inputs(self, name: str) -> "dict[str, Control]":
        return {name: self}

    def to_inputs(self, value: Any) -> list[Any]:
        return [value]

    def from_inputs(self, name: str, values: Sequence[Any]) -> Any:
        return self.checked(name, values[0])

    def typed(self, text: str) -> Any:
        """The value that a reader means by this text, or a ValueError."""
        raise NotImplementedError

    @property
    def layout(self) -> dict[str, Any]:
        """What the browser needs to build this input."""
        raise NotImplementedError


def evenly(low: float, high: float, step: float, *also: float) -> list[float]:
    grid = (round(low + i * step, 10) for i in range(round((high - low) / step) + 1))
    return sorted({*grid, *also})


def powers_of_ten(low: int, high: int, per_decade: int = 1) -> list[float]:
    exponents = range(low * per_decade, high * per_decade + 1)
    return [float(f"{10 ** (e / per_decade):.1e}") for e in exponents]


class SliderControl(Control):
    """It moves from stop to stop. Typed, or as an argument, it takes any value in between."""

    options: Mapping[str, Any] = {}

    def __init__(self, label: str, stops: Iterable[Any], default: Any) -> None:
        self.label, self.default = label, default
        self.stops = sorted({*stops, default}, key=lambda stop: math.inf if stop is None else stop)
        self.whole = all(stop is None or isinstance(stop, int) for stop in self.stops)

    def checked(self, name: str, value: Any) -> Any:
        low, high = self.stops[0], self.stops[-1]
        if not isinstance(value, Real) or not low <= value <= high:
            raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
        return require.count(name, value, least=low) if self.whole else float(value)

    def written(self, value: Any) -> str:
        return numerals.written(value)

    def as_code(self, value: Any) -> str:
        return "None" if value is None else numerals.as_code(value)

    def typed(self, text: str) -> Any:
        value = numerals.typed(text)
        if value == math.inf and None in self.stops:
            return None
        return self.checked(self.label, int(value) if self.whole and value.is_integer() else value)

    @cached_property
    def places(self) -> np.ndarray:
        """The stops as numbers. ∞ comes one after the last."""
        return np.array(
            [self.stops[-2] + 1 if stop is None else stop for stop in self.stops], float
        )

    def within(self, values: Iterable[float]) -> list[float]:
        return [value for value in values if self.places[0] <= value <= self.places[-1]]

    @cached_property
    def layout(self) -> dict[str, Any]:
        written = [self.written(stop) for stop in self.stops]
        return {"kind": "slider", "stops": self.stops, "written": written, **self.options}


class Step(SliderControl):
    """The step k, with a play button."""

    def __init__(self, default: int, last: int, *, first: int = 1, pause_ms: int = 600) -> None:
        super().__init__("step k", range(first, last + 1), default)
        self.options = {"pause": pause_ms}


class Choice(Control):
    """A menu. The first option is the default."""

    def __init__(self, label: str, options: Mapping[str, Any]) -> None:
        self.label, self.names, self.values = label, list(options), list(options.values())
        self.default = self.values[0]

    def checked(self, name: str, value: Any) -> Any:
        if value not in self.values:
            choices = ", ".join(map(repr, self.values))
            raise ValueError(f"{name} must be one of {choices}, not {value!r}")
        return self.values[self.values.index(value)]

    def written(self, value: Any) -> str:
        return self.names[self.values.index(value)]

    def typed(self, text: str) -> Any:
        for name, value in zip(self.names, self.values, strict=True):
            if text in (name, self.as_text(value)):
                return value
        raise ValueError(f"{self.label} must be one of: {', '.join(self.names)}")

    def to_inputs(self, value: Any) -> list[Any]:
        return [self.values.index(value)]

    def from_inputs(self, name: str, values: Sequence[Any]) -> Any:
        return self.values[values[0]]

    @property
    def layout(self) -> dict[str, Any]:
        return {"kind": "menu", "stops": list(range(len(self.names))), "written": self.names}


class TextOrFile(Control):
    """A box to type in, a button to upload a file, and a menu if the file holds several items."""

    box_label: str  # these two are for screen readers
    menu_label: str
    most_bytes: int

    def uploaded(self, name: str, content: bytes) -> Any:
        """The value that a reader means by this file."""
        raise NotImplementedError

    def menu(self, value: Any) -> dict[str, Any]:
        """The `names` of the items in the value's file, and the one that is `chosen`."""
        raise NotImplementedError

    def chosen(self, value: Any, name: str) -> Any:
        """Another item of the same file."""
        raise NotImplementedError

    @property
    def layout(self) -> dict[str, Any]:
        labels = {"box": self.box_label, "menu": self.menu_label}
        return {
            "kind": "textOrFile",
            "stops": [],
            "written": [],
            "limit": self.most_bytes,
            "labels": labels,
        }
