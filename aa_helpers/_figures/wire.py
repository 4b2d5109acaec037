"""Encode scenes as bytes for the browser. web/wire.js decodes them; web/types.js has the format.

A batch is the length of its JSON, the JSON, and then all its arrays as float32. Data that several
scenes share is stored once, and they refer to it by number. So a colour map that does not change is
sent once in a batch.
"""

import json
import struct
from collections.abc import Hashable
from typing import Any

import numpy as np

from . import style
from .axis import Axis, ticks_of
from .controls import SliderControl, TextOrFile
from .figure import Figure
from .ghosts import ghost_marks
from .labels import labelled, usual_size
from .saving import FORMATS
from .scene import Chart, Mark, Rail
from .state import MOST_PINS, Scene, State

_UNPAINTED = "stands_for", "is_data", "data_name"  # fields of a style that the browser ignores


def layout(state: State) -> dict[str, Any]:
    """What the browser needs once: the inputs, the presets and the paint box."""
    figure = state.figure
    return {
        "name": figure.name,
        "own": figure.own,
        "formats": FORMATS,
        "inputs": [
            {"name": key, "control": name, "label": part.label, **part.layout}
            | {"hidden": name in figure.hidden}
            for name, control in figure.controls.items()
            for key, part in control.inputs(name).items()
        ],
        "start": figure.setting(state.start),
        "presets": [[k, figure.setting(figure.checked(v))] for k, v in figure.presets.items()],
        "pins": MOST_PINS,
        "paint": {
            "markers": style.MARKERS,
            "onDark": style.ON_DARK,
            "ink": style.INK,
            "grid": style.GRID,
            "frame": style.GREY,
            "covered": style.COVERED.label,
        },
    }


class Batch:
    def __init__(self, figure: Figure) -> None:
        self._figure = figure
        self._scenes: list[dict[str, Any]] = []
        self._shared: list[Any] = []
        self._numbers: dict[Hashable, int] = {}
        self._floats = bytearray()

    @property
    def size(self) -> int:
        """The bytes of its arrays so far."""
        return len(self._floats)

    def __bytes__(self) -> bytes:
        content = {"shared": self._shared, "scenes": self._scenes}
        text = json.dumps(content, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        return struct.pack("<I", len(text)) + text + self._floats

    def add(self, scene: Scene) -> "Batch":
        picture, figure, feedback = scene.picture, self._figure, scene.feedback
        setting = figure.setting(scene.values)
        self._scenes.append(
            {
                "setting": setting,
                "written": {
                    name: part.written(scene.values.get(name, setting[name]))
                    for name, part in figure.inputs.items()
                },
                "notes": {name: c.note(scene.values[name]) for name, c in figure.controls.items()},
                "menus": {
                    name: control.menu(scene.values[name])
                    for name, control in figure.controls.items()
                    if isinstance(control, TextOrFile)
                },
                "panels": [
                    self._panel(panel, share, ghost_marks(scene.earlier, index, panel))
                    for index, (panel, share) in enumerate(
                        zip(picture.panels, picture.shares, strict=True)
                    )
                ],
                "lead": picture.lead,
                "rest": picture.verdict.removeprefix(picture.lead).strip(),
                "description": self._share(picture.description, picture.description),
                "caption": picture.caption,
                "coarse": picture.coarse,
                "report": picture.report,
                "traceback": picture.traceback,
                "code": scene.code,
                "feedback": feedback and {"state": feedback.state, "text": str(feedback)},
            }
        )
        return self

    def _share(self, key: Hashable, content: Any) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self._shared)
            self._shared.append(content)
        return self._numbers[key]

    def _array(self, values: np.ndarray) -> int:
        data = values.astype("<f4").tobytes()
        is_new = data not in self._numbers
        number = self._share(data, [len(self._floats) // 4, len(data) // 4])
        if is_new:
            self._floats += data
        return number

    def _axis(self, axis: Axis) -> int:
        low, high = axis.ends
        facts = {"label": axis.label, "log": axis.log, "steps": axis.steps}
        return self._share(axis, {"low": low, "high": high, "ticks": ticks_of(axis), **facts})

    def _style(self, look: style.Style) -> int:
        if look in self._numbers:
            return self._numbers[look]
        derived = {"line": bool(look.line), "dashes": look.dashes, "edge": look.edge}
        painted = {key: value for key, value in vars(look).items() if key not in _UNPAINTED}
        return self._share(look, painted | derived)

    def _panel(self, panel: Chart, share: float, ghosts: list[Mark]) -> dict[str, Any]:
        bar, content = panel.colours, labelled(panel, usual_size(panel, share), ghosts)
        return {
            "title": panel.title,
            "x": self._axis(panel.x),
            "y": self._axis(panel.y),
            "equal": panel.equal,
            "share": share,
            "bar": bar and {"axis": self._axis(bar.axis), "palette": bar.palette},
            "legend": [self._style(look) for look in content.legend],
            "marks": [self._mark(mark) for mark in content.marks if len(mark.x)],
            "ghostNames": [self._mark(name) for name in content.ghost_names] if ghosts else None,
            "ghostLegend": [self._style(look) for look in content.ghost_legend],
            "handles": [
                vars(h) | {"rails": [self._rail(panel, *item) for item in h.rails.items()]}
                for h in panel.handles
            ],
        }

    def _mark(self, mark: Mark) -> dict[str, Any]:
        content: dict[str, Any] = {"kind": mark.kind, "style": self._style(mark.style)}
        content |= {"x": self._array(mark.x), "y": self._array(mark.y)}
        if mark.steps is not None:
            content["steps"] = self._array(mark.steps)
        if mark.kind == "text":
            content |= {"words": mark.words, "side": mark.side}
        if mark.grid:
            values, scale = mark.grid
            content["grid"] = {
                "values": self._array(values.clip(-1e38, 1e38)),
                "columns": values.shape[1],
                "axis": self._axis(scale.axis),
                "palette": scale.palette,
            }
        return content

    def _rail(self, panel: Chart, name: str, rail: Rail) -> dict[str, Any]:
        """The places of the slider's stops, and after them those of the snaps."""
        slider = self._figure.inputs[name]
        assert isinstance(slider, SliderControl)
        snaps = slider.within(rail.snaps)
        places = np.asarray(rail.place(np.concatenate([slider.places, snaps])))
        x, y = places.T if rail.measure == "point" else (places, places)
        at = {"x": self._array(panel.x.place(x)), "y": self._array(panel.y.place(y))}
        return {"input": name, "measure": rail.measure, "snaps": snaps, **at}
