"""Draw a `Drawing` with matplotlib, for the stills and the handout.

It copies the layout of web/frame.js and web/marks.js. It uses plain artists, positioned in pixels,
because matplotlib's Axes take several times as long to set up.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
import PIL.Image
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Polygon, Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from .axis import Axis, ColourScale, ticks_of
from .ghosts import ghost_marks
from .labels import labelled, usual_size
from .scene import Chart, Drawing, Mark
from .style import COVERED, GREY, GRID, HANDLE, INK, MARKERS, Style

WIDTH, ROW_HEIGHT = 960, 370  # CSS pixels
_DPI, _POINT = 100, 100 / 72
_LEFT, _RIGHT, _TOP, _BOTTOM, _BAR = 60, 16, 32, 84, 62
_TYPE, _TITLE = 9.6, 10.5  # points
_LEGEND_ROW, _SAMPLE, _LEAST_ROW = 19, 30, 215


@contextmanager
def _default_settings() -> Iterator[None]:
    """Ignore the user's rcParams. matplotlib reads them both to build a Sheet and to draw it."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        yield


@_default_settings()
def png(picture: Drawing, covered: bool = False) -> bytes:
    """A palette PNG, with two pixels to a CSS pixel."""
    figure = Sheet(picture, covered=covered, density=2).figure
    renderer = _renderer(*FigureCanvasAgg(figure).get_width_height(), figure.dpi)
    renderer.clear()
    figure.draw(renderer)
    pixels = PIL.Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
    small = pixels.quantize(256, PIL.Image.Quantize.FASTOCTREE)
    palette = np.array(small.getpalette(), dtype=np.uint8).reshape(-1, 3)
    palette[palette.min(axis=1) >= 250] = 255  # the fast quantiser makes white slightly grey
    small.putpalette(palette.tobytes())
    file = io.BytesIO()
    small.save(file, "png", compress_level=5)
    return file.getvalue()


@lru_cache(maxsize=1)
def _renderer(width: int, height: int, dpi: float) -> RendererAgg:
    """Used again, since each holds megabytes until the garbage collector finds its figure."""
    return RendererAgg(width, height, dpi)


@_default_settings()
def for_slide(
    picture: Drawing, ghosts: Sequence[Drawing], covered: bool, room: np.ndarray, type_size: float
) -> bytes:
    """A PDF that, enlarged to fill `room`, has type as near that size as its labels allow."""
    file = io.BytesIO()
    slide_sheet(picture, ghosts, covered, room, type_size).figure.savefig(
        file, format="pdf", dpi=300
    )
    return file.getvalue()


def slide_sheet(
    picture: Drawing, ghosts: Sequence[Drawing], covered: bool, room: np.ndarray, type_size: float
) -> "Sheet":
    """What `for_slide` draws."""
    least = [
        (
            max(_length(p.title, _TITLE) + 12, _length(p.x.label) + _LEFT, 190) / share,
            max(_length(p.y.label) + 75, _LEAST_ROW) * picture.rows,
        )
        for p, share in zip(picture.panels, picture.shares, strict=True)
    ]
    size = room * max(_POINT * _TYPE / type_size, *(np.max(least, axis=0) / room))
    return Sheet(picture, ghosts, covered, size=tuple(size))


@dataclass
class _Plot:
    """A panel, and the box that it has on the sheet."""

    panel: Chart
    box: Bbox

    def pixels(self, x: Any, y: Any) -> np.ndarray:
        ends = np.array([self.panel.x.ends, self.panel.y.ends])
        return self.box.p0 + (np.c_[x, y] - ends[:, 0]) / np.ptp(ends, axis=1) * self.box.size


