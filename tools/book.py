"""Build the lessons and the docs into static pages: `python run.py book`."""

import ast
import copy
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aa_helpers._commands import source_copies

from . import api, notebooks, prose

ROOT = notebooks.FOLDER.parent
SETTINGS = ROOT / "tools" / "book_settings"

# Given a page's address, without .html, and its notebook, it may alter the notebook.
Finish = Callable[[str, NotebookNode], None]


def stage(source: Path, finish: Finish) -> None:
    """Lay the pages out as in the repository, so that the same links work in both."""
    shutil.copytree(ROOT / "docs", source / "docs")
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    readme = re.sub(r"\]\((aa_helpers/\w+\.py)\)", r"](\1.md)", readme)  # see write_source_pages
    (source / "README.md").write_text(readme, encoding="utf-8")
    # Sphinx's own reference has an address for each name, and links between them.
    reference = f"{api.PREFACE}\n\n{(SETTINGS / 'api.md').read_text(encoding='utf-8')}"
    (source / "docs" / "api.md").write_text(reference, encoding="utf-8")
    (source / "notebooks").mkdir()
    pages = {f"notebooks/{name}": _as_essay(name) for name in notebooks.names()}
    pages["index"] = _front_page(next(iter(pages.values())))
    write_source_pages((cell.source for page in pages.values() for cell in page.cells), source)
    for address, notebook in pages.items():
        finish(address, notebook)
        for cell in filter(notebooks.still_of, notebook.cells):
            _caption(cell)
        for cell in notebook.cells:
            _link_to_source_pages(cell)
            _relink(cell)
        nbformat.write(notebook, source / f"{address}.ipynb")


def write_source_pages(texts: Iterable[str], source: Path) -> None:
    """Give a page to each file of the package that these texts, or any release, link to."""
    for name, code in source_copies.handed_out(texts).items():
        page = source / "aa_helpers" / f"{name}.md"
        page.parent.mkdir(parents=True, exist_ok=True)
        text = f"---\norphan: true\n---\n# `aa_helpers/{name}`\n\n````python\n{code.decode()}````\n"
        page.write_text(text, encoding="utf-8")


def _link_to_source_pages(cell: NotebookNode) -> None:
    for name in source_copies.linked(cell.source):
        cell.source = cell.source.replace(f"/aa_helpers/{name})", f"/aa_helpers/{name}.md)")


def _relink(cell: NotebookNode) -> None:
    """Statements get Sphinx's own links. Where no figure can move, a link to one is just words."""
    if label := prose.anchor_of(cell):
        cell.source = f"({label})=\n{cell.source}"
    cell.source = prose.FIGURE_LINK.sub(r"\1", prose.STATEMENT_LINK.sub(r"](#\2)", cell.source))


def _as_essay(name: str) -> NotebookNode:
    """The lesson without what only a notebook needs, and with its set-up code out of the way."""
    notebook = nbformat.read(notebooks.FOLDER / f"{name}.ipynb", as_version=4)
    notebook.metadata.pop("jupytext")
    notebook.cells = [
        cell
        for cell in notebook.cells
        if not {"notebook-only", "answer"} & {*cell.metadata.get("tags", [])}
    ]
    for cell in notebook.cells:
        if "notes" in cell.metadata.get("tags", []):  # folded, so that no projector ever shows them
            fold = '<details class="aa-notes">\n<summary>Notes for the lecturer</summary>'
            cell.source = f"{fold}\n\n{cell.source}\n\n</details>"
        if cell.cell_type != "code":
            continue
        cell.metadata.pop("jupyter", None)
        tags, statements = cell.metadata.setdefault("tags", []), ast.parse(cell.source).body
        if "ex.slides()" in cell.source or "warm-up" in tags:
            tags.append("remove-cell")
        elif not notebooks.still_of(cell):
            if "exercise" in tags:
                tags.append("remove-output")
        elif len(statements) == 1 or name == "lecture":  # Copy as code gives it
            tags.append("remove-input")
        elif isinstance(statements[0], ast.Import | ast.ImportFrom) and "own-figure" not in tags:
            tags.append("hide-input")
    return notebook


def _front_page(first_lesson: NotebookNode) -> NotebookNode:
    page = copy.deepcopy(first_lesson)
    figure = next(filter(notebooks.still_of, page.cells))
    figure.metadata.tags = ["remove-input"]
    above, below = (SETTINGS / "front.md").read_text(encoding="utf-8").split("<!-- figure -->")
    page.cells = [new_markdown_cell(above), figure, new_markdown_cell(below)]
    return page


def _caption(cell: NotebookNode) -> None:
    """Give an explorer's still its description as alternative text, and its verdict as caption."""
    about = notebooks.still_of(cell).metadata.pop("image/png")
    verdict = re.sub(r"([\\*_\[\]<>$`])", r"\\\1", about["verdict"])
    cell.metadata["mystnb"] = {"image": {"alt": about["alt"]}, "figure": {"caption": verdict}}


def sphinx(source: Path, site: Path, *more: str) -> int:
    """Any warning, a broken internal link included, makes the result nonzero."""
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(SETTINGS), *more]
    doctrees = ["--doctree-dir", str(source / "_doctrees")]
    command = [sys.executable, "-m", "sphinx", *options, *doctrees]
    return subprocess.call([*command, source, site], cwd=ROOT)


def build(site: Path, finish: Finish = lambda address, notebook: None, *options: str) -> int:
    source = site.with_name(f"{site.name}-source")
    for old in (source, site):
        shutil.rmtree(old, ignore_errors=True)
    stage(source, finish)
    return sphinx(source, site, *options)


if __name__ == "__main__":
    failed = build(ROOT / "build" / "book")
    sys.exit(failed or print("The book is in build/book; open index.html there."))
