"""The `show` argument of `Explorer.predict`: keep named runs visible while the answer is hidden."""

from collections.abc import Iterable
from dataclasses import replace

from .scene import Drawing, Mark


def checked_runs(picture: Drawing, show: str | Iterable[str]) -> list[str]:
    names = [show] if isinstance(show, str) else [*show]
    marks = (mark for panel in picture.panels for mark in panel.marks)
    runs = {mark.style.label for mark in marks if mark.steps is not None} - {""}
    if unknown := [name for name in names if name not in runs]:
        known = ", ".join(sorted(runs)) or "none"
        raise ValueError(f"show must name runs of the figure, not {unknown[0]!r}; it has {known}")
    return names


def with_runs_in_sight(picture: Drawing, names: list[str]) -> Drawing:
    """A curve of the same name that is no run, such as a factor for every start, stays covered."""

    def shown(mark: Mark) -> Mark:
        is_quoted = mark.steps is not None and mark.style.label in names
        return replace(mark, style=mark.style.but(answer=False)) if is_quoted else mark

    panels = [replace(panel, marks=[*map(shown, panel.marks)]) for panel in picture.panels]
    return replace(picture, panels=panels)
