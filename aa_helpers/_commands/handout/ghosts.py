"""Naming the faint curves of earlier results, as web/panel.js does on a slide."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._figures.scene import Chart, Drawing, Mark, is_curve

_SIZE = 10.5  # points


def with_ghost_names(picture: Drawing, ghosts: Sequence[Drawing]) -> Drawing:
    panels = []
    for index, panel in enumerate(picture.panels):
        earlier = [ghost.panels[index] for ghost in ghosts if index < len(ghost.panels)]
        panels.append(replace(panel, marks=[*panel.marks, *_names(panel, earlier)]))
    return replace(picture, panels=panels)


def _names(panel: Chart, earlier: list[Chart]) -> list[Mark]:
    """For each run whose name has left the panel, that name at the end of its curve."""
    present = {mark.style.label for mark in panel.marks} | {""}
    (left, right), (bottom, top) = panel.x.ends, panel.y.ends
    names: dict[str, Mark] = {}
    for mark in (mark for old in earlier if old.x.steps for mark in old.marks):
        inside = (left <= mark.x) & (mark.x <= right) & (bottom <= mark.y) & (mark.y <= top)
        if is_curve(mark) and mark.style.label not in present and inside.any():
            end, style = np.flatnonzero(inside)[-1:], mark.style.but(label="", size=_SIZE)
            name = Mark(
                "text", mark.x[end], mark.y[end], style, words=mark.style.label, side=(1, 1)
            )
            names[mark.style.label] = name
    return [*names.values()]
