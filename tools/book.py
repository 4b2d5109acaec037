"""Build the lessons and the docs into a static site: `python run.py book`."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat

from . import notebooks

ROOT = notebooks.FOLDER.parent


def stage(source: Path) -> None:
    """Lay the pages out as in the repository, so that the same links work in both."""
    shutil.copytree(ROOT / "docs", source / "docs")
    (source / "notebooks").mkdir()
    for name in notebooks.names():
        notebook = nbformat.read(notebooks.FOLDER / f"{name}.ipynb", as_version=4)
        notebook.metadata.pop("jupytext")
        notebook.cells = [cell for cell in notebook.cells if "ex.large_type()" not in cell.source]
        for cell in notebook.cells:
            _caption(cell)
        nbformat.write(notebook, source / "notebooks" / f"{name}.ipynb")
    contents = "".join(
        f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{pattern}\n```\n"
        for caption, pattern in (("Lessons", "notebooks/*"), ("Manual", "docs/*"))
    )
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (source / "index.md").write_text(readme + contents, encoding="utf-8")


def _caption(cell: nbformat.NotebookNode) -> None:
    """Give an explorer's still its description as alternative text, and its verdict as caption."""
    for output in cell.get("outputs", []):
        if about := output.get("metadata", {}).pop("image/png", None):
            verdict = re.sub(r"([\\*_\[\]<>$`])", r"\\\1", about["verdict"])
            cell.metadata["mystnb"] = {
                "image": {"alt": about["alt"]},
                "figure": {"caption": verdict},
            }


def sphinx(source: Path, site: Path) -> int:
    """Any warning, a broken internal link included, makes the result nonzero."""
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(ROOT / "tools" / "book_settings")]
    doctrees = ["--doctree-dir", str(source / "_doctrees")]
    return subprocess.call([sys.executable, "-m", "sphinx", *options, *doctrees, source, site])


def build(folder: Path) -> int:
    source, site = folder / "book-source", folder / "book"
    for old in (source, site):
        shutil.rmtree(old, ignore_errors=True)
    stage(source)
    return sphinx(source, site)


if __name__ == "__main__":
    failed = build(ROOT / "build")
    sys.exit(failed or print("The book is in build/book; open index.html there."))
