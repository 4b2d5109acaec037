"""Make a page of the book interactive: store its figures' data, and add the site's scripts."""

import ast
import base64
import hashlib
import html
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aa_helpers._figures import bundle, wire
from aa_helpers._figures.explorer import state_of
from aa_helpers._figures.service import Service
from aa_helpers._figures.state import State

from .. import notebooks, prose
from . import lite, scenes, warm_ups
from .page import last_value
from .pyodide import WEB

_NOTICE = (
    '<p class="aa-notice" role="status">The pictures are stills. To move, they need JavaScript, '
    "and a page that comes from a web server.</p>"
)
_OUT_OF_SIGHT = {"remove-cell", "remove-input", "hide-input"}

# Links to the lecture once counted its figures, and gave changes from these opening values. Each
# now leads to the same explorer in a lesson, whose figures keep their numbers.
NUMBERED_LECTURE = [
    "00_start_here.html?figure=1&k=1",
    "01_andersons_idea.html?figure=1",
    "01_andersons_idea.html?figure=2",
    "00_start_here.html?figure=3&m=0",
    "02_krylov.html?figure=3",
    "03_memory_effect.html?figure=1&k=3",
    "04_gmres.html?figure=1",
    "04_gmres.html?figure=3&m=1",
    "00_start_here.html?figure=2",
    "13_atlas.html?figure=1",
    "10_floating_point.html?figure=1&shift=0",
    "14_when_it_fails.html?figure=1&k=1",
]


def shared_files() -> dict[str, bytes]:
    texts = {f"{name}.js": bundle.script(name, WEB) for name in ("site", "worker")}
    styles = [*map(bundle.stylesheet, ("explorer", "slides")), (WEB / "site.css").read_text()]
    texts |= {"browsers.js": bundle.script("browsers"), "live.css": "".join(styles)}
    return {name: text.encode() for name, text in texts.items()}


def bring_to_life(address: str, notebook: NotebookNode) -> dict[str, bytes]:
    """Alter a page's notebook, and return the files that it will ask for in _live."""
    if not any(map(notebooks.still_of, notebook.cells)):
        return {}
    name, root = Path(address).name, "../" * address.count("/") or "./"
    codes: dict[int, str] = {}  # by the number of the cell
    earlier: list[ast.stmt] = []
    for number, cell in enumerate(cells := notebook.cells):
        statements = ast.parse(cell.source).body if cell.cell_type == "code" else []
        if notebooks.still_of(cell):
            # The cell may import more than its figure uses, such as matplotlib.
            imports = [s for s in statements if isinstance(s, ast.Import | ast.ImportFrom)]
            own = [s for s in statements if s not in imports]
            codes[number] = "\n".join(map(ast.unparse, [*_needed(own, earlier + imports), *own]))
        earlier += statements
    states = {n: state_of(last_value(code, {"__name__": "__main__"})) for n, code in codes.items()}
    found, stored, files = list(prose.links_in(cells, states)), [], {}
    for place, number in enumerate(sorted(codes, key=lambda n: counts_last(cells[n]))):
        cells[number].metadata.tags.append(f"aa-figure-{place}")
        about, ahead = _stored(states[number], [k.query for k in found if k.figure == number])
        files[about["scenes"]] = ahead
        stored.append(about | {"code": codes[number]})
    for cell in cells:  # as HTML, or Sphinx would look for a heading of that name
        cell.source = prose.FIGURE_LINK.sub(_as_html, cell.source)

    lesson = notebooks.names()[0] if name == "index" else name
    cells = [warm_ups.as_text_box(cell) for cell in cells]
    notebook.cells = [*_with_cell_links(cells, root + lite.address(lesson))]
    link = f'<a class="aa-open" href="{root}{lite.address(lesson)}">Open as a notebook</a>'
    moved = ""
    if name == "lecture":
        moved = f' data-moved="{html.escape(" ".join(NUMBERED_LECTURE))}"'
        link += f'<a class="aa-open" href="{root}index.html">The course</a>'
    heading, _, rest = notebook.cells[0].source.partition("\n")
    links = f'<div class="aa-links" data-figures="{name}"{moved}>{link}</div>'
    notebook.cells[0].source = f"{heading}\n\n{links}\n{rest}"
    ending = [
        _NOTICE,
        f'<link rel="stylesheet" href="{root}_live/live.css">',
        f'<script src="{root}_live/browsers.js"></script>',
        f'<script type="module" src="{root}_live/site.js"></script>',
    ]
    notebook.cells.append(new_markdown_cell("\n\n".join(ending)))
    return files | {f"{name}.json": json.dumps(stored, separators=(",", ":")).encode()}


def _with_cell_links(cells: list[NotebookNode], address: str) -> Iterator[NotebookNode]:
    """Above each cell whose code the page shows, a link to that cell in the notebook."""
    for cell in cells:
        if cell.cell_type == "code" and not _OUT_OF_SIGHT & {*cell.metadata.get("tags", [])}:
            link = f'<a href="{address}#cell-id={cell.id}">Run this cell in the notebook</a>'
            yield new_markdown_cell(f'<div class="aa-cell-link">{link}</div>')
        yield cell


def counts_last(cell: NotebookNode) -> bool:
    """Readers' links count a page's figures, and are older than those with these tags."""
    return bool({"own-figure", "added-figure"} & {*cell.metadata.get("tags", [])})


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
            if isinstance(statement, ast.FunctionDef):
                own |= names(statement, ast.Store)  # its local variables
            wanted = (wanted - defines(statement)) | (names(statement, ast.Load) - own)
            needed.insert(0, statement)
    return needed[: -len(statements)]


def _as_html(link: re.Match[str]) -> str:
    return f'<a href="#{link[2]}?{html.escape(link[3])}">{link[1]}</a>'


def _stored(state: State, queries: list[str]) -> tuple[dict[str, Any], bytes]:
    """What web/figure.js needs to show an explorer before Python comes, and its stored scenes."""
    figure = state.figure
    links = {q: figure.setting(figure.linked(state.start, q)) for q in queries if not figure.own}
    sent: list[tuple[dict[str, Any], bytes]] = []
    Service(state, lambda *message: sent.append(message)).announce()
    ((about, scene),) = sent
    ahead = scenes.stored(state, links.values())
    return {
        "plan": wire.layout(state) | {"links": links},
        "about": about,
        "scene": base64.b64encode(scene).decode(),
        "scenes": f"{hashlib.sha256(ahead).hexdigest()[:12]}.bin",
    }, ahead
