"""Place the text labels inside a panel's axes, for both the browser and the stills.

Each label takes the first free place in a fixed order of preference. So during a drag it moves only
when something else needs its place. Places are computed for rather small axes. On larger axes the
labels cover less of the picture, so they still do not overlap anything.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from .ink import Bitmap, Box, Projection, Size
from .scene import Chart, Mark, Side, is_curve
from .style import Style

_NAME_SIZE, _POINT = 10.5, 100 / 72  # points; pixels to a point
_GAP = 3  # pixels between a point and the words to one side of it, as the painters leave
_SAME_POINT, _HANDLE_RING = 8, 12  # pixels
_LEAST_SAMPLES = 4  # a shorter curve is too easily missed to be named where it runs
_CLEARANCES = (14, 7)  # pixels between a name and any other curve: if possible, and at least
_CORNERS = ((1, 1), (-1, -1), (-1, 1), (1, -1))
# Shares of a curve's length. Curves that start together have mostly parted by 0.7.
_SPOTS = np.array(sorted(np.linspace(0.02, 0.98, 25), key=lambda share: abs(share - 0.71)))
_SHIFTS = sorted(
    ((x, y) for x in range(-32, 33, 4) for y in range(-32, 33, 4) if x * x + y * y <= 32 * 32),
    key=lambda shift: shift[0] ** 2 + shift[1] ** 2,
)
# In em, for DejaVu Sans. The stills use it, and few browsers have a wider font.
_WIDTHS = {
    **dict.fromkeys(" .,:;'|/ijlI", 0.33),
    **dict.fromkeys("()frt-₀₁₂₃₄₅₆₇₈₉ₖ⁰¹²³⁴⁵⁶⁷⁸⁹ᵏ", 0.41),
    **dict.fromkeys("‖*₊₋⁻sczx", 0.55),
    **dict.fromkeys("ABCDGHNOQRUVXZ", 0.74),
    **dict.fromkeys("=≈+−<>×∞wM", 0.85),
    **dict.fromkeys("mW%", 0.98),
}


@dataclass
class Labelled:
    """What there is to paint in a panel."""

    marks: list[Mark]
    legend: list[Style]
    ghost_names: list[Mark] = field(default_factory=list)
    ghost_legend: list[Style] = field(default_factory=list)


def usual_size(panel: Chart, share: float) -> Size:
    """The pixels inside the axes of a panel with this share of a rather small window."""
    room = max(850 * share - (138 if panel.colours else 76), 130), 240
    if not panel.equal:
        return round(room[0]), room[1]
    across, up = (high - low for low, high in (panel.x.ends, panel.y.ends))
    unit = min(room[0] / across, room[1] / up)
    return max(round(unit * across), 1), max(round(unit * up), 1)


def labelled(panel: Chart, size: Size, ghosts: Sequence[Mark] = ()) -> Labelled:
    """Move or merge the point labels that would collide, and name the curves.

    A name with no place that is clearly nearest to its own curve goes to the legend. `ghosts` are
    the marks of earlier pictures: a curve among them is named if its name has left the panel.
    """
    texts = [mark for mark in panel.marks if mark.kind == "text"]
    if not (texts or panel.inline):
        return Labelled(panel.marks, panel.legend)
    shapes = [mark for mark in panel.marks if mark.kind != "text"]
    placer = _Placer(panel, size, [*ghosts, *shapes])
    result = Labelled([*shapes, *placer.point_labels(texts)], panel.legend)
    if panel.inline:
        placer.avoid_handles(panel)
        present, earlier = _named_curves(shapes), _named_curves(ghosts)
        names, unnamed = placer.names(present.values())
        result.marks += names
        result.legend += unnamed
        departed = (curve for label, curve in earlier.items() if label not in present)
        result.ghost_names, result.ghost_legend = placer.names(departed)
    return result


class _Placer:
    def __init__(self, panel: Chart, size: Size, marks: list[Mark]) -> None:
        self._size, self._projection = size, Projection(panel, size)
        # Words can be read over a faint curve, but a name must not seem to belong to it.
        marks = [m for m in marks if not _is_faint(m) or (panel.inline and is_curve(m))]
        lines = [m for m in marks if len(m.x) and (m.kind in ("arrow", "area") or is_curve(m))]
        self._lines = list(zip(lines, self._projection.lines(lines), strict=True))
        dots = self._projection.dots([m for m in marks if m.kind == "line" and m.style.marker])
        self._ink = Bitmap(size, np.concatenate([dots, *(p for _, p in self._lines)], axis=1))
        self._words = Bitmap(size)

    def point_labels(self, texts: list[Mark]) -> list[Mark]:
        """Those that fit where they were asked for come first, so that only the others move."""
        placed, crowded = [], []
        for mark, x, y in self._merged(texts):
            box = _box(x, y, _extent(mark.words, mark.style.size), mark.side)
            if self._fits(box, self._ink):
                self._take(box)
                placed.append(mark)
            else:
                crowded.append((mark, x, y))
        return placed + [self._moved(*label) for label in crowded]

    def avoid_handles(self, panel: Chart) -> None:
        for handle in panel.handles:
            x, y = self._projection.pixel(handle.x, handle.y)
            self._ink.take(_box(x, y, (2 * _HANDLE_RING, 2 * _HANDLE_RING), (0, 0)))

    def names(self, curves: Iterable[Mark]) -> tuple[list[Mark], list[Style]]:
        """The names of the curves in sight, and the styles of those whose name has no place."""
        names, unnamed = [], []
        for curve in curves:
            own = next((points for mark, points in self._lines if mark is curve), np.empty(0))
            if not own.size:
                continue
            if name := self._name(curve, own):
                names.append(name)
            else:
                unnamed.append(curve.style)
        return names, unnamed

    def _name(self, curve: Mark, own: np.ndarray) -> Mark | None:
        label = curve.style.label
        if own.shape[1] < _LEAST_SAMPLES:
            return None
        rivals = Bitmap(self._size, *(p for m, p in self._lines if m.style.label != label))
        spots = own[:, (_SPOTS * own.shape[1]).astype(int)].T.tolist()
        extent = _extent(label, _NAME_SIZE)
        for clearance in _CLEARANCES:
            for x, y in spots:
                if not rivals.is_free((x, y, x, y), clearance - _GAP):
                    continue
                for side in _CORNERS:
                    box = _box(x, y, extent, side)
                    if self._fits(box, self._ink) and rivals.is_free(box, clearance):
                        style = Style(
                            curve.style.colour, label, size=_NAME_SIZE, answer=curve.style.answer
                        )
                        return self._written(label, style, x, y, side)
        return None

    def _merged(self, texts: list[Mark]) -> list[tuple[Mark, float, float]]:
        """The labels in sight, with their pixels. Alike ones at one point become one list."""
        found: list[tuple[Mark, float, float]] = []
        for mark in texts:
            x, y = self._projection.pixel(mark.x.item(0), mark.y.item(0))
            if not (-1 <= x <= self._size[0] + 1 and -1 <= y <= self._size[1] + 1):
                continue
            for index, (other, u, v) in enumerate(found):
                is_near = abs(x - u) <= _SAME_POINT and abs(y - v) <= _SAME_POINT
                if is_near and (mark.style, mark.side) == (other.style, other.side):
                    pair = (mark, other) if x - u < y - v else (other, mark)  # in reading order
                    words = ", ".join(dict.fromkeys(each.words for each in pair))
                    found[index] = replace(other, words=words), u, v
                    break
            else:
                found.append((mark, x, y))
        return found

    def _moved(self, mark: Mark, x: float, y: float) -> Mark:
        """To the nearest free place. With none in reach, it keeps clear at least of other words."""
        extent = _extent(mark.words, mark.style.size)
        for taken in (self._ink, self._words):
            for across, up, box in self._places_near(x, y, extent, mark.side):
                if self._fits(box, taken):
                    return self._written(mark.words, mark.style, across, up, mark.side)
        return mark

    def _places_near(
        self, x: float, y: float, extent: Size, side: Side
    ) -> Iterator[tuple[float, float, Box]]:
        left, bottom, right, top = _box(x, y, extent, side)
        inward = (
            max(-left, 0) + min(self._size[0] - right, 0),
            max(-bottom, 0) + min(self._size[1] - top, 0),
        )
        for shift in _SHIFTS:
            u, v = inward[0] + shift[0], inward[1] + shift[1]
            # The painters leave out words whose point is off the axes.
            if 0 <= x + u <= self._size[0] and 0 <= y + v <= self._size[1]:
                yield x + u, y + v, (left + u, bottom + v, right + u, top + v)

    def _fits(self, box: Box, taken: Bitmap) -> bool:
        left, bottom, right, top = box
        inside = left >= 0 and bottom >= 0 and right <= self._size[0] and top <= self._size[1]
        return inside and taken.is_free(box, 1)

    def _take(self, box: Box) -> None:
        self._ink.take(box)
        self._words.take(box)

    def _written(self, words: str, style: Style, x: float, y: float, side: Side) -> Mark:
        self._take(_box(x, y, _extent(words, style.size), side))
        across, up = self._projection.place(x, y)
        return Mark("text", np.array([across]), np.array([up]), style, words=words, side=side)


def _named_curves(marks: Sequence[Mark]) -> dict[str, Mark]:
    return {mark.style.label: mark for mark in marks if mark.style.label and is_curve(mark)}


def _is_faint(mark: Mark) -> bool:
    """A shade, or a hairline such as a contour, which carries its number on top of it."""
    style = mark.style
    return style.alpha < 0.5 or (style.width < 1 and not style.marker)


@lru_cache(maxsize=512)
def _extent(words: str, size: float) -> Size:
    em = size * _POINT
    return round(em * sum(_WIDTHS.get(letter, 0.64) for letter in words)), round(em)


def _box(x: float, y: float, extent: Size, side: Side) -> Box:
    width, height = extent
    left = round(x + _GAP * side[0] + width * (side[0] - 1) / 2)
    bottom = round(y + _GAP * side[1] + height * (side[1] - 1) / 2)
    return left, bottom, left + width, bottom + height
