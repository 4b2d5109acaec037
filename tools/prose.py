"""Parse a lesson's links: those that set a figure, and those to a numbered statement."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from aa_helpers._figures.state import State

FIGURE_LINK = re.compile(r"\[((?:`[^`]*`|[^\[\]`])+)\]\(#(\w+)\?([^)\s]*)\)")
STATEMENT = re.compile(r"(Proposition|Theorem|Corollary|Remark|Definition) ([\dA]\.\d+)")
STATEMENT_LINK = re.compile(r"\]\((\w+\.ipynb)?#cell-id=([\w-]+)\)")


def anchor(kind: str, number: str) -> str:
    return f"{kind}-{number}".lower().replace(".", "-")


def anchor_of(cell: NotebookNode) -> str | None:
    """A statement begins a cell, and names it. Jupyter can link to a cell, but not into one."""
    found = STATEMENT.match(cell.source, len("> **")) if cell.source.startswith("> **") else None
    return anchor(*found.groups()) if found else None


@dataclass(frozen=True)
class Link:
    words: str
    query: str
    cell: int
    place: int  # in its cell's text
    figure: int  # the cell of the figure that it sets


def links_in(cells: Sequence[NotebookNode], figures: dict[int, State]) -> Iterator[Link]:
    """`figures` is by the number of the cell. The choice among them is that of web/prose.js."""
    for number, cell in enumerate(cells):
        for found in FIGURE_LINK.finditer(cell.source) if cell.cell_type == "markdown" else ():
            words, name, query = found.groups()
            named = [n for n, s in sorted(figures.items()) if s.figure.name == name and not s.task]
            if not named:
                raise ValueError(f"the link {found[0]} names no figure of its lesson")
            target = max((n for n in named if n < number), default=named[0])
            yield Link(words, query, number, found.start(), target)
