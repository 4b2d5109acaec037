"""The widgets around a picture."""

from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets as widgets

from .controls import Control
from .scene import Picture

_NO_PRESET = "Presets…"


def stylesheet(name: str) -> str:
    return (files(__package__) / f"{name}.css").read_text(encoding="utf-8")


class Page:
    def __init__(
        self,
        mounted: Sequence[tuple[Control, widgets.Widget]],
        *,
        presets: list[str],
        formats: tuple[str, ...],
        on_preset: Callable[[str], None],
        on_reset: Callable[[], None],
        on_save: Callable[[str], None],
    ) -> None:
        self._showing_preset = False

        def chosen(change: Any) -> None:
            if change.new != _NO_PRESET and not self._showing_preset:
                on_preset(change.new)

        self.presets = widgets.Dropdown(options=[_NO_PRESET, *presets], tooltip="Presets")
        self.presets.layout.display = None if presets else "none"
        self.presets.observe(chosen, "value")
        buttons = [button("Reset", on_reset)]
        buttons += [button(f"Save {kind.upper()}", on_save, kind) for kind in formats]
        self.status = widgets.HTML().add_class("aa-status")
        tools = widgets.Box([self.presets, *buttons, self.status]).add_class("aa-tools")

        dials = widgets.Box([w for control, w in mounted if not control.wide]).add_class("aa-dials")
        columns = widgets.Box([dials, *(w for control, w in mounted if control.wide)])
        self.image = widgets.Image(format="png").add_class("aa-picture")
        self.feedback, self.text = widgets.HTML(), widgets.HTML()
        self.feedback.layout.display = "none"
        css = widgets.HTML(f"<style>{stylesheet('explorer')}</style>").add_class("aa-css")
        parts = [css, tools, columns.add_class("aa-controls"), self.image, self.feedback, self.text]
        self.box = widgets.VBox(parts).add_class("aa-explorer")

    def show_text(self, verdict: str, picture: Picture, refining: bool) -> None:
        description = escape(picture.description)
        self.text.value = (
            f'<div class="aa-verdict" tabindex="0">{escape(verdict)}'
            f'<span class="aa-described" role="img" aria-label="{description}"></span></div>'
            + _table(picture.report)
        )
        # This also withdraws a download link, which would be for the previous picture.
        self.status.value = "<progress></progress> Coarse preview" if refining else ""

    def show_progress(self, fraction: float) -> None:
        self.status.value = f'<progress value="{fraction:.2f}"></progress> Working…'

    def show_preset(self, label: str | None) -> None:
        self._showing_preset = True
        self.presets.value = label or _NO_PRESET
        self._showing_preset = False

    def show_feedback(self, words: str) -> None:
        self.feedback.layout.display = None
        self.feedback.value = f'<div class="aa-feedback" role="status">{escape(words)}</div>'

    def close(self) -> None:
        _close(self.box)


def button(label: str, action: Callable[..., None], *arguments: Any) -> widgets.Button:
    made = widgets.Button(description=label)
    made.on_click(lambda _: action(*arguments))
    return made


def _table(rows: Sequence[Sequence[str]]) -> str:
    if not rows:
        return ""
    lines = (
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th", *["td"] * (len(rows) - 1)], rows, strict=True)
    )
    return f'<div class="aa-report" tabindex="0"><table>{"".join(lines)}</table></div>'


def _close(widget: widgets.Widget) -> None:
    parts = [getattr(widget, name, None) for name in ("layout", "style")]
    for part in filter(None, [*getattr(widget, "children", ()), *parts]):
        _close(part)
    widget.close()
