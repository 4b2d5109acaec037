"""An explorer: controls, a picture and a verdict."""

import asyncio
import copy
import inspect
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import update_wrapper
from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
from IPython.display import HTML

from . import cells, export, page, render
from .controls import Control
from .frames import WIDTH
from .scene import Axis, Panel, Picture

REST_SECONDS = 0.3  # how long the controls must be still before the picture is sharpened

Presets = Mapping[str, Mapping[str, Any]]


class Refusal(Exception):
    """A view cannot draw what the reader gave it. The message says why."""


@dataclass(frozen=True)
class Effort:
    """Passed to a view that has a parameter named `effort`."""

    draft: bool  # a slider is moving: a coarse picture will do
    report: Callable[[float], None]  # call with the fraction done


class Explorer:
    """Controls, a picture and a verdict. Leave one as the last line of a cell to show it."""

    def __init__(
        self,
        view: Callable[..., Picture],
        controls: Mapping[str, Control],
        presets: Presets,
        start: Mapping[str, Any],
        *,
        name: str,
        formats: tuple[str, ...] = ("pdf", "svg"),
    ) -> None:
        self._name, self._view, self._presets = name, view, presets
        self._wants_effort = "effort" in inspect.signature(view).parameters
        self._declared, self._formats = controls, formats
        self._start = self._defaults | self._checked(start)
        self._timer: asyncio.TimerHandle | None = None
        self._setting = False
        self._judge: Callable[[dict[str, Any]], str] | None = None
        self._coarse, self._verdict, self._caption = False, "", ""
        self._hold(self._start)
        self._wake()

    @property
    def values(self) -> dict[str, Any]:
        """The current value of every control, by the name of its argument."""
        return {key: control.value for key, control in self._controls.items()}

    @property
    def verdict(self) -> str:
        """The text under the picture."""
        return self._verdict

    @property
    def widget(self) -> widgets.Widget:
        """The explorer as an ipywidgets box, to place in a layout of your own."""
        self._wake()
        return self._page.box

    def set(self, **values: Any) -> None:
        """Move controls, and redraw once."""
        checked = self._checked(values)
        self._wake()
        self._setting = True
        try:
            for key, value in checked.items():
                self._controls[key].show(value)
        finally:
            self._setting = False
        self._draw(draft=False)

    def reset(self) -> None:
        """Go back to the starting values."""
        self.set(**self._start)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the picture to a .pdf or .svg file, or its histories to .csv where offered."""
        Path(path).write_bytes(self._export(Path(path).suffix.lower().lstrip(".")))

    def _hold(self, values: Mapping[str, Any]) -> None:
        """Keep only the values: no widget and no picture, until they are wanted."""
        self._controls = {key: copy.copy(control) for key, control in self._declared.items()}
        for key, control in self._controls.items():
            control.value = values[key]
        self._picture = _NO_PICTURE
        vars(self).pop("_page", None)

    def _wake(self) -> None:
        if hasattr(self, "_page"):
            return
        self._page = page.Page(
            [(c, c.mount(c.value, self._moved)) for c in self._controls.values()],
            presets=list(self._presets),
            formats=self._formats,
            on_preset=lambda preset: self.set(**self._presets[preset]),
            on_reset=self.reset,
            on_save=self._offer_download,
        )
        self._draw(draft=False)

    def _checked(self, values: Mapping[str, Any]) -> dict[str, Any]:
        if unknown := values.keys() - self._declared.keys():
            known = ", ".join(self._declared)
            raise TypeError(f"{self._name} has no control {min(unknown)!r}; it has {known}")
        return {key: self._declared[key].checked(key, value) for key, value in values.items()}

    @property
    def _defaults(self) -> dict[str, Any]:
        return {key: control.default for key, control in self._declared.items()}

    def _is_at(self, values: Mapping[str, Any]) -> bool:
        return all(np.array_equal(self._controls[key].value, v) for key, v in values.items())

    def _set_task(self, judge: Callable[[dict[str, Any]], str]) -> None:
        """Turn this explorer into an exercise: `judge` comments on every setting."""
        self._judge = judge
        self._wake()
        self._page.show_feedback(judge(self.values))

    def _moved(self) -> None:
        """Follow a control with a quick picture, and sharpen it once the hand stops."""
        if self._setting:
            return
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # not in a kernel, so there is no "later"
            self._draw(draft=False)
            return
        self._draw(draft=True)
        self._timer = loop.call_later(REST_SECONDS, self._sharpen)

    def _sharpen(self) -> None:
        if self._coarse:
            self._draw(draft=False)
        else:
            self._page.image.value = render.png(self._picture, density=2)

    def _draw(self, draft: bool) -> None:
        self._cancel_timer()
        values, next_report = self.values, time.monotonic() + 0.25

        def report(fraction: float) -> None:
            nonlocal next_report
            if time.monotonic() > next_report:
                next_report = time.monotonic() + 0.2
                self._page.show_progress(fraction)

        effort = {"effort": Effort(draft, report)} if self._wants_effort else {}
        try:
            self._picture = self._view(**values, **effort)
            self._verdict, self._coarse = self._picture.verdict, self._picture.coarse
            settings = (f"{c.label} = {c.written(c.value)}" for c in self._controls.values())
            self._caption = ", ".join(settings)
        except Refusal as refusal:
            kept = "" if self._picture is _NO_PICTURE else " The last good picture stays."
            self._verdict, self._coarse = f"⚠ {refusal}{kept}", False
        self._page.show_text(self._verdict, self._picture, refining=self._coarse)
        self._page.show_preset(next((p for p, v in self._presets.items() if self._is_at(v)), None))
        if self._judge:
            self._page.show_feedback(self._judge(values))
        self._page.image.value = render.png(self._picture, density=1 if draft else 2)

    def _export(self, kind: str) -> bytes:
        if kind not in self._formats:
            endings = " or ".join(f".{known}" for known in self._formats)
            raise ValueError(f"the file name must end in {endings}")
        self._wake()
        if self._coarse:
            self._draw(draft=False)
        if self._picture is _NO_PICTURE:
            raise ValueError(f"there is nothing to save yet. {self._verdict}")
        if kind == "csv":
            return export.csv_table(self._picture.table or {})
        return render.vector(self._picture, kind, self._caption)

    def _offer_download(self, kind: str) -> None:
        if self._picture is _NO_PICTURE:
            self._page.status.value = "There is nothing to save yet."
        else:
            self._page.status.value = export.download_link(self._name, kind, self._export(kind))

    def _cancel_timer(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _close(self) -> None:
        if not hasattr(self, "_page"):
            return
        self._cancel_timer()
        for control in self._controls.values():
            control.close()
        self._page.close()
        self._hold(self.values)  # IPython's output history still holds the explorer itself

    def __repr__(self) -> str:
        return f"<explorer {self._name}: run this cell to bring it to life>"

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, with a still for viewers that have no kernel."""
        self._wake()
        cells.showing(self._close)
        still = {"image/png": bytes(self._page.image.value), "text/plain": repr(self)}
        about = {"width": WIDTH, "alt": self._picture.description, "verdict": self._verdict}
        return self._page.box._repr_mimebundle_() | still, {"image/png": about}


