"""Find the pixels that a panel's marks cover, so that labels.py can place text away from them.

Positions are measured from the panel's lower left corner.
"""

from collections.abc import Sequence

import numpy as np

from .scene import Chart, Mark

Size = tuple[int, int]
Box = tuple[int, int, int, int]  # left, bottom, right and top

SPACING = 3  # pixels between the samples of a line
_BREAK = np.array([np.nan])
_CORNERS = np.array([[0, 1, 1, -1, -1], [0, 1, -1, 1, -1]])[:, :, None]  # and the centre


class Bitmap:
    """The pixels that are taken."""

    def __init__(self, size: Size, *points: np.ndarray) -> None:
        self._taken = np.zeros((size[1] + 1, size[0] + 1), bool)
        for x, y in points:
            self._taken[y, x] = True

    def take(self, box: Box) -> None:
        left, bottom, right, top = box
        self._taken[max(bottom, 0) : max(top, 0), max(left, 0) : max(right, 0)] = True

    def is_free(self, box: Box, margin: int) -> bool:
        """Of a box inside the axes."""
        left, bottom, right, top = box
        rows = slice(bottom - margin if bottom > margin else 0, top + margin)
        columns = slice(left - margin if left > margin else 0, right + margin)
        return not np.count_nonzero(self._taken[rows, columns])


class Projection:
    """From places on a panel's axes to pixels. Many points are an array of two rows, x and y.

    All the marks go through NumPy together, since this runs for every scene of a drag.
    """

    def __init__(self, panel: Chart, size: Size) -> None:
        (self._left, right), (self._bottom, top) = panel.x.ends, panel.y.ends
        self._across, self._up = size[0] / (right - self._left), size[1] / (top - self._bottom)
        self._far = np.array(size)[:, None] + 0.5

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        return (x - self._left) * self._across, (y - self._bottom) * self._up

    def place(self, x: float, y: float) -> tuple[float, float]:
        return x / self._across + self._left, y / self._up + self._bottom

    def lines(self, marks: Sequence[Mark]) -> list[np.ndarray]:
        """For each mark, pixels spread evenly along the part of its line that is in sight."""
        if not marks:
            return []
        points = self._joined(marks)
        start, step = points[:, :-1], points[:, 1:] - points[:, :-1]
        with np.errstate(all="ignore"):  # a level segment never meets the top or the bottom
            near, far = (-0.5 - start) / step, (self._far - start) / step
            enters = np.maximum(np.maximum(*np.minimum(near, far)), 0)
            leaves = np.minimum(np.minimum(*np.maximum(near, far)), 1)
            whole = np.sqrt(step[0] ** 2 + step[1] ** 2)
            run = np.fmax(whole * (leaves - enters), 0).cumsum()  # fmax makes each break 0
        along = np.arange(SPACING / 2, run[-1], SPACING)
        segment = run.searchsorted(along)
        share = leaves[segment] - (run[segment] - along) / whole[segment]
        samples = (start.take(segment, 1) + share * step.take(segment, 1)).astype(int)
        ends = segment.searchsorted(np.cumsum([len(mark.x) + 1 for mark in marks])).tolist()
        return [samples[:, first:last] for first, last in zip([0, *ends], ends, strict=False)]

    def dots(self, marks: Sequence[Mark]) -> np.ndarray:
        """The centre and the four corners of every marker."""
        if not marks:
            return np.empty((2, 0), int)
        radii = np.repeat([m.style.size / 2 + 0.5 for m in marks], [len(m.x) + 1 for m in marks])
        points = (self._joined(marks)[:, None] + _CORNERS * radii).reshape(2, -1)
        inside = (points >= 0) & (points <= self._far)
        return points.compress(inside[0] & inside[1], axis=1).astype(int)

    def _joined(self, marks: Sequence[Mark]) -> np.ndarray:
        """The points of all the marks, with NaN after each mark."""
        x = np.concatenate([part for mark in marks for part in (mark.x, _BREAK)])
        y = np.concatenate([part for mark in marks for part in (mark.y, _BREAK)])
        return np.array([(x - self._left) * self._across, (y - self._bottom) * self._up])
