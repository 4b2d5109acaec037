"""What a picture holds. Nothing here draws."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .style import Style


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False
    ticks: tuple[float, ...] | None = None

    def place(self, values: ArrayLike) -> np.ndarray:
        """Where values fall. Zero on a log axis, and anything huge, lands far outside."""
        places = np.atleast_1d(np.asarray(values, dtype=float))
        if self.log:
            return np.log10(places.clip(1e-320, 1e308))
        reach = 1e5 * (self.high - self.low)
        return places.clip(self.low - reach, self.high + reach)

    @property
    def ends(self) -> tuple[float, float]:
        low, high = self.place([self.low, self.high])
        return low, high


@dataclass(frozen=True)
class ColourScale:
    label: str
    low: float
    high: float
    palette: str | tuple[str, ...] = "viridis"  # a matplotlib name, or a list of colours
    extend: Literal["neither", "max", "both"] = "neither"


@dataclass(frozen=True)
class Frame:
    """The part of a panel that is drawn once and then kept."""

    title: str
    x: Axis
    y: Axis
    equal: bool
    legend: tuple[Style, ...]
    colours: ColourScale | None
    backdrop: Callable[[Any], None] | None


@dataclass(frozen=True)
class Mark:
    kind: Literal["line", "area", "arrow", "text", "image"]
    x: np.ndarray
    y: np.ndarray
    style: Style
    content: Any = None


@dataclass
class Panel:
    """Axes and the marks on them. Marks may change freely; anything else costs a new frame."""

    title: str
    x: Axis
    y: Axis
    equal: bool = False
    colours: ColourScale | None = None
    backdrop: Callable[[Any], None] | None = None  # draws something fixed on a matplotlib Axes
    marks: list[Mark] = field(default_factory=list)

    @property
    def frame(self) -> Frame:
        legend = {mark.style.label: mark.style for mark in self.marks if mark.style.label}
        entries = tuple(legend.values())
        return Frame(self.title, self.x, self.y, self.equal, entries, self.colours, self.backdrop)

    def _add(
        self, kind: Any, x: ArrayLike, y: ArrayLike, style: Style, content: Any = None
    ) -> Self:
        self.marks.append(Mark(kind, self.x.place(x), self.y.place(y), style, content))
        return self

    def plot(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        return self._add("line", x, y, style)

    def series(self, y: ArrayLike, style: Style, first: int = 0) -> Self:
        """Values against their step numbers."""
        return self.plot(first + np.arange(np.size(y)), y, style)

    def off_scale(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        """Triangles at the top and the bottom edge, for the points that do not fit."""
        xs, ys = np.broadcast_arrays(self.x.place(x), self.y.place(y))
        low, high = self.y.ends
        inset = 0.03 * (high - low)
        for outside, edge, marker in ((ys > high, high - inset, "^"), (ys < low, low + inset, "v")):
            pinned = style.dots(style.size + 2, marker).named("")
            self.marks.append(Mark("line", xs[outside], np.full(outside.sum(), edge), pinned))
        return self

    def path(self, points: ArrayLike, style: Style) -> Self:
        x, y = np.reshape(points, (-1, 2)).T
        return self.plot(x, y, style)

    def curves(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        """One curve for each row."""
        xs, ys = (
            np.pad(rows.astype(float), ((0, 0), (0, 1)), constant_values=np.nan).ravel()
            for rows in np.broadcast_arrays(x, y)
        )
        return self.plot(xs, ys, style)

    def level(self, y: float, style: Style) -> Self:
        return self.plot([self.x.low, self.x.high], [y, y], style)

    def upright(self, x: ArrayLike, style: Style) -> Self:
        return self.curves(np.reshape(x, (-1, 1)), [self.y.low, self.y.high], style)

    def area(self, x: ArrayLike, y: ArrayLike, style: Style) -> Self:
        return self._add("area", x, y, style)

    def bars(self, edges: np.ndarray, heights: np.ndarray, style: Style) -> Self:
        """A histogram."""
        return self.area(np.repeat(edges, 2), np.r_[0, np.repeat(heights, 2), 0], style)

    def arrow(self, start: ArrayLike, end: ArrayLike, style: Style) -> Self:
        x, y = np.transpose([start, end])
        return self._add("arrow", x, y, style)

    def text(self, x: float, y: float, words: str, style: Style, size: float = 13) -> Self:
        """A few characters, centred on a point. Anything longer belongs in the verdict."""
        return self._add("text", x, y, style.but(label="", size=size), words)

    def image(self, values: np.ndarray, colours: ColourScale | None = None) -> Self:
        """Fill the axes with a grid of values, row 0 at the bottom. `colours` gets no bar."""
        x, y = [self.x.low, self.x.high], [self.y.low, self.y.high]
        return self._add("image", x, y, Style(""), (values, colours or self.colours))


@dataclass
class Picture:
    panels: Sequence[Panel]
    verdict: str  # plain text: what was measured, and whether the hypotheses hold
    description: str  # the picture in words, for screen readers
    rows: int = 1
    coarse: bool = False  # a draft that is worth computing again at rest
    table: Mapping[str, np.ndarray] | None = None  # histories that can be saved as CSV
    report: Sequence[Sequence[str]] = ()  # a table of plain text under the picture, header first
