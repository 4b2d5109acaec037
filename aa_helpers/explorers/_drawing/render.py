"""From a Picture to pixels, or to a vector file.

Axes, labels and legends take most of matplotlib's time, so each frame is drawn once and kept as
an array. A slider move copies it and draws only the marks.
"""

import io
import textwrap
import threading
from functools import lru_cache

import numpy as np
import PIL.Image
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, Transform

from .frames import DPI, ROW_HEIGHT, WIDTH, colouring, draw_frame, line_properties
from .scene import Frame, Mark, Panel, Picture
from .style import INK

# We start no threads, but JupyterLab may deliver a slider's message while a cell is running.
_one_at_a_time = threading.Lock()


def png(picture: Picture, density: int) -> bytes:
    """The picture as a palette PNG, with `density` pixels to a CSS pixel."""
    columns = len(picture.panels) // picture.rows
    width = WIDTH // columns
    sheet = PIL.Image.new("RGB", (WIDTH * density, ROW_HEIGHT * picture.rows * density))
    with _one_at_a_time:
        for index, panel in enumerate(picture.panels):
            row, column = divmod(index, columns)
            tile = PIL.Image.fromarray(_tile(panel, width, density))
            sheet.paste(tile, (column * width * density, row * ROW_HEIGHT * density))
    small = sheet.quantize(256, PIL.Image.Quantize.FASTOCTREE)
    palette = np.array(small.getpalette(), dtype=np.uint8).reshape(-1, 3)
    palette[palette.min(axis=1) >= 250] = 255  # the fast quantiser makes white slightly grey
    small.putpalette(palette.tobytes())
    file = io.BytesIO()
    small.save(file, "png", compress_level=1 if density == 1 else 5)
    return file.getvalue()


def vector(picture: Picture, kind: str, caption: str) -> bytes:
    """The picture as PDF or SVG, with a caption that records the settings."""
    file = io.BytesIO()
    with _one_at_a_time:
        whole_figure(picture, caption).savefig(file, format=kind, facecolor="white")
    return file.getvalue()


def whole_figure(picture: Picture, caption: str) -> Figure:
    columns, footer = len(picture.panels) // picture.rows, 34
    width = WIDTH // columns
    figure = _figure(WIDTH, ROW_HEIGHT * picture.rows + footer, 1)
    for index, panel in enumerate(picture.panels):
        row, column = divmod(index, columns)
        bottom = footer + (picture.rows - 1 - row) * ROW_HEIGHT
        axes = draw_frame(figure, panel.frame, column * width, bottom, width)
        for order, mark in enumerate(panel.marks):
            artist = _artist(mark, axes.transData, axes.bbox)
            artist.set_zorder(2 + order / 1000)
            axes.add_artist(artist)
    lines = textwrap.fill(caption, 150, max_lines=2)
    figure.text(0.01, 0.01, lines, fontsize=8, color=INK, va="bottom", parse_math=False)
    return figure


def _tile(panel: Panel, width: int, density: int) -> np.ndarray:
    background, to_pixels, box = _background(panel.frame, width, density)
    renderer, figure = _canvas(width, density)
    pixels = np.asarray(renderer.buffer_rgba())
    pixels[:] = background
    for mark in panel.marks:
        if not len(mark.x):  # it is there only for the legend
            continue
        artist = _artist(mark, to_pixels, box)
        artist.set_figure(figure)
        artist.draw(renderer)
    return pixels


@lru_cache(maxsize=16)  # bounded, so memory does not grow with the number of explorers
def _background(frame: Frame, width: int, density: int) -> tuple[np.ndarray, Transform, Bbox]:
    figure, (renderer, _) = _figure(width, ROW_HEIGHT, density), _canvas(width, density)
    axes = draw_frame(figure, frame, 0, 0, width)
    figure.draw(renderer)
    to_pixels = Affine2D(axes.transData.get_affine().get_matrix())  # a copy: the figure can go
    return np.array(renderer.buffer_rgba()), to_pixels, axes.bbox.frozen()


@lru_cache(maxsize=8)
def _canvas(width: int, density: int) -> tuple[RendererAgg, Figure]:
    """Scratch pixels, and an empty figure that tells the artists their resolution."""
    renderer = RendererAgg(width * density, ROW_HEIGHT * density, DPI * density)
    return renderer, _figure(width, ROW_HEIGHT, density)


def _figure(width: int, height: int, density: int) -> Figure:
    size = width / DPI, height / DPI
    return Figure(size, DPI * density, facecolor="white", linewidth=0)


def _artist(mark: Mark, to_pixels: Transform, box: Bbox) -> Artist:
    style, points = mark.style, np.column_stack([mark.x, mark.y])
    artist: Artist
    match mark.kind:
        case "image":
            values, scale = mark.content
            image = BboxImage(box, interpolation="nearest", origin="lower")
            image.set_data(colouring(scale).to_rgba(values, bytes=True))  # cheaper before enlarging
            return image
        case "line":
            artist = Line2D(mark.x, mark.y, **line_properties(style))
        case "area":
            artist = Polygon(points, facecolor=style.colour, alpha=style.alpha, linewidth=0)
        case "arrow":
            length = np.hypot(*np.diff(to_pixels.transform(points), axis=0)[0]) / box.height
            artist = FancyArrowPatch(
                *points,
                arrowstyle="-|>",
                mutation_scale=min(16, 200 * length),
                shrinkA=0,
                shrinkB=0,
                color=style.colour,
                linewidth=style.width,
                visible=length > 0.01,
            )
        case "text":
            artist = Text(mark.x[0], mark.y[0], mark.content, color=style.colour, size=style.size)
            artist.set(ha="center", va="center", parse_math=False)
    artist.set_transform(to_pixels)
    artist.set_clip_box(box)
    return artist
