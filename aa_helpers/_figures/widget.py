"""Display an explorer in a notebook: as a live widget, and as a still for when no kernel runs."""

import base64
import json
import uuid
from html import escape
from typing import Any

import anywidget
import traitlets
from IPython.display import publish_display_data

from . import bundle, saved_answers, still, wire
from .scene import Chart, Drawing
from .service import Service
from .state import State

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
BROWSER_CHECK = {"text/html": f"<script>{bundle.script('browsers')}</script>"}
COVERED = "The figure, with the answer to the prediction hidden."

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
    place = traitlets.Unicode().tag(sync=True)  # where earlier releases kept answers

    def __init__(self, state: State) -> None:
        self._state = state
        self.service = Service(state, self._deliver)
        self.service.announce()  # first, so that the scene is in the message that opens the widget
        name, plan = uuid.uuid4().hex, json.dumps(wire.layout(state))
        super().__init__(model_id=name, name=name, plan=plan, place=saved_answers.place_by_path())
        self.on_msg(lambda _, text, data: self._receive(json.loads(text), b"".join(data)))

    def _receive(self, message: dict[str, Any], data: bytes) -> None:
        if message["kind"] == "redraw":  # a still is slow, so the page asks once the hand rests
            _publish_stored(self._state, self.name, update=True)
        else:
            self.service.receive(message, data)

    def _deliver(self, message: dict[str, Any], data: bytes) -> None:
        if message["kind"] == "rest":
            self.rest = {"message": json.dumps(message), "data": data}
        else:
            self.send(json.dumps(message), [data] if data else None)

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
    _publish_stored(state, widget.name)


def _publish_stored(state: State, name: str, update: bool = False) -> None:
    """What a reader with no kernel sees: the still, and under it any answer that it shows."""

    def publish(part: str, data: dict[str, Any], html: str, metadata: Any = None) -> None:
        display_id = f"{name}-{part}"  # in the HTML too, for web/notebook_file.js
        html = f'<div class="aa-{part} aa-still-{name}" data-display="{display_id}">{html}</div>'
        transient = {"display_id": display_id} if state.task else None
        output = data | {"text/html": html}
        publish_display_data(output, metadata, transient=transient, update=update)

    pictured = state
    if state.answer and state.answer.values is not state.values:  # code has moved the controls
        pictured = State(state.figure, state.answer.values)
    try:
        data, metadata = still_output(pictured)
        about = metadata["image/png"]
        stored = as_html(data["image/png"], about["alt"], about["verdict"])
        stored += "<p><em>This is a stored picture. Run the cell to make it interactive.</em></p>"
    except Exception as error:  # noqa: BLE001 - the live figure and the answer do not need a still
        words = f"No picture could be stored ({type(error).__name__}: {error}). Run the cell."
        data, metadata, stored = {"text/plain": words}, {}, f"<p><em>{escape(words)}</em></p>"
    publish("still", data, f"{_HIDE_ERROR}{stored}", metadata)
    if state.task:
        answer: dict[str, Any] = {saved_answers.MEDIA_TYPE: saved_answers.record_of(state)}
        if state.answer:
            answer["text/plain"] = f"Your answer: {state.figure.in_words(state.answer.values)}."
        words = escape(answer.get("text/plain", ""))
        publish("answer", answer, f'<p class="tex2jax_ignore mathjax_ignore">{words}</p>')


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
