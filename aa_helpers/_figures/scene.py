"""The classes that describe a picture as data: a `Drawing` has one `Chart` for each panel."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from .axis import Axis, ColourScale
from .numerals import without_negative_zero
from .style import HANDLE, Style

Side = tuple[int, int]  # where words stand beside their point: -1, 0 or 1, across and up


@dataclass(frozen=True)
class Rail:
    """How one slider moves a handle.

    The browser does no mathematics: it gets the place at each stop, and picks the nearest.
    """

    measure: Literal["x", "y", "radius", "point"]
    place: Callable[[np.ndarray], ArrayLike] = np.asarray  # of the slider's values
    snaps: tuple[float, ...] = ()

    def snapping(self, values: Iterable[float]) -> "Rail":
        """The handle catches on these exact values, which need not be stops."""
        return replace(self, snaps=tuple(map(float, values)))

    def at(self, place: Callable[[np.ndarray], ArrayLike]) -> "Rail":
        """For a slider whose value is not the coordinate itself."""
        return replace(self, place=place)


ACROSS, UP, OUTWARD = Rail("x"), Rail("y"), Rail("radius")


def along(place: Callable[[np.ndarray], ArrayLike]) -> Rail:
    """A curve: `place` gives a point, in a row, for each of the slider's values."""
    return Rail("point", place)


@dataclass(frozen=True)
class Handle:
    x: float
    y: float
    rails: Mapping[str, Rail]  # by the name of the slider; a matrix has M11, M12, M21 and M22
    answer: bool


@dataclass(frozen=True)
class Mark:
    """x and y are places on the axes: on a log axis, logarithms."""

    kind: Literal["line", "area", "arrow", "text", "image"]
    x: np.ndarray
    y: np.ndarray
    style: Style
    steps: np.ndarray | None = None  # the step of the run that each point belongs to
    words: str = ""
    side: Side = (0, 0)
    grid: tuple[np.ndarray, ColourScale] | None = None
    given: tuple[ArrayLike, ArrayLike] | None = None  # x and y as numbers, and not as places
    screen_only: bool = False  # it serves dragging, so a figure for print leaves it out

    @property
    def values(self) -> np.ndarray:
        """The numbers that were given, in doubles: x in the first row, and y in the second."""
        assert self.given is not None
        return np.array([np.ravel(part) for part in self.given], dtype=float)


