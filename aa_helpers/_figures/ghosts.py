"""Choose the marks of an earlier picture to show as faded copies (ghosts), as web/panel.js does."""

from collections.abc import Sequence

from .scene import Chart, Drawing, Mark
from .style import HANDLE


def ghost_marks(ghosts: Sequence[Drawing], index: int, panel: Chart) -> list[Mark]:
    """From the panel with this index in each ghost, if its axes show the same things."""
    twins = (ghost.panels[index] for ghost in ghosts if index < len(ghost.panels))
    return [
        Mark(mark.kind, mark.x, mark.y, mark.style.but(alpha=0.3 * mark.style.alpha))
        for twin in twins
        if (twin.x.label, twin.y.label) == (panel.x.label, panel.y.label)
        for mark in twin.marks
        if mark.kind in ("line", "arrow", "area") and mark.style.marker != HANDLE.marker
    ]