class Sheet:
    def __init__(
        self,
        picture: Drawing,
        ghosts: Sequence[Drawing] = (),
        covered: bool = False,
        density: int = 1,
        size: tuple[float, float] | None = None,  # for a slide, which has no room to spare
    ) -> None:
        width, height = size or (WIDTH, ROW_HEIGHT * picture.rows)
        self._on_slide = bool(size)
        columns, shares = len(picture.panels) // picture.rows, picture.shares
        widths = [width * share for share in shares]
        faded = [ghost_marks(ghosts, index, panel) for index, panel in enumerate(picture.panels)]
        sizes = list(map(usual_size, picture.panels, shares))
        if size:
            sizes = _sizes_on_slide(picture, widths, height / picture.rows, covered)
        panels = map(_with_finer_words, picture.panels) if size else picture.panels
        contents = list(map(labelled, panels, sizes, faded))
        legends = [
            _legend_rows(_listed(panel, content.legend + content.ghost_legend, covered), room)
            for panel, content, room in zip(picture.panels, contents, widths, strict=True)
        ]
        self._foot = _foot(legends)
        if not size:  # the sheet grows for a long legend, so that the axes keep their size
            self._foot = max(self._foot, _BOTTOM)
            height += (self._foot - _BOTTOM) * picture.rows
        inches, row_height = (width / _DPI, height / _DPI), height / picture.rows
        self.figure = Figure(inches, _DPI * density, facecolor="white", linewidth=0)
        self._transform = Affine2D().scale(1 / _DPI) + self.figure.dpi_scale_trans
        self.boxes: list[Bbox] = []  # of the axes
        self.tiles: list[Bbox] = []  # of the panels, with their titles and legends
        for index, (panel, content) in enumerate(zip(picture.panels, contents, strict=True)):
            row, column = divmod(index, columns)
            corner = sum(widths[index - column : index])
            bottom = (picture.rows - 1 - row) * row_height
            tile = Bbox.from_bounds(corner, bottom, widths[index], row_height)
            plot = _Plot(panel, _plot_box(panel, tile, self._foot))
            self._frame(plot, tile)
            self._legend(legends[index], (tile.x0 + tile.x1) / 2, tile.y0 + self._foot - 52)
            images = [mark for mark in content.marks if mark.grid]
            others = [mark for mark in content.marks if not mark.grid]
            pale = [replace(name, style=name.style.but(alpha=0.7)) for name in content.ghost_names]
            for mark in [*images, *faded[index], *pale, *others]:
                if len(mark.x) and not (covered and mark.style.answer):
                    self._mark(plot, _finer(mark) if size else mark)
            self.boxes.append(plot.box)
            self.tiles.append(tile)

    def write(
        self, x: float, y: float, words: str, side: tuple[int, int] = (0, 0), **more: Any
    ) -> Text:
        across = {-1: "right", 0: "center", 1: "left"}[side[0]]
        up = {-1: "top", 0: "center", 1: "bottom"}[side[1]]
        look: dict[str, Any] = {"size": _TYPE, "color": INK, "ha": across, "va": up} | more
        return self._add(Text(x, y, words, parse_math=False, **look))

    def _add(self, artist: Any, clip: Bbox | None = None) -> Any:
        artist.set(transform=self._transform, zorder=1)  # so they are painted in order
        if clip is not None:
            artist.set_clip_box(TransformedBbox(clip, self._transform))
        return self.figure.add_artist(artist)

    def _frame(self, plot: _Plot, tile: Bbox) -> None:
        panel, box = plot.panel, plot.box
        for place, words in self._ticks(panel.x, box.width, across=True):
            x = plot.pixels(place, 0)[0, 0]
            self._add(Line2D([x, x], [box.y0 - 4, box.y1], color=GRID, linewidth=0.72))
            self.write(x, box.y0 - 12, words)
        for place, words in self._ticks(panel.y, box.height):
            y = plot.pixels(0, place)[0, 1]
            self._add(Line2D([box.x0 - 4, box.x1], [y, y], color=GRID, linewidth=0.72))
            self.write(box.x0 - 6, y - 1, words, (-1, 0))
        self._add(Rectangle(box.p0, *box.size, fill=False, edgecolor=GREY, linewidth=0.72))
        middle = (box.p0 + box.p1) / 2
        self.write(middle[0], box.y0 - 31, panel.x.label)
        self.write(
            box.x0 - (_LEFT - 11 if ticks_of(panel.y) else 14),
            middle[1],
            panel.y.label,
            rotation=90,
        )
        self.write((tile.x0 + tile.x1) / 2, tile.y1 - 15, panel.title, size=_TITLE)
        if scale := panel.colours:
            bar = Bbox.from_bounds(box.x1 + 8, box.y0, 10, box.height)
            self._image(bar, np.linspace(scale.low, scale.high, 128)[:, None], scale)
            ticks = ticks_of(scale.axis)
            for place, words in ticks:
                y = box.y0 + box.height * (place - scale.low) / (scale.high - scale.low)
                self.write(bar.x1 + 4, y, words, (1, 0))
            # Close to its own numbers, or it would seem to belong to the next panel.
            widest = max(_length(words) for _, words in ticks)
            self.write(
                min(bar.x1 + widest + 14, box.x1 + _BAR + 8), middle[1], scale.label, rotation=90
            )

    def _ticks(self, axis: Axis, length: float, across: bool = False) -> list[tuple[float, str]]:
        """Every tick, or every second or third if their labels would touch."""
        ticks = ticks_of(axis)
        if len(ticks) < 2:
            return ticks
        room = 6 + (max(_length(words) for _, words in ticks) if across else 12)
        every = int(np.ceil(room * np.ptp(axis.ends) / length / abs(ticks[1][0] - ticks[0][0])))
        return ticks[
            next((i for i, (place, _) in enumerate(ticks) if not place), 0) % every :: every
        ]

    def _legend(self, rows: list[list[tuple[Style, float]]], centre: float, y: float) -> None:
        """Below the axes, where it can never cover data."""
        for number, row in enumerate(rows):
            x, level = centre + 5 - sum(width for _, width in row) / 2, y - _LEGEND_ROW * number
            for style, width in row:
                if style is COVERED:
                    self.write(x, level, style.label, (1, 0), color=style.colour, style="italic")
                else:
                    small = style.but(alpha=max(style.alpha, 0.6), size=min(style.size, 9))
                    self._add(_line([x, x + 13, x + 26], [level] * 3, small)).set_markevery([1])
                    self.write(x + _SAMPLE, level, style.label, (1, 0))
                x += width

    def _image(self, box: Bbox, values: np.ndarray, scale: ColourScale) -> None:
        colours = LinearSegmentedColormap.from_list("", scale.palette)
        place = TransformedBbox(box, self._transform)
        image = BboxImage(place, interpolation="nearest", origin="lower", zorder=1)
        shares = ((values - scale.low) / (scale.high - scale.low)).clip(0, 1)
        image.set_data(colours(shares, bytes=True))
        self.figure.add_artist(image)

    def _mark(self, plot: _Plot, mark: Mark) -> None:
        style, points = mark.style, plot.pixels(mark.x, mark.y)
        if mark.grid:
            self._image(plot.box, *mark.grid)
        elif mark.kind == "text":
            if plot.box.padded(1).contains(*points[0]):
                x, y = points[0] + 3 * np.array(mark.side)
                halo = [withStroke(linewidth=2.2, foreground="white", alpha=0.8)]
                look = {"color": style.colour, "size": style.size, "path_effects": halo}
                self.write(x, y, mark.words, mark.side, alpha=style.alpha, **look)
                if self._on_slide:  # again, unseen: a PDF holds words with a halo as outlines
                    self.write(x, y, mark.words, mark.side, size=style.size, alpha=0)
        else:
            for artist in _shapes(mark, points):
                self._add(artist, None if style.marker == HANDLE.marker else plot.box)


