"""Bringing a page of the book to life: what is stored for it, and the script that it loads."""

import ast
import base64
import hashlib
import json
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aa_helpers._figures import bundle, wire
from aa_helpers._figures.service import Service

from .. import notebooks
from . import lite, scenes
from .page import last_value
from .pyodide import WEB

_NOTICE = (
    '<p class="aa-notice" role="status">The pictures are stills. To move, they need JavaScript, '
    "and a page that comes from a web server.</p>"
)


def shared_files() -> dict[str, bytes]:
    texts = {f"{name}.js": bundle.script(name, WEB) for name in ("site", "worker")}
    styles = [*map(bundle.stylesheet, ("explorer", "slides")), (WEB / "site.css").read_text()]
    texts |= {"browsers.js": bundle.script("browsers"), "live.css": "".join(styles)}
    return {name: text.encode() for name, text in texts.items()}


def bring_to_life(address: str, notebook: NotebookNode) -> dict[str, bytes]:
    """Alter a page's notebook, and return the files that it will ask for in _live."""
    name, root = Path(address).name, "../" * address.count("/") or "./"
    found: list[tuple[NotebookNode, str]] = []
    earlier: list[ast.stmt] = []
    for cell in notebook.cells:
        statements = ast.parse(cell.source).body if cell.cell_type == "code" else []
        if notebooks.still_of(cell):
            code = "\n".join(map(ast.unparse, [*_needed(statements, earlier), *statements]))
            found.append((cell, code))
        earlier += statements
    # Readers' links count the figures, and are older than the one that shows its own code.
    found.sort(key=lambda figure: "own-figure" in figure[0].metadata.tags)
    stored, files = [], {}
    for number, (cell, code) in enumerate(found):
        cell.metadata.tags.append(f"aa-figure-{number}")
        about, ahead = _stored(code)
        files[about["scenes"]] = ahead
        stored.append(about)

    lesson = notebooks.names()[0] if name == "index" else name
    link = f'<a class="aa-open" href="{root}{lite.address(lesson)}">Open as a notebook</a>'
    if name == "lecture":
        link += f'<a class="aa-open" href="{root}index.html">The course</a>'
    heading, _, rest = notebook.cells[0].source.partition("\n")
    links = f'<div class="aa-links" data-figures="{name}">{link}</div>'
    notebook.cells[0].source = f"{heading}\n\n{links}\n{rest}"
    ending = [
        _NOTICE,
        f'<link rel="stylesheet" href="{root}_live/live.css">',
        f'<script src="{root}_live/browsers.js"></script>',
        f'<script type="module" src="{root}_live/site.js"></script>',
    ]
    notebook.cells.append(new_markdown_cell("\n\n".join(ending)))
    return files | {f"{name}.json": json.dumps(stored, separators=(",", ":")).encode()}


def _needed(statements: list[ast.stmt], earlier: list[ast.stmt]) -> list[ast.stmt]:
    """The earlier statements that these depend on, so that a figure need not run the lesson."""

    def names(statement: ast.stmt, context: type) -> set[str]:
        found = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        return {node.id for node in found if isinstance(node.ctx, context)}

    def defines(statement: ast.stmt) -> set[str]:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            return {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
        if isinstance(statement, ast.FunctionDef):
            return {statement.name}
        return names(statement, ast.Store)

    wanted: set[str] = set()
    needed: list[ast.stmt] = []
    for statement in reversed([*earlier, *statements]):
        if statement in statements or defines(statement) & wanted:
            own = {node.arg for node in ast.walk(statement) if isinstance(node, ast.arg)}
            wanted = (wanted - defines(statement)) | (names(statement, ast.Load) - own)
            needed.insert(0, statement)
    return needed[: -len(statements)]


def _stored(code: str) -> tuple[dict[str, Any], bytes]:
    """What web/figure.js needs to show the explorer that this code opens, and its stored scenes."""
    state = last_value(code, {"__name__": "__main__"})._state
    sent: list[tuple[dict[str, Any], bytes]] = []
    Service(state, lambda *message: sent.append(message)).announce()
    ((about, scene),) = sent
    ahead = scenes.stored(state)
    return {
        "plan": wire.layout(state),
        "about": about,
        "scene": base64.b64encode(scene).decode(),
        "code": code,
        "scenes": f"{hashlib.sha256(ahead).hexdigest()[:12]}.bin",
    }, ahead
