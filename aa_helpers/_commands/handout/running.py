"""Run the lecture's cells, and collect the text, pictures and explorers that each displays."""

import base64
import contextlib
import io
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import ipywidgets
from bs4 import Tag
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from matplotlib.figure import Figure

from ..._figures.explorer import Explorer, state_of
from ..._figures.state import Scene, State
from ..._figures.widget import ExplorerWidget, state_of_widget
from ..cells import read_cells
from ..shell import CellRunner
from .prose import parsed

_MOST_STAGES = 4  # as in web/demonstration.js: more frames than this are a glide


@dataclass(frozen=True)
class Exhibit:
    state: State
    scenes: list[Scene]  # where its demonstration starts, any stages, and where it ends


Shown = Tag | Exhibit


class _Result(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        # As on a slide, leave out what a plotting command returns.
        if not re.match(r"\[?<matplotlib\.|Text\(", format_dict.get("text/plain", "")):
            self.shell.display_pub.publish(format_dict)


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, *args: Any, **kwargs: Any) -> None:
        self.shell.show(_as_tree(data))

    def clear_output(self, wait: bool = False) -> None:
        self.shell.shown.clear()


class _Shell(CellRunner):
    display_formatter: Any
    failure: BaseException | None = None

    def __init__(self, scratch: str) -> None:
        self.shown: list[Shown] = []
        self.printed = io.StringIO()
        super().__init__(
            ipython_dir=scratch, displayhook_class=_Result, display_pub_class=_Publisher
        )
        by_type = self.display_formatter.ipython_display_formatter.for_type
        by_type(Explorer, lambda explorer: self.show(_exhibit(state_of(explorer))))
        by_type(ipywidgets.Widget, self._show_widget)
        by_type(Figure, self._show_plot)

    def show(self, *shown: Shown) -> None:
        if text := self.printed.getvalue():
            self.shown.append(_as_tree({"text/plain": text}))
            self.printed.truncate(self.printed.seek(0))
        self.shown += shown

    def _show_widget(self, widget: ipywidgets.Widget) -> None:
        if isinstance(widget, ExplorerWidget):
            self.show(_exhibit(state_of_widget(widget)))
        elif isinstance(widget, ipywidgets.Box):
            for child in widget.children:
                self._show_widget(child)
        else:
            self.show(parsed(f'<img alt="{type(widget).__name__}">'))

    def _show_plot(self, figure: Figure) -> None:
        figure.savefig(file := io.BytesIO(), format="pdf", dpi=200, bbox_inches="tight")
        self.show(_as_tree({"application/pdf": file.getvalue()}))

    def enable_matplotlib(self, gui: Any = None) -> Any:
        return super().enable_matplotlib("inline")

    def showtraceback(self, *args: Any, **kwargs: Any) -> None:
        """Also called if something fails as it is drawn, which IPython counts as no error."""
        self.failure = self.failure or sys.exception()


def _exhibit(state: State) -> Exhibit:
    figure = state.figure
    start, frames = figure.setting(state.start), state.demonstration or []
    stages = [{}, *(frames if len(frames) <= _MOST_STAGES else frames[-1:])]
    scenes = [state.scene_at(figure.values(start | stage)) for stage in stages]
    for scene in scenes:
        if scene.refusal and scene.refusal.traceback:
            raise scene.refusal.__cause__ or scene.refusal
    return Exhibit(state, scenes)


def _as_tree(data: dict[str, Any]) -> Tag:
    for kind in ("text/html", "text/markdown", "text/latex"):
        if kind in data:
            return parsed(data[kind], markdown=kind == "text/markdown")
    for kind in data:
        if kind.startswith("image/") or kind == "application/pdf":
            return parsed(f'<img alt="{kind}" src="{_address(data[kind])}">', markdown=False)
    return parsed(f"<pre>{escape(data.get('text/plain', ''))}</pre>", markdown=False)


def _address(content: str | bytes | list[str]) -> str:
    encoded = base64.b64encode(content).decode() if isinstance(content, bytes) else content
    return f"data:;base64,{escape(''.join(encoded))}"


def shown_by(lecture: Path) -> Iterator[list[Shown]]:
    """Cell by cell, all but the lecturer's notes. A ValueError says what went wrong."""
    cells = read_cells(content := lecture.read_bytes())
    stored = json.loads(content)["cells"]
    sys.path.insert(0, str(lecture.parent))
    sys.stdin = io.StringIO()  # so that input() fails, and does not wait unseen
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shell = _Shell.instance(scratch)
        shell.enable_matplotlib()
        for cell in cells:
            shell.shown = []
            if cell.kind == "markdown":
                shell.show(tree := parsed(cell.source))
                if re.match(r"\s*#{3,6} ", cell.source):  # it begins a slide, as in web/deck.js
                    tree(["h3", "h4", "h5", "h6"])[0].name = "h2"
                for name, pasted in (stored[cell.number - 1].get("attachments") or {}).items():
                    for image in tree("img"):
                        if unquote(str(image.get("src"))) == f"attachment:{name}":
                            image.attrs |= {"src": _address(*pasted.values()), "alt": name}
            elif cell.kind == "code":
                with contextlib.redirect_stdout(shell.printed):
                    error = shell.run(cell.source)
                shell.show()
                if error := error or shell.failure:
                    where = f"cell {cell.number}, which begins “{cell.source.splitlines()[0]}”"
                    raise ValueError(f"{where}, failed with {type(error).__name__}: {error}")
            if "notes" not in cell.tags:
                yield shell.shown
