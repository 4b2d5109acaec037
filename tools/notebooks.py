"""Build the executed notebooks from their text sources: `python run.py build [NAME ...]`."""

import argparse
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from aa_helpers import explorers
from aa_helpers._figures import saved_answers
from aa_helpers._figures.widget import BROWSER_CHECK, WIDGET_VIEW

from . import api, prose, releases
from .site.page import last_value

FOLDER = Path(__file__).resolve().parent.parent / "notebooks"
_STORE_ANSWERS = "import tools.stored_answers"


def names() -> list[str]:
    return sorted(source.stem for source in (FOLDER / "sources").glob("*.md"))


def cells(notebook: NotebookNode) -> list[tuple[str, str, list[str]]]:
    """What an author writes, without what running adds."""
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]


def lesson_names() -> list[str]:
    return [name for name in names() if name[0].isdigit()]


def explorer_names() -> list[str]:
    return [name for name in explorers.__all__ if name not in ("Explorer", "large_type", "slides")]


def still_of(cell: NotebookNode) -> Any:
    """The output that holds the picture of the cell's explorer, or None."""
    outputs = cell.get("outputs", [])
    return next(
        (o for o in outputs if "verdict" in o.get("metadata", {}).get("image/png", {})), None
    )


def explorer_count(name: str) -> int:
    notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
    return sum(bool(still_of(cell)) for cell in notebook.cells)


def source_cells(name: str) -> list[NotebookNode]:
    return jupytext.read(FOLDER / "sources" / f"{name}.md").cells


def explorers_of(name: str) -> dict[int, explorers.Explorer]:
    """A lesson's explorers by the number of their cell, from running its source in this process."""
    names = {"print": lambda *_, **__: None}
    code = {
        number: cell.source
        for number, cell in enumerate(source_cells(name))
        if cell.cell_type == "code" and "plt.show()" not in cell.source  # that needs a screen
    }
    shown = {number: last_value(source, names) for number, source in code.items()}
    return {n: value for n, value in shown.items() if isinstance(value, explorers.Explorer)}


def _is_live(data: dict[str, Any]) -> bool:
    return WIDGET_VIEW in data or saved_answers.MEDIA_TYPE in data or data == BROWSER_CHECK


def _is_in_the_way(cell: NotebookNode) -> bool:
    """Whether its code would give an answer away, or part the opening words from their figure."""
    opens_lesson = "import explorers" in cell.source and still_of(cell)
    return cell.cell_type == "code" and bool("answer=" in cell.source or opens_lesson)


def _fingerprint(notebook: NotebookNode) -> str:
    return hashlib.sha256(json.dumps(cells(notebook)).encode()).hexdigest()[:16]


def build(name: str, folder: Path = FOLDER) -> None:
    target, notebook = folder / f"{name}.ipynb", jupytext.read(folder / "sources" / f"{name}.md")
    if target.exists():
        old = nbformat.read(target, as_version=4)
        if _fingerprint(old) not in (old.metadata.get("built_from"), _fingerprint(notebook)):
            raise ValueError(
                f"{target.name} has edits that are not in sources/{name}.md. "
                "Copy them there, or move the notebook elsewhere, and build again."
            )
    metadata = {
        "built_from": _fingerprint(notebook),
        "jupytext": {"formats": notebook.metadata.jupytext.formats},
        "kernelspec": notebook.metadata.kernelspec,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    client = NotebookClient(
        notebook,
        timeout=120,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": FOLDER.parent}},
        extra_arguments=[f"--IPKernelApp.exec_lines={_STORE_ANSWERS}"],
    )
    client.execute()

    # Nothing that changes from run to run is kept, so that rebuilding changes no byte.
    notebook.metadata = nbformat.from_dict(metadata)
    for number, cell in enumerate(notebook.cells):
        cell.id = prose.anchor_of(cell) or f"cell-{number}"
        if _is_in_the_way(cell) and name != "lecture":  # a lecturer opens it to edit the code
            cell.metadata.jupyter = {"source_hidden": True}
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise ValueError(f"{name} printed a warning: {output.text}")
            if "image/png" in output.get("data", {}):
                output.data.pop("text/html", None)  # the same picture again
        if cell.cell_type == "code":  # with no kernel, a widget is only an error
            cell.outputs = [out for out in cell.outputs if not _is_live(out.get("data", {}))]
    target.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py build", description=__doc__)
    parser.add_argument("prefixes", nargs="*", metavar="NAME", help="such as 03; default: all")
    prefixes = tuple(parser.parse_args().prefixes) or ""
    if not (chosen := [name for name in names() if name.startswith(prefixes)]):
        parser.error(f"no such lesson; there are {', '.join(names())}")
    api.PAGE.write_text(api.markdown(), encoding="utf-8", newline="\n")
    for name in chosen:
        try:
            build(name)
        except ValueError as error:
            sys.exit(str(error))
        releases.record_build()
        print(f"built {name}.ipynb", flush=True)


if __name__ == "__main__":
    main()
