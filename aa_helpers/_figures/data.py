"""Extract the numbers in a drawing, as named arrays (`Explorer.data`) or as a CSV file."""

import csv
import io
from collections.abc import Iterator, Mapping
from itertools import count, zip_longest

import numpy as np

from .scene import Chart, Drawing, Mark
from .style import GREY, Style

_NOUNS = {"area": "area", "arrow": "arrow"}


def data_of(drawing: Drawing) -> dict[str, np.ndarray]:
    """Each curve or set of dots as two rows, x and y, and each map as its grid of values."""
    return {name: _joined(marks) for name, marks in _named(drawing).items()}


def _named(drawing: Drawing) -> dict[str, list[Mark]]:
    """A label goes as it is to a race, or else to the first panel that shows it."""
    race = drawing.race and drawing.race.panel
    titles = {panel: panel.title or f"panel {n}" for n, panel in enumerate(drawing.panels, start=1)}
    shown = {mark.style for panel in drawing.panels for mark in panel.marks if mark.style.label}
    groups = [
        (name, titles[panel], marks)
        for panel in sorted(drawing.panels, key=lambda panel: panel is not race)
        for name, marks in _groups(panel, titles[panel], shown)
    ]
    labelled_first = sorted(groups, key=lambda group: not group[-1][0].style.label)
    named: dict[str, list[Mark]] = {}
    for name, title, marks in labelled_first:
        is_bare = marks[0].grid or (marks[0].style.label and name not in named)
        wanted = name if is_bare else f"{name} ({title})"
        copies = (wanted if n == 1 else f"{wanted} {n}" for n in count(1))
        named[next(copy for copy in copies if copy not in named)] = marks
    return named


def _groups(panel: Chart, title: str, shown: set[Style]) -> Iterator[tuple[str, list[Mark]]]:
    """Marks that look alike belong together, such as the pieces of one curve."""
    alike: dict[tuple[object, ...], list[Mark]] = {}
    for mark in panel.marks:
        style = mark.style
        if mark.grid:
            yield title, [mark]
        elif mark.given is not None and len(mark.x) and not _is_scaffolding(mark):
            alike.setdefault((mark.kind, style), []).append(mark)
    for marks in alike.values():
        kind, style = marks[0].kind, marks[0].style
        noun = _NOUNS.get(kind, "curve" if style.line else "dots")
        yield style.data_name or style.label or _name_elsewhere(style, shown) or noun, marks


def _name_elsewhere(style: Style, shown: set[Style]) -> str:
    """For a mark whose label was taken off: the one label that its colour has in this drawing."""
    labels = {other.label for other in shown if other.colour == style.colour}
    return labels.pop() if style.stands_for and len(labels) == 1 else style.stands_for


def _is_scaffolding(mark: Mark) -> bool:
    """Words, and straight grey guide lines with no name."""
    is_guide = mark.style.colour == GREY and not mark.style.label and len(mark.x) == 2
    return mark.kind == "text" or is_guide


def _joined(marks: list[Mark]) -> np.ndarray:
    if marks[0].grid:
        return np.array(marks[0].grid[0], dtype=float)
    gap = np.full((2, 1), np.nan)
    pieces = [piece for mark in marks for piece in (gap, mark.values)]
    return np.hstack(pieces[1:])


def as_csv(drawing: Drawing) -> bytes:
    """Every digit is kept."""
    text = io.StringIO()
    csv.writer(text).writerows(_by_step(drawing.table) if drawing.table else _by_point(drawing))
    return text.getvalue().encode()


def _by_step(histories: Mapping[str, np.ndarray]) -> Iterator[list[object]]:
    """One row for each step. A history that ends early leaves empty cells."""
    yield ["k", *histories]
    for k, row in enumerate(zip_longest(*(values.tolist() for values in histories.values()))):
        yield [k, *row]


def _by_point(drawing: Drawing) -> Iterator[list[object]]:
    """One row for each point of a curve, and for each cell of a map."""
    yield ["name", "x", "y", "value"]
    for name, marks in _named(drawing).items():
        numbers = _joined(marks)
        if marks[0].grid:
            for (row, column), value in np.ndenumerate(numbers):
                yield [name, column, row, float(value)]
        else:
            yield from ([name, x, y, ""] for x, y in numbers.T.tolist())