_NO_PICTURE = Picture(
    [Panel("No picture yet: see the message below", Axis("", 0, 1), Axis("", 0, 1))],
    verdict="",
    description="Empty axes.",
)


def explorer(
    presets: Presets | None = None, **controls: Control
) -> Callable[[Callable[..., Picture]], Callable[..., Explorer]]:
    """Turn a function from control values to a Picture into one that opens an Explorer."""
    usable = {
        label: {key: value for key, value in values.items() if key in controls}
        for label, values in (presets or {}).items()
    }

    def declare(view: Callable[..., Picture]) -> Callable[..., Explorer]:
        def open_explorer(**start: Any) -> Explorer:
            return Explorer(view, controls, usable, start, name=view.__name__)

        update_wrapper(
            open_explorer, view, assigned=("__module__", "__name__", "__qualname__", "__doc__")
        )
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [
            inspect.Parameter(key, keyword, default=np.asarray(control.default).tolist())
            for key, control in controls.items()
        ]
        vars(open_explorer)["__signature__"] = inspect.Signature(parameters)
        return open_explorer

    return declare


def large_type() -> HTML:
    """Enlarge the text and the explorers' labels on this page, for a projector."""
    return HTML(f'<style class="aa-projector">{page.stylesheet("projector")}</style>')
