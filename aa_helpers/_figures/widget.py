"""An explorer in a notebook: the live widget, and the still that stands in for it."""

import base64
import json
import uuid
from html import escape
from typing import Any
from zlib import crc32

import anywidget
import traitlets
from IPython.display import publish_display_data

from . import bundle, saved_answers, still, wire
from .scene import Chart, Drawing
from .service import Service
from .state import State

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
BROWSER_CHECK = {"text/html": f"<script>{bundle.script('browsers')}</script>"}
COVERED = "The figure, with the marks that give the answer away covered."

# Reopened with no kernel, JupyterLab writes an error where the widget was. The still says more.
_HIDE_ERROR = (
    "<style>.jp-OutputArea-child:has(+ * .aa-still) > .jupyter-widgets { display: none; }</style>"
)


class ExplorerWidget(anywidget.AnyWidget):
    """Everything but bytes crosses as JSON text, since JupyterLite's kernel loses None."""

    _esm = bundle.script("widget")
    css = traitlets.Unicode(bundle.stylesheet("explorer")).tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)  # its model id, which anywidget hides from the page
    # Traits, unlike messages, reach a page that is opened or reloaded later.
    plan = traitlets.Unicode().tag(sync=True)
    rest = traitlets.Dict().tag(sync=True)
    place = traitlets.Unicode().tag(sync=True)  # tells notebooks apart, in the browser's storage

    def __init__(self, state: State) -> None:
        self._state = state
        self._published: dict[str, Any] | None = None
        self.service = Service(state, self._deliver)
        self.service.announce()  # first, so that the scene is in the message that opens the widget
        name, plan = uuid.uuid4().hex, json.dumps(wire.layout(state))
        place = f"{crc32(bytes(saved_answers.running_notebook())):08x}"
        super().__init__(model_id=name, name=name, plan=plan, place=place)
        self.on_msg(lambda _, text, data: self.service.receive(json.loads(text), b"".join(data)))

    def _deliver(self, message: dict[str, Any], data: bytes) -> None:
        if message["kind"] == "rest":
            if self._published not in (None, message["kept"]):
                self.publish_answer(update=True)
            self.rest = {"message": json.dumps(message), "data": data}
        else:
            self.send(json.dumps(message), [data] if data else None)

    def publish_answer(self, update: bool = False) -> None:
        """A widget's values are not saved with a notebook. An output that follows them is."""
        self._published = record = saved_answers.record_of(self._state)
        data: dict[str, Any] = {saved_answers.MEDIA_TYPE: record, "text/html": "<p></p>"}
        if record and record["time"]:
            setting = self._state.figure.in_words(self._state.values)
            words = f"Your answer is kept in this notebook when you save it: {setting}."
            # The page warns that it is not, unless this arrives. After a reload, it does not.
            calm = f"<style>.aa-unkept-{record['time']} {{ display: none; }}</style>"
            html = f'{calm}<p class="aa-kept tex2jax_ignore mathjax_ignore">{escape(words)}</p>'
            data |= {"text/plain": words, "text/html": html}
        publish_display_data(data, transient={"display_id": self.name}, update=update)

    def close(self) -> None:
        if self.comm is not None:
            self.layout.close()
        super().close()


def state_of_widget(widget: ExplorerWidget) -> State:
    """The state of the explorer that it shows."""
    return widget._state


def show(state: State, widget: ExplorerWidget) -> None:
    """The widget and a still, since a saved widget is only an error once its kernel has gone.

    While the widget lives, it hides the still.
    """
    publish_display_data(BROWSER_CHECK)
    view, for_colab = widget._repr_mimebundle_() or ({}, {})
    publish_display_data({WIDGET_VIEW: view[WIDGET_VIEW]}, for_colab)
    try:
        data, metadata = still_output(state)
        about = metadata["image/png"]
        stored = as_html(data["image/png"], about["alt"], about["verdict"])
        stored += "<p><em>This is a stored picture. Run the cell to bring it to life.</em></p>"
    except Exception as error:  # noqa: BLE001 - the live figure and the answer do not need a still
        words = f"No picture could be stored ({type(error).__name__}: {error}). Run the cell."
        data, metadata, stored = {"text/plain": words}, {}, f"<p><em>{escape(words)}</em></p>"
    html = f'<div class="aa-still aa-still-{widget.name}">{_HIDE_ERROR}{stored}</div>'
    publish_display_data(data | {"text/html": html}, metadata)
    if state.task:
        widget.publish_answer()


def still_output(state: State) -> tuple[dict[str, str], dict[str, Any]]:
    """The data and the metadata of the picture that a notebook stores."""
    picture, covered = state.scene.picture, state.question is not None
    options = (
        " · ".join(option for option, _ in state.prediction["options"]) if state.prediction else ""
    )
    about = {
        "width": still.WIDTH,
        "alt": COVERED if covered else picture.description,
        "verdict": (f"{state.question} {options}" if covered else _words(picture)).strip(),
        "labels": [words for panel in picture.panels for words in _labels(panel) if words],
    }
    text = f"<explorer {state.figure.name}: {state.figure.in_words(state.values)[:300]}>"
    png = encoded(still.png(picture, covered))
    return {"image/png": png, "text/plain": text}, {"image/png": about}


def _words(picture: Drawing) -> str:
    return f"{picture.lead} {picture.caption}"


def _labels(panel: Chart) -> list[str]:
    return [panel.title, panel.x.label, panel.y.label, *(mark.style.label for mark in panel.marks)]


def encoded(png: bytes) -> str:
    return base64.b64encode(png).decode()


def as_html(png: str, alt: str, words: str) -> str:
    image = f'<img alt="{escape(alt)}" width="{still.WIDTH}" src="data:image/png;base64,{png}">'
    return f'{image}<p class="tex2jax_ignore mathjax_ignore">{escape(words)}</p>'
