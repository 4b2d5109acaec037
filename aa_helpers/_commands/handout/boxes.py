"""Page layout for the handout: rectangular boxes of content, combined and written as a PDF.

Boxes are placed beside and below one another. Lengths are in points.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL.Image import Image
from pypdf import PageObject, PdfReader, PdfWriter

from ..._figures.style import INK

WIDTH, HEIGHT = 960, 540


@dataclass(frozen=True)
class Look:
    size: float
    colour: str = INK
    bold: bool = False
    italic: bool = False
    code: bool = False
    centred: bool = False

    @property
    def font(self) -> FontProperties:
        """Of those that come with matplotlib, so that every computer makes the same pages."""
        family = ["DejaVu Sans", "STIXGeneral"]
        if self.code:
            family.insert(0, "DejaVu Sans Mono")
        return FontProperties(
            family=family,
            style="oblique" if self.italic else "normal",
            weight="bold" if self.bold else "normal",
            size=self.size,
        )


@dataclass(frozen=True)
class Box:
    """Its origin is at the left end of its baseline."""

    width: float = 0
    above: float = 0
    below: float = 0
    ink: str | Path | Image | PageObject | None = None
    look: Look = Look(0)
    parts: Sequence[tuple[float, float, "Box"]] = ()
    scale: float = 1

    @property
    def height(self) -> float:
        return self.above + self.below

    def within(self, width: float, height: float = np.inf, most: float = 1) -> "Box":
        """As large as fits, up to `most` times its size."""
        by = min(most, width / (self.width or 1), height / (self.height or 1))
        return Box(
            by * self.width, by * self.above, by * self.below, parts=[(0, 0, self)], scale=by
        )

    def moved(self, right: float) -> "Box":
        return beside([Box(right), self])

    def inked(
        self, x: float, y: float, scale: float
    ) -> Iterator[tuple[float, float, float, "Box"]]:
        if self.ink is not None:
            yield x, y, scale, self
        for right, up, part in self.parts:
            yield from part.inked(x + scale * right, y + scale * up, scale * self.scale)


@cache
def word(text: str, look: Look) -> Box:
    def width(letters: str) -> float:
        return text_to_path.get_text_width_height_descent(letters, look.font, ismath=False)[0]

    # Measured alone, it would lose the room at its two ends.
    return Box(width(f"|{text}|") - width("||"), 0.95 * look.size, 0.3 * look.size, text, look)


def rule(width: float, look: Look) -> Box:
    return Box(width, 4, 3, Path.unit_rectangle().transformed(Affine2D().scale(width, 1)), look)


def inset(pdf: bytes) -> Box:
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    return Box(page.mediabox.width, page.mediabox.height, ink=page)


def beside(boxes: Sequence[Box]) -> Box:
    *lefts, width = np.cumsum([0, *(box.width for box in boxes)])
    above, below = np.max([(0, 0), *((box.above, box.below) for box in boxes)], axis=0)
    return Box(width, above, below, parts=[(x, 0, b) for x, b in zip(lefts, boxes, strict=True)])


def stacked(boxes: Sequence[Box]) -> Box:
    """On the baseline of the first."""
    *tops, height = np.cumsum([0, *(box.height for box in boxes)])
    above = boxes[0].above if boxes else 0
    parts = [(0, above - top - box.above, box) for top, box in zip(tops, boxes, strict=True)]
    return Box(max((box.width for box in boxes), default=0), above, height - above, parts=parts)


def as_pdf(pages: Sequence[Box], bookmarks: Sequence[tuple[str, int]]) -> bytes:
    """Each page hangs from the top left corner. matplotlib paints it, and pypdf adds its insets."""
    inks = [[*page.inked(0, HEIGHT - page.above, 1)] for page in pages]
    with rc_context({"pdf.fonttype": 42}), PdfPages(file := io.BytesIO()) as painted:
        for page in inks:
            figure = Figure((WIDTH / 72, HEIGHT / 72), dpi=72)
            for ink in page:
                _paint(figure, *ink)
            painted.savefig(figure)
    writer = PdfWriter(clone_from=file)
    for sheet, page in zip(writer.pages, inks, strict=True):
        for x, y, scale, box in page:
            if isinstance(box.ink, PageObject):
                sheet.merge_transformed_page(box.ink, (scale, 0, 0, scale, x, y))
        sheet.compress_content_streams()
    for title, number in bookmarks:
        writer.add_outline_item(title=title, page_number=number)
    writer.metadata = {"/Title": bookmarks[0][0]}
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _paint(figure: Figure, x: float, y: float, scale: float, box: Box) -> None:
    look = replace(box.look, size=scale * box.look.size)
    if isinstance(box.ink, str):
        words = {"font": look.font, "color": look.colour, "parse_math": False}
        figure.text(x / WIDTH, y / HEIGHT, box.ink, words)
    elif isinstance(box.ink, Path):
        place = Affine2D().scale(scale).translate(x, y)
        figure.add_artist(PathPatch(box.ink, color=look.colour, linewidth=0, transform=place))
    elif isinstance(box.ink, Image):
        across, up = scale * box.width / WIDTH, scale * box.height / HEIGHT
        axes = figure.add_axes((x / WIDTH, y / HEIGHT, across, up))
        axes.imshow(box.ink, interpolation="none")
        axes.set_axis_off()