def _finer(mark: Mark) -> Mark:
    """A slide's type is large beside its picture, so the marks grow less than the words."""
    size = 0.75 * mark.style.size
    if mark.kind == "text":
        size = max(size, _TYPE)
    return replace(mark, style=mark.style.but(size=size, width=0.75 * mark.style.width))


def _with_finer_words(panel: Chart) -> Chart:
    return replace(panel, marks=[_finer(m) if m.kind == "text" else m for m in panel.marks])


@lru_cache(maxsize=512)
def _length(words: str, size: float = _TYPE) -> float:
    font = FontProperties(size=size)
    return _POINT * text_to_path.get_text_width_height_descent(words, font, ismath=False)[0]


def _listed(panel: Chart, legend: list[Style], covered: bool) -> list[Style]:
    if not covered:
        return legend
    shown = [style for style in legend if not style.answer]
    return [*shown, COVERED] if panel.has_answer else shown


def _foot(legends: list[list[list[tuple[Style, float]]]]) -> int:
    """The least room below the axes for ticks, a name and the longest of these legends."""
    return _BOTTOM - 4 + _LEGEND_ROW * (max(map(len, legends)) - 2)


def _sizes_on_slide(
    picture: Drawing, widths: list[float], height: float, covered: bool
) -> list[tuple[int, int]]:
    """Of the axes, less one row of legend for names that find no place."""
    panels = list(zip(picture.panels, widths, strict=True))
    legends = [_legend_rows(_listed(p, p.legend, covered), width) for p, width in panels]
    foot = _foot(legends) + _LEGEND_ROW
    boxes = [_plot_box(p, Bbox.from_bounds(0, 0, width, height), foot) for p, width in panels]
    return [(max(int(box.width), 1), max(int(box.height), 1)) for box in boxes]


