"""A figure: a function from control values to a Drawing, with its controls and presets."""

import inspect
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from urllib.parse import parse_qsl

from .code import Reference, call_as_code
from .controls import Control
from .rivals import Rival, add_rivals
from .scene import Drawing

Values = Mapping[str, Any]  # by the name of the control


class Refusal(Exception):
    """A view cannot draw what the reader gave it. The message says why."""

    def __init__(self, message: str, traceback: str = "") -> None:
        super().__init__(message)
        self.traceback = traceback


@dataclass(frozen=True)
class Effort:
    """Passed to a view that has a parameter named `effort`."""

    draft: bool = False  # a slider is moving: a coarse picture will do
    report: Callable[[float], None] = lambda fraction: None  # call with the fraction done


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    view: Callable[..., Drawing]
    controls: Mapping[str, Control]
    presets: Mapping[str, Values] = field(default_factory=dict)
    own: bool = False  # it runs the reader's code or data, so nothing is computed unasked
    # The arguments of its function that are not controls.
    arguments: Sequence[Reference] = ()
    keywords: Mapping[str, Reference] = field(default_factory=dict)
    home: str = "ex."  # as code, where its function is found
    panels: Sequence[int] = ()  # if any, the only ones to show, counted from 1
    hidden: Sequence[str] = ()  # controls that are not offered
    rivals: Sequence[Rival] = ()  # the reader's own methods

    @property
    def defaults(self) -> dict[str, Any]:
        return {name: control.default for name, control in self.controls.items()}

    @cached_property
    def inputs(self) -> dict[str, Control]:
        return {k: d for name, c in self.controls.items() for k, d in c.inputs(name).items()}

    @cached_property
    def _wants_effort(self) -> bool:
        return "effort" in inspect.signature(self.view).parameters

    def draw(self, values: Values, effort: Effort) -> Drawing:
        picture = self.view(**values, effort=effort) if self._wants_effort else self.view(**values)
        described = (self.view.__doc__ or "").rpartition("\n\n")[2]
        picture.description = picture.description or " ".join(described.split())
        picture.values = values
        if self.rivals and picture.race:
            add_rivals(picture, self.rivals, values)
        return picture.only(self.panels) if self.panels else picture

    def cut(self, panels: Any = None, controls: Any = None, presets: Any = None) -> "Figure":
        """With only these parts on show. None keeps them all."""
        shown = self.controls if controls is None else listed("controls", controls)
        self.checked({name: self.defaults.get(name) for name in shown})
        offered = self.presets if presets is None else listed("presets", presets)
        return replace(
            self,
            presets={name: self.presets[name] for name in map(self._preset, offered)},
            panels=() if panels is None else listed("panels", panels),
            hidden=[name for name in self.controls if name not in shown],
        )

    def _preset(self, words: str) -> str:
        """The preset whose name begins with these words, however they are joined."""
        wanted, *names = (re.sub(r"[\s,_-]+", "", str(w)).lower() for w in (words, *self.presets))
        for name, plain in sorted(zip(self.presets, names, strict=True), key=lambda p: len(p[1])):
            if wanted and plain.startswith(wanted):
                return name
        raise ValueError(f"This figure has no preset “{str(words)[:40]}”")

    def checked(self, values: Values) -> dict[str, Any]:
        if unknown := values.keys() - self.controls.keys():
            known = ", ".join(self.controls)
            raise TypeError(f"{self.name} has no control {min(unknown)!r}; it has {known}")
        return {name: self.controls[name].checked(name, value) for name, value in values.items()}

    def setting(self, values: Values) -> dict[str, Any]:
        """Checked values, input by input."""
        return {
            input_name: part
            for name, control in self.controls.items()
            if name in values
            for input_name, part in zip(
                control.inputs(name), control.to_inputs(values[name]), strict=True
            )
        }

    def values(self, setting: Mapping[str, Any]) -> dict[str, Any]:
        """The checked values for a setting of every input."""
        return {
            name: control.from_inputs(
                name, [setting[input_name] for input_name in control.inputs(name)]
            )
            for name, control in self.controls.items()
        }

    def typed(self, values: Values, texts: Mapping[str, str]) -> dict[str, Any]:
        """These values, with some inputs set from a reader's text. Or a ValueError."""
        if unknown := texts.keys() - self.inputs.keys():
            raise ValueError(f"This figure has no control “{min(unknown)[:40]}”")
        read = {name: self.inputs[name].typed(text) for name, text in texts.items()}
        changes = {name: self.inputs[name].to_inputs(value)[0] for name, value in read.items()}
        return self.values(self.setting(values) | changes)

    def linked(self, start: Values, query: str) -> dict[str, Any]:
        """What a link such as #playground?preset=Jordan&angle=11 makes of the opening values."""
        texts = dict(parse_qsl(query, keep_blank_values=True))
        if "preset" in texts.keys() - self.inputs.keys():
            start = {**start, **self.checked(self.presets[self._preset(texts.pop("preset"))])}
        return self.typed(start, texts)

    def changed(self, values: Values) -> list[str]:
        """The controls that are not at their defaults, or have none."""
        return [
            name
            for name, control in self.controls.items()
            if control.required
            or control.to_inputs(values[name]) != control.to_inputs(control.default)
        ]

    def call(self, values: Values) -> str:
        """The code that opens this figure at these values."""
        first = [given.code for given in self.arguments]
        named = {name: self.controls[name].as_code(values[name]) for name in self.changed(values)}
        named |= {name: given.code for name, given in self.keywords.items()}
        methods = [rival.reference.code for rival in self.rivals]
        arguments = ", ".join([*first, *(f"{name}={code}" for name, code in named.items())])
        call = f"{self.home}{self.name}({arguments})"
        for method, rival in zip(methods, self.rivals, strict=True):
            call += f".compare({method}, {json.dumps(rival.label, ensure_ascii=False)})"
        return call_as_code(call, *first, *named.values(), *methods)

    def in_words(self, values: Values) -> str:
        return ", ".join(
            f"{control.label} = {control.written(values[name]) or control.as_code(values[name])}"
            for name, control in self.controls.items()
        )


def listed(name: str, given: Any) -> Sequence[Any]:
    if not isinstance(given, list | tuple | range):
        raise TypeError(f"{name} must be a list, not {given!r}")
    return tuple(given)