@dataclass(eq=False)
class Chart:
    """Axes, and the marks on them in the order of painting."""

    title: str
    x: Axis
    y: Axis
    equal: bool = False  # a unit is as long on one axis as on the other
    colours: ColourScale | None = None
    inline: bool = False  # its curves are graphs, to be named where they run and not in the legend
    width: float = 1  # beside the other panels of its row
    marks: list[Mark] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)

    def _add(self, kind: Any, x: ArrayLike, y: ArrayLike, style: Style, **more: Any) -> Self:
        self.marks.append(Mark(kind, self.x.place(x), self.y.place(y), style, given=(x, y), **more))
        return self

    def plot(
        self, x: ArrayLike, y: ArrayLike, style: Style, steps: ArrayLike | None = None
    ) -> Self:
        """Give `steps` to tie the points to the steps of a run, where x is not the step."""
        steps = x if steps is None and self.x.steps else steps
        return self._add("line", x, y, style, steps=None if steps is None else np.ravel(steps))

    def series(self, y: ArrayLike, style: Style, first: int = 0) -> Self:
        """Values against their numbers."""
        return self.plot(first + np.arange(np.size(y)), y, style)

    def path(self, points: ArrayLike, style: Style, first: int | None = None) -> Self:
        """Points in rows. If they are the steps of a run, give the number of the `first`."""
        x, y = np.reshape(points, (-1, 2)).T
        return self.plot(x, y, style, None if first is None else first + np.arange(len(x)))

    def curves(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        """One curve for each row."""
        both = np.broadcast_arrays(x, y)
        gapped = np.full((2, len(both[0]), both[0].shape[1] + 1), np.nan)
        gapped[:, :, :-1] = both
        return self.plot(gapped[0].ravel(), gapped[1].ravel(), style)

    def off_scale(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        """Triangles at the top and the bottom edge, for the points that do not fit."""
        xs, ys = np.broadcast_arrays(self.x.place(x), self.y.place(y))
        low, high = self.y.ends
        inset = 0.03 * (high - low)
        for outside, edge, marker in ((ys > high, high - inset, "^"), (ys < low, low + inset, "v")):
            pinned = style.dots(style.size + 2, marker).named("")
            edges = np.full(outside.sum(), edge)
            self.marks.append(Mark("line", xs[outside], edges, pinned, screen_only=True))
        return self

    def level(self, y: float, style: Style) -> Self:
        return self._add("line", [self.x.low, self.x.high], [y, y], style)

    def upright(self, x: float, style: Style) -> Self:
        return self._add("line", [x, x], [self.y.low, self.y.high], style)

    def area(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        """A filled polygon, or several with NaN between them."""
        return self._add("area", x, y, style)

    def bars(self, edges: np.ndarray, heights: np.ndarray, style: Style) -> Self:
        """A histogram."""
        return self.area(np.repeat(edges, 2), np.r_[0, np.repeat(heights, 2), 0], style)

    def arrow(self, start: ArrayLike, end: ArrayLike, style: Style) -> Self:
        x, y = np.transpose([start, end])
        return self._add("arrow", x, y, style)

    def text(
        self, x: float, y: float, words: str, style: Style, size: float = 12, side: Side = (0, 0)
    ) -> Self:
        """A few words, on a point or to one `side` of it. A sentence belongs in the verdict."""
        words = without_negative_zero(words)
        return self._add("text", x, y, style.but(label="", size=size), words=words, side=side)

    def prompt(self, *text: Any, **options: Any) -> Self:
        """`text` that names a handle, or invites a drag."""
        self.marks[-1] = replace(self.text(*text, **options).marks[-1], screen_only=True)
        return self

    def image(
        self, values: np.ndarray, colours: ColourScale | None = None, answer: bool = True
    ) -> Self:
        """Fill the axes with a grid of values, row 0 at the bottom. `colours` gets no bar."""
        if self.colours:
            self.colours = self.colours.open_to(values)
        x, y = [self.x.low, self.x.high], [self.y.low, self.y.high]
        return self._add(
            "image", x, y, Style("", answer=answer), grid=(values, colours or self.colours)
        )

    def handle(self, point: ArrayLike, style: Style = HANDLE, **rails: Rail) -> Self:
        """A diamond that moves the sliders named. Off the axes, it waits at their edge."""
        x, y = (
            min(max(float(np.nan_to_num(axis.place(value)[0])), axis.ends[0]), axis.ends[1])
            for axis, value in zip((self.x, self.y), np.ravel(point), strict=True)
        )
        given = tuple(np.ravel(point)) if style.is_data else None
        place = np.array([x]), np.array([y])
        self.marks.append(Mark("line", *place, style, given=given, screen_only=not style.is_data))
        self.handles.append(Handle(x, y, rails, style.answer))
        return self

    @property
    def has_answer(self) -> bool:
        return any(mark.style.answer and len(mark.x) for mark in self.marks)

    @property
    def legend(self) -> list[Style]:
        listed = (mark.style for mark in self.marks if not (self.inline and is_curve(mark)))
        return list({style.label: style for style in listed if style.label}.values())


def is_curve(mark: Mark) -> bool:
    return mark.kind == "line" and bool(mark.style.line)


class Racetrack(Protocol):
    """What a drawing needs, to show a reader's own method beside the others."""

    panel: Chart

    def run(self, drawing: "Drawing", method: Callable[..., Any], style: Style) -> str:
        """Add the method's curve, and say how it fared, in words to follow its name."""


@dataclass
class Drawing:
    panels: Sequence[Chart]
    verdict: str  # plain text. Its first sentence is the result, and the rest is folded away
    caption: str = ""  # where it comes from, such as "The paper's Figure 7"
    description: str = ""  # for screen readers; by default, the last paragraph of the view's help
    rows: int = 1
    coarse: bool = False  # a draft that is worth computing again at rest
    table: Mapping[str, np.ndarray] | None = None  # histories by step, as its own layout of CSV
    report: Sequence[Sequence[str]] = ()  # a table of plain text under the picture, header first
    traceback: str = ""  # of a mistake in a reader's own figure or method
    race: Racetrack | None = None  # if it races methods on one problem
    values: Mapping[str, Any] = field(default_factory=dict)  # of the controls that gave it

    def __post_init__(self) -> None:
        self.verdict = without_negative_zero(self.verdict)
        self.report = [list(map(without_negative_zero, row)) for row in self.report]
        for panel in self.panels:
            panel.title = without_negative_zero(panel.title)

    def only(self, numbers: Sequence[int]) -> "Drawing":
        """With just these panels, counted from 1."""
        if not numbers or not {*numbers} <= {*range(1, len(self.panels) + 1)}:
            raise ValueError(f"panels must be numbers from 1 to {len(self.panels)}")
        return replace(self, panels=[self.panels[n - 1] for n in numbers], rows=1)

    @property
    def lead(self) -> str:
        sentence, stop, _ = self.verdict.partition(". ")
        return sentence + stop.strip()

    @property
    def shares(self) -> list[float]:
        """How much of the width each panel takes."""
        widths = np.reshape([panel.width for panel in self.panels], (self.rows, -1))
        return (widths / widths.sum(axis=1, keepdims=True)).ravel().tolist()