def _legend_rows(styles: list[Style], tile_width: float) -> list[list[tuple[Style, float]]]:
    rows: list[list[tuple[Style, float]]] = []
    for style in styles:
        width = 12 + _length(style.label) + (0 if style is COVERED else _SAMPLE)
        if not rows or width + sum(taken for _, taken in rows[-1]) > tile_width - 12:
            rows.append([])
        rows[-1].append((style, width))
    return rows


def _plot_box(panel: Chart, tile: Bbox, foot: float) -> Bbox:
    bar = _BAR if panel.colours else 0
    room = np.array(tile.size) - [_LEFT + _RIGHT + bar, _TOP + foot]
    spans = np.ptp([panel.x.ends, panel.y.ends], axis=1)
    size = np.round(spans * (room / spans).min() if panel.equal else room)
    return Bbox.from_bounds(*np.round(tile.p0 + [_LEFT, foot] + (room - size) / 2), *size)


def _shapes(mark: Mark, points: np.ndarray) -> Iterator[Artist]:
    style = mark.style
    filled: dict[str, Any] = {"facecolor": style.colour, "alpha": style.alpha, "linewidth": 0}
    if mark.kind == "line":
        if style.alpha < 1 and style.line == "-" and not style.marker:  # faint curves add up
            yield LineCollection(
                _pieces(points), colors=style.colour, linewidths=style.width, alpha=style.alpha
            )
        else:
            yield _line(points[:, 0], points[:, 1], style)
    elif mark.kind == "area":
        yield PolyCollection(_pieces(points), snap=False, **filled)
    elif (length := np.hypot(*(points[1] - points[0]))) > 2:
        back = (
            (points[0] - points[1]) / length * min(_POINT * (5 + 1.6 * style.width), 0.6 * length)
        )
        base, wing = points[1] + back, 0.42 * back[::-1] * [1, -1]
        yield _line([points[0, 0], base[0]], [points[0, 1], base[1]], style.but(marker=""))
        yield Polygon([points[1], base + wing, base - wing], **filled)


def _pieces(points: np.ndarray) -> list[np.ndarray]:
    """The runs of points between the NaN."""
    parts = np.split(points, np.flatnonzero(np.isnan(points).any(axis=1)))
    return [piece for part in parts if len(piece := part[~np.isnan(part).any(axis=1)])]


def _line(x: Any, y: Any, style: Style) -> Line2D:
    marker: Any = style.marker or "none"
    if corners := MARKERS.get(marker):  # matplotlib would shrink each shape to one box
        reach = Affine2D().scale(2 * np.abs(corners).max())
        marker = MarkerStyle(np.array([*corners, *corners[:2]]), transform=reach)
    solid = style.marker in ("o", "s") and not style.hollow  # filled once, outline and all
    return Line2D(
        x,
        y,
        color=style.colour,
        linestyle=((0, style.dashes) if style.dashes else "-") if style.line else "none",
        linewidth=style.width,
        solid_capstyle="butt",
        snap=False,
        marker=marker,
        markersize=style.size + style.edge[1] if solid else style.size,
        markerfacecolor="none" if style.hollow else style.colour,
        markeredgecolor=style.edge[0],
        markeredgewidth=0 if solid else style.edge[1],
        alpha=style.alpha,
    )
